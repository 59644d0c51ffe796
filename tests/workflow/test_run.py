"""`bbmf run`, on paths that a shell or Snakemake could misread."""

import os
import shutil
import sys
from types import SimpleNamespace

import pytest

from bbmf.base import files
from bbmf.paper.synthetic import write_cohort
from tests.commands import ROOT, SHORT, bbmf, jobs_due, tables, thorough, visible, write_matrix
from tests.promises import RUN_OUTPUTS

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("run")]

AWKWARD = """a b's "c" {d} $(touch executed) `touch executed`; é"""
FITTING = ["--rank", "auto", "--chains", "2", "--sweeps", "400"]


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    """A finished run on a folder of synthetic FACETS tables."""
    home = tmp_path_factory.mktemp("first")
    segments = write_cohort(home / f"in {AWKWARD}")
    segments[0] = segments[0].rename(segments[0].with_name(f"{AWKWARD}.tsv"))
    names = [path.name.removesuffix(".cncf.tsv") for path in segments[1:]]
    rows = "".join(f"{name}\t{'AB'[k % 2]}\n" for k, name in enumerate(names))
    (home / f"{AWKWARD}.tsv").write_text(f"sample\tgroup\n{rows}")
    run = SimpleNamespace(home=home, input=segments[0].parent, out=home / f"out {AWKWARD}")
    options = [*FITTING, "--annotations", f"{AWKWARD}.tsv"]
    run.again = lambda *extra, **how: bbmf(
        "run", run.input.name, "--out", run.out.name, *options, *extra, cwd=home, **how
    )
    run.said = run.again()
    return run


def test_it_writes_the_promised_files_and_runs_no_name_as_a_command(first):
    assert visible(first.out).keys() >= {*RUN_OUTPUTS, "associations/associations.tsv"}
    assert AWKWARD in files.read_table(first.out / "fit/W.tsv").index
    assert not list(first.home.rglob("executed"))


def test_all_files_are_one_job_and_the_whole_fit_another(first):
    jobs = "binarize fit associations cohort_figures more_cohort_figures cohort_report"
    assert jobs_due(first.said) == dict.fromkeys(jobs.split(), 1)


def test_a_profile_without_a_scheduler_runs_each_fold_and_chain_as_a_job(first, tmp_path):
    (tmp_path / "config.yaml").write_text("retries: 0")
    options = ["--out", tmp_path / "out", "--profile", tmp_path, "--partition", "short"]
    due = jobs_due(first.again(*options))
    assert (due["rank_fold"], due["refit"], due["chain"], due["combine"]) == (5, 4, 2, 1)
    assert visible(tmp_path / "out/fit") == visible(first.out / "fit")
    path = tmp_path / "out/.bbmf/run/results/logs/chain/cohort_1.benchmark.tsv"
    [measured] = files.read_table(path, index=False).itertuples()
    assert measured.s > 0


def test_binarize_and_fit_give_the_same_files(first, tmp_path):
    bbmf("binarize", first.input, "--out", tmp_path / "data")
    bbmf("fit", tmp_path / "data/matrix.tsv", "--out", tmp_path / "fit", *FITTING)
    assert visible(tmp_path / "data") == visible(first.out / "data")
    assert visible(tmp_path / "fit") == visible(first.out / "fit")


def test_a_second_run_does_nothing(first):
    def stamps():
        return {name: (first.out / name).stat().st_ctime_ns for name in visible(first.out)}

    before = stamps()
    # A cluster's profile must not reach a run inside one of its jobs.
    assert "Nothing to be done" in first.again(SNAKEMAKE_PROFILE="absent", SLURM_JOB_ID="1")
    assert stamps() == before


def test_damaged_working_files_are_made_again_and_never_published(first):
    before, hidden = visible(first.out), first.out / ".bbmf/run/results"
    for path in (hidden / "cohort/fit/W.tsv", hidden / "cohort/fit/fit.npz"):
        path.write_bytes(path.read_bytes()[:200])
    (first.out / "report.html").unlink()
    said = first.again()
    assert "fit/W.tsv" in said
    assert "fit" in jobs_due(said) and "binarize" not in jobs_due(said)
    assert visible(first.out) == before


def test_a_result_that_is_gone_from_both_places_is_made_again(first):
    before = visible(first.out)
    for folder in (first.out, first.out / ".bbmf/run/results/cohort"):
        (folder / "report.html").unlink()
    assert jobs_due(first.again()).keys() == {"cohort_report"}
    assert visible(first.out) == before


def test_a_new_setting_counts_even_if_snakemakes_records_are_damaged(first, tmp_path):
    out = shutil.copytree(first.out, tmp_path / "out")
    for record in (out / ".bbmf/run/.snakemake/metadata").iterdir():
        record.write_text("{")
    assert "fit" in jobs_due(first.again("--out", out, "--seed", "2", "--", "--dry-run"))


@pytest.mark.parametrize(
    ("setting", "message"),
    [("ranks=3", "There is no config key `ranks`"), ("rank=auto", "The reproduction needs")],
)
def test_plain_snakemake_explains_a_bad_config_without_a_stack_trace(tmp_path, setting, message):
    arguments = ["--snakefile", ROOT / "Snakefile", "--dry-run", "--config", setting]
    said = bbmf(*arguments, program=[sys.executable, "-m", "snakemake"], cwd=tmp_path, status=1)
    assert f"Error: {message}" in said
    assert 'File "' not in said


