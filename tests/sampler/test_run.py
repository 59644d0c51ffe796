"""How a chain is cut into slices, threads and sittings must never show in it."""

import logging

import numpy as np
import pandas as pd
import pytest

from bbmf import PaperModel
from bbmf.dataset.dataset import Dataset
from bbmf.kernels.packing import unpack
from bbmf.model.alignment import afas
from bbmf.model.models import MODELS
from bbmf.model.planted import planted
from bbmf.sampler import run as run_module
from bbmf.sampler import sweeper
from bbmf.sampler.checkpoint import resume, save_checkpoint
from bbmf.sampler.run import Recipe, Run

X, TRUTH = planted(150, 70, 3, 1)
X[:, 35] &= ~X[:, 0]
ARMS = [f"{number}{arm}" for number in range(1, 19) for arm in "pq"]
NAMES = [*(f"{arm}_gain" for arm in ARMS[:35]), "1p_loss", *map(str, range(34))]
DATA = Dataset(pd.DataFrame(X, columns=NAMES)).data
every_model = pytest.mark.parametrize("model", [model() for model in MODELS.values()], ids=str)


def recipe(model, **changes):
    return Recipe(model, 3, 700, 500, 1, 0, reference_H=TRUTH.H)._replace(**changes)


def finished(run):
    while run.done < run.recipe.sweeps:
        run.advance()
    chain = run.chain("")
    return [*chain.traces.values(), chain.draws.arrays, chain.best.arrays, chain.acceptance]


@every_model
def test_slices_change_nothing(model, monkeypatch):
    whole = finished(Run(DATA, recipe(model)))
    monkeypatch.setattr(run_module, "SLICE_SECONDS", 1e-4)
    np.testing.assert_equal(finished(Run(DATA, recipe(model))), whole)


@every_model
def test_threads_within_a_chain_change_nothing(model, monkeypatch):
    short = recipe(model, sweeps=200, burn_in=150)
    alone = finished(Run(DATA, short))
    monkeypatch.setattr(sweeper, "SECONDS_PER_THREAD", 1e-9)
    np.testing.assert_equal(finished(Run(DATA, short, threads=3)), alone)


@pytest.mark.slow
@every_model
def test_a_chain_resumed_after_every_slice_is_the_same_chain(model, monkeypatch, tmp_path):
    monkeypatch.setattr(run_module, "SLICE_SECONDS", 2e-4)
    run = Run(DATA, recipe(model))
    while run.done < run.recipe.sweeps:
        run.advance()
        save_checkpoint(run, "origin", tmp_path / "chain.npz")
        done, run = run.done, Run(DATA, recipe(model))
        resume(run, "origin", tmp_path / "chain.npz")
        assert run.done == done
    np.testing.assert_equal(finished(run), finished(Run(DATA, recipe(model))))


@pytest.mark.parametrize("fault", ["other origin", "cut short", "one byte changed"])
def test_a_foreign_or_damaged_checkpoint_is_not_used(fault, tmp_path, caplog):
    path = tmp_path / "chain.npz"
    run = Run(DATA, recipe(PaperModel()))
    run.advance()
    save_checkpoint(run, fault if fault == "other origin" else "origin", path)
    content = bytearray(path.read_bytes())
    content[len(content) // 2] ^= fault == "one byte changed"
    path.write_bytes(content[: -100 if fault == "cut short" else None])

    fresh = Run(DATA, recipe(PaperModel()))
    with caplog.at_level(logging.INFO, "bbmf"):
        resume(fresh, "origin", path)
    assert fresh.done == 0
    assert str(path) in caplog.text


def test_afas_is_traced_at_every_sweep():
    run = Run(DATA, recipe(PaperModel(), rank=5))
    finished(run)
    chain = run.chain("")
    expected = [afas(TRUTH.H, H) for H in unpack(chain.draws.H, 70)]
    assert chain.traces["afas"] == pytest.approx(expected)


def test_the_best_draw_has_the_highest_log_posterior():
    run = Run(DATA, recipe(PaperModel()))
    finished(run)
    chain = run.chain("")
    highest = chain.traces["log_posterior"].argmax()
    np.testing.assert_equal(chain.best.take(0).arrays, chain.draws.take(highest).arrays)


def test_only_the_scalar_traces_grow_with_the_sweeps():
    def bytes_beside_traces(sweeps):
        run = Run(DATA, recipe(PaperModel(), sweeps=sweeps))
        traces = run.chain("").traces.values()
        return sum(part.nbytes for part in run.arrays()) - sum(part.nbytes for part in traces)

    assert bytes_beside_traces(1_000_000) < 1.05 * bytes_beside_traces(100_000) < 3e6
