"""Put the cancers' rows together, as the two tables that the package ships."""

import logging
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from bbmf.atlas.arm_events import in_brief
from bbmf.atlas.catalogue import BY_CANCER, ENTRIES
from bbmf.atlas_build.evidence import FAILED, REPLICATED, UNTESTED
from bbmf.atlas_build.figure import atlas_map
from bbmf.atlas_build.merging import NAMES, read_names
from bbmf.atlas_build.recipe import RECIPE, Recipe
from bbmf.base.errors import InputError
from bbmf.base.files import write_table
from bbmf.base.prose import listed, percent
from bbmf.plots.style import save_figure

logger = logging.getLogger(__name__)


def write_atlas(members: str, evidence: Iterable[str], recipe: Recipe, folder: Path) -> None:
    """From the files of the earlier steps, the two tables and their figure."""
    chosen, *parts = (
        pd.read_csv(path, sep="\t", dtype=str, na_filter=False) for path in (members, *evidence)
    )
    if chosen.empty:
        raise InputError(f"No cohort of {RECIPE} has a reliable factor. Add larger ones.")
    by_cancer, names = pd.concat(parts), read_names()
    entries = entry_table(chosen, by_cancer, names, recipe.version)
    write_table(entries, folder / ENTRIES, index=False)
    write_table(by_cancer, folder / BY_CANCER, index=False)
    save_figure(atlas_map(entries), folder / "atlas")
    if absent := [name for name in recipe.files if not recipe.can_get(name)]:
        logger.warning(
            f"Built without {listed(absent)}, so it lacks their tests and subtypes. They have no "
            "public address: put copies in the folder that `--config atlas_files=DIR` names."
        )
    if len(unnamed := entries["entry"][~entries["entry"].isin(names.index)]):
        logger.warning(f"{NAMES} has no name for {listed(unnamed)}. Add a row for each.")


def entry_table(
    members: pd.DataFrame, by_cancer: pd.DataFrame, names: pd.DataFrame, version: int
) -> pd.DataFrame:
    """An entry has replicated if it did so anywhere, and has failed if it was tested in vain."""
    sets, rows = members.groupby("entry")[["core", "periphery"]].first(), []
    for entry, own in by_cancer.groupby("entry", sort=False):
        shares = own["cancer"] + " " + own["prevalence"].astype(float).map(percent)
        verdicts = " ".join(own["second_cohorts"])
        rows.append(
            {
                "entry": entry,
                "pattern": in_brief(sets["core"][entry].split()),
                "cancers": ", ".join(shares),
                "replication": next((w for w in (REPLICATED, FAILED) if w in verdicts), UNTESTED),
                "mutations": _each_once(own["mutations"]),
                "subtypes": _each_once(own["subtypes"]),
                "model_labelled_description": names["description"].get(entry, ""),
                **sets.loc[entry],
                "version": version,
            }
        )
    return pd.DataFrame(rows)


def _each_once(lists: pd.Series) -> str:
    return ", ".join(dict.fromkeys(filter(None, ", ".join(lists).split(", "))))
