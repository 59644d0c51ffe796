"""Everything that is measured on one estimate of a known truth."""

import numpy as np

from bbmf.model.alignment import aligned_jaccard
from bbmf.model.factors import Factors
from bbmf.paper.scores import confusion
from bbmf.posterior.fit import Fit


def fit_factors(fit: Fit) -> Factors:
    """A fit's point estimate, with a sample or an arm that nobody observed in no factor."""
    return Factors(fit.W.to_numpy() == 1, fit.H.to_numpy() == 1)


def measure(truth: Factors, estimate: Factors) -> dict[str, float]:
    """`diagonality` is the mean similarity on the diagonal, less the mean off it."""
    S = aligned_jaccard(truth.H, estimate.H)
    off_diagonal = S[~np.eye(len(S), dtype=bool)]
    afas = float(S.diagonal().mean())
    return _measure_cells(truth, estimate.Z) | {
        "afas": afas,
        "diagonality": afas - (float(off_diagonal.mean()) if off_diagonal.size else 0),
        "rank": len(estimate.H),
        "effective_rank": estimate.effective_rank,
        "true_rank": truth.effective_rank,
    }


def measure_posterior_mean(truth: Factors, Z_probability: np.ndarray) -> dict[str, float]:
    """The cells that are 1 in most draws. They need not be a product, so they have no factors."""
    return _measure_cells(truth, Z_probability > 0.5)


def _measure_cells(truth: Factors, Z: np.ndarray) -> dict[str, float]:
    cells = confusion(truth.Z, Z)
    return cells.scores()._asdict() | {
        "missed": cells.false_negatives,
        "correct": cells.true_positives + cells.true_negatives,
        "added": cells.false_positives,
    }
