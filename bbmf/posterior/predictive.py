"""What a fit predicts, and what the data hold that cohorts simulated from it do not."""

from collections import Counter
from collections.abc import Sequence
from itertools import islice

import numpy as np
import pandas as pd

from bbmf.dataset.data import Data
from bbmf.dataset.dataset import Dataset
from bbmf.model.models import Model
from bbmf.posterior.intervals import TAILS
from bbmf.sampler.chain import Draws, Refit, joined
from bbmf.sampler.models import implementation

# Pairs are checked among this many of the commonest features.
MOST_FEATURES = 100
# Beside a chain's. The refits differ more from each other, and so each adds more.
REFIT_WEIGHT = 5
CELLS_TO_SIMULATE = 20_000_000
FEWEST_COHORTS, MOST_COHORTS = 40, 200


def prediction(
    data: Data, model: Model, chains: list[Draws], refits: Sequence[Refit]
) -> np.ndarray:
    """P(X = 1). Factors from different modes must not be averaged, but predictions gain by it."""
    predict = implementation(model.name).cell_probabilities
    predicting = [refit.draws for refit in refits if refit.draws]
    if not predicting:
        return predict(joined(chains), data)
    # The chains weigh less than the refits, and so need no more draws.
    others = joined(predicting)
    means = [predict(draws, data) for draws in (joined(chains).evenly(len(others.W)), others)]
    return np.average(means, axis=0, weights=[len(chains), REFIT_WEIGHT * len(predicting)])


def predictive_check(
    dataset: Dataset, columns: np.ndarray, data: Data, model: Model, draws: Draws, seed: int
) -> dict[str, pd.DataFrame]:
    """How many samples hold each pair of features, and how many hold each number of events.

    `data` is the dataset's fitted rows, in these `columns`.
    """
    ones, features = data.ones[dataset.is_training], len(columns)
    known = dataset.events.notna().to_numpy()[np.ix_(dataset.rows[dataset.is_training], columns)]
    whole = np.zeros((len(ones), dataset.X.shape[1]), bool)
    common = np.sort(np.argsort(-ones.sum(axis=0), kind="stable")[:MOST_FEATURES])
    first, second = np.triu_indices(len(common), 1)
    possible = data.rivals[common[first]] != common[second]
    first, second = first[possible], second[possible]

    def statistics(X: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        columns = X[:, common].astype(np.float32)
        pairs = (columns.T @ columns)[first, second].astype(int)
        return pairs, np.bincount(X.sum(axis=1), minlength=features + 1)

    simulations = implementation(model.name).simulations
    random = np.random.default_rng(seed)
    cohorts = int(np.clip(CELLS_TO_SIMULATE // ones.size, FEWEST_COHORTS, MOST_COHORTS))
    simulated = []
    for draw, count in Counter(np.arange(cohorts) * len(draws.W) // cohorts).items():
        for cohort in islice(simulations(draws.take(draw), data, random), count):
            whole[:, columns] = X = cohort[dataset.is_training]
            simulated.append(statistics(X & known & ~dataset.ruled_out(whole)[:, columns]))
    seen_pairs, seen_events = statistics(ones)
    pairs, events = (np.array(values) for values in zip(*simulated, strict=True))

    names = dataset.X.columns[columns[common]].map(str)
    pair_table = pd.DataFrame(
        {"feature_a": names[first], "feature_b": names[second], **_beside(seen_pairs, pairs)}
    )
    # The added variance keeps z finite for a pair that every simulated cohort agrees on.
    pair_table["z"] = (seen_pairs - pairs.mean(axis=0)) / np.sqrt(pairs.var(axis=0) + 0.25)
    pair_table = pair_table.sort_values("z", key=abs, ascending=False, kind="stable")
    event_table = pd.DataFrame({"events": np.arange(features + 1), **_beside(seen_events, events)})
    most = np.flatnonzero(seen_events + events.sum(axis=0))[-1]
    return {"pair_check": pair_table.reset_index(drop=True), "event_check": event_table[: most + 1]}


def _beside(observed: np.ndarray, simulated: np.ndarray) -> dict[str, np.ndarray]:
    low, high = np.quantile(simulated, TAILS, axis=0) if len(observed) else (observed, observed)
    return {"observed": observed, "expected": simulated.mean(axis=0), "low": low, "high": high}
