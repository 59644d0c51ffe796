"""The comparison of a fit with annotations, and its files."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass, fields
from pathlib import Path

import numpy as np
import pandas as pd

from bbmf.base.files import read_json, write_json, write_table
from bbmf.base.prose import listed
from bbmf.model.thresholds import FALSE_DISCOVERY_RATE

THE_REST = "the rest"
_TABLES = {
    "effects": "associations.tsv",
    "core_odds": "core_odds.tsv",
    "within_groups": "within_groups.tsv",
    "hazards": "hazards.tsv",
    "core_hazards": "core_hazards.tsv",
    "curves": "survival_curves.tsv",
    "joint_hazards": "joint_hazards.tsv",
    "added_value": "added_value.tsv",
    "proportional_hazards": "proportional_hazards.tsv",
    "concordance": "concordance.tsv",
    "groups": "groups.tsv",
    "group_curves": "group_curves.tsv",
}
# These are never missing, and a sample or a column may be called NA.
_NAMES = ("factor", "column", "contrast", "endpoint", "sample", "group", "core_events")


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Associations:
    """What `bbmf.associate` found. docs/outcomes.md describes the columns of the tables.

    A table that was not asked for is None. `tracks` holds the annotations to draw beside the
    heatmap. `matched` holds each sample that the annotations name otherwise, that name, and how
    they were matched. `remarks` say how the table was used, `warnings` what is odd in it, and
    `notes` what was not tested. `tentative` names the factors that are not reliable.
    """

    effects: pd.DataFrame
    core_odds: pd.DataFrame
    within_groups: pd.DataFrame
    hazards: pd.DataFrame | None = None
    core_hazards: pd.DataFrame | None = None
    curves: pd.DataFrame | None = None
    joint_hazards: pd.DataFrame | None = None
    added_value: pd.DataFrame | None = None
    proportional_hazards: pd.DataFrame | None = None
    concordance: pd.DataFrame | None = None
    groups: pd.DataFrame | None = None
    group_curves: pd.DataFrame | None = None
    tracks: pd.DataFrame
    adjust: list[str]
    endpoints: list[str]
    matched: list[list[str]]
    not_annotated: list[str]
    not_in_cohort: list[str]
    remarks: list[str]
    warnings: list[str]
    notes: list[str]
    inputs: dict[str, str]
    synthetic: bool
    tentative: Sequence[str] = ()

    @property
    def survival_time(self) -> str | None:
        """The first endpoint."""
        return next(iter(self.endpoints), None)

    @property
    def discoveries(self) -> pd.DataFrame:
        """The rows of `effects` that pass at a false-discovery rate of 5%, most telling first."""
        found = self.effects[self.effects["q"] <= FALSE_DISCOVERY_RATE]
        # Ranking by the end of the interval nearer to 1 favours neither small groups nor large.
        least_effect = np.maximum(found["low"], 1 / found["high"]).to_numpy(float)
        # Among many groups, one with quiet genomes lacks every factor, which says little of any.
        levels = self.effects.groupby("column")["level"].transform("nunique")[found.index]
        lacks_it = (levels > 1) & (found["odds_ratio"] < 1)
        return found.iloc[np.lexsort([-least_effect, lacks_it.to_numpy(bool)])]

    @property
    def enrichments(self) -> pd.DataFrame:
        """`discoveries`, with each test of two groups told from the one that has more carriers."""
        found = self.discoveries
        pairs = zip(found["contrast"], found["level"], strict=True)
        other = pd.Series([text.removeprefix(f"{level} vs ") for text, level in pairs], found.index)
        turns = found["level"].notna() & (other != THE_REST) & (found["odds_ratio"] < 1)
        if not turns.any():
            return found
        rarer = found[turns]
        turned = rarer.assign(
            level=other,
            contrast=other[turns] + " vs " + rarer["level"],
            level_samples=rarer["samples"] - rarer["level_samples"],
            level_share=rarer["other_share"],
            other_share=rarer["level_share"],
            odds_ratio=1 / rarer["odds_ratio"],
            low=1 / rarer["high"],
            high=1 / rarer["low"],
        )
        return pd.concat([found[~turns], turned]).loc[found.index]

    @property
    def survival_discoveries(self) -> pd.DataFrame:
        """Likewise for `hazards`."""
        if self.hazards is None:
            return pd.DataFrame(columns=["factor"])
        return self.hazards[self.hazards["q"] <= FALSE_DISCOVERY_RATE]

    def __repr__(self) -> str:
        found = self.discoveries[["factor", "column", "contrast", "odds_ratio", "low", "high", "q"]]
        count = f"{len(found)} of {len(self.effects)} tests have q ≤ {FALSE_DISCOVERY_RATE}"
        table = found.head(10).to_string(index=False, float_format="{:.3g}".format)
        return "\n".join([count, table, *explained_by_groups(self)]) if len(found) else count

    def save(self, folder: Path | str) -> None:
        """Write the tables, then `annotations.json` with the rest."""
        rest = {field.name: getattr(self, field.name) for field in fields(self)}
        for name, file in _TABLES.items():
            if (table := rest.pop(name)) is None:
                Path(folder, file).unlink(missing_ok=True)
            else:
                write_table(table, Path(folder, file), index=False)
        tracks = self.tracks.astype(object).where(self.tracks.notna(), None)
        rest["tracks"] = tracks.to_dict("split")
        rest["survival_time"] = self.survival_time
        write_json(rest, Path(folder, "annotations.json"))


def ranked(found: Associations) -> pd.DataFrame:
    """Its `discoveries`, and then its other tests."""
    return pd.concat([found.discoveries, found.effects.drop(found.discoveries.index)])


def explained_by_groups(found: Associations) -> list[str]:
    """A sentence on each annotation within whose groups a reliable factor does not hold."""
    failing = found.within_groups[found.within_groups["holds"] == "no"]
    return [
        f"Not found within the groups of {column}: {listed(factors, 12)}. Such a factor may only "
        f"tell the groups apart, or define them. `--strata {shlex.quote(column)}` looks within "
        "them."
        for column, factors in failing.groupby("column")["factor"]
    ]


def load_associations(folder: Path) -> Associations:
    saved = read_json(folder / "annotations.json")
    del saved["survival_time"]
    tracks = pd.DataFrame(**saved.pop("tracks")).rename_axis("sample")
    groups = tracks.select_dtypes(exclude="number")
    saved |= {name: _read_tests(folder / file) for name, file in _TABLES.items()}
    return Associations(tracks=tracks.astype(dict.fromkeys(groups, "category")), **saved)


def _read_tests(path: Path) -> pd.DataFrame | None:
    if not path.exists():
        return None
    missing = {name: ["NA"] for name in pd.read_csv(path, sep="\t", nrows=0) if name not in _NAMES}
    text = dict.fromkeys([*_NAMES, "level"], str)
    return pd.read_csv(path, sep="\t", dtype=text, keep_default_na=False, na_values=missing)
