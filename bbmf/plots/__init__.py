"""Figures of a fit. Each function returns a matplotlib figure and writes nothing."""

from bbmf.analysis.manuscript import Manuscript
from bbmf.plots.factor_map import genome
from bbmf.plots.factor_pairs import cooccurrence
from bbmf.plots.matrices import data, factorization
from bbmf.plots.outcomes import associations, survival
from bbmf.plots.residuals import noise, unexplained
from bbmf.plots.sample_map import oncoprint
from bbmf.plots.sampling import rank_curves, traces

__all__ = [
    "Manuscript",
    "associations",
    "cooccurrence",
    "data",
    "factorization",
    "genome",
    "noise",
    "oncoprint",
    "rank_curves",
    "survival",
    "traces",
    "unexplained",
]
