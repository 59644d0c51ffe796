"""The choice among value columns, the rarer layouts, and callers' whole folders."""

import logging

import pytest

from bbmf.calling.binarization import binarize
from bbmf.dataset.calling_settings import CallingSettings
from bbmf.readers.sources import input_files
from bbmf.tables.table import read_text_table
from tests.readers import callers
from tests.readers.callers import COPIES, EXPECTED_CALLS, NAMES, as_text, log2, write


def is_the_tumour(cohort):
    return list(cohort.calls.index) == ["P1"] and cohort.calls.loc["P1"].equals(EXPECTED_CALLS)


def with_columns(header, cells):
    return callers.table(f"chr start end {header}", lambda _, c, s, e, n: (c, s, e, *cells(n, s)))


@pytest.mark.parametrize(
    ("header", "cells", "words"),
    [
        ("seg.mean total_cn", lambda n, _: (0, n), "Took 'total_cn' and passed over 'seg.mean'"),
        ("seg.mean nMaj nMin", lambda n, _: (0, n - 1, 1), "Took 'nMaj' + 'nMin' and passed"),
        ("seg.mean C", lambda n, _: (log2(n), "NA"), "'C' held too few usable values"),
        ("seg.mean cn", lambda n, _: (log2(n), "gain"), "'cn' held too few"),
        ("seg.mean cn", lambda n, _: (log2(n), min(n - 2, 1)), "'cn' held too few"),
        ("tcn.em tcn", lambda n, _: ("NA", n), "'tcn.em' held too few"),
        ("nMajor nMinor logR", lambda n, _: ("NA", "NA", log2(n)), "of ascat are empty"),
        ("Sonden Kopien p", lambda n, s: (s % 977 + 50, n, 0.01 * n), "Took 'Kopien', the only"),
        ("depth Wert", lambda n, _: (n, log2(n)), "Took 'Wert', the only"),
    ],
)
def test_the_best_value_column_is_taken_and_named(called, caplog, header, cells, words):
    with caplog.at_level(logging.INFO):
        assert is_the_tumour(called(with_columns(header, cells)))
    assert words in caplog.text


def test_two_unfamiliar_columns_that_could_be_the_value_are_asked_about(refusal):
    assert "any of 'x' and 'y'" in refusal(with_columns("x y", lambda n, _: (n, log2(n))))


@pytest.mark.parametrize(
    "row",
    [
        lambda i, c, s, e, n: ("P1", c, s, e, log2(n)),
        lambda i, c, s, e, n: (f"chr{c}", s, e, n),
        lambda i, c, s, e, n: (c, s, e, n, "gain"),
        lambda i, c, s, e, n: (i + 1, c, s, e, 2, 1, n, n // 2),
    ],
    ids=["five columns", "bedGraph", "Control-FREEC", "ascatNgs"],
)
def test_segments_need_no_header(called, row):
    assert is_the_tumour(called([row(i, *place) for i, place in enumerate(callers.segments())]))


@pytest.mark.parametrize("writer", [callers.ichor_bins, callers.long_arms])
def test_each_sample_keeps_its_own_values(called, writer):
    assert called(writer(NAMES)).calls.equals(called(callers.ascat(NAMES)).calls)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("sample arm call", lambda arm, n: ("P1", arm, {1: "loss", 2: "neutral"}.get(n, "gain"))),
        ("ID arm Wert", lambda arm, n: ("P1", arm, max(-1, min(n - 2, 1)))),
        ("sample chrom arm log2", lambda arm, n: ("P1", arm[:-1], arm[-1], log2(n))),
        ("arm tcn lcn", lambda arm, n: (arm, n, 0)),
        ("chromosome arm about P1", lambda arm, n: (arm[:-1], arm, "text", 0.9 * (n - 2))),
    ],
)
def test_arms_may_come_one_to_a_row(called, header, row):
    assert is_the_tumour(called([header.split(), *(row(*pair) for pair in COPIES.items())]))


@pytest.mark.parametrize("joint", [".", "_", " "])
def test_one_samples_name_before_its_headings_may_begin_anothers(called, joint):
    names = ["P1", f"P1{joint}relapse"]
    header, *rows = callers.ichor_bins(["002", "1E5"])
    header = [h.replace("002.", names[0] + joint).replace("1E5.", names[1] + joint) for h in header]
    calls = called([header, *rows]).calls[["2p", "3p"]]
    assert calls.T.to_dict("list") == {names[0]: [1, 0], names[1]: [0, 1]}


