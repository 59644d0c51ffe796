"""Bad input is refused with its file, its line and the cure."""

import gzip
import re

import pytest

from bbmf.base.errors import InputError
from bbmf.calling.binarization import binarize
from bbmf.dataset.calling_settings import CallingSettings
from bbmf.readers.formats.matrix import read_dataset
from bbmf.tables import bounds, layout, table, text, workbook
from tests import commands
from tests.readers import callers, test_saving
from tests.readers.callers import as_text, write


def with_cell(rows, line, column, cell):
    rows[line - 1][column] = cell
    return rows


def with_cells(rows, first_line, column, cell):
    """Too many bad rows to be skipped."""
    for line in range(first_line, first_line + 8):
        with_cell(rows, line, column, cell)
    return rows


def without_column(rows, name):
    column = rows[0].index(name)
    return [row[:column] + row[column + 1 :] for row in rows]


SEG = as_text(callers.seg())
FAULTS = {
    "empty": ("", "is empty. Export it again"),
    "only a header": (callers.seg()[:1], "line 1: a header and no rows"),
    "cut within a row": (SEG[:-12], "line 41: 4 fields where 6 are due.*truncated"),
    "cut before the last cell": (SEG[:-5], "line 41: .*truncated. Copy it again"),
    "cut vcf": (as_text(callers.cnv_facets())[:-15], "line 45: .*truncated"),
    "cut matrix": (as_text(callers.matrix())[:-3], "line 5: 3 fields where 4"),
    "a cell too many": (with_cell(callers.seg(), 7, 5, "0\t1"), "line 7: 7 fields.*Delete"),
    "end before start": (with_cells(callers.seg(), 3, 3, 0), "line 3: loc.end .*before.*Correct"),
    "text for a value": (with_cell(callers.seg(), 4, 5, "high"), "line 4: seg.mean is 'high'.*NA"),
    "text for a position": (with_cell(callers.seg(), 2, 2, "pter"), "line 2: .*no position"),
    "no position": (with_cells(callers.seg(), 2, 3, "NA"), "line 2: .*no position"),
    "infinite value": (with_cell(callers.ascat(), 5, 4, "Inf"), "line 5: nMajor .*not a number"),
    "no name": (with_cell(callers.seg(), 6, 0, ""), "line 6: .*no name"),
    "no chromosome": (with_cells(callers.seg(), 6, 1, "NA"), "line 6: .*no chromosome"),
    "no tcn.em": (without_column(callers.facets(), "tcn.em"), "line 1: no column 'tcn.em'"),
    "no end": (without_column(callers.facets(), "end"), "line 1: no column 'end'.*--columns"),
    "one name, two genomes": (
        callers.seg() + callers.seg(value=lambda copies: 0.3)[1:],
        "line 2: 'P1' covers the genome twice.*own name",
    ),
    "one name, two values": (
        [*callers.seg(), [*callers.seg()[1][:-1], 1]],
        "line 42: 'P1' has this segment twice",
    ),
    "one name, two columns": (callers.gistic(["P1", "P1"]), "line 1: two columns .*'P1'"),
    "one name, two rows": (callers.arm_calls(["P1", "P1"]), "line 3: .*'P1' is used at .*line 2"),
    "text among arm values": (with_cell(callers.gistic(), 3, 1, "x"), "line 3: P1 is 'x'"),
    "a 2 among calls": (with_cell(callers.arm_calls(), 2, 3, 2), "line 2: 1p is '2'.*-1, 0, 1"),
    "a 2 in a matrix": (with_cell(callers.matrix(), 3, 1, 2), "line 3: 1q is '2'.*0, 1 or NA"),
    "a 2 beside row numbers": (",a,b\n0,2,1\n1,0,1\n", "line 2: a is '2'"),
    "a huge arm value": (with_cell(callers.gistic(), 3, 1, "1e300"), "line 3: P1 is '1e300'"),
    "text beside 0/1 features": (
        [[*row, "remark"] for row in callers.matrix()],
        "line 2: remark is 'remark'",
    ),
    "a row of totals": (callers.arm_values(["P1", "Total"]), "line 3: 'Total' looks like a summ"),
    "the other build": (
        [*callers.seg(), ["P1", 3, 198_100_000, 198_200_000, 9, 0]],
        "line 42: .*past the end of chromosome 3 in hg19",
    ),
    "only X": (callers.seg()[::40], "every cell of the matrix would be missing"),
    "prose": ("Dear colleague,\nhere are the files.\n", "line 1: the columns .*--format"),
}


