"""The peaks that a user gives: a BED file, a list of genes, or GISTIC's `all_lesions`."""

import re
from pathlib import Path

from bbmf.base.errors import InputError
from bbmf.dataset.calling_settings import as_file
from bbmf.dataset.features import PEAK_KINDS
from bbmf.dataset.genes import gene_region
from bbmf.dataset.genome import Region, X, chromosome_number, chromosome_of
from bbmf.dataset.peaks import Peak, named
from bbmf.readers.name_lists import read_names
from bbmf.readers.regions import read_regions
from bbmf.readers.sources import Sources
from bbmf.tables.cells import NumberReader
from bbmf.tables.messages import Notes
from bbmf.tables.table import Table
from bbmf.tables.text import as_text, read_bytes

_WITH_KIND = re.compile(r"(.+)[_. :](amp|del)", re.I | re.S)
_LIMITS = re.compile(r"(\w+):(\d{1,10})-(\d{1,10})")
_TWO_POSITIONS = re.compile(rb"[\t ,;]\"?\d[\d.eE+]*\"?[\t ,;]+\"?\d")
_OFF_THE_AUTOSOMES = "Skipped the peaks that lie off chromosomes 1 to 22; --include-x keeps X's"


def read_peaks(setting: str, sources: Sources) -> list[Peak]:
    """A place whose name does not end in `_amp` or `_del` is called for both."""
    path = as_file(setting)
    start = as_text(read_bytes(path), path, Notes())[:10_000] if path else b""
    if path and b"peak limits" in start.lower():
        peaks = _of_gistic(path, sources)
    elif path and _TWO_POSITIONS.search(start):
        regions = read_regions(path, sources, naming="peak")
        peaks = [peak for region in regions for peak in _each_kind(region)]
    else:
        peaks = _of_genes(setting, sources)
    wanted = range(1, X + sources.settings.include_x)
    sources.notes.add(
        _OFF_THE_AUTOSOMES, *{p.locus: 0 for p in peaks if p.chromosome not in wanted}
    )
    kept = dict.fromkeys(peak for peak in peaks if peak.chromosome in wanted)
    return named(kept, sources.settings.build)


def _split(name: str) -> tuple[str, list[str]]:
    match = _WITH_KIND.fullmatch(name)
    return (match[1], [match[2].lower()]) if match else (name, list(PEAK_KINDS))


def _each_kind(region: Region) -> list[Peak]:
    locus, kinds = _split(region.name)
    return [Peak(locus, *region[1:], kind) for kind in kinds]


def _of_genes(setting: str, sources: Sources) -> list[Peak]:
    peaks, build = [], sources.settings.build
    for name, place in read_names(setting, "--focal", sources).items():
        gene, kinds = _split(name)
        if region := gene_region(gene, build):
            peaks += [Peak(*region, kind) for kind in kinds]
        else:
            sources.problems.append(
                f"{place}: {name!r} is no gene that bbmf can place on {build}. Correct it, or give "
                "its coordinates in a BED file. --focal also takes auto, or GISTIC's all_lesions."
            )
    return peaks


def _of_gistic(path: Path, sources: Sources) -> list[Peak]:
    """By their narrow limits, as the wide ones can take in a whole arm."""
    table, cure = Table(path, sources.problems), "Give GISTIC's all_lesions file as it wrote it."
    name, limits, q = (table.require([n], cure) for n in ("Unique Name", "Peak Limits", "q values"))
    labels, numbers = table.read([name, limits], {q: NumberReader()})
    rows = zip(table.lines, labels[0].texts(), labels[1].texts(), numbers[0], strict=True)
    peaks, build = [], sources.settings.build
    for line, title, span, value in rows:
        kind, place = title[:3].lower(), _LIMITS.match(span)
        if kind not in PEAK_KINDS or not place or int(place[2]) > int(place[3]):
            raise InputError(f"{table.place(line)}: {title!r} at {span!r} is no peak. {cure}")
        number = chromosome_number(place[1], sources.settings.include_x)
        if number and int(place[3]) > chromosome_of(build, number).length:
            raise InputError(
                f"{table.place(line)}: {place[0]} lies past the chromosome's end on {build}. Give "
                "the --build that GISTIC used."
            )
        where = number, int(place[2]), int(place[3])
        peaks.append(Peak("" if number else place[0], *where, kind, value if value <= 1 else None))
    sources.accept(table)
    return peaks
