"""What each stratum has: its share of each factor, and its own common events."""

import numpy as np
import pandas as pd

from bbmf.dataset.dataset import Dataset
from bbmf.links.confirmation import answers, verdicts
from bbmf.model.thresholds import FEWEST_CARRIERS, MERELY_COMMON
from bbmf.posterior.intervals import describe_prevalence
from bbmf.sampler.chain import Draws

_COLUMNS = {
    **dict.fromkeys(["factor", "stratum"], str),
    **dict.fromkeys(["samples", "carriers", "undetermined"], int),
    **dict.fromkeys(["prevalence", "prevalence_low", "prevalence_high"], float),
    **dict.fromkeys(["link_z", "link_p", "excess"], float),
    "holds": str,
}
NO_STRATA = pd.DataFrame(columns=list(_COLUMNS)).astype(_COLUMNS)


def describe_strata(
    dataset: Dataset,
    H: pd.DataFrame,
    cores: pd.DataFrame,
    carriers: pd.DataFrame,
    draws: Draws,
    seed: int,
) -> pd.DataFrame:
    """A row for each factor and stratum. `draws` are of the fitted samples."""
    if not dataset.is_stratified or not (is_filled := (H == 1).any(axis=1)).any():
        return NO_STRATA
    tables = []
    for number, name in enumerate(dataset.strata):
        is_its = dataset.stratum == number
        calls = carriers.iloc[dataset.rows[is_its]]
        found = verdicts(H == 1, dataset.of_stratum(name), seed, cores == 1)
        table = found.reset_index(names="factor").assign(
            stratum=name,
            samples=len(calls),
            carriers=calls.sum().to_numpy(),
            undetermined=calls.isna().sum().to_numpy(),
            **describe_prevalence(draws, dataset.patients, is_its),
            holds=answers(found).to_numpy(),
        )
        tables.append(table[is_filled.to_numpy()])
    table = pd.concat(tables).sort_index(kind="stable").reset_index(drop=True)
    return table[list(_COLUMNS)].astype(_COLUMNS)


def stratum_events(dataset: Dataset, Z_probability: pd.DataFrame) -> pd.DataFrame:
    """A row for each stratum and feature. Shares are of the samples in which it is known."""
    kept = slice(None if dataset.is_stratified else 0)
    names, rows, stratum = dataset.strata[kept], dataset.rows[kept], dataset.stratum[kept]
    events = dataset.events.iloc[rows].rename(columns=str)
    outside = events * (1 - Z_probability.to_numpy()[rows])
    outside = outside.mask(events == 0, 0)
    columns = {
        "measured": events.groupby(stratum).count(),
        "share": events.groupby(stratum).mean(),
        "outside_factors": outside.groupby(stratum).mean(),
    }
    table = pd.DataFrame(
        {name: values.to_numpy().ravel() for name, values in columns.items()},
        pd.MultiIndex.from_product([names, events.columns], names=["stratum", "feature"]),
    )
    least = np.maximum(table["share"] / 2, FEWEST_CARRIERS / table["measured"]).clip(MERELY_COMMON)
    return table.assign(merely_common=table["outside_factors"] >= least).reset_index()


def with_strata_of(draws: Draws, places: np.ndarray) -> Draws:
    """The draws, with their strata in these places. At −1 is the average of them all."""

    def taken(values: np.ndarray) -> np.ndarray:
        return np.concatenate([values, values.mean(axis=1, keepdims=True)], axis=1)[:, places]

    parameters = {
        name: taken(values) if name.endswith("_by_stratum") else values
        for name, values in draws.parameters.items()
    }
    return draws._replace(parameters=parameters)
