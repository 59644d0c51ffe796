"""The paper's model: every way of sampling it against the enumerated posterior."""

import numpy as np
import pytest
from scipy.special import expit

import bbmf
from bbmf import PaperModel
from bbmf.dataset.data import Data
from bbmf.kernels.packing import unpack
from bbmf.model.planted import planted
from bbmf.sampler.chain import TRACES
from bbmf.sampler.models import paper_reference as reference
from bbmf.sampler.moves import ALL_MOVES, ENTRIES, FACTORS, ROWS
from bbmf.sampler.record import new_record
from bbmf.sampler.state import SLAB, new_state, new_workspace
from bbmf.sampler.sweep import kernel_for
from bbmf.sampler.sweeper import Sweeper
from tests.sampler.drift import factors_of
from tests.sampler.enumeration import RANK, TINY, exact_Z_probability

TOLERANCE = 0.01
UNEQUAL = {"a": (1.5, 2.5), "b": (4, 1.5), "c": (0.7, 5), "d": (2, 3)}
MODELS = {
    "the paper's settings": PaperModel(),
    "unequal spike and slab": PaperModel(**UNEQUAL),
    "fixed rates": PaperModel(**UNEQUAL, p11=0.9, p10=0.15),
    "p11 fixed": PaperModel(a=(2, 3), b=(3, 1), c=(1, 6), p11=0.7),
    "p10 fixed": PaperModel(p10=0.3),
}
SHARP = MODELS["fixed rates"]


def state_for(X, model, rank=RANK, rivals=()):
    data = Data.of(X)
    for pair in rivals:
        data.rivals[list(pair)] = pair[::-1]
    return new_state(data, rank, model, np.random.SeedSequence(1))


def sampled_Z_probability(state, moves, sweeps, rows=slice(None), columns=slice(None)):
    record = new_record(state, 500, sweeps, 50_000)
    Sweeper(state).run(0, 500 + sweeps, moves, record)
    W = unpack(record.draws.W, state.samples.size)[:, :, rows]
    H = unpack(record.draws.H, state.features.size)[:, :, columns]
    return (W.transpose(0, 2, 1) @ H).mean(axis=0)


def reference_Z_probability(model, chains=2000, sweeps=130):
    random = np.random.default_rng(1)
    samples, features = TINY.shape
    half = np.full(chains, 0.5)
    v = reference.Variables(
        W=random.random((chains, samples, RANK)) < 0.5,
        H=random.random((chains, RANK, features)) < 0.5,
        alpha=None,
        beta=None,
        psi=random.random((chains, features)) < 0.5,
        pi=half,
        p11=half * 0 + (model.p11 or 0.8),
        p10=half * 0 + (model.p10 or 0.2),
    )
    means = []
    for _ in range(sweeps):
        reference.sweep(v, TINY, model, random)
        means.append(v.Z.mean(axis=0))
    return np.mean(means[40:], axis=0)


@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_the_reference_matches_enumeration(model):
    assert reference_Z_probability(model) == pytest.approx(
        exact_Z_probability(TINY, model), abs=TOLERANCE
    )


@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
@pytest.mark.parametrize("start", ["asso", "spread"])
def test_a_fit_matches_enumeration(model, start):
    fit = bbmf.fit(TINY, RANK, model=model, start=start, sweeps=81_000, burn_in=1000, threads=1)
    expected = exact_Z_probability(TINY, model)
    assert fit.Z_probability.to_numpy() == pytest.approx(expected, abs=TOLERANCE)


@pytest.mark.slow
@pytest.mark.parametrize("rivals", [(), [(0, 2)]], ids=["free", "rivals"])
@pytest.mark.parametrize(
    ("moves", "sweeps"),
    [(ENTRIES, 300_000), (ROWS, 1_000_000), (FACTORS, 1_500_000), (ALL_MOVES, 300_000)],
    ids=["entries", "rows", "factors", "all"],
)
def test_each_move_alone_matches_enumeration(moves, sweeps, rivals):
    # Whole shapes are the quickest to draw.
    model = PaperModel(a=(2, 3), b=(3, 1), c=(1, 4), p11=0.85, p10=0.2)
    found = sampled_Z_probability(state_for(TINY, model, rivals=rivals), moves, sweeps)
    assert found == pytest.approx(exact_Z_probability(TINY, model, rivals), abs=TOLERANCE)


