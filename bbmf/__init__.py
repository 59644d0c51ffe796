"""Bayesian Boolean matrix factorization for cancer copy number."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"
__all__ = ["AdaptiveModel", "Fit", "InputError", "PaperModel", "assign", "associate", "fit", "load"]

if TYPE_CHECKING:
    from bbmf.annotations.comparison import associate
    from bbmf.assignment import assign
    from bbmf.errors import InputError
    from bbmf.fitting import fit
    from bbmf.models import AdaptiveModel, PaperModel
    from bbmf.result import Fit
    from bbmf.storage import load

# Names load on first use, so that `import bbmf` and `bbmf --help` pay for neither numba nor pandas.
_HOMES = {
    "AdaptiveModel": "models",
    "Fit": "result",
    "InputError": "errors",
    "PaperModel": "models",
    "assign": "assignment",
    "associate": "annotations.comparison",
    "fit": "fitting",
    "load": "storage",
}
_SUBPACKAGES = ("baselines", "plots")


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"bbmf.{_HOMES[name]}"), name)
    if name in _SUBPACKAGES:
        return import_module(f"bbmf.{name}")
    raise AttributeError(f"module 'bbmf' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, *_SUBPACKAGES, "__version__"]
