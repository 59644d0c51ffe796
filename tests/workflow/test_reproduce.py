"""The quick reproduction, and the workflow without its launcher."""

import re
import shutil
import sys

import pytest

from bbmf.base import files
from tests.commands import ROOT, bbmf, jobs_due, thorough, visible, write_matrix
from tests.paper.known_results import words_of
from tests.promises import PAPER_COLUMNS, REPRODUCE_OUTPUTS

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("reproduce")]

SNAKEMAKE = [sys.executable, "-m", "snakemake"]


def test_the_quick_reproduction_writes_every_promised_file(quick):
    written = visible(quick)
    assert [name for name in REPRODUCE_OUTPUTS if not written.get(name)] == []
    table = files.read_table(quick / "tables/table1.tsv", index=False)
    assert list(table) == ["scenario", "method", "specificity", "f1", "mcc", "error_rate"]
    assert {"BBMF", "BBMF-adaptive", "Asso", "GreConD", "GreConD+", "OrMachine"} == {*table.method}
    assert files.read_json(quick / "cohort/fit/summary.json")["synthetic"]


def test_the_reproductions_tables_keep_their_columns(quick):
    for name, columns in PAPER_COLUMNS.items():
        assert list(files.read_table(quick / f"tables/{name}.tsv", index=False)) == columns.split()


def test_the_quick_page_says_that_it_is_short_and_synthetic_and_confirms_no_ranking(quick):
    first_screen = words_of(quick / "report.html").partition("The paper and ours")[0]
    assert "This run is too short to test it" in first_screen
    assert "short run, of 2,000 sweeps per chain and 2 replicates" in first_screen
    assert "with chains of 1,000 sweeps" in first_screen
    assert "The cohort is synthetic" in first_screen
    assert "has the best" not in first_screen


@pytest.fixture
def printed(quick):
    """The arguments of the command that the page gives to repeat its run."""
    page = words_of(quick / "report.html")
    return re.search(r"bbmf (reproduce --out .*?\.yaml)", page)[1].split()


def test_the_pages_command_asks_for_the_same_run(quick, printed):
    printed[printed.index("--out") + 1] = quick
    assert "Nothing to be done" in bbmf(*printed, cwd=quick)


@thorough
def test_the_pages_command_gives_the_same_tables_from_the_config_alone(quick, printed, tmp_path):
    (sent := tmp_path / "sent").mkdir()
    shutil.copy(quick / printed[-1], sent)
    bbmf(*printed, cwd=sent)
    tables = visible(quick / "tables")
    assert "table1.tsv" in tables and visible(tmp_path / "repeated/tables") == tables


def test_a_second_reproduction_does_nothing(quick):
    assert "Nothing to be done" in bbmf("reproduce", "--quick", "--out", quick)


def test_snakemakes_own_report_shows_the_results(quick, tmp_path):
    bbmf("reproduce", "--quick", "--out", quick, "--", "--report", "page.html", cwd=tmp_path)
    assert "figure_01.png" in (tmp_path / "page.html").read_text()


def test_the_full_reproduction_sends_a_cluster_at_most_60_jobs(tmp_path):
    said = bbmf("--dry-run", "--directory", tmp_path, program=SNAKEMAKE, cwd=ROOT)
    # Snakemake says "localrule" for all when there is no cluster, so the rules' source decides.
    source = "".join(path.read_text() for path in (ROOT / "workflow/rules").glob("*.smk"))
    rules = re.findall(r"^rule (\w+):\n((?:    .*\n|\n)*)", source, re.MULTILINE)
    submitted = {name for name, body in rules if "localrule: True" not in body}
    of_the_atlas = {"atlas_fit", "atlas_evidence"}
    fitting = {"compile_kernels", "rank_fold", "refit", "chain", "replicate_batch"}
    assert submitted == fitting | of_the_atlas
    due = jobs_due(said)
    assert of_the_atlas.isdisjoint(due)
    assert due["chain"] == 12
    assert sum(due.get(name, 0) for name in submitted) <= 60


def test_in_a_clone_an_edit_makes_only_the_jobs_that_use_it_due(tmp_path):
    clone = tmp_path / "a clone"
    for name in ("bbmf", "config", "workflow", "profiles"):
        shutil.copytree(ROOT / name, clone / name, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "Snakefile", clone)
    write_matrix(clone / "matrix.tsv")

    def snakemake(*options):
        arguments = ["cohort", "--cores", "1", *options, "--config", "input=matrix.tsv", "chains=1"]
        return bbmf(*arguments, program=SNAKEMAKE, cwd=clone, PYTHONPATH=str(clone))

    # Record a finished run without doing its work.
    for output in re.findall(
        r"results/[^\s,]+", "".join(re.findall("output: .*\n", snakemake("-n")))
    ):
        (clone / output).parent.mkdir(parents=True, exist_ok=True)
        (clone / output).touch()
    snakemake("--touch", "--forceall")
    assert "Nothing to be done" in snakemake("--dry-run")

    due = {"cohort"}
    for edited, also_due in [
        (
            "report/templates/cohort.html",
            {"cohort_figures", "more_cohort_figures", "cohort_report"},
        ),
        ("sampler/run.py", {"compile_kernels", "chain", "combine"}),
    ]:
        with (clone / "bbmf" / edited).open("a") as source:
            source.write("\n")
        due |= also_due
        assert jobs_due(snakemake("--dry-run")).keys() == due
