"""binarize, fit and assign, called in this process."""

import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from bbmf.base import files
from bbmf.base.version import __version__
from bbmf.cli import main
from bbmf.paper.synthetic import write_cohort
from bbmf.workflow.folder import lock
from tests.commands import SHORT, tables, visible, write_matrix


def bbmf(*arguments, status=0):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.output


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def matrix(tmp_path):
    return write_matrix(tmp_path / "matrix.tsv")


@pytest.fixture
def fitted(tmp_path, matrix):
    bbmf("fit", matrix, "--out", "fitted", *SHORT)
    return tmp_path / "fitted"


@pytest.fixture(scope="module")
def segments(tmp_path_factory):
    return write_cohort(tmp_path_factory.mktemp("synthetic"))[:12]


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "bbmf", "run", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "Usage: bbmf run" in done.stdout
    assert "click" in imported
    assert not imported & {"numpy", "pandas", "numba", "scipy", "matplotlib", "snakemake", "yaml"}


def test_a_fit_records_its_versions_settings_seed_and_input(matrix, fitted):
    summary = files.read_json(fitted / "summary.json")
    assert summary["versions"]["bbmf"] == __version__
    assert (summary["model"], summary["seed"], summary["sweeps"]) == ("paper", 1, 400)
    assert summary["inputs"] == {"matrix.tsv": files.sha256(matrix)}


def test_tables_follow_the_seed_and_not_the_threads(tmp_path, matrix):
    for out, seed, threads in [("one", 7, 1), ("two", 7, 2), ("other", 8, 2)]:
        bbmf("fit", matrix, "--out", out, *SHORT, "--seed", seed, "--threads", threads)
    assert tables(tmp_path / "one") == tables(tmp_path / "two") != tables(tmp_path / "other")


@pytest.mark.parametrize("command", ["fit", "run"])
@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", [], "empty"),
        ("sample\ta\tb\nS1\t0\t1\nS2\t2\t0\n", [], "line 3"),
        ("chrom\tstart\ttcn.em\n1\t100\t2\n", [], "bad.tsv"),
        (None, [], "bad.tsv"),
        ("sample\ta\nS1\t1\n", ["--rank", "0"], "rank is 0"),
        ("sample\ta\nS1\t1\n", ["--rank", "many"], "whole number, or auto"),
        ("sample\ta\nS1\t1\n", ["--sweeps", "10", "--burn-in", "10"], "not below the sweeps"),
        ("sample\ta\nS1\t1\n", ["--threads", "0"], "--threads"),
    ],
)
def test_bad_input_exits_2_and_leaves_earlier_results_whole(
    tmp_path, fitted, command, content, options, message
):
    if content is not None:
        (tmp_path / "bad.tsv").write_text(content)
    before = visible(fitted)
    said = bbmf(command, "bad.tsv", "--out", fitted, *options, status=2)
    assert said.count("Error:") == 1
    assert message in said
    assert visible(fitted) == before


@pytest.mark.parametrize("command", [["run", "matrix.tsv"], ["reproduce"]])
def test_an_unknown_config_key_exits_2_before_anything_is_written(tmp_path, matrix, command):
    (tmp_path / "mine.yaml").write_text("rnak: 3\n")
    for config in (["--config", "rnak=3"], ["--configfile", "mine.yaml"]):
        assert "`rnak`" in bbmf(*command, "--out", "out", "--", *config, status=2)
    assert not (tmp_path / "out").exists()


def test_run_reports_all_of_a_cohorts_problems_together(tmp_path, segments):
    header = "chrom\tstart\tend\ttcn.em\n"
    (tmp_path / "backwards.tsv").write_text(header + "1\t900\t100\t2\n")
    (tmp_path / "wordy.tsv").write_text(header + "1\t100\t900\ttwo\n")
    bad = ["backwards.tsv", "wordy.tsv", "absent.tsv"]
    said = bbmf("run", segments[0], *bad, "--annotations", "clinic.tsv", "--out", "out", status=2)
    assert all(name in said for name in [*bad, "clinic.tsv"])
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("model", ["adaptive", "paper"])
@pytest.mark.parametrize(
    "rows",
    [["000"] * 4, ["111"] * 4, ["101"], ["1", "0", "1"]],
    ids=["zeros", "ones", "row", "column"],
)
def test_the_plainest_matrices_fit(tmp_path, model, rows):
    lines = ["\t".join(["sample", *"abc"[: len(rows[0])]])]
    lines += ["\t".join([f"S{k}", *row]) for k, row in enumerate(rows)]
    (tmp_path / "plain.tsv").write_text("\n".join(lines) + "\n")
    bbmf("fit", "plain.tsv", "--out", "out", "--model", model, "--sweeps", 200, "--chains", 2)
    assert files.read_table(tmp_path / "out/Z.tsv").shape == (len(rows), len(rows[0]))


