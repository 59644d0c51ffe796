import json
import shutil
from dataclasses import fields
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray
from arviz_stats.base import array_stats

import bbmf
from bbmf.base import archive
from bbmf.base.files import read_table
from bbmf.model.models import MODELS
from bbmf.model.planted import planted
from bbmf.posterior import storage

# What each released format wrote for one small synthetic matrix. Never rewrite these.
SAVED = Path(__file__).parents[1] / "saved"
EXAMPLES = sorted(str(path.parent.relative_to(SAVED)) for path in SAVED.rglob("chain_1.npz"))
AWKWARD_NAMES = ["002", "NA", "=1+1", 'a "b"\tc', "é 患者", " "]


@pytest.fixture(scope="module")
def fit():
    X = pd.DataFrame(
        planted(6, 5, 2, 1, W_density=0.5, H_density=0.5)[0], AWKWARD_NAMES, dtype=float
    )
    X[4] = np.nan
    return bbmf.fit(X, 2, chains=2, sweeps=300)


def test_a_fit_comes_back_whole(fit, tmp_path):
    fit.save(tmp_path)
    loaded = bbmf.load(tmp_path)
    for field in fields(fit):
        before, after = getattr(fit, field.name), getattr(loaded, field.name)
        if isinstance(before, pd.DataFrame):
            pd.testing.assert_frame_equal(after, before, check_exact=True)
        elif field.name == "draws":
            np.testing.assert_equal(after.packed.arrays, before.packed.arrays)
        elif field.name == "chains":
            np.testing.assert_equal(*([c.packed.arrays for c in f.chains] for f in (fit, loaded)))
        else:
            assert after == before
    table = read_table(tmp_path / "X_probability.tsv")
    assert table.index.tolist() == AWKWARD_NAMES
    np.testing.assert_allclose(table, fit.X_probability, rtol=1e-5)


def test_the_traces_have_the_layout_that_arviz_opens(fit, tmp_path):
    fit.save(tmp_path)
    with xarray.open_datatree(tmp_path / "traces.nc") as traces:
        draws = traces["posterior"]["log_likelihood"].transpose("chain", "draw").to_numpy()
    rhat = array_stats.rhat(draws, method="rank")
    assert float(rhat) == pytest.approx(fit.summary["diagnostics"]["rhat"]["log_likelihood"], 1e-3)


def test_each_model_has_an_example_in_each_format():
    summaries = [bbmf.load(SAVED / example / "fit").summary for example in EXAMPLES]
    due = {(1, "adaptive"), (1, "paper"), *product(range(2, archive.FORMAT_VERSION + 1), MODELS)}
    assert {(summary["format_version"], summary["model"]) for summary in summaries} == due


@pytest.mark.parametrize("example", EXAMPLES)
def test_a_fit_of_every_format_opens_and_still_assigns(example):
    folder = SAVED / example / "fit"
    old = bbmf.load(folder)
    assert old.summary == json.loads((folder / "summary.json").read_text())
    for path in folder.glob("*.tsv"):
        unnamed = ("pair_check", "event_check", "rank_curves", "frequencies", "transitions")
        named = path.stem not in (*unnamed, "links", "strata", "stratum_events")
        written, table = read_table(path, index=named), getattr(old, path.stem)
        if written.empty:
            assert table is None or table.empty
            continue
        pd.testing.assert_frame_equal(
            table[written.columns], written, check_dtype=False, check_names=False
        )
    carried = np.mean([draw.W for draw in old.draws], axis=0)
    assert carried == pytest.approx(old.W_probability.to_numpy())
    assert bbmf.assign(
        old, old.X, strata=old.samples["stratum"] if len(old.strata) else None
    ).W.equals(old.W)


@pytest.mark.parametrize("example", EXAMPLES)
def test_a_fit_of_every_format_is_compared_and_drawn(example):
    old = bbmf.load(SAVED / example / "fit")
    found = bbmf.associate(old, old.W[["F2"]].set_axis(["carrier"], axis=1))
    if old.transitions.empty:  # the paired example has too few patients for a test
        assert found.effects.set_index("factor")["odds_ratio"].idxmax() == "F2"
    assert bbmf.plots.genome(old, found).axes[0].get_yticklabels()[0].get_text().startswith("F1")


@pytest.mark.parametrize("example", EXAMPLES)
def test_a_chain_of_every_format_opens(example):
    folder = SAVED / example
    chain = storage.load_chain(folder / "chain_1.npz")
    traces = bbmf.load(folder / "fit").traces.query("chain == 1")
    for name, values in chain.traces.items():
        np.testing.assert_array_equal(values, traces[name])
    assert len(chain.draws.W) == len(traces)


def test_a_newer_format_asks_for_an_upgrade(fit, tmp_path, monkeypatch):
    with monkeypatch.context() as future:
        future.setattr(archive, "FORMAT_VERSION", archive.FORMAT_VERSION + 1)
        fit.save(tmp_path)
    with pytest.raises(bbmf.InputError, match="Upgrade bbmf"):
        bbmf.load(tmp_path)


@pytest.mark.parametrize("share", [0, 0.5, 0.99])
def test_a_file_cut_short_is_called_damaged(share, tmp_path):
    content = (SAVED / "format_1" / "fit" / "fit.npz").read_bytes()
    (tmp_path / "fit.npz").write_bytes(content[: int(share * len(content))])
    with pytest.raises(bbmf.InputError, match=r"fit\.npz is damaged"):
        bbmf.load(tmp_path)


def test_a_pickle_is_never_opened(tmp_path):
    np.savez(tmp_path / "fit.npz", header=np.array([{}], object))
    with pytest.raises(bbmf.InputError, match="is no bbmf fit"):
        bbmf.load(tmp_path)


def test_a_failed_save_leaves_the_earlier_fit_whole(fit, tmp_path, monkeypatch):
    folder = shutil.copytree(SAVED / "format_1" / "fit", tmp_path / "fit")
    before = {path.name: path.read_bytes() for path in folder.iterdir()}

    def full_disk(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(storage, "write_json", full_disk)
    with pytest.raises(OSError, match="No space"):
        fit.save(folder)
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == before
