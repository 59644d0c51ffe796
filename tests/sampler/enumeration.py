"""The paper's posterior for a tiny matrix, by summing over every W and H."""

from itertools import product

import numpy as np
from scipy.integrate import dblquad, quad
from scipy.special import beta as beta_function

RANK = 2
TINY = np.array([[1, 1, 0, np.nan], [1, 0, 1, 1], [0, np.nan, 0, 1]])


def every_matrix(rows, columns):
    return np.array(list(product([False, True], repeat=rows * columns))).reshape(-1, rows, columns)


def sequence_chance(ones, length, shapes):
    """The probability of one given run of Bernoulli trials whose rate has a Beta prior."""
    return beta_function(shapes[0] + ones, shapes[1] + length - ones) / beta_function(*shapes)


def exact_Z_probability(X, model, rivals=()):
    samples, features = X.shape
    Ws, Hs = every_matrix(samples, RANK), every_matrix(RANK, features)
    prior_W = sequence_chance(Ws.sum(axis=2), RANK, model.a).prod(axis=1)
    slab, spike = (sequence_chance(Hs.sum(axis=1), RANK, shapes) for shapes in (model.b, model.c))
    prior_H = sum(
        sequence_chance(psi.sum(), features, model.d) * np.where(psi, slab, spike).prod(axis=1)
        for psi in every_matrix(1, features)
    )
    for first, second in rivals:
        prior_H = prior_H * ~(Hs[:, :, first] & Hs[:, :, second]).any(axis=1)

    Z = (Ws[:, None] @ Hs).reshape(-1, samples, features)
    covered = np.stack([(Z & (value == X)).sum(axis=(1, 2)) for value in (1, 0)], axis=1)
    cases, case_of = np.unique(covered, axis=0, return_inverse=True)
    likelihood = np.array([_likelihood(X, model, *case) for case in cases])[case_of.ravel()]
    weights = np.outer(prior_W, prior_H).ravel() * likelihood
    return np.average(Z, axis=0, weights=weights)


def _likelihood(X, model, ones, zeros):
    bare_ones, bare_zeros = (X == 1).sum() - ones, (X == 0).sum() - zeros

    def given(p10, p11):
        return p11**ones * (1 - p11) ** zeros * p10**bare_ones * (1 - p10) ** bare_zeros

    if model.p11 is None and model.p10 is None:
        return dblquad(given, 0, 1, 0, lambda p11: p11)[0]
    if model.p11 is None:
        return quad(lambda p11: given(model.p10, p11), model.p10, 1)[0]
    if model.p10 is None:
        return quad(given, 0, model.p11, args=(model.p11,))[0]
    return given(model.p10, model.p11)
