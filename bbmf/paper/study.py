"""One of the paper's three data sets, with what each method made of it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from bbmf.base.files import read_table
from bbmf.model.alignment import align, aligned_jaccard, best_order, jaccard, pad
from bbmf.model.factors import Factors
from bbmf.paper import bicliques
from bbmf.paper.experiments import METHODS, POSTERIOR_MEAN
from bbmf.paper.measures import fit_factors, measure, measure_posterior_mean
from bbmf.posterior.fit import Fit, load
from bbmf.posterior.storage import load_factors


@dataclass(frozen=True)
class Study:
    """`name` says what the data are, and so whether they are synthetic.

    `files` has the path of the `matrix`, and as needed of the `truth`, of one file of the `fit`,
    and of each other method's factors under the method's name. Each is read when it is first used.
    """

    name: str
    files: Mapping[str, Path | str]

    @cached_property
    def X(self) -> pd.DataFrame:
        return read_table(self.files["matrix"])

    @cached_property
    def truth(self) -> Factors:
        return load_factors(Path(self.files["truth"]))

    @cached_property
    def fit(self) -> Fit:
        return load(Path(self.files["fit"]).parent)

    def estimate(self, method: str) -> Factors:
        if method == "BBMF":
            return fit_factors(self.fit)
        return load_factors(Path(self.files[method]))

    def graded_reconstruction(self) -> np.ndarray:
        """The ordinary product of BMF's real-valued factors."""
        W, H = self.estimate("BMF")
        return W @ H

    def aligned_H(self, method: str) -> np.ndarray:
        return align(self.truth.H, self.estimate(method).H)

    def similarity(self, method: str) -> np.ndarray:
        return aligned_jaccard(self.truth.H, self.estimate(method).H)

    def difference(self, method: str) -> np.ndarray:
        """The reconstruction minus the truth."""
        return self.estimate(method).Z.astype(int) - self.truth.Z

    def bicliques(self) -> list[bicliques.Biclique]:
        """BBMF's, in the order of the true factors that they match, if there is a truth."""
        found = bicliques.from_factors(self.fit.W, self.fit.H)
        if "truth" not in self.files:
            return found
        order = best_order(jaccard(pad(self.truth.H, len(found)), self.estimate("BBMF").H))
        return [found[index] for index in order]

    def measures(self) -> pd.DataFrame:
        """A row for each method, and one for BBMF's posterior mean."""
        rows = {method: measure(self.truth, self.estimate(method)) for method in METHODS}
        rows[POSTERIOR_MEAN] = measure_posterior_mean(self.truth, self.fit.Z_probability.to_numpy())
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("method").reset_index()
