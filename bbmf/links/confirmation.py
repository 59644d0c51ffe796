"""Whether given factors hold in some samples: a second cohort, a stratum, or within groups."""

import numpy as np
import pandas as pd

from bbmf.dataset.dataset import Dataset
from bbmf.links.excess import excess
from bbmf.links.pairs import find_links
from bbmf.links.sets import linkage
from bbmf.model import thresholds
from bbmf.model.thresholds import LARGEST_P

TOO_FEW = "not tested: too few samples to show it"


def evidence(
    H: pd.DataFrame, new: Dataset, seed: int, cores: pd.DataFrame | None = None
) -> pd.DataFrame:
    """Each factor's `excess` and `linkage` in the cells of `new`, which has the same features.

    Its core is tested, or all of it if the new cohort did not measure two chromosomes of one.
    """
    is_measured = new.X.notna().any().to_numpy()  # a gain does not stand for an unmeasured loss
    measured = H.to_numpy(bool) & is_measured
    is_covered = 2 * measured.sum(axis=1) >= H.sum(axis=1)
    core = measured if cores is None else cores.to_numpy(bool) & is_measured
    tested = np.where(new.chromosomes.spanned(core)[:, None], core, measured)
    tested = tested[:, new.columns] & is_covered.to_numpy()[:, None]
    links = find_links(new, wanted=tested.any(axis=0))
    found = [linkage(links, held) for held in tested[:, links.tested]]
    link_z, link_p, link_tail_z = np.reshape(found, (-1, 3)).T
    table = excess(new, H[is_covered], seed).reindex(H.index)
    obstacles = {
        "not tested: most of its features were not measured": ~is_covered,
        "not tested: it lies on one chromosome": table["p"].isna(),
        TOO_FEW: np.full(len(H), new.patient_count < thresholds.FEWEST_TO_TEST),
    }
    return table.assign(
        features=H.sum(axis=1),
        shared_features=measured.sum(axis=1),
        link_z=link_z,
        link_p=link_p,
        link_tail_z=link_tail_z,
        has_strong_links=link_z >= thresholds.LEAST_CORRELATION * np.sqrt(links.patients),
        has_large_excess=table["excess"] >= thresholds.LEAST_EXCESS,
        obstacle=np.select(list(obstacles.values()), list(obstacles), ""),
    )


def verdicts(
    H: pd.DataFrame, new: Dataset, seed: int, cores: pd.DataFrame | None = None
) -> pd.DataFrame:
    """Whether each factor replicates, by its `evidence`."""
    found = evidence(H, new, seed, cores)
    is_linked = (found["link_p"] <= LARGEST_P) & found["has_strong_links"]
    # In a quiet cohort a pattern is most of the burden, which leaves its links little to show.
    is_linked |= (found["p"] <= LARGEST_P) & found["has_large_excess"]
    reason = np.select(
        [is_linked, found["obstacle"] != "", np.fmin(found["link_p"], found["p"]) <= LARGEST_P],
        ["linked beyond burden", found["obstacle"], "too weak a link beyond burden"],
        "no clear link beyond burden",
    )
    table = found[["correlation", "shuffled", "excess", "p", "features", "shared_features"]]
    return table.assign(replicates=is_linked, reason=reason, **found[["link_z", "link_p"]])


def second_verdicts(
    H: pd.DataFrame,
    cores: pd.DataFrame,
    prevalences: pd.Series,
    first: Dataset,
    new: Dataset,
    seed: int,
) -> pd.DataFrame:
    """The `verdicts`, with no failure where the first cohort says that the new one is too small."""
    found, root = verdicts(H, new, seed, cores), np.sqrt(new.patient_count)
    fails = answers(found) == "no"
    is_small = prevalences * new.patient_count < thresholds.CARRIERS_TO_TEST
    if fails.any() and thresholds.WEAKEST_TO_TEST * root < thresholds.Z_TO_TEST:
        before = evidence(H, first, seed, cores)
        sizes = np.fmax(before["link_z"] / np.sqrt(first.patient_count), before["excess"])
        is_small |= np.fmax(sizes, thresholds.WEAKEST_TO_TEST) * root < thresholds.Z_TO_TEST
    found.loc[fails & is_small, "reason"] = TOO_FEW
    return found.assign(tested=answers(found) != "not tested")


def answers(found: pd.DataFrame) -> pd.Series:
    """`yes`, `no` or `not tested`, for each of the `verdicts`."""
    words = found["replicates"].map({True: "yes", False: "no"}).astype(str)
    return words.mask(found["reason"].astype(str).str.startswith("not tested"), "not tested")
