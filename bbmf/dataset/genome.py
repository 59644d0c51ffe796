"""The chromosomes and their arms, and the many ways in which files spell them.

Lengths and centromere (`acen`) bands are from the UCSC Genome Browser's cytoBand tables.
"""

import re
from functools import lru_cache
from typing import NamedTuple


class Chromosome(NamedTuple):
    """As in UCSC's tables, the centromere's start is 0-based and its end is 1-based."""

    length: int
    centromere_start: int
    centromere_end: int


class Region(NamedTuple):
    """A named stretch of a chromosome, 1-based and inclusive. X is number 23."""

    name: str
    chromosome: int
    start: int
    end: int


CHROMOSOMES = {
    "hg19": {
        1: Chromosome(249_250_621, 121_500_000, 128_900_000),
        2: Chromosome(243_199_373, 90_500_000, 96_800_000),
        3: Chromosome(198_022_430, 87_900_000, 93_900_000),
        4: Chromosome(191_154_276, 48_200_000, 52_700_000),
        5: Chromosome(180_915_260, 46_100_000, 50_700_000),
        6: Chromosome(171_115_067, 58_700_000, 63_300_000),
        7: Chromosome(159_138_663, 58_000_000, 61_700_000),
        8: Chromosome(146_364_022, 43_100_000, 48_100_000),
        9: Chromosome(141_213_431, 47_300_000, 50_700_000),
        10: Chromosome(135_534_747, 38_000_000, 42_300_000),
        11: Chromosome(135_006_516, 51_600_000, 55_700_000),
        12: Chromosome(133_851_895, 33_300_000, 38_200_000),
        13: Chromosome(115_169_878, 16_300_000, 19_500_000),
        14: Chromosome(107_349_540, 16_100_000, 19_100_000),
        15: Chromosome(102_531_392, 15_800_000, 20_700_000),
        16: Chromosome(90_354_753, 34_600_000, 38_600_000),
        17: Chromosome(81_195_210, 22_200_000, 25_800_000),
        18: Chromosome(78_077_248, 15_400_000, 19_000_000),
        19: Chromosome(59_128_983, 24_400_000, 28_600_000),
        20: Chromosome(63_025_520, 25_600_000, 29_400_000),
        21: Chromosome(48_129_895, 10_900_000, 14_300_000),
        22: Chromosome(51_304_566, 12_200_000, 17_900_000),
    },
    "hg38": {
        1: Chromosome(248_956_422, 121_700_000, 125_100_000),
        2: Chromosome(242_193_529, 91_800_000, 96_000_000),
        3: Chromosome(198_295_559, 87_800_000, 94_000_000),
        4: Chromosome(190_214_555, 48_200_000, 51_800_000),
        5: Chromosome(181_538_259, 46_100_000, 51_400_000),
        6: Chromosome(170_805_979, 58_500_000, 62_600_000),
        7: Chromosome(159_345_973, 58_100_000, 62_100_000),
        8: Chromosome(145_138_636, 43_200_000, 47_200_000),
        9: Chromosome(138_394_717, 42_200_000, 45_500_000),
        10: Chromosome(133_797_422, 38_000_000, 41_600_000),
        11: Chromosome(135_086_622, 51_000_000, 55_800_000),
        12: Chromosome(133_275_309, 33_200_000, 37_800_000),
        13: Chromosome(114_364_328, 16_500_000, 18_900_000),
        14: Chromosome(107_043_718, 16_100_000, 18_200_000),
        15: Chromosome(101_991_189, 17_500_000, 20_500_000),
        16: Chromosome(90_338_345, 35_300_000, 38_400_000),
        17: Chromosome(83_257_441, 22_700_000, 27_400_000),
        18: Chromosome(80_373_285, 15_400_000, 21_500_000),
        19: Chromosome(58_617_616, 24_200_000, 28_100_000),
        20: Chromosome(64_444_167, 25_700_000, 30_400_000),
        21: Chromosome(46_709_983, 10_900_000, 13_000_000),
        22: Chromosome(50_818_468, 13_700_000, 17_400_000),
    },
}
X = 23
_X_CHROMOSOME = {
    "hg19": Chromosome(155_270_560, 58_100_000, 63_000_000),
    "hg38": Chromosome(156_040_895, 58_100_000, 63_800_000),
}
# The first and last base between the pseudoautosomal regions, of which men too have two copies.
X_PROPER = {"hg19": (2_699_521, 154_931_043), "hg38": (2_781_480, 155_701_382)}
AUTOSOMES = range(1, 23)
ARMS = tuple(f"{number}{side}" for number in AUTOSOMES for side in "pq")
ACROCENTRIC_ARMS = ("13p", "14p", "15p", "21p", "22p")

_CHROMOSOME = re.compile(r"(?:chr(?:om(?:osome)?)?[ _]?|NC_)?0*(\d+|[XYM]|MT)(?:[.,]\d+)?", re.I)
_ALIASES = {"23": "X", "24": "Y", "25": "MT", "M": "MT"}
# R puts an X before a name that starts with a digit, and turns "13 (13q)" into "X13..13q.".
_ARM = re.compile(r"(?:chr|X)?(?:\d+[ .(]+)?(\d{1,2}|[XY])[ _]?([pq])[.)]?", re.I)


@lru_cache
def arm_regions(build: str) -> tuple[Region, ...]:
    """The 44 arms in genome order, without the centromere bands."""
    regions = []
    for number, chromosome in CHROMOSOMES[build].items():
        regions.append(Region(f"{number}p", number, 1, chromosome.centromere_start))
        regions.append(
            Region(f"{number}q", number, chromosome.centromere_end + 1, chromosome.length)
        )
    return tuple(regions)


def x_arms(build: str) -> tuple[Region, ...]:
    (first, last), chromosome = X_PROPER[build], _X_CHROMOSOME[build]
    return (
        Region("Xp", X, first, chromosome.centromere_start),
        Region("Xq", X, chromosome.centromere_end + 1, last),
    )


def chromosome_of(build: str, number: int) -> Chromosome:
    return _X_CHROMOSOME[build] if number == X else CHROMOSOMES[build][number]


@lru_cache(maxsize=4096)
def chromosome_name(text: str) -> str:
    """`1` for `chr1`, `Chr01` or `1.0`, and `X` for `23`. Other contigs keep their names."""
    match = _CHROMOSOME.fullmatch(text)
    if not match or not (text.upper().startswith("NC_") or re.fullmatch(r"[^.,]*([.,]0+)?", text)):
        return text
    return _ALIASES.get(match[1].upper(), match[1].upper())


@lru_cache(maxsize=4096)
def chromosome_number(text: str, with_x: bool = False) -> int:
    """1 to 22, 23 for X if it is wanted, and 0 for any other contig."""
    name = chromosome_name(text)
    if name == "X":
        return X if with_x else 0
    return int(name) if name.isdecimal() and len(name) <= 2 and int(name) in AUTOSOMES else 0


def arm_name(text: str) -> str | None:
    """`1p` for `chr1p`, `X1p` or `1P`, `13q` for `13 (13q)`, and None if `text` names no arm."""
    match = _ARM.fullmatch(text)
    if not match:
        return None
    name = chromosome_name(match[1]) + match[2].lower()
    return name if name in ARMS or name[0] in "XY" else None
