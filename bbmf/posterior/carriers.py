"""Who carries each factor, as far as each sample's own genome can tell."""

import numpy as np
import pandas as pd

from bbmf.dataset.dataset import Dataset
from bbmf.model.thresholds import TELLING_RATIO

# Probabilities are shares of a limited number of draws.
_SUREST = 1e-3


def call_carriers(
    dataset: Dataset,
    H: pd.DataFrame,
    cores: pd.DataFrame,
    probabilities: pd.DataFrame,
    prevalences: np.ndarray,
) -> pd.DataFrame:
    """1, 0 or NaN for each sample and factor. docs/results.md gives the rule in words.

    A sample's odds of carrying a factor, over the odds of its `prevalences`, are the likelihood
    ratio of its genome. Every call needs the sample's own events, or their absence, so a
    prevalence alone never makes one.
    """
    events, calls = dataset.events.to_numpy(), probabilities * np.nan
    ratios = _odds(probabilities.to_numpy()) / _odds(prevalences)
    for column, factor in enumerate(H.index):
        held, core = (table.loc[factor].to_numpy() == 1 for table in (H, cores))
        ratio, probability = ratios[:, column], probabilities[factor].to_numpy()
        is_telling, is_likely, size = ratio >= TELLING_RATIO, probability > 0.5, core.sum()
        shown = _separate_events(events[:, held] == 1, dataset.chromosomes.numbers[held])
        has, known = (events[:, core] == 1).sum(axis=1), (~np.isnan(events[:, core])).sum(axis=1)
        carries = is_likely & (has > 0) & (is_telling | (2 * has > size))
        carries |= (has == size) & (_odds(probability) > 1 / TELLING_RATIO)
        carries &= shown >= np.clip(held.sum(), 1, 2)
        lacks = (shown == 0) | ((2 * has <= known) & ~is_telling & ~is_likely)
        lacks &= 2 * known >= size
        lacks |= (has < known) & (ratio <= 1 / TELLING_RATIO) & ~is_likely
        calls[factor] = np.select([carries, lacks], [1, 0], np.nan)
    return calls.where(probabilities.notna())


def _odds(probabilities: np.ndarray) -> np.ndarray:
    probabilities = np.clip(probabilities, _SUREST, 1 - _SUREST)
    return probabilities / (1 - probabilities)


def _separate_events(shown: np.ndarray, chromosomes: np.ndarray) -> np.ndarray:
    """Each row's number. A chromosome counts once, unless there is no other."""
    groups = chromosomes if len(set(chromosomes)) > 1 else np.arange(len(chromosomes))
    return np.count_nonzero(
        shown.astype(np.float32) @ (groups[:, None] == np.unique(groups)), axis=1
    )
