"""Serve the categorical block model of `cnsbm`, at the settings of its README."""

import time
from collections.abc import Iterator
from typing import Any

import jax.numpy as jnp
import numpy as np
from cnsbm import CNSBM
from serving import MISSING, Request, serve

ARM_CLASSES, ITERATIONS = 10, 75


def classes(request: Request) -> Iterator[Any]:
    X = request.read("X").astype(int)
    states = jnp.asarray(np.where(X == MISSING, -1, X))
    fitted(states, request)  # JAX compiles anew for each shape, which is not timed
    began = time.perf_counter()
    score, labels = fitted(states, request)
    yield from (time.perf_counter() - began, score, labels)


def fitted(states: Any, request: Request) -> tuple[float, np.ndarray]:
    model = CNSBM(states, request.rank, ARM_CLASSES, rand_init="spectral_bi", seed=request.seed)
    model.batch_vi(ITERATIONS)
    return float(model.ICL()), np.asarray(model.posterior_dist["g_labels"])


serve({"classes": classes})
