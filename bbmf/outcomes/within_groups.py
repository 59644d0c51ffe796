"""Whether a reliable factor is more than a difference between the groups of an annotation."""

import pandas as pd

from bbmf.dataset.dataset import Dataset
from bbmf.links.confirmation import answers, verdicts
from bbmf.posterior.fit import Fit

COLUMNS = ["factor", "column", "groups", "link_z", "link_p", "excess", "holds"]


def within_groups(fit: Fit, discoveries: pd.DataFrame, values: pd.DataFrame) -> pd.DataFrame:
    """Each such factor, tested with the groups that it goes with most as strata.

    A fit with strata of its own has no rows.
    """
    is_reliable = fit.factors["reliable"] & (not fit.dataset.is_stratified)
    grouped = discoveries.dropna(subset="level").drop_duplicates("factor")
    grouped = grouped[grouped["factor"].isin(fit.factors.index[is_reliable])]
    tables = []
    for column, factors in grouped.groupby("column")["factor"]:
        groups = values[column].reindex(fit.X.index).dropna().astype(str)
        samples = fit.samples.loc[groups.index].assign(stratum=groups)
        dataset = Dataset(fit.X.loc[groups.index], fit.features, samples)
        H, cores = (table.loc[factors] == 1 for table in (fit.H, fit.H_core))
        found = verdicts(H, dataset, fit.summary["seed"], cores)
        tables.append(found.assign(column=column, groups=groups.nunique(), holds=answers(found)))
    if not tables:
        return pd.DataFrame(columns=COLUMNS)
    table = pd.concat(tables)
    return table.loc[fit.H.index.intersection(table.index)].reset_index(names="factor")[COLUMNS]
