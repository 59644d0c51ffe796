from pathlib import Path

import pytest

from bbmf import InputError, PaperModel
from bbmf.base.home import HOME
from bbmf.cli import main
from bbmf.dataset.calling_settings import CHOICES, CallingSettings
from bbmf.model.settings import FitSettings
from bbmf.readers.clinical.settings import AnnotationSettings
from bbmf.workflow import configuration
from bbmf.workflow.arguments import Execution, choose_profile, split_config

SETTINGS = (CallingSettings, FitSettings, AnnotationSettings)


def test_the_defaults_are_the_papers_settings():
    config = configuration.checked({})
    assert configuration.fit_settings(config) == FitSettings(
        rank=4, model=PaperModel(), start="asso", chains=4, sweeps=100_000, burn_in=20_000, refits=0
    )
    assert configuration.calling_settings(config).thresholds == (1.8, 2.2)


@pytest.mark.parametrize("name", ["quick", "commpass"])
def test_each_shipped_config_can_be_reproduced(name):
    config = configuration.checked(configuration.read(HOME / "config" / f"{name}.yaml"))
    configuration.check_reproducible(config)
    assert config["simulation"]["noise"] == 0.2


def test_the_schema_and_the_defaults_have_the_same_keys():
    schema = configuration.read(configuration.SCHEMA)
    assert schema["properties"].keys() == configuration.read(configuration.DEFAULTS).keys()


@pytest.mark.parametrize("kind", SETTINGS)
def test_each_setting_is_a_flag_of_run_with_the_same_default(kind):
    context = main.commands["run"].make_context("run", ["input", "--out", "out"])
    assert configuration.settings_from(kind, context.params) == kind()


def test_flags_and_schema_offer_the_choices_that_the_settings_take():
    flags = {option.name: option.type for option in main.commands["run"].params}
    keys = configuration.read(configuration.SCHEMA)["properties"]
    for name in CHOICES.keys() - {"format"}:
        assert tuple(flags[name].choices) == tuple(keys[name]["enum"]) == CHOICES[name]


def test_hyperparameters_reach_the_papers_model():
    config = configuration.checked({"hyperparameters": {"c": [1, 50], "p11": 0.9}})
    assert configuration.fit_settings(config).model == PaperModel(c=(1, 50), p11=0.9)


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"ranks": 3}, "no config key `ranks`. Did you mean `rank`"),
        ({"simulation": {"colour": 1}}, "no config key `simulation.colour`"),
        ({"rank": "many"}, "`rank` is 'many'. Give a whole number or auto"),
        ({"atlas": ["breast", "brest"]}, "no cancer 'brest'. Did you mean BRCA"),
        ({"atlas": "all", "input": "a", "compare": {"fit": "b"}}, "takes no `atlas`"),
        ({"rank": 0}, "rank is 0"),
        ({"sweeps": 100}, "burn-in .* is not below the sweeps"),
        ({"hyperparameters": {"a": [0, 1]}}, "`hyperparameters.a.0` is 0"),
        ({"model": "adaptive", "hyperparameters": {"a": [2, 1]}}, "Only the paper's model"),
        ({"download": {"url": "http://localhost/x"}}, "Give a `url` and a `sha256`"),
        ({"input": "a", "download": {"url": "http://localhost/x", "sha256": 64 * "0"}}, "two"),
        ({"simulation": {"burn_in": 10_000}}, "simulation: The burn-in"),
    ],
)
def test_a_bad_config_is_refused_with_its_cure(config, message):
    with pytest.raises(InputError, match=message):
        configuration.checked(config)


@pytest.mark.parametrize("change", [{"rank": "auto"}, {"model": "adaptive"}, {"events": "both"}])
def test_the_reproduction_refuses_settings_that_its_tables_would_misname(change):
    with pytest.raises(InputError, match=f"reproduction needs .*`{next(iter(change))}`"):
        configuration.check_reproducible(configuration.checked(change))


def test_all_bad_keys_are_reported_together():
    with pytest.raises(InputError) as refusal:
        configuration.checked({"colour": 1, "size": 2, "build": "hg17"})
    assert all(key in str(refusal.value) for key in ("colour", "size", "build"))


def test_config_is_taken_out_of_snakemakes_options(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.yaml").write_text("rank: 3\nseed: 5\n")
    line = "-n --configfile config/commpass.yaml mine.yaml --config rank=6 simulation.noise=0.1 -k"
    config, others = split_config(line.split())
    assert others == ["-n", "-k"]
    assert config.pop("download")["sha256"].startswith("c33efd34")
    assert config == {"rank": 6, "seed": 5, "simulation": {"noise": 0.1}}


def test_a_partition_without_a_scheduler_is_refused():
    with pytest.raises(InputError, match="Add --profile slurm"):
        Execution(partition="long").check(Path("out"))


@pytest.mark.parametrize(
    ("execution", "one_job", "all_messages"),
    [
        (Execution(), True, False),
        (Execution(extra=["--until", "binarize", "-k"]), True, False),
        (Execution(extra=["-np"]), True, True),
        (Execution("slurm", extra=["--dry-run"]), False, True),
        (Execution(extra=["--executor=lsf"]), False, False),
    ],
)
def test_only_a_local_fit_is_one_job(execution, one_job, all_messages):
    assert execution.wishes[:2] == (one_job, all_messages)


@pytest.mark.parametrize(
    ("typed", "extra", "slurm_job", "chosen", "said"),
    [
        (None, [], None, "site", "Using --profile site, from SNAKEMAKE_PROFILE"),
        ("slurm", [], None, "slurm", ""),
        ("none", [], None, None, ""),
        (None, ["--profile", "other"], None, None, ""),
        (None, [], "17", None, "inside this Slurm job"),
        ("slurm", [], "17", "slurm", ""),
    ],
)
def test_snakemakes_variable_names_the_profile_unless_one_is_typed_or_this_is_a_job(
    monkeypatch, caplog, typed, extra, slurm_job, chosen, said
):
    caplog.set_level("INFO", "bbmf")
    monkeypatch.setenv("SNAKEMAKE_PROFILE", "site")
    monkeypatch.delenv("SLURM_JOB_ID", raising=False)
    if slurm_job:
        monkeypatch.setenv("SLURM_JOB_ID", slurm_job)
    assert choose_profile(typed, extra) == chosen
    assert said in caplog.text if said else not caplog.text


@pytest.mark.parametrize("name", ["""it's "b\"""", "it's $HOME", "a\\b", "100%j"])
def test_a_folder_that_a_cluster_would_misread_is_refused_only_there(name):
    Execution().check(Path("/", name))
    Execution("slurm").check(Path("/Crohn's {new} cohort"))
    with pytest.raises(InputError, match="Choose an --out"):
        Execution("slurm").check(Path("/", name))
