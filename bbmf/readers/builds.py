"""Stop when a file's coordinates contradict the chosen genome build."""

import re

import numpy as np
import pandas as pd

from bbmf.dataset.genome import CHROMOSOMES, X, chromosome_name, chromosome_number, chromosome_of
from bbmf.tables.table import Table

# Indexed by chromosome. Number 0 stands for all skipped contigs, which may have any length.
LENGTHS = {
    build: np.array([np.inf, *(chromosome_of(build, number).length for number in range(1, X + 1))])
    for build in CHROMOSOMES
}
# Genomes that bbmf does not read, with the megabases that each chromosome from 1 to X stays under.
_OTHER_GENOMES = {
    "T2T-CHM13": "249 243 202 194 183 173 161 147 151 135 136 134 "
    "114 102 100 97 85 81 62 67 46 52 155",
    "a mouse's": "198 183 161 157 153 150 153 132 125 131 123 122 "
    "121 126 105 99 96 91 62 0 0 0 172",
}
_CURES = {
    "T2T-CHM13": "Lift the segments over to hg38, or call them on that build.",
    "a mouse's": "Call each chromosome yourself, and give a 0/1 matrix with samples in rows.",
}
_FEWEST_ENDS = 5
_DECLARED_LENGTH = re.compile(r"(?:##contig=<ID=|@SQ\WSN:)(\w+)\W(?:length=|LN:)(\d{1,10})\b")
_BIN_SIZES = 1000 * np.array([15, 20, 25, 30, 40, 50, 100, 200, 250, 500, 1000])
_SLIGHT_OVERHANG = 10_000  # each chromosome's length differs by more between the builds


def check_build(
    table: Table, column: int, chromosome: np.ndarray, positions: np.ndarray, build: str
) -> np.ndarray:
    """Clip last bins. Flag the other rows that end past their chromosome, and return them."""
    end = positions[1]
    is_past = end > LENGTHS[build][chromosome]
    if is_past.any() and not _fits(build, chromosome, positions):
        number = chromosome[is_past.argmax()]
        fitting = [name for name in LENGTHS if _fits(name, chromosome, positions)]
        cure = (
            f"The file fits {fitting[0]}: use --build {fitting[0]}."
            if fitting
            else _other_genome(chromosome, end)
            or f"It fits neither {' nor '.join(LENGTHS)}: correct it, or lift the file over."
        )
        name, length = chromosome_name(str(number)), chromosome_of(build, number).length
        table.flag(
            is_past, column, f"past the end of chromosome {name} in {build} ({length:,}). {cure}"
        )
        return is_past
    if cure := _against_header(table.preamble, build):
        table.problems.append(
            f"{table.path}: the chromosome lengths above line {table.header_line} are {cure}"
        )
    if is_past.any():
        end[is_past] = LENGTHS[build][chromosome[is_past]]
        table.notes.add(
            f"Clipped segments that overhang their chromosome in {build}, as a last bin does",
            f"{is_past.sum():,} in {table.path.name}",
        )
    return np.zeros_like(is_past)


def _fits(build: str, chromosome: np.ndarray, positions: np.ndarray) -> bool:
    """Whether nothing overhangs but last bins: those of one round size, or of no better build."""
    start, end = positions
    lengths = LENGTHS[build][chromosome]
    overhang = (end - lengths).max()
    if overhang <= 0 or (start > lengths).any() or overhang >= _BIN_SIZES[-1]:
        return bool(overhang <= 0)
    step = np.gcd.reduce(end[end > lengths].astype(np.int64))
    least = min((end - other[chromosome]).max() for other in LENGTHS.values())
    bin_size = _BIN_SIZES[step % _BIN_SIZES == 0].max(initial=_SLIGHT_OVERHANG)
    return bool(overhang < bin_size or overhang == least)


def _other_genome(chromosome: np.ndarray, end: np.ndarray) -> str:
    """What to say of a file that reaches many chromosomes' ends in a genome, and no further."""
    reach = pd.Series(end).groupby(chromosome).max().drop(0, errors="ignore")
    for genome, megabases in _OTHER_GENOMES.items():
        shares = reach / (1e6 * np.array(megabases.split(), float)[reach.index - 1])
        if shares.max() <= 1 and (shares > 0.9).sum() >= _FEWEST_ENDS:
            return f"The genome seems to be {genome}, which bbmf does not read. {_CURES[genome]}"
    return ""


def _against_header(preamble: list[str], build: str) -> str:
    """VCF and GATK files list the reference's contigs, and one length tells the build."""
    matches = filter(None, map(_DECLARED_LENGTH.match, preamble))
    declared = [(chromosome_number(match[1]), int(match[2])) for match in matches]
    for number, length in declared:
        for name in (name for name in LENGTHS if LENGTHS[name][number] == length):
            return "" if name == build else f"those of {name}, not {build}. Use --build {name}."
    other = _other_genome(*np.transpose(declared)) if declared else ""
    return other and f"not those of {build}. {other}"