@pytest.mark.parametrize(("rows", "message"), FAULTS.values(), ids=FAULTS)
def test_a_fault_is_named_with_its_file_and_line(refusal, rows, message):
    assert re.search(f"P1.tsv[:,] .*{message}", refusal(rows))


@pytest.mark.parametrize(
    ("column", "cell"),
    [(5, "high"), (5, "inf"), (2, "-1"), (3, "9" * 30)],
)
def test_a_fault_deep_in_a_long_file_keeps_its_line(refusal, column, cell):
    rows = with_cell(callers.seg([f"S{number}" for number in range(80)]), 3001, column, cell)
    said = refusal([["# run 4"], [], *rows[:9], [], *rows[9:]])
    assert f"line 3004: {rows[0][column]} is {cell!r}" in said


def test_the_build_that_fits_is_suggested(refusal):
    assert "use --build hg19" in refusal(callers.seg(), build="hg38")


def test_a_build_that_the_header_contradicts_is_refused(refusal):
    assert "those of hg19, not hg38" in refusal(callers.gatk()[:5], build="hg38")


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(SEG.encode())[:-30],
        test_saving.workbook(callers.seg())[:-30],
        bytes(range(99)),
        test_saving.bgzipped(callers.seg())[:-28],
    ],
    ids=["gzip", "xlsx", "binary", "bgzip cut between blocks"],
)
def test_a_damaged_file_is_refused(tmp_path, content):
    (tmp_path / "P1").write_bytes(content)
    with pytest.raises(InputError, match=r"P1.*damaged"):
        binarize([tmp_path / "P1"])


def test_segments_are_not_taken_for_a_matrix(tmp_path):
    with pytest.raises(InputError, match="bbmf binarize"):
        read_dataset(write(tmp_path / "P1.seg", callers.seg()))


@pytest.mark.parametrize(
    "setting",
    [{"build": "hg18"}, {"gain": 0.2}, {"loss": -0.2}, {"share": 0.5}, {"columns": "cn=x"}],
    ids=str,
)
def test_a_bad_setting_is_named(setting):
    with pytest.raises(InputError, match=next(iter(setting))):
        CallingSettings(**setting)


def test_a_cohorts_problems_come_together_with_status_2_and_no_output(tmp_path):
    write(tmp_path / "cut.seg", SEG[:-12])
    write(tmp_path / "two.seg", with_cell(with_cells(callers.seg(), 3, 3, 0), 4, 5, "high"))
    write(tmp_path / "good.seg", callers.seg())
    rows = [["A", "cut.seg"], ["B", "two.seg"], ["C", "gone.seg"], ["B", "good.seg"]]
    sheet = write(tmp_path / "sheet.tsv", [["sample", "file"], *rows])
    said = commands.bbmf("binarize", sheet, "--out", tmp_path / "out", status=2)
    assert "5 problems" in said
    for file, line in [("cut", 41), ("two", 3), ("two", 4), ("sheet", 4), ("sheet", 5)]:
        assert re.search(rf"{file}\.\w+, line {line}:", said)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("module", "limit", "most", "content", "message"),
    [
        (text, "MAX_BYTES", 1000, SEG.encode(), "file is more than the limit"),
        (text, "MAX_BYTES", 1000, gzip.compress(SEG.encode()), "decompresses to more than"),
        (table, "MAX_LINES", 39, SEG.encode(), "limit of 39 lines"),
        (layout, "MAX_COLUMNS", 5, SEG.encode(), "limit of 5 columns"),
        (bounds, "MAX_CELLS", 11, as_text(callers.matrix()).encode(), "4 by 3 is over the limit"),
        (workbook, "MAX_WORKBOOK_CELLS", 99, test_saving.workbook(callers.seg()), "99 cells"),
        (workbook, "MAX_WORKBOOK_BYTES", 999, test_saving.workbook(callers.seg()), "decompressed"),
    ],
    ids=["size", "decompressed size", "lines", "columns", "cells", "sheet cells", "sheet size"],
)
def test_input_past_a_limit_is_refused(
    tmp_path, monkeypatch, module, limit, most, content, message
):
    monkeypatch.setattr(module, limit, most)
    (tmp_path / "large").write_bytes(content)
    with pytest.raises(InputError, match=message):
        binarize([tmp_path / "large"])
