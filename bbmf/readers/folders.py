"""Which of a folder's files may be a cohort's."""

import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from bbmf.dataset.calling_settings import CallingSettings
from bbmf.dataset.files import FILES, RECORD
from bbmf.readers.samples import TABLE_EXTENSIONS

_MARKS_OF_OUTPUT = (RECORD, "W.tsv", ".bbmf")
# What callers write beside their segments, and which could pass for segments or arms.
_SIDE_TABLE = re.compile(
    r"[._]genes?(_level)?\.(tsv|csv|txt)|_by_genes|\.genemetrics\.|\.bintest\.cns"  # genes and bins
    r"|[._](mutations(_extended)?|variants)\.|\.correctedDepth\.|\.segments_raw\."
    r"|^(.*\.)?(all_lesions|table_amp|table_del|focal_input|raw_copy_number)\."  # GISTIC
    r"|\.purple\.(?!cnv\.(somatic\.)?tsv)|\.driver\.catalog\."
    r"|\.(af\.igv|modelBegin)\.seg|\.(hets|denoisedCR|standardizedCR)\."  # GATK
    r"|_(mutant|normal)(BAF|LogR)|_allele(Counts|Frequencies)|\.(BAF|logR)segmented"  # Battenberg
    r"|_impute_|_heterozygousMutBAFs|_chrX_(copynumber|subclones)|_PCF_gamma_|_segment_masking"
    r"|_(multisample\.seg|amplification_pvalues\.csv)|_coverage(_loess)?\.txt"  # PureCN
    r"|^(results|chosen)\.(di|tetra)ploid|\.bbc\.ucn",  # HATCHet
    re.I,
)
# The endings of a caller's files of the same samples, best first.
_ALTERNATIVES = (
    ".cr.seg .modelFinal.seg .called.seg .called.igv.seg .cr.igv.seg",  # GATK
    ".seg.txt .cna.seg .seg",  # ichorCNA
    # facets-suite, with two fits or with one
    "_purity.cncf.txt _purity_diplogR.adjusted.seg _hisens_diplogR.adjusted.seg"
    " _purity_diplogR.unadjusted.seg _hisens_diplogR.unadjusted.seg .arm_level.txt",
    ".cncf.txt _diplogR.adjusted.seg _diplogR.unadjusted.seg .seg .arm_level.txt",
    ".call.cns .cns .segmetrics.cns",  # CNVkit
    ".segments.txt .cnvs.txt",  # ASCAT
    "_copynumber.txt _copynumber_extended.txt _copynumber_1.txt _copynumber_1_extended.txt",
    "_subclones.txt _subclones_extended.txt _subclones_1.txt",  # Battenberg, new and old
    "_loh.csv _dnacopy.seg",  # PureCN
    "_comb_pro_extra.txt _most_important_info.txt",  # ACEseq
    ".txt .igv",  # QDNAseq
    ".tsv .igv",
    "_cna_hg19.seg _cna_hg38.seg _armlevel_cna.txt",  # cBioPortal
)
# ACEseq ends a name with its solution's ploidy and purity.
_SOLUTION = re.compile(r"(?<=extra|_info)[\d._]+(?=\.txt)")


class Contents(NamedTuple):
    files: list[Path]
    strays: list[Path]


def folder_contents(
    folder: Path, settings: CallingSettings, is_data: Callable[[Path], bool]
) -> Contents:
    """Its tables if any `is_data`; else those of subfolders, as callers make one a sample."""
    paths = _entries(folder, settings)
    # A broken link stays among the files, so that its sample is missed aloud.
    files = [path for path in paths if path.is_file() or not path.exists()]
    tables = [path for path in files if TABLE_EXTENSIONS.search(path.name)]
    here = folder.resolve()
    subfolders = [
        path for path in paths if path.is_dir() and not here.is_relative_to(path.resolve())
    ]
    chosen = _without_side_tables(tables) if tables else files
    if not subfolders or (tables and any(map(is_data, chosen))):
        return Contents(chosen, sorted(set(paths) - set(chosen)))
    contents = Contents([], files)
    for subfolder in subfolders:
        inner = folder_contents(subfolder, settings, is_data)
        contents.files.extend(inner.files)
        contents.strays.extend(inner.strays)
    # Files of other endings count only where there are no tables, so a folder of plots does not.
    found = [path for path in contents.files if TABLE_EXTENSIONS.search(path.name)]
    found = found or contents.files
    if tables and not any(map(is_data, found)):
        found = chosen
    return Contents(found, sorted({*contents.files, *contents.strays} - set(found)))


def _without_side_tables(tables: list[Path]) -> list[Path]:
    plain = {path: _SOLUTION.sub("", path.name).removesuffix(".gz") for path in tables}
    names = {name for name in plain.values() if not _SIDE_TABLE.search(name)}
    for endings in map(str.split, _ALTERNATIVES):
        for rank, best in enumerate(endings, 1):
            for stem in [name.removesuffix(best) for name in names if name.endswith(best)]:
                names -= {stem + ending for ending in endings[rank:]}
    return [path for path in tables if plain[path] in names or not names]


def _entries(folder: Path, settings: CallingSettings) -> list[Path]:
    """Without hidden files, Excel's lock files, bbmf's output and the files that options name."""
    named = {os.path.realpath(path) for path in settings.files}
    output = FILES if (folder / RECORD).exists() else ()
    return sorted(
        path
        for path in folder.iterdir()
        if not path.name.lower().startswith((".", "~$", "readme", "__macosx"))
        and path.name not in output
        and not (named and os.path.realpath(path) in named)
        and not (path.is_dir() and any((path / mark).exists() for mark in _MARKS_OF_OUTPUT))
    )
