"""Whether given factors hold in some samples: a second cohort, a stratum, or within groups."""

import numpy as np
import pandas as pd

from bbmf.dataset.dataset import Dataset
from bbmf.links.excess import excess
from bbmf.links.pairs import find_links
from bbmf.links.sets import linkage
from bbmf.model.thresholds import FEWEST_TO_TEST, LARGEST_P, LEAST_CORRELATION, LEAST_EXCESS

TOO_FEW = "not tested: too few samples to show it"


def verdicts(
    H: pd.DataFrame, new: Dataset, seed: int, cores: pd.DataFrame | None = None
) -> pd.DataFrame:
    """Whether each factor replicates in the cells of `new`, which has the same features.

    Its core is tested, or all of it if the new cohort did not measure two chromosomes of one.
    """
    is_measured = new.events.notna().any().to_numpy()
    measured = H.to_numpy(bool) & is_measured
    is_covered = 2 * measured.sum(axis=1) >= H.sum(axis=1)
    core = measured if cores is None else cores.to_numpy(bool) & is_measured
    tested = np.where(new.chromosomes.spanned(core)[:, None], core, measured)
    tested = tested[:, new.columns] & is_covered.to_numpy()[:, None]
    links = find_links(new, wanted=tested.any(axis=0))
    found = [linkage(links, held) for held in tested[:, links.tested]]
    z, p = np.reshape(found, (-1, 2)).T
    table = excess(new, H[is_covered], seed).reindex(H.index)
    is_linked = (p <= LARGEST_P) & (z >= LEAST_CORRELATION * np.sqrt(links.patients))
    # In a quiet cohort a pattern is most of the burden, which leaves its links little to show.
    is_linked |= ((table["p"] <= LARGEST_P) & (table["excess"] >= LEAST_EXCESS)).to_numpy()
    reasons = {
        "linked beyond burden": is_linked,
        "not tested: most of its features were not measured": ~is_covered,
        "not tested: it lies on one chromosome": table["p"].isna(),
        TOO_FEW: np.full(len(H), new.patient_count < FEWEST_TO_TEST),
        "too weak a link beyond burden": np.fmin(p, table["p"]) <= LARGEST_P,
    }
    return table.assign(
        features=H.sum(axis=1),
        shared_features=measured.sum(axis=1),
        replicates=is_linked,
        reason=np.select(list(reasons.values()), list(reasons), "no clear link beyond burden"),
        link_z=z,
        link_p=p,
    )


def answers(found: pd.DataFrame) -> pd.Series:
    """`yes`, `no` or `not tested`, for each of the `verdicts`."""
    words = found["replicates"].map({True: "yes", False: "no"}).astype(str)
    return words.mask(found["reason"].astype(str).str.startswith("not tested"), "not tested")
