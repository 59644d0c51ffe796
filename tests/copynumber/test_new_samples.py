"""`bbmf assign` calls new samples as the fit's own were called."""

from bbmf.base import files
from tests.commands import SHORT, bbmf
from tests.copynumber import callers
from tests.copynumber.callers import COPIES, write

LOST = dict.fromkeys(["1p", "6q", "8p", "13q", "14q", "16q"], 3)


def doubled_genomes(carriers):
    """Four copies of every arm, but three of some in carriers: a loss only against ploidy."""
    rows = [
        [name, *segment]
        for name, is_carrier in carriers.items()
        for segment in callers.segments(dict.fromkeys(COPIES, 4) | (LOST if is_carrier else {}))
    ]
    return [["sample", "chrom", "start", "end", "total_cn"], *rows]


def test_assign_uses_the_baseline_and_events_of_the_fit(tmp_path):
    old = write(tmp_path / "old.tsv", doubled_genomes({f"S{i}": i % 2 for i in range(30)}))
    new = write(tmp_path / "new.tsv", doubled_genomes({"carrier": True, "other": False}))
    bbmf("binarize", old, "--baseline", "ploidy", "--events", "loss", "--out", tmp_path / "data")
    bbmf("fit", tmp_path / "data/matrix.tsv", *SHORT, "--rank", 1, "--out", tmp_path / "fit")
    bbmf("assign", tmp_path / "fit", new, "--out", tmp_path / "assigned")
    assert files.read_table(tmp_path / "assigned/W.tsv")["F1"].to_dict() == {
        "carrier": 1,
        "other": 0,
    }
