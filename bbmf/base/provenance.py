"""The software behind a result."""

import platform
from functools import cache
from importlib.metadata import version

from bbmf.base.version import __version__

_LIBRARIES = ("numpy", "numba", "pandas", "scipy", "arviz-stats")


def versions() -> dict[str, str]:
    ours = {"bbmf": __version__, "python": platform.python_version()}
    return ours | {name: _installed(name) for name in _LIBRARIES}


@cache
def _installed(name: str) -> str:
    return version(name)
