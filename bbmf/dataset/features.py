"""What each column of a matrix means. No other code reads that from a name.

A feature table has a row for each column, under its name:

    locus        what is altered: `1q`, `MYC`, `TP53`
    chromosome   `1` to `22` or `X`, or empty if it is not known
    arm          `p` or `q`, or empty
    start, end   1-based and inclusive, or NaN
    kind         one of KINDS
    given        the feature that it is conditional on, or empty
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from bbmf.dataset.genes import gene_region
from bbmf.dataset.genome import Region, arm_name, arm_regions, chromosome_name, chromosome_of

# A feature of which nothing is known, such as a translocation or a bare `1q`, is just an event.
KINDS = ("gain", "loss", "loh", "amp", "event", "focal_amp", "focal_del", "mut")
*_, FOCAL_AMP, FOCAL_DEL, MUTATION = KINDS
DIRECTIONS = {"gain": 1, "amp": 1, FOCAL_AMP: 1, "loss": -1, FOCAL_DEL: -1}
# Other faults make peaks and mutations than make whole arms, so each has a burden of its own.
FAMILIES = {FOCAL_AMP: 1, FOCAL_DEL: 1, MUTATION: 2}
# A feature of this kind is modelled only where its locus's feature of that kind has that value.
CONDITIONS = {"loss": ("gain", 0), "loh": ("loss", 0), "amp": ("gain", 1)}
COLUMNS = ["locus", "chromosome", "arm", "start", "end", "kind", "given"]
Row = tuple[Any, ...]  # of all but the last
PEAK_KINDS = {"amp": FOCAL_AMP, "del": FOCAL_DEL}
# With fewer, a bare gene beside copy number is as likely to stand for a translocation.
FEWEST_BARE_GENES = 10

_KIND = re.compile(r"(.+)_(gain|loss|loh|amp|mut)", re.I | re.S)
_BAND = re.compile(r"(?:chr)?([1-9]|1\d|2[0-2]|X)([pq])(\d{1,2}(?:\.\d+)?)(?:[-pq][-pq\d.]+)?")
# As `9p21.3_CDKN2A_del`, `9P21.3.DEL` or `5Q.AMP`. R puts an X before a name's first digit.
_CHANGE = re.compile(
    r"(?:chr|X(?=\d))?([1-9]|1\d|2[0-2]|X)([pq])(\d\d(?:\.\d+)?)?(_[^_]+)?([._: -])(amp|del)", re.I
)
_SPAN = re.compile(r"(?:chr)?([1-9]|1\d|2[0-2]|X):(\d{1,10})-(\d{1,10})")


def feature_table(
    names: Iterable[Any], loci: Sequence[Region] = (), kind: str = "event", build: str = "hg19"
) -> pd.DataFrame:
    """The features of these names, as `13q_loss`, `1q21.1`, `chr8:100-200_gain` or `TP53_mut`.

    Calling passes the `loci` that it measured on `build`, and the `kind` of those without a suffix.
    """
    called = {locus.name: locus for locus in loci}
    index = pd.Index(names)
    rows = [_describe(str(name), called, kind, build) for name in index]
    return _as_table(_with_bare_genes(rows, build), index)


def placed_features(loci: Mapping[str, tuple[Region, str]], build: str) -> pd.DataFrame:
    """From each name's region and kind."""
    rows = [(region.name, *_place(region, build), kind) for region, kind in loci.values()]
    return _as_table(rows, pd.Index(list(loci)))


def _as_table(rows: list[Row], index: pd.Index) -> pd.DataFrame:
    table = pd.DataFrame(rows, index, COLUMNS[:-1]).astype({"start": float, "end": float})
    return _with_conditions(table)


def _with_bare_genes(rows: list[Row], build: str) -> list[Row]:
    """Beside copy number, many names such as `TP53`, `SV.BCL6` and `MYD88.L265P` are mutations."""
    unknown = [locus for locus, chromosome, *_, kind in rows if kind == "event" and not chromosome]
    if len(unknown) < FEWEST_BARE_GENES or not any(row[1] for row in rows):
        return rows
    found = {name: gene for name in unknown if (gene := _gene_named(name, build))}
    if len(found) < max(FEWEST_BARE_GENES, len(unknown) / 2):
        return rows
    return [
        (row[0], *_place(found[row[0]], build), MUTATION)
        if row[0] in found and row[-1] == "event"
        else row
        for row in rows
    ]


def _gene_named(name: str, build: str) -> Region | None:
    parts = (name, *re.split(r"[._: ]", name))
    return next(filter(None, (gene_region(part, build) for part in parts)), None)


def _with_conditions(table: pd.DataFrame) -> pd.DataFrame:
    keys = list(zip(table["locus"], table["kind"], strict=True))
    name_of = dict(zip(keys, map(str, table.index), strict=True))
    parents = {kind: other for kind, (other, _) in CONDITIONS.items()}
    return table.assign(given=[name_of.get((at, parents.get(kind)), "") for at, kind in keys])


