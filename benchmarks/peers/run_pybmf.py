"""Serve PyBMF's (PreferredAI/PyBMF) Asso, GreConD, GreConD+ and BMF."""

import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from PyBMF import models
from scipy.sparse import csr_matrix, issparse
from serving import Request, serve

# Its plots, scores along the way and saved copies are no part of any method's time.
for extra in ("show_matrix", "evaluate", "finish"):
    setattr(models.BaseModel, extra, lambda *_, **__: None)
for switch in ("show_logs", "save_model", "show_result"):
    setattr(models.BaseModel, switch, False)


def fitted(model: Any, request: Request) -> Iterator[Any]:
    X = csr_matrix(request.read("X") == 1, dtype=float)
    began = time.perf_counter()
    model.fit(X, task="reconstruction")
    yield time.perf_counter() - began
    W, H_transposed = (
        np.pad(dense(part), ((0, 0), (0, request.rank - part.shape[1])))
        for part in (model.U, model.V)
    )
    yield from (W, H_transposed.T)


def dense(matrix: Any) -> np.ndarray:
    return np.asarray(matrix.toarray() if issparse(matrix) else matrix)


def asso(request: Request) -> Iterator[Any]:
    # It wants a confidence above τ, where the published method accepts τ itself.
    return fitted(models.Asso(tau=request.setting - 1e-9, k=request.rank), request)


def grecond(request: Request) -> Iterator[Any]:
    return fitted(models.GreConD(k=request.rank), request)


def grecond_plus(request: Request) -> Iterator[Any]:
    zero_weight = request.setting / (1 + request.setting)
    return fitted(models.GreConDPlus(k=request.rank, w_fp=zero_weight), request)


def bmf(request: Request) -> Iterator[Any]:
    """From a plain factorization, and with a slow rise of the penalty, as ours has."""
    plain = models.NMFSklearn(k=request.rank, seed=request.seed)
    plain.fit(csr_matrix(request.read("X") == 1, dtype=float), task="reconstruction")
    model = models.BinaryMFPenalty(
        request.rank, dense(plain.U), dense(plain.V), reg=0.1, reg_growth=1.1, max_iter=250
    )
    return fitted(model, request)


serve({task.__name__: task for task in (asso, grecond, grecond_plus, bmf)})
