"""How right the adaptive model is, on seeds that played no part in its development."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np

import bbmf
from bbmf.base.tasks import thread_count
from bbmf.model.alignment import afas
from bbmf.model.planted import planted
from bbmf.paper.scenarios import scenario_1
from benchmarks import matrices
from benchmarks.bench import Bench
from benchmarks.matrices import Planted, Real
from benchmarks.measurement import RATIO, Measurement, Target, Unavailable, unmeasured

FIRST_SEED = 10_000
RECOVERED = 0.95
HARD = (Planted(1000, 44, 10), Planted(500, 200, 12))
CUT_SHORT = (
    {"burn_in": 20, "sweeps": 520, "chains": 2},
    {"burn_in": 30, "sweeps": 530},
    {"burn_in": 300, "sweeps": 1300},
)
SHORTER = {"burn_in": 2000, "sweeps": 5000}


def measure_recovery(bench: Bench) -> Iterator[Measurement]:
    """Whether default fits reach planted factors, and whether `converged` tells when they don't."""
    for case in bench.size(HARD, (matrices.PAPER_SIZE,)):
        seeds = _seeds(bench, 100)
        found, converged = _each(partial(_recovery, case, {}), seeds).T
        yield _share(case, "default fits that reach the truth", found, Target("≥", 95))
        yield _share(case, "of those, called not converged", ~converged[found], Target("<", 5))
        short = [_each(partial(_recovery, case, lengths), seeds[:30]) for lengths in CUT_SHORT]
        found, converged = np.concatenate(short).T
        label = "cut short, called not converged"
        yield _share(case, f"misses {label}", ~converged[~found], Target("≥", 90))
        yield _share(case, f"good fits {label}", ~converged[found], Target("<", 5))


def _recovery(case: Planted, lengths: dict[str, int], seed: int) -> tuple[bool, bool]:
    X, truth = planted(*case, seed)
    fit = bbmf.fit(X, case.rank, seed=seed, threads=1, **lengths)
    return afas(truth.H, fit.H.to_numpy()) >= RECOVERED, fit.summary["converged"]


def measure_calibration(bench: Bench) -> Iterator[Measurement]:
    case = "synthetic Scenario 1"
    chance, truth, estimate = _each(_scenario_1_cells, _seeds(bench, 100)).transpose(1, 0, 2)
    errors = (estimate != truth).mean(axis=1)
    yield Measurement(case, "error of Z, mean", errors.mean(), "", Target("≤", 0.025))
    worst = np.quantile(errors, 0.95)
    yield Measurement(case, "error of Z, 95th percentile", worst, "", Target("<", 0.06))
    for level in (0.1, 0.3, 0.5, 0.7, 0.9):
        near = abs(chance - level) < 0.05
        gap = abs(truth[near].mean() - level)
        note = f"{truth[near].mean():.3f} of {near.sum():,} cells"
        yield Measurement(case, f"true share's gap from {level}", gap, "", Target("≤", 0.05), note)


def _scenario_1_cells(seed: int) -> np.ndarray:
    X, truth = scenario_1(seed)
    fit = bbmf.fit(X, 4, seed=seed, threads=1)
    return np.reshape([fit.Z_probability, truth.Z, fit.Z], (3, -1))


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
        fit = bbmf.fit(np.where(hidden, np.nan, X), 4, model=model, seed=seed, threads=1)
        chance = fit.X_probability.to_numpy()[hidden]
        losses.append(-np.nanmean(np.log(np.where(X[hidden] == 1, chance, 1 - chance))))
    return losses


def measure_ranks(bench: Bench) -> Iterator[Measurement]:
    right = []
    for true_rank in bench.size((2, 3, 6, 10), (2,)):
        case = Planted(500, 44, true_rank)
        right += list(hits := _each(partial(_chosen_rank, case), _seeds(bench, 20)) == true_rank)
        yield _share(case, "rank found", hits)
    yield _share("synthetic, all ranks", "rank found", np.array(right), Target("≥", 90))
    none = _each(partial(_chosen_rank, Planted(500, 44, 0)), _seeds(bench, 20)) == 0
    yield _share("synthetic noise, 500 × 44", "no factors found", none, Target("≥", 90))


def _chosen_rank(case: Planted, seed: int) -> int:
    return bbmf.fit(planted(*case, seed)[0], "auto", seed=seed, threads=1).summary["rank"]


def measure_assignment(bench: Bench) -> Iterator[Measurement]:
    """200 samples' error in Z: assigned to a fit of 300 others, or fitted with them."""
    case = Planted(500, 44, 6)
    assigned, fitted = _each(partial(_new_sample_errors, case), _seeds(bench, 20)).mean(axis=0)
    note = f"{assigned:.4f} against {fitted:.4f}"
    label = "error in Z, assigned over fitted"
    yield Measurement(str(case), label, assigned / fitted, RATIO, note=note)


def _new_sample_errors(case: Planted, seed: int) -> list[float]:
    X, truth = planted(*case, seed)
    of_others, of_all = (
        bbmf.fit(part, case.rank, seed=seed, threads=1, **SHORTER) for part in (X[200:], X)
    )
    assigned = bbmf.assign(of_others, X[:200]).W.to_numpy() @ of_others.H.to_numpy() > 0
    return [(truth.Z[:200] != Z).mean() for Z in (assigned, of_all.Z.to_numpy()[:200])]


def _seeds(bench: Bench, count: int) -> range:
    return range(FIRST_SEED, FIRST_SEED + bench.size(count, 2))


def _each(work: Callable[[int], Any], seeds: Iterable[int]) -> np.ndarray:
    with ProcessPoolExecutor(thread_count(None)) as pool:
        return np.array(list(pool.map(work, seeds)))


def _share(
    case: object, label: str, flags: np.ndarray, target: Target | None = None
) -> Measurement:
    share = 100 * flags.mean() if len(flags) else np.nan
    return Measurement(str(case), label, share, "%", target, f"{flags.sum()} of {len(flags)}")
