from pathlib import Path

import pytest

from bbmf.base import files
from bbmf.workflow import receipts

OUTPUTS = ["results/W.tsv", "results/segments"]


@pytest.fixture
def written(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("W.tsv", "segments/a.tsv", "segments/b.tsv"):
        files.write_text(name, f"results/{name}")
    receipts.write([*OUTPUTS, "results/touched later"])
    Path("results/segments/.snakemake_timestamp").touch()
    assert receipts.changed(tmp_path) == []
    return tmp_path


@pytest.mark.parametrize("damage", [Path.unlink, lambda path: path.write_text("")])
@pytest.mark.parametrize(
    ("name", "output"),
    [
        ("results/W.tsv", "results/W.tsv"),
        ("results/segments/b.tsv", "results/segments"),
    ],
)
def test_a_changed_or_missing_output_is_found_and_discarded(written, damage, name, output):
    damage(written / name)
    assert receipts.changed(written) == [written / output]
    receipts.discard(written / output, written)
    assert receipts.changed(written) == []
    assert [path for path in OUTPUTS if Path(path).exists()] == list(set(OUTPUTS) - {output})


def test_snakemakes_time_stamp_in_a_folder_is_no_damage(written):
    (folder,) = (written / output for output in OUTPUTS if (written / output).is_dir())
    (folder / ".snakemake_timestamp").touch()
    assert receipts.changed(written) == []


def test_a_damaged_receipt_vouches_for_nothing(written):
    (receipts.RECEIPTS / OUTPUTS[0]).write_bytes(b"\xff")
    assert receipts.changed(written) == [written / OUTPUTS[0]]