@pytest.mark.slow
@pytest.mark.parametrize(
    "shape", [(63, 129), (64, 128), (65, 127), (127, 65), (128, 64), (129, 63)]
)
def test_cells_at_the_ends_of_words_match_enumeration(shape):
    """Samples and features that are wholly missing leave the others' posterior as it is."""
    model = PaperModel(p11=0.85, p10=0.2)
    rows, columns = [0, shape[0] - 2, shape[0] - 1], [0, 31, shape[1] - 2, shape[1] - 1]
    X = np.full(shape, np.nan)
    X[np.ix_(rows, columns)] = TINY
    found = sampled_Z_probability(state_for(X, model), ALL_MOVES, 150_000, rows, columns)
    assert found == pytest.approx(exact_Z_probability(TINY, model), abs=TOLERANCE)


def test_a_reference_that_ignores_other_factors_fails(monkeypatch):
    monkeypatch.setattr(np, "delete", lambda values, *_, **__: np.zeros_like(values))
    error = reference_Z_probability(SHARP, sweeps=60) - exact_Z_probability(TINY, SHARP)
    assert abs(error).max() > 3 * TOLERANCE


@pytest.mark.parametrize("moves", [ENTRIES, ROWS, FACTORS], ids=["entries", "rows", "factors"])
def test_a_move_that_takes_missing_cells_for_zeros_fails(moves):
    state = state_for(TINY, SHARP)
    state.samples.zeros[:] = state_for(np.nan_to_num(TINY), SHARP).samples.zeros
    error = sampled_Z_probability(state, moves, 150_000) - exact_Z_probability(TINY, SHARP)
    assert abs(error).max() > 5 * TOLERANCE


@pytest.mark.parametrize("broken", [False, True])
def test_a_factor_move_fails_only_if_it_forgets_the_prior(broken):
    state = state_for(TINY, SHARP)
    record, work = new_record(state, 0, 0, 0), new_workspace(state)
    run_stages = kernel_for("paper", "Independent")
    total = np.zeros(TINY.shape)
    for _ in range(steps := 4000):
        if broken:
            state.features.offset[:] = 0
        run_stages(state, record, work, FACTORS, (0, 40), (0, 1), (0, 1))
        run_stages(state, record, work, 0, (0, 1), (1, 4), (0, 1))
        total += factors_of(state).Z
    error = abs(total / steps - exact_Z_probability(TINY, SHARP)).max()
    assert (error > 5 * TOLERANCE) == broken


@pytest.mark.parametrize(
    ("samples", "features", "rank"), [(5, 3, 1), (63, 65, 4), (129, 128, 7), (70, 130, 64)]
)
@pytest.mark.parametrize("model", [PaperModel(), PaperModel(**UNEQUAL)], ids=["equal", "unequal"])
def test_the_traces_are_the_joint_density(samples, features, rank, model):
    X = planted(samples, features, min(rank, 4), 1)[0].astype(float)
    X[np.random.default_rng(1).random(X.shape) < 0.1] = np.nan
    state = state_for(X, model, rank)
    record = new_record(state, 30, 1, 0)
    Sweeper(state).run(0, 31, ALL_MOVES, record)

    p11, _, p10, _ = np.exp(state.model.noise.log_rates[-1, :, 0])
    v = reference.Variables(
        *factors_of(state),
        alpha=expit(state.samples.offset.ravel()[:samples]),
        beta=expit(state.features.offset.ravel()[:features]),
        psi=state.features.notes[:, SLAB].ravel()[:features] == 1,
        pi=np.exp(state.model.log_pi[0]),
        p11=p11,
        p10=p10,
    )
    expected = reference.log_densities(v, X, model) | {
        "p11": p11,
        "p10": p10,
        "covered_cells": v.Z[~np.isnan(X)].sum(),
        "effective_rank": (v.W.any(axis=0) & v.H.any(axis=1)).sum(),
    }
    assert dict(zip(TRACES, record.traces[0], strict=True)) == pytest.approx(expected, abs=1e-5)
