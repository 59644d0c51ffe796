"""How right the models are on synthetic data, with seeds that played no part in development.

The columns are named as loci are, so the default is the genome model. The adaptive model fits the
same sets. Their noise is independent from cell to cell, which is what the adaptive model assumes.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import bbmf
from bbmf.calling.binarization import binarize
from bbmf.dataset.genome import ARMS, AUTOSOMES
from bbmf.links.cores import is_discovery
from bbmf.model.alignment import afas
from bbmf.model.factors import Factors
from bbmf.model.planted import planted, planted_graded
from bbmf.model.settings import REFITS
from bbmf.paper.scenarios import Simulation, scenario_1, scenario_2
from bbmf.paper.synthetic import write_cohort
from benchmarks import matrices, parallel
from benchmarks.bench import FIRST_SEED, Bench
from benchmarks.matrices import Planted, Real
from benchmarks.measurement import RATIO, Measurement, Target, Unavailable, share, unmeasured

MODELS = {"default": "auto", "adaptive": "adaptive"}
RECOVERED = 0.95
HARD = (Planted(1000, 44, 10), Planted(500, 200, 12))
CUT_SHORT = (
    {"burn_in": 20, "sweeps": 520, "chains": 2},
    {"burn_in": 30, "sweeps": 530},
    {"burn_in": 300, "sweeps": 1300},
)
SHORTER = {"burn_in": 2000, "sweeps": 5000}
FIFTHS = 5
GRADED_PATTERN = ("2q", "6p", "8q", "12p", "20q")
FEW_REFITS = 5


def on_genome(X: np.ndarray) -> pd.DataFrame:
    """44 columns are gains of arms. Any other number are regions, spread over the autosomes."""
    count = X.shape[1]
    regions = (f"chr{n * len(AUTOSOMES) // count + 1}:{n + 1}000-{n + 1}999" for n in range(count))
    loci = ARMS if count == len(ARMS) else regions
    return pd.DataFrame(X, columns=[f"{locus}_gain" for locus in loci])


def measure_recovery(bench: Bench) -> Iterator[Measurement]:
    """Whether default fits reach planted factors, and whether `converged` tells when they don't."""
    for case in bench.size(HARD, (matrices.PAPER_SIZE,)):
        seeds = _seeds(bench, 4)
        for name, model in MODELS.items():
            recovery = partial(_recovery, case, model)
            found, converged = _each(partial(recovery, {}), seeds).T
            yield share(case, f"fits that reach the truth, {name}", found, Target("≥", 95))
            label = f"called not converged, {name}"
            yield share(case, f"of those, {label}", ~converged[found], Target("<", 5))
            short = [_each(partial(recovery, lengths), seeds[::2]) for lengths in CUT_SHORT]
            found, converged = np.concatenate(short).T
            yield share(case, f"misses cut short, {label}", ~converged[~found], Target("≥", 90))
            yield share(case, f"good fits cut short, {label}", ~converged[found], Target("<", 5))


def _recovery(case: Planted, model: str, lengths: dict[str, int], seed: int) -> tuple[bool, bool]:
    X, truth = planted(*case, seed)
    fit = _fit(X, case.rank, model, seed, **lengths)
    return afas(truth.H, fit.H.to_numpy()) >= RECOVERED, fit.summary["converged"]


def measure_calibration(bench: Bench) -> Iterator[Measurement]:
    yield from _scenario(bench, "synthetic Scenario 1", scenario_1)


def measure_scenario_2(bench: Bench) -> Iterator[Measurement]:
    """The truths are the paper's model's draws for the reproduction's synthetic cohort."""
    folder = bench.scratch / "scenario 2"
    X = binarize(write_cohort(folder)).matrix.fillna(0)
    # One fit would give the truths of one mode alone.
    fit = partial(bbmf.fit, X, 4, model="paper", start="asso", refits=0)
    draws = [draw for seed in _seeds(bench, 5) for draw in fit(seed=seed).draws]
    yield from _scenario(bench, "synthetic Scenario 2", partial(scenario_2, draws))


