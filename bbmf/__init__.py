"""Bayesian Boolean matrix factorization for cancer copy number."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from bbmf.base.version import __version__ as __version__

if TYPE_CHECKING:
    from bbmf.base.errors import InputError as InputError
    from bbmf.inference.assignment import assign as assign
    from bbmf.inference.fitting import fit as fit
    from bbmf.model.models import AdaptiveModel as AdaptiveModel
    from bbmf.model.models import PaperModel as PaperModel
    from bbmf.outcomes.associate import associate as associate
    from bbmf.posterior.fit import Fit as Fit
    from bbmf.posterior.fit import load as load
    from bbmf.replication.compare import compare as compare

# Names load on first use, so that `import bbmf` and `bbmf --help` pay for neither numba nor pandas.
_HOMES = {
    "AdaptiveModel": "model.models",
    "Fit": "posterior.fit",
    "InputError": "base.errors",
    "PaperModel": "model.models",
    "assign": "inference.assignment",
    "associate": "outcomes.associate",
    "compare": "replication.compare",
    "fit": "inference.fitting",
    "load": "posterior.fit",
}
__all__ = list(_HOMES)
_SUBPACKAGES = ("atlas", "baselines", "plots")


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"bbmf.{_HOMES[name]}"), name)
    if name in _SUBPACKAGES:
        return import_module(f"bbmf.{name}")
    raise AttributeError(f"module 'bbmf' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, *_SUBPACKAGES, "__version__"]
