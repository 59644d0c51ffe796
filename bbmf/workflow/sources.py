"""Checksums of code and of input, so that a change reruns the jobs that use it and no others."""

import hashlib
import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from pathlib import Path

from bbmf import files
from bbmf.workflow import PACKAGE

# Parsing every module would cost each run half a second, and bbmf's imports are all absolute.
_IMPORT = re.compile(
    r"^ *(?:import (?P<whole>bbmf[\w.]*)|from (?P<module>bbmf[\w.]*) import (?P<names>\([^)]*|.*))",
    re.MULTILINE,
)


def code(*modules: str, via: tuple[str, ...] = ()) -> Callable[[object], str]:
    """A rule's parameter that changes with these modules, or with any of bbmf's that they use.

    Modules in `via` serve several rules: they count, but what they import does not.
    """
    return lambda wildcards: _checksum(modules, via)


def contents_of(paths: Iterable[Path]) -> str:
    """Unlike a time stamp, this notices a file that was replaced by an older one."""
    listing = [(str(path), path.is_file() and files.sha256(path)) for path in paths]
    return hashlib.sha256(ascii(listing).encode()).hexdigest()[:16]


@cache
def _checksum(modules: tuple[str, ...], via: tuple[str, ...]) -> str:
    digest = hashlib.sha256()
    for path in sorted(dependencies(modules).union(map(_source, via))):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


def dependencies(modules: tuple[str, ...]) -> set[Path]:
    """The files of `modules`, of all that they import from bbmf, and of their packages' data."""
    found: set[Path] = set()
    waiting = [_source(module) for module in modules]
    while waiting:
        path = waiting.pop()
        if path not in found:
            found.add(path)
            waiting += _imports(path)
    subpackages = {path.parent for path in found} - {PACKAGE}
    return found.union(*map(_data_files, subpackages))


@cache
def _imports(path: Path) -> list[Path]:
    if path == PACKAGE / "__init__.py":
        return []  # it names everything, but whoever imports from it wants only the version
    imported = []
    for match in _IMPORT.finditer(path.read_text(encoding="utf-8")):
        if match["whole"]:
            imported.append(_source(match["whole"]))
        else:
            for name in re.findall(r"(?:^\(?|,)\s*(\w+)", match["names"]):
                imported.append(_find(f"{match['module']}.{name}") or _source(match["module"]))
    return imported


def _find(module: str) -> Path | None:
    stem = PACKAGE.parent.joinpath(*module.split("."))
    return next((p for p in (stem / "__init__.py", stem.with_suffix(".py")) if p.is_file()), None)


def _source(module: str) -> Path:
    if path := _find(module):
        return path
    raise ModuleNotFoundError(f"There is no module {module}.")


def _data_files(folder: Path) -> Iterator[Path]:
    """Templates and reference tables: whatever in a package is neither code nor a subpackage."""
    for path in folder.iterdir():
        if path.name.startswith((".", "__")) or path.suffix == ".py":
            continue
        if path.is_file():
            yield path
        elif not (path / "__init__.py").exists():
            yield from _data_files(path)