def _scenario(
    bench: Bench, case: str, simulate: Callable[[int], Simulation]
) -> Iterator[Measurement]:
    sets = {seed: simulate(seed) for seed in _seeds(bench, 100)}
    truth, means = np.array([each.truth.Z.ravel() for each in sets.values()]), []
    for name, model in MODELS.items():
        fits = (partial(_cells, each.X, model, seed) for seed, each in sets.items())
        probability, estimate = np.stack(list(parallel.results(fits)), axis=1)
        errors = (estimate != truth).mean(axis=1)
        aimed = simulate is scenario_1
        label, note = f"error of Z, {name}", f"{len(sets)} sets"
        mean, worst = Target("≤", 0.025), Target("<", 0.06)
        means.append(
            Measurement(case, f"{label}, mean", errors.mean(), "", mean if aimed else None, note)
        )
        yield means[-1]
        yield Measurement(
            case,
            f"{label}, 95th percentile",
            np.quantile(errors, 0.95),
            "",
            worst if aimed else None,
        )
        yield from calibration(case, name, probability, truth)
    yield means[0].over(means[1], "error of Z, default over adaptive", Target("≤", 1))


def calibration(
    case: str, model: str, probability: np.ndarray, truth: np.ndarray
) -> Iterator[Measurement]:
    """In each fifth of the scale, how far the mean probability is from the true share of ones."""
    fifths = np.minimum(probability * FIFTHS, FIFTHS - 1).astype(int)
    for fifth in np.unique(fifths):
        cells = fifths == fifth
        said, true = probability[cells].mean(), truth[cells].mean()
        label = f"calibration gap from {fifth / FIFTHS:g} to {(fifth + 1) / FIFTHS:g}, {model}"
        note = f"{said:.3f} against {true:.3f} in {cells.sum():,} cells"
        yield Measurement(case, label, abs(said - true), "", Target("≤", 0.05), note)


def _cells(X: np.ndarray, model: str, seed: int) -> np.ndarray:
    fit = _fit(X, 4, model, seed)
    return np.reshape([fit.Z_probability, fit.Z], (2, -1))


def measure_prediction(bench: Bench) -> Iterator[Measurement]:
    """Log loss on a tenth of the cells, hidden from both models."""
    for case in (matrices.COMMPASS_4, Real("Taylor's TCGA gains", matrices.TAYLOR, "gain", 4)):
        label, target = "log loss, adaptive below paper model", Target("≥", 15)
        try:
            X = matrices.values(case)[: bench.size(None, 100)]
        except Unavailable as reason:
            yield unmeasured(case, label, "%", reason, target)
            continue
        paper, adaptive = _each(partial(_hidden_losses, X), _seeds(bench, 4)).mean(axis=0)
        note = f"{adaptive:.4f} against {paper:.4f}"
        yield Measurement(str(case), label, 100 * (1 - adaptive / paper), "%", target, note)


def _hidden_losses(X: np.ndarray, seed: int) -> list[float]:
    hidden = (np.random.default_rng(seed).random(X.shape) < 0.1) & ~np.isnan(X)
    losses = []
    for model in ("paper", "adaptive"):
        shown = np.where(hidden, np.nan, X)
        fit = bbmf.fit(shown, 4, model=model, seed=seed, threads=1, refits=0)
        probability = fit.X_probability.to_numpy()[hidden]
        losses.append(-np.nanmean(np.log(np.where(X[hidden] == 1, probability, 1 - probability))))
    return losses


def measure_ranks(bench: Bench) -> Iterator[Measurement]:
    seeds = _seeds(bench, 2)
    for name, model in MODELS.items():
        label, right = f"rank found, {name}", []
        for true_rank in bench.size((2, 3, 6, 10), (2,)):
            case = Planted(bench.size(500, 70), 44, true_rank)
            ranks = _each(partial(_chosen_rank, case, model), seeds)
            right += list(ranks == true_rank)
            note = f"chose {' '.join(map(str, ranks))}"
            yield share(case, label, ranks == true_rank)._replace(note=note)
        yield share("synthetic, all ranks", label, np.array(right), Target("≥", 90))
        none = _each(partial(_chosen_rank, case._replace(rank=0), model), seeds) == 0
        yield share("synthetic noise", f"no factors found, {name}", none, Target("≥", 90))


