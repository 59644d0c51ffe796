"""Log loss on a tenth of each tumour's chromosomes, hidden whole, against latent class models."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from bbmf.dataset.features import feature_table
from benchmarks import cohorts, parallel
from benchmarks.bench import FIRST_SEED, Bench
from benchmarks.cohorts import Cohort
from benchmarks.findings import our_fit
from benchmarks.measurement import Measurement, Target
from benchmarks.peers import latent_classes
from benchmarks.peers.latent_classes import CODINGS

HIDDEN = 0.1
SINGLE_CLASSES = (4, 8, 16)
AVERAGED_CLASSES, AVERAGED_FITS = 12, 20
# The latent class model is judged by whichever of these does best on the hidden cells.
PRIOR_TUMOURS = (1, 4, 16)


def measure(bench: Bench) -> Iterator[Measurement]:
    known, fits = list(cohorts.known(bench)), bench.size(AVERAGED_FITS, 2)
    singles = [(coding, classes) for coding in CODINGS for classes in SINGLE_CLASSES]
    works: list[Callable[[], Any]] = []
    for cohort in known:
        X = cohort.matrix()
        shown = X.mask(hidden_cells(X))
        works.append(partial(_our_prediction, cohort, shown))
        members = partial(latent_classes.memberships, shown)
        works += [partial(members, *single, FIRST_SEED) for single in singles]
        works += [
            partial(members, coding, AVERAGED_CLASSES, FIRST_SEED + number, starts=1)
            for coding in CODINGS
            for number in range(fits)
        ]
    results = parallel.results(works)
    for cohort in known:
        X = cohort.matrix()
        ours = Measurement(str(cohort), "log loss, bbmf", log_loss(X, next(results)), "")
        frequency = np.broadcast_to(cohorts.plain(X.mask(hidden_cells(X))).mean(), X.shape)
        yield ours
        yield ours._replace(measure="log loss, each arm's frequency", value=log_loss(X, frequency))
        single = {f"{coding}, {classes} classes": [next(results)] for coding, classes in singles}
        averaged = {coding: [next(results) for _ in range(fits)] for coding in CODINGS}
        for name, candidates in (
            ("the best single stepmix", single),
            (f"the mean of {fits} stepmix fits", averaged),
        ):
            loss, best = min((_peer_loss(X, each), key) for key, each in candidates.items())
            theirs = Measurement(str(cohort), f"log loss, {name}", loss, "", note=best)
            yield from (theirs, ours.over(theirs, f"log loss, over {name}", Target("<", 1)))


def hidden_cells(X: pd.DataFrame) -> np.ndarray:
    chromosomes, names = pd.factorize(feature_table(X.columns)["chromosome"])
    return (np.random.default_rng(FIRST_SEED).random((len(X), len(names))) < HIDDEN)[:, chromosomes]


def log_loss(X: pd.DataFrame, probability: np.ndarray) -> float:
    """Over the hidden cells that are known, of the events that anybody is seen to have or lack."""
    values, hidden = cohorts.plain(X), hidden_cells(X)
    shown = X.mask(hidden).notna().to_numpy()
    scored = hidden & values.notna().to_numpy() & shown.any(axis=0) & shown.any(axis=1)[:, None]
    of_truth = np.where(values == 1, probability, 1 - probability)[scored]
    return float(-np.log(of_truth.clip(1e-9)).mean())


def _our_prediction(cohort: Cohort, shown: pd.DataFrame) -> np.ndarray:
    return our_fit(cohort, shown, seed=FIRST_SEED, threads=1).X_probability.to_numpy()


def _peer_loss(X: pd.DataFrame, fits: list[np.ndarray]) -> float:
    # Side by side, the classes of several fits predict the sum of their predictions.
    shown, members = X.mask(hidden_cells(X)), np.hstack(fits)
    return min(
        log_loss(X, members @ latent_classes.frequencies(shown, members, prior) / len(fits))
        for prior in PRIOR_TUMOURS
    )
