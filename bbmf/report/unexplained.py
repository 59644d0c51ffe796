"""What a fit's factors miss, and which of them mean something other than a pattern."""

from statistics import NormalDist

import numpy as np
import pandas as pd

from bbmf.dataset.features import whole_arms
from bbmf.posterior.fit import Fit

# Shares of the samples: those with one event, those with an isochromosome, and a pair's excess.
COMMON, COMMON_ISOCHROMOSOME, NOTABLE_EXCESS = 0.15, 0.05, 0.03
FEWEST_SAMPLES = 5
FAMILY_WISE_ERROR = 0.05
FEWEST_CHROMOSOMES_OF_A_GENOME = 12
# In copies, and as a share of a typical carrier's loci.
PLOIDY_SHIFT, BASELINE_SHARE = 0.5, 2 / 3


def events(fit: Fit) -> pd.Series:
    """The share of samples with each common event that lies mostly outside the factors."""
    seen, outside = fit.X.sum(), (fit.X * (fit.Z != 1)).sum()
    return _common(fit, outside[2 * outside > seen], COMMON)


def isochromosomes(fit: Fit) -> pd.Series:
    """By its gained arm, the share of samples with each common one that no factor holds whole."""
    X, Z, counts = fit.X == 1, fit.Z == 1, {}
    for arm, gain, loss in opposed_arms(fit.features):
        both = X[gain] & X[loss]
        # Two common events often meet by accident.
        if both.mean() > X[gain].mean() * X[loss].mean():
            counts[arm] = (both & ~(Z[gain] & Z[loss])).sum()
    return _common(fit, pd.Series(counts, dtype=float), COMMON_ISOCHROMOSOME)


def opposed_arms(features: pd.DataFrame) -> list[tuple[str, object, object]]:
    """Each arm with its gain and the other arm's loss, which an isochromosome of it would show."""
    arms = features.assign(whole=whole_arms(features), name=features.index).query("whole != ''")
    gains, losses = (arms[arms["kind"] == kind] for kind in ("gain", "loss"))
    pairs = gains.merge(losses, on="chromosome").query("arm_x != arm_y")
    return list(zip(pairs["whole_x"], pairs["name_x"], pairs["name_y"], strict=True))


def linked_pairs(fit: Fit) -> pd.DataFrame:
    """The rows of `pair_check` that the model clearly misses, the worst of each two chromosomes.

    Features of one chromosome are left out. Bonferroni's bound allows for the number of pairs.
    """
    names, chromosomes = fit.X.columns.map(str), fit.dataset.chromosomes
    ends = np.array([names.get_indexer(fit.pair_check[end]) for end in ("feature_a", "feature_b")])
    first, second = np.sort(chromosomes.numbers[ends], axis=0)
    pairs = fit.pair_check.assign(first=first, second=second, more=fit.pair_check["z"] > 0)
    # Not `scipy.special.ndtri`, so that the page need not load SciPy.
    least_z = -NormalDist().inv_cdf(FAMILY_WISE_ERROR / 2 / max(len(pairs), 1))
    least_excess = max(FEWEST_SAMPLES, NOTABLE_EXCESS * len(fit.dataset.rows))
    is_clear = (pairs["z"].abs() > least_z) & (
        (pairs["observed"] - pairs["expected"]).abs() >= least_excess
    )
    return pairs[is_clear & chromosomes.are_apart(*ends)].drop_duplicates(
        ["first", "second", "more"]
    )


def genome_wide_kind(fit: Fit, factor: str) -> str | None:
    """`gain` or `loss`, if the factor holds that over most of the genome, and its carriers agree.

    They do if their ploidy departs that way from the others', or if that event is their baseline.
    """
    carries, ploidy = fit.W[factor] == 1, fit.samples["ploidy"].dropna()
    shift = ploidy[carries].median() - ploidy[~carries].median()
    measured = fit.features[fit.X.notna().any() & (fit.features["chromosome"] != "")]
    for kind, way in (("gain", 1), ("loss", -1)):
        loci = measured[measured["kind"] == kind]
        held, shown = loci[fit.H.loc[factor, loci.index] == 1], fit.X.loc[carries, loci.index]
        if (
            2 * len(held) > len(loci)
            and held["chromosome"].nunique() >= FEWEST_CHROMOSOMES_OF_A_GENOME
            and (way * shift >= PLOIDY_SHIFT or shown.mean(axis=1).median() >= BASELINE_SHARE)
        ):
            return kind
    return None


def _common(fit: Fit, counts: pd.Series, least_share: float) -> pd.Series:
    samples = len(fit.dataset.rows)
    common = counts[counts >= max(FEWEST_SAMPLES, least_share * samples)]
    return common.sort_values(ascending=False, kind="stable") / samples
