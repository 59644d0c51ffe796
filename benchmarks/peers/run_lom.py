"""Serve the OrMachine of `lom` (TammoR/LogicalFactorisationMachines)."""

import functools
import math
import time
from collections.abc import Iterator
from typing import Any

import numba
import numpy as np
from serving import MISSING, Request, serve

# lom predates NumPy's removal of these names.
vars(np).update(int=int, float=float)

import lom  # noqa: E402
from lom._numba import lambda_updates_numba, matrix_updates_numba  # noqa: E402

HELD_LAMBDA = 2.0

# It would otherwise compile its kernels again for every matrix.
for module, maker, arguments in (
    (matrix_updates_numba, "make_sampling_fct_onechild", ("OR_AND_2D",)),
    (lambda_updates_numba, "make_correct_predictions_counter", ("OR-AND", 2)),
):
    setattr(module, maker, functools.cache(getattr(module, maker)))
    getattr(module, maker)(*arguments)


@numba.njit
def seed_kernels(seed: int) -> None:
    np.random.seed(seed)  # noqa: NPY002


def new_layer(request: Request) -> Any:
    """A machine that starts at W.bin and H.bin, with the prior that matches X's density."""
    np.random.seed(request.seed)  # noqa: NPY002
    seed_kernels(request.seed)
    X = request.read("X")
    machine = lom.Machine()
    data = machine.add_matrix(np.where(X == MISSING, 0, 2 * X - 1), fixed=True)
    layer = machine.add_layer(latent_size=request.rank, child=data, model="OR-AND")
    prior = math.sqrt(1 - (1 - X[X != MISSING].mean()) ** (1 / request.rank))
    for factor, start in zip(layer.factors, [request.read("W"), request.read("H").T], strict=True):
        factor.val = np.ascontiguousarray(2 * start - 1)
        factor.bernoulli_prior = prior
        factor.sampling_fct = lom.matrix_update_wrappers.get_sampling_fct(factor)
    layer.lbda.sampling_fct = lom.lambda_update_wrappers.get_update_fct(layer.lbda)
    layer.lbda.sampling_fct(layer.lbda)
    return layer


def chain(request: Request) -> Iterator[Any]:
    """λ is held still for the first `setting` sweeps, as lom's `fix_lbda_iters` holds it."""
    layer = new_layer(request)
    if request.setting:
        layer.lbda.val = HELD_LAMBDA
    deadline = time.perf_counter() + request.seconds
    for sweep in range(request.sweeps):
        parts = (layer.u, layer.z) if sweep < request.setting else (layer.u, layer.z, layer.lbda)
        began = time.perf_counter()
        for part in parts:
            part.sampling_fct(part)
        seconds = time.perf_counter() - began
        W, H = (layer.z() > 0).astype(np.float32), (layer.u() > 0).T.astype(np.float32)
        yield from (seconds, np.count_nonzero(W @ H), H)
        if time.perf_counter() > deadline:
            break


def estimate(request: Request) -> Iterator[Any]:
    """lom's own run, from burn-in to the posterior means of W and H."""
    layer, half = new_layer(request), request.sweeps // 2
    began = time.perf_counter()
    layer.machine.infer(burn_in_min=half, burn_in_max=half, no_samples=half)
    yield from (time.perf_counter() - began, layer.z.mean() > 0, layer.u.mean().T > 0)


serve({"chain": chain, "ormachine": estimate})
