"""Stop when a file's coordinates contradict the chosen genome build."""

import re

import numpy as np

from bbmf.model.genome import CHROMOSOMES, autosome_number
from bbmf.tables.table import Table

# Indexed by autosome. Number 0 stands for all skipped contigs, which may have any length.
_LENGTHS = {
    build: np.array([np.inf, *(chromosome.length for chromosome in chromosomes.values())])
    for build, chromosomes in CHROMOSOMES.items()
}
_DECLARED_LENGTH = re.compile(r"(?:##contig=<ID=|@SQ\WSN:)(\w+)\W(?:length=|LN:)(\d{1,10})\b")


def check_build(
    table: Table, column: int, autosome: np.ndarray, end: np.ndarray, build: str
) -> np.ndarray:
    """Flag the rows that end past their chromosome, and return which they are."""
    is_past = end > _LENGTHS[build][autosome]
    if is_past.any():
        number = autosome[is_past.argmax()]
        fitting = [
            name for name, lengths in _LENGTHS.items() if not (end > lengths[autosome]).any()
        ]
        cure = (
            f"The file fits {fitting[0]}: use --build {fitting[0]}."
            if fitting
            else f"It fits neither {' nor '.join(_LENGTHS)}: correct it, or lift the file over."
        )
        length = CHROMOSOMES[build][number].length
        table.flag(
            is_past, column, f"past the end of chromosome {number} in {build} ({length:,}). {cure}"
        )
    elif (declared := _declared_build(table.preamble)) not in (None, build):
        table.problems.append(
            f"{table.path}: the chromosome lengths above line {table.header_line} are those of "
            f"{declared}, not {build}. Use --build {declared}."
        )
    return is_past


def _declared_build(preamble: list[str]) -> str | None:
    """VCF and GATK files list the reference's contigs, and one length tells the build."""
    for match in filter(None, map(_DECLARED_LENGTH.match, preamble)):
        for build, lengths in _LENGTHS.items():
            if lengths[autosome_number(match[1])] == int(match[2]):
                return build
    return None
