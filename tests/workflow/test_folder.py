import errno
import os
import subprocess
import sys
from itertools import count

import pytest

from bbmf.base import files
from bbmf.base.errors import InputError
from bbmf.base.failures import Failure
from bbmf.workflow.folder import claim, lock
from tests.commands import visible

OLD = {"W.tsv": b"old", "figures/curve.png": b"old", "summary.json": b"old"}
NEW = {"W.tsv": b"new", "Z.tsv": b"new", "summary.json": b"new"}


def publish(path, contents, command="fit", inputs=()):
    with claim(path, command, inputs) as folder:
        for name, content in contents.items():
            (folder.staging / name).parent.mkdir(exist_ok=True)
            (folder.staging / name).write_bytes(content)
        return folder.publish()


def test_new_results_replace_all_of_the_old_and_nothing_else(tmp_path):
    publish(tmp_path, OLD)
    (tmp_path / "notes.txt").write_bytes(b"mine")
    (tmp_path / "figures/mine.png").write_bytes(b"mine")
    publish(tmp_path, NEW)
    assert visible(tmp_path) == {**NEW, "notes.txt": b"mine", "figures/mine.png": b"mine"}


def test_equal_results_are_left_untouched(tmp_path):
    assert publish(tmp_path, OLD)
    before = (tmp_path / "W.tsv").stat().st_ino
    assert not publish(tmp_path, OLD)
    assert (tmp_path / "W.tsv").stat().st_ino == before


def test_a_deleted_result_comes_back(tmp_path):
    publish(tmp_path, OLD)
    (tmp_path / "W.tsv").unlink()
    publish(tmp_path, OLD)
    assert visible(tmp_path) == OLD


def test_a_users_file_with_a_results_name_is_not_overwritten(tmp_path):
    publish(tmp_path, OLD)
    (tmp_path / "Z.tsv").write_bytes(b"mine")
    with pytest.raises(InputError, match=r"Z\.tsv would be overwritten"):
        publish(tmp_path, NEW)
    assert visible(tmp_path) == {**OLD, "Z.tsv": b"mine"}


def test_a_users_file_with_the_name_of_a_results_folder_costs_no_result(tmp_path):
    publish(tmp_path, NEW)
    (tmp_path / "figures").write_bytes(b"mine")
    with pytest.raises(FileExistsError):
        publish(tmp_path, OLD)
    assert visible(tmp_path) == {**NEW, "figures": b"mine"}


def test_every_edit_to_a_result_is_kept(tmp_path):
    publish(tmp_path, OLD)
    for edit in (b"first", b"second"):
        (tmp_path / "W.tsv").write_bytes(edit)
        publish(tmp_path, NEW)
    assert visible(tmp_path) == {**NEW, "W.tsv.edited-1": b"first", "W.tsv.edited-2": b"second"}


def test_an_input_is_never_replaced(tmp_path):
    publish(tmp_path, OLD)
    with pytest.raises(InputError, match="is an input"):
        publish(tmp_path, NEW, inputs=[tmp_path / "W.tsv"])
    assert visible(tmp_path) == OLD


def test_one_command_does_not_overwrite_anothers_results(tmp_path):
    publish(tmp_path, OLD)
    with pytest.raises(InputError, match="is a result of `bbmf fit`"):
        publish(tmp_path, {"W.tsv": b"assigned"}, "assign")
    assert visible(tmp_path) == OLD


def test_a_fit_beside_its_matrix_lasts_until_the_matrix_changes(tmp_path):
    publish(tmp_path, {"matrix.tsv": b"1", "qc.tsv": b"1"}, "binarize")
    publish(tmp_path, OLD, inputs=[tmp_path / "matrix.tsv"])
    publish(tmp_path, {"matrix.tsv": b"1", "qc.tsv": b"2"}, "binarize")
    assert visible(tmp_path) == {**OLD, "matrix.tsv": b"1", "qc.tsv": b"2"}
    publish(tmp_path, {"matrix.tsv": b"2", "qc.tsv": b"2"}, "binarize")
    assert visible(tmp_path) == {"matrix.tsv": b"2", "qc.tsv": b"2"}


@pytest.mark.parametrize("room_for", [0, 1])
def test_a_disk_too_full_for_the_record_costs_no_result(tmp_path, monkeypatch, room_for):
    publish(tmp_path, OLD)
    write, writes = files.write_json, count()

    def write_while_there_is_room(content, path):
        if next(writes) == room_for:
            raise OSError(errno.ENOSPC, "No space left on device")
        write(content, path)

    monkeypatch.setattr(files, "write_json", write_while_there_is_room)
    with pytest.raises(OSError, match="No space"):
        publish(tmp_path, NEW)
    assert visible(tmp_path) == OLD


def die_at(step, monkeypatch):
    """Raise in place of the renaming or removal of that number."""
    steps = count()

    def fatal(operation):
        def call(*arguments, **keywords):
            if next(steps) == step:
                raise SystemExit
            return operation(*arguments, **keywords)

        return call

    for name in ("rename", "replace", "unlink"):
        monkeypatch.setattr(os, name, fatal(getattr(os, name)))


def test_death_at_any_step_of_publishing_mixes_nothing_and_the_next_run_mends_it(tmp_path):
    incomplete = 0
    for step in range(15):
        folder = tmp_path / str(step)
        publish(folder, OLD)
        with pytest.MonkeyPatch.context() as monkeypatch:
            die_at(step, monkeypatch)
            try:
                publish(folder, NEW)
            except SystemExit:
                left = visible(folder)
                assert len(set(left.values())) <= 1
                assert left in (OLD, NEW) or "summary.json" not in left
                incomplete += left not in (OLD, NEW)
        publish(folder, NEW)
        assert visible(folder) == NEW
    assert incomplete >= 4


def test_the_lock_keeps_others_out_until_its_process_dies(tmp_path):
    hold = (
        "import sys, pathlib; from bbmf.workflow import folder;"
        "held = folder.lock(pathlib.Path(sys.argv[1]));"
        "print(flush=True); sys.stdin.read()"
    )
    command = [sys.executable, "-c", hold, tmp_path]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        holder.stdout.readline()
        with pytest.raises(Failure, match="Another run"):
            lock(tmp_path)
        holder.kill()
    assert publish(tmp_path, NEW)
