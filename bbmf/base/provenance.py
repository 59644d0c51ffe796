"""The software behind a result."""

import platform
from importlib.metadata import version

from bbmf.base.version import __version__

_LIBRARIES = ("numpy", "numba", "pandas", "scipy", "arviz-stats")


def versions() -> dict[str, str]:
    ours = {"bbmf": __version__, "python": platform.python_version()}
    return ours | {name: version(name) for name in _LIBRARIES}
