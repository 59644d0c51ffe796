"""The software behind a result."""

import json
import platform
import subprocess
from contextlib import suppress
from importlib.metadata import distribution, version

from bbmf.base.home import HOME
from bbmf.base.version import __version__

_LIBRARIES = ("numpy", "numba", "pandas", "scipy", "arviz-stats")


def versions() -> dict[str, str]:
    ours = {"bbmf": __version__, "python": platform.python_version()}
    return ours | {name: version(name) for name in _LIBRARIES}


def commit() -> str | None:
    """That of the clone that bbmf runs in, or that pip installed it from. A wheel has none."""
    if (HOME / ".git").exists():
        with suppress(OSError, subprocess.CalledProcessError):
            command = ["git", "-C", str(HOME), "rev-parse", "HEAD"]
            return subprocess.check_output(command, text=True, stderr=subprocess.DEVNULL).strip()
    origin = json.loads(distribution("bbmf").read_text("direct_url.json") or "{}")
    return origin.get("vcs_info", {}).get("commit_id")
