"""From each cancer's reliable factors to named entries. No second cohort plays a part."""

from collections.abc import Mapping
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd

from bbmf.atlas.arm_events import CHROMOSOMES, EVENTS, as_lists, as_rows, by_event, in_brief
from bbmf.atlas.matching import likeness
from bbmf.model.recurrence import matches
from bbmf.model.thresholds import FEWEST_NESTED, SAME_FACTOR, SAME_NAME
from bbmf.posterior.fit import Fit

NAMES = Path(__file__).with_name("names.tsv")


def members(fits: Mapping[str, Fit], names: pd.DataFrame) -> pd.DataFrame:
    """A row for each reliable factor, with the `entry`, `core` and `periphery` that it joins."""
    cores, wholes = (
        pd.concat(
            {
                cancer: by_event(getattr(fit, part)[fit.factors["reliable"]], fit.features) == 1
                for cancer, fit in fits.items()
            },
            names=["cancer", "factor"],
        )
        for part in ("H_core", "H")
    )
    groups = pd.Series(_groups(cores, wholes), cores.index, name="group")
    core = pd.DataFrame(
        {key: _core(own, wholes.loc[own.index]) for key, own in cores.groupby(groups)}
    ).T
    periphery = (wholes.groupby(groups).mean() >= 0.5) & ~core
    entries = pd.DataFrame(
        {"entry": _named(core, names), "core": as_lists(core), "periphery": as_lists(periphery)}
    )
    return groups.to_frame().join(entries, on="group").drop(columns="group").reset_index()


def read_names() -> pd.DataFrame:
    return pd.read_csv(NAMES, sep="\t", index_col="entry", dtype=str, keep_default_na=False)


def _groups(cores: pd.DataFrame, wholes: pd.DataFrame) -> np.ndarray:
    """The most alike join first. Every two of a group are the same factor of two cancers."""
    own, cancers = (cores.to_numpy(), wholes.to_numpy()), cores.index.get_level_values("cancer")
    alike = likeness(*own, *own) * (cancers.to_numpy()[:, None] != cancers.to_numpy())
    # A bare pair is half of many a larger factor.
    alike *= (alike > SAME_FACTOR) | ((own[0][:, None] & own[0]).sum(axis=2) >= FEWEST_NESTED)
    groups = np.arange(len(cores))
    for one, other in sorted(combinations(range(len(cores)), 2), key=lambda pair: -alike[pair]):
        first, second = groups == groups[one], groups == groups[other]
        if alike[np.ix_(first, second)].all():
            core = _core(cores[first | second], wholes[first | second])
            groups[second & CHROMOSOMES.spanned(core.to_numpy())] = groups[one]
    return groups


def _core(cores: pd.DataFrame, wholes: pd.DataFrame) -> pd.Series:
    """The events that most of a group's factors hold, and at least half of them in their cores."""
    return (wholes.mean() > 0.5) & (cores.mean() >= 0.5)


def _named(cores: pd.DataFrame, names: pd.DataFrame) -> pd.Series:
    """A name goes only to much the core that it was given for. Others go by their events."""
    found, given = cores.to_numpy(), as_rows(names["core"]).to_numpy()
    order, alike = matches(found, given, CHROMOSOMES)
    return pd.Series(
        [
            names.index[match] if closeness >= SAME_NAME else in_brief(EVENTS.index[core])
            for core, match, closeness in zip(found, order, alike, strict=True)
        ],
        cores.index,
    )
