"""What a fit returns."""

from dataclasses import dataclass
from functools import cached_property, partial
from html import escape
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bbmf.base.prose import counted
from bbmf.dataset.dataset import Dataset
from bbmf.links.sets import link_z
from bbmf.model.factors import Factors
from bbmf.posterior import storage
from bbmf.posterior.carriers import call_carriers
from bbmf.posterior.draws import FitDraws
from bbmf.posterior.frequencies import frequencies
from bbmf.posterior.strata import stratum_events
from bbmf.posterior.transitions import transitions

NAMES_SHOWN = 20


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fit:
    """A Boolean factorization with its uncertainty, from `bbmf.fit` or `bbmf.load`.

    `W`, `H` and `Z = W ∘ H` are the point estimate, and the `*_probability` tables posterior means.
    A sample or feature that was never observed is NaN in all of them. docs/results.md describes
    the other tables.
    """

    X: pd.DataFrame
    features: pd.DataFrame
    samples: pd.DataFrame
    W: pd.DataFrame
    H: pd.DataFrame
    Z: pd.DataFrame
    W_probability: pd.DataFrame
    H_probability: pd.DataFrame
    Z_probability: pd.DataFrame
    X_probability: pd.DataFrame
    # What `frequencies` gives as `core` and `support`, in the shape of H.
    H_core: pd.DataFrame
    H_support: pd.DataFrame
    factors: pd.DataFrame
    links: pd.DataFrame
    strata: pd.DataFrame
    noise: pd.DataFrame
    traces: pd.DataFrame
    pair_check: pd.DataFrame
    event_check: pd.DataFrame
    rank_curves: pd.DataFrame | None
    draws: FitDraws
    # Each chain's draws, those of chains in other modes included. Format 1 kept none.
    chains: tuple[FitDraws, ...]
    summary: dict[str, Any]

    @cached_property
    def dataset(self) -> Dataset:
        """`X`, `features` and `samples` as the rest of the package asks of them. Not public."""
        return Dataset(self.X, self.features, self.samples)

    @cached_property
    def carriers(self) -> pd.DataFrame:
        """1 or 0 for each sample and factor, or NaN where the sample's own genome cannot tell."""
        prevalences = self._prevalences()
        return call_carriers(self.dataset, self.H, cores(self), self.W_probability, prevalences)

    def _prevalences(self) -> np.ndarray:
        """For each sample, the chance of each factor before its genome is seen."""
        strata = self.dataset.samples["stratum"].to_numpy()
        return self.W_probability.groupby(strata).transform("mean").to_numpy()

    @cached_property
    def stratum_events(self) -> pd.DataFrame:
        """How common each event is in each stratum, in all and outside the factors."""
        return stratum_events(self.dataset, self.Z_probability)

    @cached_property
    def frequencies(self) -> pd.DataFrame:
        """For each factor and feature, the share of its carriers and of the others that show it."""
        table = frequencies(self.dataset.events, self.W, self.H)
        core, support = (matrix.to_numpy().ravel() for matrix in (self.H_core, self.H_support))
        z = link_z(self.links, cores(self), self.dataset.chromosomes.numbers)
        table = table.assign(core=core == 1, support=support, link_z=z.ravel())
        called = frequencies(self.dataset.events, self.carriers, self.H).iloc[:, 3:]
        return table.join(called.add_prefix("called_"))

    @cached_property
    def transitions(self) -> pd.DataFrame:
        """Each factor's probability of being kept and acquired. It has no rows without times."""
        return transitions(self.draws.packed, self.samples, self.W)

    def save(self, folder: Path | str) -> None:
        """Write the tables, and the file that `bbmf.load` reads. A failure changes nothing."""
        storage.write_fit(partial(getattr, self), Path(folder))

    def __repr__(self) -> str:
        rows = [
            "  ".join(row)
            for row in self._factor_rows(f"estimated in {{}} of {self.dataset.unit}", "support {}")
        ]
        return "\n".join([self._headline(), *rows, *self.summary["advice"]])

    def _repr_html_(self) -> str:
        estimate = f"estimated share of {self.dataset.unit} (95% interval)"
        headings = ["factor", "called", estimate, "support", "features"]
        table = pd.DataFrame(self._factor_rows("{}", "{}"), columns=headings)
        advice = "".join(f"<p>{escape(line)}</p>" for line in self.summary["advice"])
        with pd.option_context("display.max_colwidth", None):
            return f"<p><b>{escape(self._headline())}</b></p>{table.to_html(index=False)}{advice}"

    def _headline(self) -> str:
        summary = self.summary
        found = summary["effective_rank"]
        samples = "synthetic sample" if summary.get("synthetic") else "sample"
        strata = f", {self.strata['stratum'].nunique()} strata" if len(self.strata) else ""
        return (
            f"{counted(found, 'factor') if found else 'No factors'} in "
            f"{counted(summary['samples'], samples)} × {counted(summary['features'], 'feature')} "
            f"({summary['model']} model, rank {summary['rank']}{strata}): "
            f"{'converged' if summary['converged'] else 'NOT converged'}"
        )

    def _factor_rows(self, share_form: str, support_form: str) -> list[list[str]]:
        rows = []
        for factor in self.factors.loc[filled_factors(self)].itertuples():
            held = [str(name) for name in self.H.columns[self.H.loc[factor.Index] == 1]]
            more = [f"and {len(held) - NAMES_SHOWN:,} more"] if len(held) > NAMES_SHOWN else []
            more += [f"(atlas: {factor.atlas_entry})"] if factor.atlas_similarity else []
            interval = f"{factor.prevalence_low:.0%}–{factor.prevalence_high:.0%}"
            share = share_form.format(f"{factor.prevalence:.0%} ({interval})")
            verdict = "reliable" if factor.reliable else "tentative"
            support = f"{factor.support:.2f}, {verdict}" if pd.notna(factor.support) else "untested"
            rows.append(
                [
                    factor.Index,
                    carrier_count(self, factor.Index),
                    share,
                    support_form.format(support),
                    " ".join(held[:NAMES_SHOWN] + more),
                ]
            )
        return rows


def tentative_factors(fit: Fit) -> pd.Index:
    """The filled ones that were tested, and are not reliable."""
    factors = fit.factors.loc[filled_factors(fit)]
    return factors.index[factors["support"].notna() & ~factors["reliable"]]


def filled_factors(fit: Fit) -> pd.Index:
    """The factors that hold a sample and a feature."""
    return fit.H.index[Factors(fit.W.to_numpy() == 1, fit.H.to_numpy() == 1).filled]


def cores(fit: Fit) -> pd.DataFrame:
    """Each factor's core, or all of a factor that has none."""
    return fit.H_core.where((fit.H_core == 1).any(axis=1), fit.H, axis=0)


def carrier_count(fit: Fit, factor: str) -> str:
    calls = fit.carriers[factor].iloc[fit.dataset.rows]
    return f"{counted(int(calls.sum()), 'carrier')}, {calls.isna().sum():,} undetermined"


def explained(fit: Fit) -> pd.DataFrame:
    """Like Z, but from the factors that each sample is called a carrier of."""
    covered = (fit.carriers == 1).to_numpy(np.float32) @ (fit.H == 1).to_numpy(np.float32) > 0
    return pd.DataFrame(covered, *fit.X.axes)


def load(folder: Path | str) -> Fit:
    """Open a fit that `Fit.save`, `bbmf fit` or `bbmf run` wrote.

    Raises:
        InputError: if the fit is missing, damaged, or from a newer format.
    """
    return Fit(**storage.read_fit(Path(folder)))
