"""Released interfaces keep working, and nothing becomes public by accident."""

import importlib
import inspect
import re
import subprocess
import sys

import numpy as np
import pytest

import bbmf
from bbmf.calling.binarization import binarize
from bbmf.cli import main
from bbmf.workflow import configuration
from tests import promises
from tests.commands import ROOT, visible, write_matrix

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
    assert all(hasattr(fit, name) for name in promises.FIT_ATTRIBUTES)
    assert fit.summary.keys() >= set(promises.SUMMARY_KEYS)
    for name, result, promised in [
        ("fit", fit, promises.FIT_OUTPUTS),
        ("assign", bbmf.assign(fit, np.eye(4)), promises.ASSIGNMENT_FILES),
        ("binarize", binarize([write_matrix(tmp_path / "matrix.tsv")]), promises.BINARIZE_OUTPUTS),
    ]:
        result.save(tmp_path / name)
        assert visible(tmp_path / name).keys() == set(promised)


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
