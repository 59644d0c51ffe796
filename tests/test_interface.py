"""Released interfaces keep working, and nothing becomes public by accident."""

import importlib
import inspect
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import bbmf
from bbmf.base import files
from bbmf.calling.binarization import binarize
from bbmf.cli import main
from bbmf.dataset.calling_settings import CallingSettings
from bbmf.workflow import configuration, outputs
from tests import promises
from tests.commands import ROOT, visible, write_matrix
from tests.report import known_cohorts

REFERENCE = (ROOT / "docs/reference.md").read_text(encoding="utf-8")


def parameters(function):
    bare = [p.replace(annotation=p.empty) for p in inspect.signature(function).parameters.values()]
    return str(inspect.Signature(bare))


def dotted_keys(schema, prefix=""):
    for key, value in schema["properties"].items():
        yield from dotted_keys(value, f"{key}.") if "properties" in value else [prefix + key]


@pytest.mark.parametrize("package", promises.PYTHON)
def test_public_functions_keep_their_names_and_parameters(package):
    module, promised = importlib.import_module(package), promises.PYTHON[package]
    assert sorted(module.__all__) == sorted(promised)
    actual = {name: promised[name] and parameters(getattr(module, name)) for name in promised}
    assert actual == promised


def test_commands_keep_their_flags():
    flags = {
        name: {flag[2:] for option in command.params for flag in option.opts if flag[0] == "-"}
        for name, command in main.commands.items()
    }
    assert flags == {name: set(promised) for name, promised in promises.FLAGS.items()}


def test_the_config_keeps_its_keys():
    keys = dotted_keys(configuration.read(configuration.SCHEMA))
    assert sorted(keys) == sorted(promises.CONFIG_KEYS)


def test_results_keep_their_files_and_fields(tmp_path):
    fit = bbmf.fit(np.eye(4), rank=2, sweeps=20, chains=1)
    assert fit.summary.keys() >= set(promises.SUMMARY_KEYS)
    for name, result, promised in [
        ("fit", fit, promises.FIT_OUTPUTS),
        ("assign", bbmf.assign(fit, np.eye(4)), promises.ASSIGNMENT_FILES),
        ("binarize", binarize([write_matrix(tmp_path / "matrix.tsv")]), promises.BINARIZE_OUTPUTS),
    ]:
        result.save(tmp_path / name)
        assert visible(tmp_path / name).keys() == set(promised)


@pytest.mark.parametrize("name", ["run", "binarize", "fit"])
def test_options_keep_their_defaults(name):
    given = main.commands[name].make_context(name, ["input", "--out", "out"]).params
    defaults = {key: value for key, value in given.items() if value not in (None, False, (), [])}
    promised = {key: value for key, value in promises.DEFAULTS.items() if key in given}
    assert {k: v for k, v in defaults.items() if k not in ("inputs", "matrix", "out")} == promised
    for baseline, thresholds in promises.THRESHOLDS.items():
        assert CallingSettings(baseline=baseline).thresholds == thresholds


def test_the_config_keeps_its_defaults():
    config = configuration.read(configuration.DEFAULTS)
    assert not any(config.pop("manuscript").values())
    assert {key: value for key, value in config.items() if value} == {
        key: value for key, value in promises.CONFIG_DEFAULTS.items() if value
    }


@pytest.fixture(scope="module")
def results():
    cohort, fit, _ = known_cohorts.gains_only()
    table = pd.DataFrame({"age": np.arange(60) + 20.5, "t": np.arange(60) % 7, "e": 1}, fit.X.index)
    return {
        "binarize": cohort,
        "fit": fit,
        "assign": bbmf.assign(fit, fit.X),
        "compare": bbmf.compare(fit, fit),
        "associate": bbmf.associate(fit, table, survival_time="t", survival_event="e", groups=True),
        "atlas": bbmf.atlas.find(cohort, "LGG"),
        "baselines": bbmf.baselines.asso(fit.X, 1),
    }


@pytest.mark.parametrize("function", promises.ATTRIBUTES)
def test_results_keep_their_attributes_and_gain_none_by_accident(results, function):
    not_promised = {"dataset", *dir(tuple)}
    names = {name for name in dir(results[function]) if not name.startswith("_")} - not_promised
    assert names == set(promises.ATTRIBUTES[function])


def test_tables_and_records_keep_their_columns_and_keys(results, tmp_path):
    folders = {"binarize": "data", "fit": "fit", "associate": "associations", "compare": ""}
    folders["atlas"] = ""
    for function, folder in folders.items():
        results[function].save(tmp_path / folder)
    written, fit = visible(tmp_path, "*.tsv"), results["fit"]
    assert written.keys() == promises.COLUMNS.keys()
    for name, text in written.items():
        header = text.decode().partition("\n")[0].split("\t")
        header = [header[0], "..."] if header[1] in ("1p", "F1") else header
        assert header == promises.COLUMNS[name].split(), name
    for name, columns in promises.FIT_COLUMNS.items():
        assert list(getattr(fit, name)) == columns.split()
    assert list(fit.summary["diagnostics"]) == promises.DIAGNOSTICS_KEYS
    assert list(files.read_json(tmp_path / "data/calling.json")) == promises.CALLING_KEYS
    annotations = files.read_json(tmp_path / "associations/annotations.json")
    assert list(annotations) == promises.ANNOTATIONS_KEYS


def test_a_run_is_to_write_every_promised_association():
    survival = {"annotations": "a.tsv", "survival_time": "t", "survival_event": "e", "groups": True}
    assert set(outputs.of_cohort(configuration.checked(survival))) >= {
        *promises.ASSOCIATION_OUTPUTS
    }


def test_the_reference_names_everything_that_is_promised():
    names = [
        *(f"--{flag}" for flags in promises.FLAGS.values() for flag in flags),
        *(key for key in promises.CONFIG_KEYS if "." in key),
        *promises.BINARIZE_OUTPUTS,
        *promises.FIT_OUTPUTS,
        *(name for package in promises.PYTHON.values() for name in package),
    ]
    in_code = " ".join(re.findall(r"`([^`\n]+)`", REFERENCE))
    # A function counts only as a call or an attribute: "fit" and "load" are everyday words.
    documented = {
        *re.findall(r"--[\w-]+|\w+\.\w+", in_code),
        *re.findall(r"`(?:\w+\.)?(\w+)[(`]", REFERENCE.split("## Python")[1].split("\n## ")[0]),
    }
    assert [name for name in names if name not in documented] == []


def test_importing_bbmf_loads_neither_numba_nor_pandas():
    program = "import sys, bbmf; sys.exit('numba' in sys.modules or 'pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0


@pytest.mark.parametrize(
    "module", ["report.figures", "report.cohort_page", "workflow.launcher", "workflow.preflight"]
)
def test_steps_that_sample_nothing_do_not_wait_for_numba_or_scipy(module):
    program = f"import sys, bbmf.{module}; print(*{{'numba', 'scipy.special'}} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).split() == []
