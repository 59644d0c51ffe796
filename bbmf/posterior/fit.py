"""What a fit returns."""

from dataclasses import dataclass
from functools import cached_property, partial
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd

from bbmf.base.prose import counted
from bbmf.dataset.dataset import Dataset
from bbmf.links.sets import link_z
from bbmf.model.factors import Factors
from bbmf.posterior import storage
from bbmf.posterior.draws import FitDraws
from bbmf.posterior.frequencies import frequencies
from bbmf.posterior.transitions import transitions

NAMES_SHOWN = 20


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fit:
    """A Boolean factorization with its uncertainty, from `bbmf.fit` or `bbmf.load`.

    `W`, `H` and `Z = W ∘ H` are the point estimate, and the `*_probability` tables posterior means.
    A sample or feature that was never observed is NaN in all of them. docs/model.md describes the
    other tables.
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
    def frequencies(self) -> pd.DataFrame:
        """For each factor and feature, the share of its carriers and of the others that show it."""
        table = frequencies(self.dataset.events, self.W, self.H)
        core, support = (matrix.to_numpy().ravel() for matrix in (self.H_core, self.H_support))
        linked = self.H_core.where((self.H_core == 1).any(axis=1), self.H, axis=0)
        z = link_z(self.links, linked, self.dataset.chromosomes.numbers)
        return table.assign(core=core == 1, support=support, link_z=z.ravel())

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
            for row in self._factor_rows(f"{{}} of {self.dataset.unit}", "support {}")
        ]
        return "\n".join([self._headline(), *rows, *self.summary["advice"]])

    def _repr_html_(self) -> str:
        headings = ["factor", f"{self.dataset.unit} (95% interval)", "support", "features"]
        table = pd.DataFrame(self._factor_rows("{}", "{}"), columns=headings)
        advice = "".join(f"<p>{escape(line)}</p>" for line in self.summary["advice"])
        with pd.option_context("display.max_colwidth", None):
            return f"<p><b>{escape(self._headline())}</b></p>{table.to_html(index=False)}{advice}"

    def _headline(self) -> str:
        summary = self.summary
        found = summary["effective_rank"]
        samples = "synthetic sample" if summary.get("synthetic") else "sample"
        return (
            f"{counted(found, 'factor') if found else 'No factors'} in "
            f"{counted(summary['samples'], samples)} × {counted(summary['features'], 'feature')} "
            f"({summary['model']} model, rank {summary['rank']}): "
            f"{'converged' if summary['converged'] else 'NOT converged'}"
        )

    def _factor_rows(self, share_form: str, support_form: str) -> list[list[str]]:
        rows = []
        for factor in self.factors.loc[filled_factors(self)].itertuples():
            held = [str(name) for name in self.H.columns[self.H.loc[factor.Index] == 1]]
            more = [f"and {len(held) - NAMES_SHOWN:,} more"] if len(held) > NAMES_SHOWN else []
            interval = f"{factor.prevalence_low:.0%}–{factor.prevalence_high:.0%}"
            share = share_form.format(f"{factor.prevalence:.0%} ({interval})")
            verdict = "reliable" if factor.reliable else "tentative"
            support = f"{factor.support:.2f}, {verdict}" if pd.notna(factor.support) else "untested"
            rows.append(
                [
                    factor.Index,
                    share,
                    support_form.format(support),
                    " ".join(held[:NAMES_SHOWN] + more),
                ]
            )
        return rows


def filled_factors(fit: Fit) -> pd.Index:
    """The factors that hold a sample and a feature."""
    return fit.H.index[Factors(fit.W.to_numpy() == 1, fit.H.to_numpy() == 1).filled]


def load(folder: Path | str) -> Fit:
    """Open a fit that `Fit.save`, `bbmf fit` or `bbmf run` wrote.

    Raises:
        InputError: if the fit is missing, damaged, or from a newer format.
    """
    return Fit(**storage.read_fit(Path(folder)))
