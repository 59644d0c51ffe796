"""The paper's sweep at the paper's settings, as fast as we can make it in NumPy alone.

It keeps each cell's count of covering factors, draws its random numbers in bulk, and records
nothing. With all hyperparameters 1, ψ and π need no density.
"""

import numpy as np

from bbmf.model.factors import Factors


class NumpySampler:
    def __init__(self, X: np.ndarray, start: Factors) -> None:
        self.random = np.random.default_rng(1)
        self.ones, self.zeros = (X == 1).astype(np.float32), (X == 0).astype(np.float32)
        self.seen = np.array([self.ones.sum(), self.zeros.sum()])
        self.W, self.H = start.W.T.astype(np.float32), start.H.astype(np.float32)
        self.layers = self.W.T @ self.H
        self.psi = np.ones(X.shape[1], bool)
        self.p11, self.p10 = 0.8, 0.1

    def sweep(self) -> None:
        random = self.random
        worth = self.ones * np.float32(np.log(self.p11 / self.p10))
        worth += self.zeros * np.float32(np.log((1 - self.p11) / (1 - self.p10)))
        self._update(self.W, self.H, self.layers, worth)
        in_slab = np.count_nonzero(self.psi)
        pi = random.beta(1 + in_slab, 1 + len(self.psi) - in_slab)
        self.psi = random.random(len(self.psi)) < pi
        self._update(self.H, self.W, self.layers.T, worth.T)
        Z = np.minimum(self.layers, 1)
        covered = np.array([np.vdot(Z, self.ones), np.vdot(Z, self.zeros)])
        p11, p10 = random.beta(*(1 + covered)), random.beta(*(1 + self.seen - covered))
        if p11 > p10:
            self.p11, self.p10 = p11, p10

    def _update(
        self, own: np.ndarray, other: np.ndarray, layers: np.ndarray, worth: np.ndarray
    ) -> None:
        """Each unit's probability, then its entry in each factor."""
        held = own.sum(axis=0)
        probability = self.random.beta(1 + held, 1 + len(own) - held)
        needed = self.random.logistic(size=own.shape) - np.log(probability / (1 - probability))
        for factor, members in enumerate(other):
            alone = layers == own[factor][:, None]
            drawn = (worth * alone) @ members > needed[factor]
            layers += (drawn - own[factor])[:, None] * members
            own[factor] = drawn