def test_new_samples_are_called_with_the_fits_own_settings(tmp_path, segments):
    bbmf("binarize", *segments, "--out", "both", "--events", "both")
    bbmf("fit", "both/matrix.tsv", "--out", "both", *SHORT)
    said = bbmf("assign", "both", *segments[:3], "--out", "new")
    assert "lack these features" not in said
    fitted, new = (files.read_table(tmp_path / name / "W.tsv") for name in ("both", "new"))
    assert list(new.index) == list(fitted.index[:3])
    assert list(new.columns) == ["F1", "F2"]


def test_assign_does_not_overwrite_the_fit_that_it_reads(matrix, fitted):
    before = visible(fitted)
    assert "result of `bbmf fit`" in bbmf("assign", fitted, matrix, "--out", fitted, status=2)
    assert visible(fitted) == before


def test_a_fit_from_a_newer_format_asks_for_an_upgrade(matrix, fitted):
    summary = fitted / "summary.json"
    summary.write_text(json.dumps({**files.read_json(summary), "format_version": 99}))
    assert "Upgrade bbmf" in bbmf("assign", fitted, matrix, "--out", "new", status=2)


def test_binarize_does_not_overwrite_its_input(tmp_path, matrix):
    before = matrix.read_bytes()
    assert "is an input" in bbmf("binarize", matrix, "--out", tmp_path, status=2)
    assert visible(tmp_path) == {"matrix.tsv": before}


@pytest.mark.parametrize("command", ["binarize", "fit", "run"])
def test_every_command_stays_out_of_a_folder_in_use(tmp_path, matrix, command):
    with lock(tmp_path / "busy"):
        assert "Another run" in bbmf(command, matrix, "--out", "busy", status=1)
    assert visible(tmp_path / "busy") == {}


@pytest.mark.parametrize(("out", "status"), [("matrix.tsv", 2), ("matrix.tsv/out", 1)])
def test_an_output_folder_that_cannot_exist_is_named(matrix, out, status):
    assert out in bbmf("fit", matrix, "--out", out, status=status)


def test_strata_reach_the_fit_and_assign_refuses_one_that_it_lacks(tmp_path, segments):
    names = [path.name.partition(".")[0] for path in segments]
    rows = ["sample\tSite", *(f"{name}\t{'xy'[row % 2]}" for row, name in enumerate(names))]
    (tmp_path / "sites.tsv").write_text("\n".join(rows) + "\n")
    sites = ["--annotations", "sites.tsv"]
    bbmf("binarize", *segments, "--out", "fit", *sites, "--strata", "Site")
    assert "no strata" in bbmf("fit", "fit/matrix.tsv", "--out", "fit", *SHORT, status=2)
    bbmf("fit", "fit/matrix.tsv", "--out", "fit", "--sweeps", 200, "--refits", 0)
    assert files.read_json(tmp_path / "fit/summary.json")["strata"] == ["Site"]
    bbmf("assign", "fit", *segments[:2], "--out", "new", *sites)
    assert list(files.read_table(tmp_path / "new/data/qc.tsv")["stratum"]) == ["x", "y"]
    bbmf("assign", "fit", segments[0], "--out", "new", "--strata", "y")
    assert list(files.read_table(tmp_path / "new/data/qc.tsv")["stratum"]) == ["y"]
    said = bbmf("assign", "fit", segments[0], "--out", "new", "--strata", "Site=z", status=2)
    assert "no stratum 'z'" in said and "one of x or y" in said
