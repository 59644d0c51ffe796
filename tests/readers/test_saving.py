"""However a file was saved, it gives what the clean file gives."""

import bz2
import csv
import gzip
import io
import lzma
import re

import openpyxl
import pytest
from pandas.testing import assert_frame_equal

from bbmf.calling.binarization import binarize
from bbmf.readers.formats.matrix import read_dataset
from tests.readers import callers
from tests.readers.callers import NAMES, as_text, write

NUMBER = re.compile(r"-?[\d.]+")


def is_number(cell):
    return cell not in NAMES and bool(NUMBER.fullmatch(cell))


def delimited(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue().encode()


def decimal_commas(rows):
    rows = [[cell.replace(".", ",") if is_number(cell) else cell for cell in row] for row in rows]
    return delimited(rows, delimiter=";")


def r_write_table(rows, separator=" ", corner=()):
    """Row names, quoted text, `X1p` for `1p`, NA for an empty cell, and `1e+05`."""

    def cell(text):
        if is_number(text):
            return f"{float(text):.3e}" if text.endswith("500000") else text
        return "NA" if text in ("", "NA") else f'"{text}"'

    header = [
        name if name in NAMES else re.sub(r"\W", ".", re.sub(r"^(?=\d)", "X", name))
        for name in rows[0]
    ]
    body = [[f'"{number}"', *map(cell, row)] for number, row in enumerate(rows[1:], 1)]
    return as_text([[*corner, *(f'"{name}"' for name in header)], *body], separator).encode()


def workbook(rows, cover=None):
    book = openpyxl.Workbook()
    sheet = book.active
    if cover:
        sheet.append([cover])
        sheet = book.create_sheet()
    for row in rows:
        sheet.append([float(cell) if is_number(cell) else cell or None for cell in row])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def bgzipped(rows):
    """A gzip stream for each row, marked as bgzip marks them, and an empty one at the end."""

    def block(content):
        stream = gzip.compress(content)
        size = (len(stream) + 7).to_bytes(2, "little")
        return b"\x1f\x8b\x08\x04" + stream[4:10] + b"\x06\x00BC\x02\x00" + size + stream[10:]

    return b"".join(block(as_text([row]).encode()) for row in rows) + block(b"")


def encoded(encoding):
    return lambda rows: as_text(rows).encode(encoding)


def in_capitals(rows):
    return as_text([[name if name in NAMES else name.upper() for name in rows[0]], *rows[1:]])


WAYS = {
    "commas": delimited,
    "all quoted": lambda rows: delimited(rows, quoting=csv.QUOTE_ALL),
    "semicolons and decimal commas": decimal_commas,
    "spaces": lambda rows: delimited([[c or "NA" for c in row] for row in rows], delimiter=" "),
    "write.table": r_write_table,
    "write.table with tabs": lambda rows: r_write_table(rows, "\t"),
    "write.csv": lambda rows: r_write_table(rows, ",", ['""']),
    "pandas index": lambda rows: delimited(
        [[number - 1 if number else "", *row] for number, row in enumerate(rows)]
    ),
    "gzip": lambda rows: gzip.compress(as_text(rows).encode()),
    "bgzip": bgzipped,
    "bzip2": lambda rows: bz2.compress(as_text(rows).encode()),
    "xz": lambda rows: lzma.compress(as_text(rows).encode(), preset=0),
    "xlsx": workbook,
    "xlsx with a title": lambda rows: workbook([["Table S2. Copy number"], [], *rows]),
    "xlsx with a cover sheet": lambda rows: workbook(rows, "Exported from the lab's database"),
    "byte order mark": encoded("utf-8-sig"),
    "utf-16": encoded("utf-16"),
    "utf-16 without a mark": encoded("utf-16-le"),
    "windows-1252": encoded("cp1252"),
    "crlf": lambda rows: as_text(rows, end="\r\n").encode(),
    "cr": lambda rows: as_text(rows, end="\r").encode(),
    "title": lambda rows: as_text([["Myeloma cohort, run of 3 May"], [], *rows]).encode(),
    "title over commas": lambda rows: b"Myeloma cohort, second run\n" + delimited(rows),
    "comments": lambda rows: as_text([["# made by us"], ["# build: hg19"], *rows]).encode(),
    "blank rows": lambda rows: as_text([[], *rows[:2], [], [""] * 5, *rows[2:], []]).encode(),
    "repeated header": lambda rows: as_text([*rows[:2], rows[0], *rows[2:]]).encode(),
    "trailing separator": lambda rows: as_text(rows, end="\t\n").encode(),
    "no last line break": lambda rows: as_text(rows).encode()[:-1],
    "capitals": lambda rows: in_capitals(rows).encode(),
    "all at once": lambda rows: gzip.compress(
        ("Kohorte\r\n\r\n" + decimal_commas(rows).decode()).encode("utf-16")
    ),
}
SHEET = [
    ["sample", "file", "purity", "ploidy", "patient"],
    *([name, "cohort.seg", f"0.{5 + i}", "2.5", f"p{i}"] for i, name in enumerate(NAMES)),
]
KINDS = {
    "segments": callers.seg(NAMES),
    "gistic": callers.gistic(NAMES),
    "arm calls": callers.arm_calls(NAMES),
    "matrix": callers.matrix(),
    "sample sheet": SHEET,
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return write(tmp_path_factory.mktemp("saved") / "cohort.seg", KINDS["segments"]).parent


@pytest.fixture(scope="module")
def clean(folder):
    return {kind: binarize([write(folder / "clean.tsv", rows)]) for kind, rows in KINDS.items()}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("kind", KINDS)
def test_each_way_of_saving_gives_the_clean_result(folder, clean, kind, way):
    path = folder / "saved"
    path.write_bytes(WAYS[way](KINDS[kind]))
    cohort = binarize([path])
    assert sorted(cohort.matrix.index) == sorted(NAMES)
    for name in ("matrix", "copy_number", "qc"):
        assert_frame_equal(getattr(cohort, name), getattr(clean[kind], name))


@pytest.mark.parametrize("way", ["commas", "semicolons and decimal commas", "write.table", "crlf"])
def test_long_files_which_pandas_parses_are_read_alike(folder, clean, way):
    rows = callers.seg([*NAMES, *(f"S{number}" for number in range(60))])
    path = folder / "long"
    path.write_bytes(WAYS[way](rows))
    assert_frame_equal(
        binarize([path]).copy_number.loc[NAMES], clean["segments"].copy_number.loc[NAMES]
    )


def test_names_that_all_look_like_numbers_stay_text_in_a_long_file(called):
    names = [f"{number:03}" for number in range(60)]
    assert list(called(callers.seg(names)).matrix.index) == names


@pytest.mark.parametrize("spelling", ["chr{}", "Chr{}", "CHR{}", "{:0>2}"])
def test_chromosomes_may_be_spelt_in_many_ways(called, clean, spelling):
    header, *rows = KINDS["segments"]
    rows = [[name, spelling.format(chromosome), *rest] for name, chromosome, *rest in rows]
    assert_frame_equal(called([header, *rows]).copy_number, clean["segments"].copy_number)


@pytest.mark.parametrize("spelling", ["chr1q", "X1q", "1Q", "1 (1q)"])
def test_arms_may_be_spelt_in_many_ways(called, spelling):
    cohort = called([["sample", "1p", spelling], ["P1", -1, 1]])
    assert cohort.calls.at["P1", "1q"] == 1


@pytest.mark.parametrize("kind", ["gistic", "arm calls"])
def test_names_that_hold_a_space_need_no_quotes_between_spaces(called, clean, kind):
    rows = [[cell.replace("ë ", "ë") or "NA" for cell in row] for row in KINDS[kind]]
    calls = called(as_text(rows, " ")).calls
    assert_frame_equal(calls.loc[NAMES[:3]], clean[kind].calls.loc[NAMES[:3]])


@pytest.mark.parametrize("samples", [3, 3000])
@pytest.mark.parametrize("words", ["1 0", "TRUE FALSE", "True False", "yes no", "1.0 0.0"])
def test_a_matrix_may_hold_words(tmp_path, words, samples):
    yes, no = words.split()
    rows = [["sample", "a", "b", "c"], *([f"S{i}", yes, no, no] for i in range(samples))]
    rows[-1][-1] = "NA"
    matrix = read_dataset(write(tmp_path / "matrix.tsv", rows)).X
    assert matrix.sum().tolist() == [samples, 0, 0]
    assert matrix.count().tolist() == [samples, samples, samples - 1]


@pytest.mark.parametrize(
    ("text", "samples", "features"),
    [
        ("1 0 1\n0 0 1\n", "12", "123"),
        ("a,b,c\n1,0,1\n0,0,1\n", "12", "abc"),
        ("x\t1\t0\t1\ny\t0\t0\t1\n", "xy", "123"),
        (",0,1,2\n0,1,0,1\n1,0,0,1\n", "01", "012"),
        ('"a" "b" "c"\n"x" 1 0 1\n"y" 0 0 1\n', "xy", "abc"),
        (",name,a,b,c\n0,x,1,0,1\n1,z,0,0,1\n", "xz", "abc"),
        ("Our matrix of gains\nname a b c\nx 1 0 1\ny 0 0 1\n", "xy", "abc"),
        ("a,b,c,sample\n1,0,1,x\n0,0,1,y\n", "xy", "abc"),
    ],
)
def test_a_matrix_loses_no_row_or_column_to_missing_names(tmp_path, text, samples, features):
    matrix = read_dataset(write(tmp_path / "matrix.txt", text)).X
    assert matrix.to_numpy().tolist() == [[1, 0, 1], [0, 0, 1]]
    assert (list(matrix.index), list(matrix.columns)) == (list(samples), list(features))