def test_an_arm_listed_twice_for_one_sample_is_refused(refusal):
    rows = callers.long_arms()
    assert "line 41: arm is '1p', an arm that has a row already" in refusal([*rows, rows[1]])


def test_not_called_is_missing_beside_a_word_for_normal(called):
    cohort = called([["ID", "1p", "1q", "2p"], ["P1", "Gained", "Not Called", "Unchanged"]])
    assert cohort.calls.loc["P1", "1p":"2p"].fillna(9).tolist() == [1, 9, 0]


def test_a_vcfs_normal_is_left_out_and_its_failed_records_are_missing(called):
    *meta, header = callers.dragen()[:3]
    rows = [[*row[:8], "GT:TCN:MCN:SD", "./.:2:1", row[9]] for row in callers.dragen()[3:]]
    rows = [*meta, [*header[:9], "NORMAL", "TUMOUR"], *rows]
    cohort = called(rows, "P1.vcf")
    assert is_the_tumour(cohort) and cohort.qc.at["P1", "purity"] == 0.6
    rows[4][6] = "cnvQual"
    assert called(rows, "P1.vcf").calls["1q"].isna().all()


def test_a_vcf_of_mutations_is_refused(refusal):
    assert "FORMAT has no CN" in refusal(as_text(callers.dragen()).replace(":CN:", ":AD:"))


def test_a_quoted_heading_may_hold_line_breaks(tmp_path):
    text = 'sample,"Age\r\n(years)","Stage,\r\n""ISS"""\r\nP1,61,II\r\nP2,58,I\r\n'
    table = read_text_table(write(tmp_path / "clinical.csv", text))
    assert table.to_dict("index")[5] == {"sample": "P2", "Age (years)": "58", 'Stage, "ISS"': "I"}


MUTATIONS = [
    ["Tumor_Sample_Barcode", "Chromosome", "Start_Position", "End_Position", "t_depth"],
    ["P1", 1, 5, 5, 80],
]
GENES = [["chromosome", "start", "end", "gene", "copyNumber"], [1, 5, 900, "A", 2]]
FOLDERS = {
    "GDC": {
        "MANIFEST.txt": [["id", "filename", "md5", "size"], ["a1", "a1/x.seg.txt", "f0", 9]],
        "a1/x.seg.txt": callers.gdc_seg(),
        "a1/annotations.txt": [["id", "category", "notes"], ["b2", "General", "none"]],
        "a1/logs/x.parcel": "log",
    },
    "cBioPortal": {
        "data_cna_hg19.seg": callers.seg(),
        "data_armlevel_cna.txt": callers.cbioportal_arms(),
        "calls.txt": MUTATIONS,
        "meta_study.txt": "type_of_cancer: mm\nname: Synthetic\n",
        "case_lists/cases_all.txt": "stable_id: all\ncase_list_ids: P1\n",
    },
    "PURPLE": {
        "P1/P1.purple.cnv.somatic.tsv": callers.purple(),
        "P1/P1.purple.cnv.gene.tsv": GENES,
        "P1/P1.purple.segment.tsv": GENES,
        "plots/P1.png": "\0",
    },
    "GATK": {
        "P1.cr.seg": callers.gatk(),
        "P1.called.seg": callers.gatk(),
        "P1.cr.igv.seg": callers.seg(),
        "P1.af.igv.seg": callers.seg(value=lambda n: 0.5 - 0.1 * (n != 2)),
    },
    "ichorCNA": {"P1.seg.txt": callers.ichor(), "P1.cna.seg": callers.ichor_bins()},
    "CNVkit": {
        "P1.cns": callers.cnvkit(),
        "P1.call.cns": callers.cnvkit_called(),
        "P1.bintest.cns": callers.cnvkit()[:3],
    },
}


@pytest.mark.parametrize("files", FOLDERS.values(), ids=FOLDERS)
def test_a_callers_folder_gives_each_sample_once(tmp_path, files):
    for name, rows in files.items():
        write(tmp_path / name, rows)
    cohort = binarize([tmp_path])
    assert is_the_tumour(cohort)
    assert any(warning.startswith("Skipped what") for warning in cohort.warnings)
    assert set(cohort.sources) <= set(input_files([tmp_path], CallingSettings()))
