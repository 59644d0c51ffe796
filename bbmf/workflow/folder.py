"""An output folder: one command at a time, and results that are replaced whole or not at all.

A command makes its files under the hidden `.bbmf` folder, and `publish` moves them into view once
all are there. A record of what each command published tells bbmf's files from the user's.
"""

import logging
import shutil
import signal
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import TypedDict

import filelock

from bbmf.base import files
from bbmf.base.errors import InputError
from bbmf.base.failures import Failure, writing_to

logger = logging.getLogger(__name__)

PRIVATE = ".bbmf"
# A reader takes these as the sign of a whole result, so they are the first to go and last to come.
SEALS = ("calling.json", "summary.json", "report.html")


class Entry(TypedDict):
    """What one command published, and which other commands' files here it was made from."""

    files: dict[str, list[str]]  # name -> checksums; two while a file is being replaced
    read: list[str]


def lock(folder: Path, patience: float = 0) -> filelock.BaseFileLock:
    """Take the folder's lock. The system frees it when this process ends, however it ends."""
    (folder / PRIVATE).mkdir(parents=True, exist_ok=True)
    held = filelock.FileLock(folder / PRIVATE / "lock")
    try:
        held.acquire(timeout=patience)
    except filelock.Timeout:
        raise Failure(
            f"Another run of bbmf is writing to {folder}. "
            "Wait for it to end, or choose another folder."
        ) from None
    return held


@contextmanager
def claim(path: Path, command: str, inputs: Iterable[Path] = ()) -> Iterator["OutputFolder"]:
    """Hold `path` for `command`, which reads the files `inputs`."""
    held = lock(path)
    folder = OutputFolder(path, command, inputs)
    try:
        shutil.rmtree(folder.staging, ignore_errors=True)
        folder.staging.mkdir()
        with writing_to(path):
            yield folder
    finally:
        shutil.rmtree(folder.staging, ignore_errors=True)
        held.release()


class OutputFolder:
    def __init__(self, path: Path, command: str, inputs: Iterable[Path]) -> None:
        self.path = path
        self.command = command
        self.private = path / PRIVATE
        self.staging = self.private / "staging"
        self._record_path = self.private / "published.json"
        root = path.resolve()
        inside = (file for file in map(Path.resolve, inputs) if file.is_relative_to(root))
        self._inputs = sorted(file.relative_to(root).as_posix() for file in inside)

    def check(self, names: Iterable[str]) -> None:
        """Refuse unless files of these names can be published without the loss of any other."""
        record = self._read_record()
        owners = {name: command for command in record for name in record[command]["files"]}
        names = set(names)
        for name in sorted(names | owners.keys()):
            path, owner = self.path / name, owners.get(name)
            if name in self._inputs and (name in names or owner == self.command):
                raise InputError(f"{path} is an input, and would be lost. Choose another --out.")
            if name not in names:
                continue
            if owner is None and (path.exists() or path.is_symlink()):
                raise InputError(
                    f"{path} would be overwritten, and no bbmf command wrote it there. "
                    "Move it, or choose another --out."
                )
            if owner not in (None, self.command) and path.exists():
                raise InputError(
                    f"{path} is a result of `bbmf {owner}`, and would be overwritten. "
                    "Choose another --out."
                )

    def publish(self) -> bool:
        """Replace this command's earlier results by the staged files. False if they are equal."""
        staged = (path for path in self.staging.rglob("*") if path.is_file())
        new = {path.relative_to(self.staging).as_posix(): [files.sha256(path)] for path in staged}
        if self.holds({name: checksum for name, [checksum] in new.items()}):
            return False
        self.check(new)
        record = self._read_record()
        outdated = self._outdated(record, new)
        old = {
            name: sums for command in outdated for name, sums in record[command]["files"].items()
        }
        kept = {command: entry for command, entry in record.items() if command not in outdated}
        for entry in kept.values():  # they may still list a name whose file the user deleted
            entry["files"] = {n: sums for n, sums in entry["files"].items() if n not in new}
        either = {name: old.get(name, []) + new.get(name, []) for name in old | new}

        # Both records are written first, so that a full disk stops us before anything is lost.
        final = self.private / "published.next.json"
        files.write_json({**kept, self.command: Entry(files=new, read=self._inputs)}, final)
        with _uninterrupted():
            files.write_json(
                {**kept, self.command: Entry(files=either, read=[])}, self._record_path
            )
            for name in new:
                (self.path / name).parent.mkdir(parents=True, exist_ok=True)
            self._swap(old, new)
            final.replace(self._record_path)
        return True

    def holds(self, checksums: dict[str, str]) -> bool:
        """Whether these files, and no others, are this command's results here, all intact."""
        entry = self._read_record().get(self.command)
        return (
            entry is not None
            and entry["files"] == {name: [checksum] for name, checksum in checksums.items()}
            and all(self._is_intact(name, sums) for name, sums in entry["files"].items())
        )

    def _outdated(self, record: dict[str, Entry], new: dict[str, list[str]]) -> list[str]:
        """This command, if it ran here before, and those that read a file which now changes."""
        if self.command not in record:
            return []
        before = record[self.command]["files"]
        changed = {name for name in before if before[name] != new.get(name)}
        readers = [command for command in record if changed.intersection(record[command]["read"])]
        for command in readers:
            logger.warning(
                "Removing the results of `bbmf %s` from %s: their input has changed.",
                command,
                self.path,
            )
        return [self.command, *readers]

    def _swap(self, old: dict[str, list[str]], new: Iterable[str]) -> None:
        """All old files go before any new one comes, so even `kill -9` cannot mix the two."""
        edited = {name for name, sums in old.items() if not self._is_intact(name, sums)}
        for name in sorted(old, key=_sealing_order, reverse=True):
            path = self.path / name
            if name in edited and path.exists():
                _set_aside(path)
            path.unlink(missing_ok=True)
        for name in sorted(new, key=_sealing_order):
            shutil.move(self.staging / name, self.path / name)
        for folder in {(self.path / name).parent for name in old} - {self.path}:
            with suppress(OSError):
                folder.rmdir()  # only if that left it empty

    def _is_intact(self, name: str, checksums: list[str]) -> bool:
        path = self.path / name
        return path.is_file() and files.sha256(path) in checksums

    def _read_record(self) -> dict[str, Entry]:
        try:
            return files.read_json(self._record_path)
        except (FileNotFoundError, ValueError):
            return {}  # then every file counts as the user's, which is the safe side


def _sealing_order(name: str) -> tuple[int, int, str]:
    path = Path(name)
    return (SEALS.index(path.name) if path.name in SEALS else -1, -len(path.parts), name)


def _set_aside(path: Path) -> None:
    names = (path.with_name(f"{path.name}.edited-{number}") for number in count(1))
    aside = next(name for name in names if not name.exists())
    path.rename(aside)
    logger.warning("%s was changed after bbmf wrote it. It is kept as %s.", path, aside.name)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Ignore Ctrl-C and SIGTERM during a command's last moments."""
    before = {kind: signal.signal(kind, signal.SIG_IGN) for kind in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for kind, handler in before.items():
            signal.signal(kind, handler)
