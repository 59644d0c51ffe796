"""Stop when a file's coordinates contradict the chosen genome build."""

import re

import numpy as np

from bbmf.dataset.genome import CHROMOSOMES, X, chromosome_name, chromosome_number, chromosome_of
from bbmf.tables.table import Table

# Indexed by chromosome. Number 0 stands for all skipped contigs, which may have any length.
LENGTHS = {
    build: np.array([np.inf, *(chromosome_of(build, number).length for number in range(1, X + 1))])
    for build in CHROMOSOMES
}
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
            else f"It fits neither {' nor '.join(LENGTHS)}: correct it, or lift the file over."
        )
        name, length = chromosome_name(str(number)), chromosome_of(build, number).length
        table.flag(
            is_past, column, f"past the end of chromosome {name} in {build} ({length:,}). {cure}"
        )
        return is_past
    if (declared := _declared_build(table.preamble)) not in (None, build):
        table.problems.append(
            f"{table.path}: the chromosome lengths above line {table.header_line} are those of "
            f"{declared}, not {build}. Use --build {declared}."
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


def _declared_build(preamble: list[str]) -> str | None:
    """VCF and GATK files list the reference's contigs, and one length tells the build."""
    for match in filter(None, map(_DECLARED_LENGTH.match, preamble)):
        for build, lengths in LENGTHS.items():
            if lengths[chromosome_number(match[1])] == int(match[2]):
                return build
    return None
