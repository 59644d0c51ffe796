"""Figures of a fit. Each function returns a matplotlib figure and writes nothing."""

from importlib import import_module
from typing import Any

# Names load on first use, so that reading a manuscript's settings does not load matplotlib.
_HOMES = {
    "Manuscript": "manuscript",
    "associations": "outcomes",
    "cooccurrence": "factor_pairs",
    "data": "matrices",
    "factorization": "matrices",
    "genome": "factor_map",
    "links": "link_map",
    "noise": "residuals",
    "oncoprint": "sample_map",
    "peaks": "peak_map",
    "rank_curves": "sampling",
    "strata": "stratum_map",
    "survival": "outcomes",
    "traces": "sampling",
    "unexplained": "residuals",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
