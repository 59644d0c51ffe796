"""From diluted ratios back to the copy numbers that they were simulated from."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bbmf.calling.binarization import binarize
from bbmf.dataset.calling_settings import CallingSettings
from bbmf.dataset.genome import arm_regions
from tests.readers import callers
from tests.readers.callers import COPIES, write

LENGTHS = [arm.end - arm.start + 1 for arm in arm_regions("hg19") if arm.name in COPIES]


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("corrections")


@settings(max_examples=25)
@given(
    copies=st.lists(st.integers(1, 6), min_size=len(COPIES), max_size=len(COPIES)),
    purity=st.floats(0.2, 1),
    centre=st.floats(1.5, 5),
    as_gistic=st.booleans(),
)
def test_the_correction_does_not_depend_on_the_centring(scratch, copies, purity, centre, as_gistic):
    ratios = dict(zip(COPIES, (purity * np.array(copies) + 2 * (1 - purity)) / centre, strict=True))
    if as_gistic:
        rows = [["Chromosome Arm", "P1"], *([arm, 2 * r - 2] for arm, r in ratios.items())]
    else:
        places = callers.segments(ratios)[:-1]
        rows = [["chromosome", "start", "end", "log2"], *([*p, np.log2(r)] for *p, r in places)]
    write(scratch / "P1.tsv", rows)
    ploidy = np.average(copies, weights=LENGTHS)
    sheet = write(scratch / "sheet.tsv", [["file", "purity", "ploidy"], ["P1.tsv", purity, ploidy]])
    cohort = binarize([sheet], CallingSettings(format="gistic" if as_gistic else "auto"))
    assert cohort.copy_number.loc["P1"].dropna().tolist() == pytest.approx(copies, abs=1e-5)
    assert "uncorrected" not in cohort.qc.at["P1", "warnings"]


@pytest.mark.parametrize(
    ("rows", "ploidy"),
    [(callers.seg(), "NA"), (callers.seg()[:3], 3), (callers.ascat(), 3), (callers.arm_calls(), 3)],
    ids=["no ploidy", "one chromosome", "copy numbers", "calls"],
)
def test_a_purity_that_is_not_used_is_said_and_changes_nothing(tmp_path, called, rows, ploidy):
    alone = called(rows)
    cohort = called([["file", "purity", "ploidy"], ["P1.tsv", 0.4, ploidy]], "sheet.tsv")
    assert "purity was not used" in "\n".join(cohort.warnings)
    assert cohort.copy_number.equals(alone.copy_number)


def test_a_sheet_without_files_describes_the_other_inputs(tmp_path):
    seg = write(tmp_path / "all.seg", callers.seg(["A", "B"], lambda n: np.log2((n + 2) / 4)))
    ploidy = np.average(list(COPIES.values()), weights=LENGTHS)
    sheet = write(tmp_path / "facts.tsv", [["sample", "purity", "ploidy"], ["A", 0.5, ploidy]])
    cohort = binarize([seg, sheet])
    assert cohort.copy_number["1q"].tolist() == pytest.approx([3, 2.5])
    assert "Kept, though the sample sheet has no row for them: B." in cohort.warnings
