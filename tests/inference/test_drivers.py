"""What the model makes of mutations beside arms, in synthetic cohorts."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

import bbmf
from bbmf.dataset.genes import drivers

pytestmark = pytest.mark.slow


def test_neither_hypermutation_nor_a_gene_with_its_arm_is_a_factor_but_a_genotype_is():
    random, size = np.random.default_rng(1), 400
    arms = [f"{number}{side}_loss" for number in range(1, 21) for side in "pq"]
    genes = [f"{gene}_mut" for gene in dict.fromkeys(["KEAP1", "STK11", *drivers().index[:28]])]
    load = np.where(random.random(size) < 0.2, 3, 0)[:, None]
    chances = np.hstack([np.full((size, len(arms)), 0.08), expit(load + np.full(len(genes), -3))])
    X = pd.DataFrame(random.random(chances.shape) < chances, columns=arms + genes)
    genotype = ["3q_loss", "KEAP1_mut", "STK11_mut"]
    for together in (["17p_loss", "TP53_mut"], genotype):
        carriers = random.random((size, 1)) < 0.25
        X[together] |= carriers & (random.random((size, len(together))) < 0.9)
    fit = bbmf.fit(X, "auto", refits=8)
    assert [list(X.columns[row == 1]) for row in fit.H.to_numpy()] == [genotype]
    assert fit.factors["reliable"].all()
    pairs = set(zip(fit.links["feature"], fit.links["other"], strict=True))
    assert ("KEAP1_mut", "STK11_mut") in pairs and ("17p_loss", "TP53_mut") not in pairs