def conditions(features: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """For each feature, the position of the one that it is given, or -1, and the value it needs."""
    positions = {str(name): position for position, name in enumerate(features.index)}
    given = [positions.get(name, -1) if name else -1 for name in features["given"]]
    needed = [CONDITIONS.get(kind, ("", 0))[1] for kind in features["kind"]]
    return np.array(given, int), np.array(needed, np.int8)


def joined(*tables: pd.DataFrame) -> pd.DataFrame:
    """The features of several matrices side by side. Of a name's rows, the first is kept."""
    table = pd.concat(tables)
    return _with_conditions(table[~table.index.duplicated()])


def features_as_called(names: Iterable[Any], calling: Mapping[str, Any] | None) -> pd.DataFrame:
    """The features of a matrix, given the record of how it was called, if there is one."""
    if not calling or not calling["events"]:
        return feature_table(names)
    regions = [Region(*region) for region in calling["regions"] or ()]
    kind = calling["events"] if calling["events"] in KINDS else "event"
    return feature_table(names, regions or arm_regions(calling["build"]), kind, calling["build"])


def of_unknown_kind(features: pd.DataFrame) -> pd.Series:
    """The features that a stated kind is about: those on the genome, or all if none is."""
    is_placed = features["chromosome"] != ""
    return (features["kind"] == "event") & (is_placed | (not is_placed.any()))


def declared_as(features: pd.DataFrame, kind: str) -> pd.DataFrame:
    """With the kind that the user states for the features whose names give none."""
    return _with_conditions(
        features.assign(kind=features["kind"].mask(of_unknown_kind(features), kind))
    )


def feature_name(locus: str, kind: str, kinds: Sequence[str]) -> str:
    """A matrix of gains alone, or of losses alone, names its columns by their loci."""
    return locus if tuple(kinds) in (("gain",), ("loss",)) else f"{locus}_{kind}"


def usual_name(name: str) -> str:
    """`1p_gain` for R's `X1p_gain`, or for `chr1p_Gain`. Names that are no arms stay."""
    locus, kind = _split(name)
    arm = arm_name(locus)
    return name if arm is None else f"{arm}_{kind}" if kind else arm


def whole_arms(features: pd.DataFrame) -> pd.Series:
    """For each feature, the arm that its locus is, or an empty name."""
    return features["locus"].map(lambda locus: arm_name(locus) or "")


def families(features: pd.DataFrame) -> np.ndarray:
    return np.array([FAMILIES.get(kind, 0) for kind in features["kind"]], int)


def genome_order(features: pd.DataFrame) -> np.ndarray:
    """Positions that sort each family along the genome. Those without a place keep their order."""
    number = pd.to_numeric(features["chromosome"].replace({"X": "23", "Y": "24", "": "25"}))
    # Bands are numbered outwards from the centromere.
    bands = [_BAND.fullmatch(locus.partition("_")[0]) for locus in features["locus"]]
    outwards = np.array([float(band[3]) if band else 0.0 for band in bands])
    side = features["arm"].map({"p": -1, "q": 1, "": 0}).to_numpy(float)
    return np.lexsort(
        (side * (1 + outwards), features["start"].fillna(0), number, families(features))
    )


def counterparts(wanted: pd.DataFrame, offered: pd.DataFrame) -> np.ndarray:
    """For each wanted feature, the position of the offered one that means the same, or −1.

    A feature of unknown kind stands for one of the same name, and for no other.
    """
    by_meaning = {key: position for position, key in enumerate(_meanings(offered))}
    by_name = {usual_name(str(name)): position for position, name in enumerate(offered.index)}
    kinds, found = offered["kind"].tolist(), []
    for name, meaning in zip(wanted.index, _meanings(wanted), strict=True):
        namesake = by_name.get(usual_name(str(name)), -1)
        if namesake < 0 or (meaning[1] != kinds[namesake] != "event" != meaning[1]):
            namesake = by_meaning.get(meaning, -1)
        found.append(namesake)
    return np.array(found, int)


def _meanings(features: pd.DataFrame) -> list[tuple[str, str]]:
    return list(zip(map(usual_name, features["locus"]), features["kind"], strict=True))


def _split(name: str) -> tuple[str, str | None]:
    match = _KIND.fullmatch(name)
    return (match[1], match[2].lower()) if match else (name, None)


def _describe(name: str, called: Mapping[str, Region], kind: str, build: str) -> Row:
    locus, suffix = (name, None) if name in called and kind in ("gain", "loss") else _split(name)
    if region := called.get(locus):
        return locus, *_place(region, build), suffix or kind
    if change := _amplification_or_deletion(name):
        return change
    place: Row = ("", "", np.nan, np.nan)
    if arm := arm_name(locus):
        place = (arm[:-1], arm[-1], np.nan, np.nan)
    elif band := _BAND.fullmatch(locus):
        place = (band[1], band[2], np.nan, np.nan)
    elif span := _SPAN.fullmatch(locus):
        place = (span[1], "", int(span[2]), int(span[3]))
    elif suffix == MUTATION and (gene := _gene_named(locus, build)):
        place = _place(gene, build)
    return locus, *place, suffix or "event"


def _amplification_or_deletion(name: str) -> Row | None:
    """A peak, or an arm's gain or loss. But `1q_amp` and `1q21_amp` are those of `--events amp`."""
    match = _CHANGE.fullmatch(name)
    if not match:
        return None
    chromosome, side, band, gene, separator, word = match.groups("")
    chromosome, side, word = chromosome.upper(), side.lower(), word.lower()
    if (gene, separator, word) == ("", "_", "amp"):
        return None
    kind = PEAK_KINDS[word] if band or gene else {"amp": "gain", "del": "loss"}[word]
    return f"{chromosome}{side}{band}{gene}", chromosome, side, np.nan, np.nan, kind


def _place(region: Region, build: str) -> Row:
    centromere = chromosome_of(build, region.chromosome).centromere_start
    side = "p" if region.start + region.end < 2 * centromere else "q"
    return chromosome_name(str(region.chromosome)), side, region.start, region.end