def test_a_setting_makes_only_the_jobs_behind_it_due(first):
    before = visible(first.out)
    due = jobs_due(first.again("--annotation-columns", "group", "--", "--dry-run"))
    assert due.keys() == {
        "associations",
        "cohort_figures",
        "more_cohort_figures",
        "cohort_report",
    }
    due = jobs_due(first.again("--seed", "2", "--", "--dry-run"))
    assert "fit" in due
    assert "binarize" not in due
    assert visible(first.out) == before


def test_an_input_replaced_by_an_older_file_is_noticed(first):
    replaced, other = sorted(first.input.glob("synthetic*"))[:2]
    original = replaced.read_bytes()
    try:
        replaced.write_bytes(other.read_bytes())
        os.utime(replaced, (1e9, 1e9))
        assert "binarize" in jobs_due(first.again("--", "--dry-run"))
    finally:
        replaced.write_bytes(original)


def test_a_rerun_on_other_input_replaces_everything_at_once_or_nothing(first, tmp_path):
    out = shutil.copytree(first.out, tmp_path / "out")
    (out / "figures/mine.png").write_text("mine")
    before = visible(out)
    arguments = ["run", write_matrix(tmp_path / "other.tsv"), "--out", out, "--sweeps", "400"]
    arguments += ["--chains", "1", "--rank", "1"]

    bbmf(*arguments, "--", "--until", "binarize")
    assert visible(out) == before

    obstacle = out / ".bbmf/run/results/logs/fit"
    shutil.rmtree(obstacle)
    obstacle.touch()
    with_obstacle = bbmf(*arguments, status=1)
    assert "logs/fit" in with_obstacle
    assert visible(out) == before

    obstacle.unlink()
    assert "binarize" not in jobs_due(bbmf(*arguments))
    after = visible(out)
    assert after.keys() == {*RUN_OUTPUTS, "figures/mine.png"}
    assert not any(b"synthetic_02" in content for content in after.values())
    assert tables(out)["fit/W.tsv"].startswith(b"sample\tF1\nS0\t")


@pytest.fixture
def timed(tmp_path):
    """The arguments of a run on 20 patients, given which of their two samples is the relapse."""
    matrix = write_matrix(tmp_path / "matrix.tsv")

    def arguments(relapse):
        rows = "".join(f"S{k},P{k // 2},{int(k % 2 == relapse)}\n" for k in range(40))
        (tmp_path / "sheet.csv").write_text(f"sample,patient,time\n{rows}")
        return [matrix, tmp_path / "sheet.csv", "--rank", "2", "--sweeps", "200", "--refits", "0"]

    return arguments


@pytest.mark.parametrize("command", ["run", pytest.param("compare", marks=thorough)])
def test_a_change_to_the_samples_alone_is_fitted_even_after_an_interruption(
    tmp_path, timed, command
):
    out, direct = tmp_path / "out", tmp_path / "direct"
    bbmf("binarize", *timed(1)[:2], "--out", direct)
    bbmf("fit", direct / "matrix.tsv", "--out", direct, *timed(1)[2:])
    start = [command, *[direct] * (command == "compare")]
    bbmf(*start, *timed(0), "--out", out)
    assert tables(out)["fit/transitions.tsv"] != tables(direct)["transitions.tsv"]
    bbmf(*start, *timed(1), "--out", out, "--", "--until", "binarize")
    bbmf(*start, *timed(1), "--out", out)
    assert tables(out)["fit/transitions.tsv"] == tables(direct)["transitions.tsv"]


def test_a_value_with_braces_is_text_and_two_tables_of_annotations_are_joined(tmp_path):
    columns = {"group": lambda k: "{a}" if k < 30 else "b", "age": lambda k: 40.5 + k}
    for name, value in columns.items():
        rows = "".join(f"S{k},{value(k)}\n" for k in range(40))
        (tmp_path / f"{name}.csv").write_text(f"sample,{name}\n{rows}")
    options = ["--annotations", "group.csv", "--annotations", "age.csv", "--where", "group={a}"]
    bbmf("run", write_matrix(tmp_path / "X.tsv"), "--out", "out", *SHORT, *options, cwd=tmp_path)
    found = files.read_json(tmp_path / "out/associations/annotations.json")
    assert (list(found["inputs"]), found["tracks"]["columns"]) == (
        ["group.csv", "age.csv"],
        [*columns],
    )
    assert len(files.read_table(tmp_path / "out/fit/W.tsv")) == 30


def test_the_atlas_refuses_a_cohort_without_arms_before_any_work(tmp_path):
    options = ["--atlas", "all", "--out", tmp_path / "out"]
    said = bbmf("run", write_matrix(tmp_path / "X.tsv"), *options, status=2)
    assert "X.tsv: The atlas needs gains or losses of chromosome arms" in said
    assert not (tmp_path / "out").exists()


def test_the_myeloma_cohort_gives_the_hyperdiploid_trisomies(real_data, tmp_path):
    path = real_data / "cohorts/commpass_gistic_broad_values_by_arm.txt"
    said = bbmf("run", path, "--atlas", "myeloma", "--refits", "0", "--out", tmp_path)
    assert "The atlas was built from CoMMpass" in said and "Present: hyperdiploidy" in said
    # Its loss is tested though only gains are fitted.
    assert files.read_table(tmp_path / "atlas.tsv")["present"]["myeloma-1q-13q"]
    assert "hyperdiploidy" in set(files.read_table(tmp_path / "fit/factors.tsv")["atlas_entry"])
    H = files.read_table(tmp_path / "fit/H.tsv")
    held = set(H.columns[(H == 1).any()])
    assert held >= {"3q", "5q", "7q", "9q", "11q", "15q", "19p"}
    assert "13q" not in held