def _chosen_rank(case: Planted, model: str, seed: int) -> int:
    # The adaptive model's rank is cross-validated, and needs no refits.
    refits = 0 if model == "adaptive" else REFITS
    return _fit(planted(*case, seed)[0], "auto", model, seed, refits).summary["rank"]


def measure_extra_factors(bench: Bench) -> Iterator[Measurement]:
    """Shuffles show what passes in a cohort with no pattern. This is what passes beside one."""
    case, tumours = "synthetic, one graded pattern", bench.size(600, 70)
    for refits in bench.size((REFITS, FEW_REFITS), (FEW_REFITS,)):
        verdicts = partial(_pattern_and_extra, tumours, refits)
        pattern, extra, discovered, is_held = _each(verdicts, _seeds(bench, 40)).T
        yield share(case, f"it is reliable, {refits} refits", pattern)
        yield share(case, f"so is another factor, {refits} refits", extra, Target("≤", 5))
        yield share(case, f"so is another with a small p, {refits} refits", discovered)
        label = f"its prevalence's interval holds the truth, {refits} refits"
        yield share(case, label, is_held[pattern], Target("≥", 90))


def _pattern_and_extra(tumours: int, refits: int, seed: int) -> tuple[bool, bool, bool, bool]:
    is_planted = np.isin(ARMS, GRADED_PATTERN)
    X, carries = planted_graded(tumours, is_planted, seed)
    fit = _fit(X, "auto", "auto", seed, refits)
    cores = fit.H_core.to_numpy() == 1
    is_pattern = cores[:, is_planted].sum(axis=1) > cores[:, ~is_planted].sum(axis=1)
    extra = fit.factors["p"].to_numpy()[cores.any(axis=1) & ~is_pattern]
    low, high = fit.factors.loc[is_pattern, ["prevalence_low", "prevalence_high"]].to_numpy().T
    is_held = ((low <= carries.mean()) & (carries.mean() <= high)).any()
    return is_pattern.any(), len(extra) > 0, any(is_discovery(p, 1) for p in extra), is_held


def measure_assignment(bench: Bench) -> Iterator[Measurement]:
    """200 samples' error in Z: assigned to a fit of 300 others, or fitted with them."""
    case = Planted(500, 44, 6)
    for name, model in MODELS.items():
        errors = _each(partial(_new_sample_errors, case, model), _seeds(bench, 10))
        assigned, fitted = errors.mean(axis=0)
        note = f"{assigned:.4f} against {fitted:.4f}"
        label = f"error in Z, assigned over fitted, {name}"
        yield Measurement(str(case), label, assigned / fitted, RATIO, note=note)


def _new_sample_errors(case: Planted, model: str, seed: int) -> list[float]:
    X, truth = planted(*case, seed)
    of_others, of_all = (_fit(part, case.rank, model, seed, **SHORTER) for part in (X[200:], X))
    W = bbmf.assign(of_others, on_genome(X[:200])).W
    assigned = Factors(W.to_numpy() == 1, of_others.H.to_numpy() == 1).Z
    return [(truth.Z[:200] != Z).mean() for Z in (assigned, of_all.Z.to_numpy()[:200])]


def _fit(
    X: np.ndarray, rank: Any, model: str, seed: int, refits: int = 0, **lengths: Any
) -> bbmf.Fit:
    return bbmf.fit(on_genome(X), rank, model=model, seed=seed, threads=1, refits=refits, **lengths)


def _seeds(bench: Bench, count: int) -> Sequence[int]:
    return range(FIRST_SEED, FIRST_SEED + bench.size(count * bench.sets, 1))


def _each(work: Callable[[int], Any], seeds: Iterable[int]) -> np.ndarray:
    return np.array(list(parallel.results(partial(work, seed) for seed in seeds)))
