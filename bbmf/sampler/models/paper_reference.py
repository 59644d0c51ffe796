"""The paper's Gibbs sweep in plain NumPy, for reading and for tests to hold the kernel against.

Every array may have leading axes, which hold independent chains.
"""

from dataclasses import dataclass

import numpy as np
from scipy import stats
from scipy.special import expit, logit

from bbmf.model.models import PaperModel


@dataclass
class Variables:
    W: np.ndarray  # [sample, factor]
    H: np.ndarray  # [factor, feature]
    alpha: np.ndarray  # [sample]
    beta: np.ndarray  # [feature]
    psi: np.ndarray  # [feature]
    pi: np.ndarray
    p11: np.ndarray
    p10: np.ndarray

    @property
    def Z(self) -> np.ndarray:
        return self.W @ self.H


def sweep(v: Variables, X: np.ndarray, model: PaperModel, random: np.random.Generator) -> None:
    """Draw α, β, W, π, ψ, H and the noise rates in turn. X holds 0, 1 and NaN."""
    rank, features = v.H.shape[-2:]
    (a1, a2), (d1, d2) = model.a, model.d

    carried = v.W.sum(axis=-1)
    v.alpha = random.beta(a1 + carried, a2 + rank - carried)

    held = v.H.sum(axis=-2)
    first, second = _shapes_of_beta(v, model)
    v.beta = random.beta(first + held, second + rank - held)

    for r in range(rank):
        evidence = (_worth(v, X, r) * v.H[..., None, r, :]).sum(axis=-1)
        v.W[..., r] = _bernoulli(logit(v.alpha) + evidence, random)

    in_slab = v.psi.sum(axis=-1)
    v.pi = np.asarray(random.beta(d1 + in_slab, d2 + features - in_slab))

    evidence = stats.beta.logpdf(v.beta, *model.b) - stats.beta.logpdf(v.beta, *model.c)
    v.psi = _bernoulli(logit(v.pi)[..., None] + evidence, random)

    for r in range(rank):
        evidence = (_worth(v, X, r) * v.W[..., r, None]).sum(axis=-2)
        v.H[..., r, :] = _bernoulli(logit(v.beta) + evidence, random)

    if model.p11 is None:
        v.p11 = _rate(X, v.Z, v.p10, 1.0, random)
    if model.p10 is None:
        v.p10 = _rate(X, ~v.Z, 0.0, v.p11, random)


def log_densities(v: Variables, X: np.ndarray, model: PaperModel) -> dict[str, float]:
    """The four traces of the paper's supplement, for one chain."""
    probability = np.where(v.Z, v.p11, v.p10)
    terms = {
        "log_likelihood": np.log(probability[X == 1]).sum() + np.log1p(-probability[X == 0]).sum(),
        "log_prior_W": stats.bernoulli.logpmf(v.W, v.alpha[:, None]).sum(),
        "log_prior_H": stats.bernoulli.logpmf(v.H, v.beta).sum(),
    }
    hyperprior = (
        stats.beta.logpdf(v.alpha, *model.a).sum()
        + stats.beta.logpdf(v.beta, *_shapes_of_beta(v, model)).sum()
        + stats.bernoulli.logpmf(v.psi, v.pi).sum()
        + stats.beta.logpdf(v.pi, *model.d)
    )
    return terms | {"log_posterior": sum(terms.values()) + hyperprior}


def _worth(v: Variables, X: np.ndarray, r: int) -> np.ndarray:
    """What each cell adds to the log likelihood if factor r covers it: nothing if another does."""
    covered_by_others = np.delete(v.W, r, axis=-1) @ np.delete(v.H, r, axis=-2)
    p11, p10 = v.p11[..., None, None], v.p10[..., None, None]
    gain = (X == 1) * np.log(p11 / p10) + (X == 0) * np.log((1 - p11) / (1 - p10))
    return gain * ~covered_by_others


def _shapes_of_beta(v: Variables, model: PaperModel) -> list[np.ndarray]:
    return [np.where(v.psi, slab, spike) for slab, spike in zip(model.b, model.c, strict=True)]


def _bernoulli(log_odds: np.ndarray, random: np.random.Generator) -> np.ndarray:
    return random.random(log_odds.shape) < expit(log_odds)


def _rate(
    X: np.ndarray,
    cells: np.ndarray,
    low: np.ndarray | float,
    high: np.ndarray | float,
    random: np.random.Generator,
) -> np.ndarray:
    """The probability of a 1 in `cells`, from its Beta cut to lie between `low` and `high`."""
    shapes = [1 + (cells & (value == X)).sum(axis=(-2, -1)) for value in (1, 0)]
    bounds = (stats.beta.cdf(bound, *shapes) for bound in (low, high))
    return np.asarray(stats.beta.ppf(random.uniform(*bounds), *shapes))
