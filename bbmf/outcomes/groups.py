"""The common combinations of factors, as groups that do not overlap."""

import pandas as pd

MOST_GROUPS = 6
FEWEST_SAMPLES = 10
SMALLEST_SHARE = 0.02
NO_FACTOR, OTHER = "none", "other"


def factor_groups(W: pd.DataFrame) -> pd.Series:
    """Each sample's group, such as `F1+F3`, as a categorical with the largest group first."""
    names = ["+".join(W.columns[row]) or NO_FACTOR for row in W.to_numpy() == 1]
    combinations = pd.Series(names, W.index, name="group")
    sizes = combinations.value_counts().sort_index().sort_values(ascending=False, kind="stable")
    common = sizes.index[sizes >= max(FEWEST_SAMPLES, SMALLEST_SHARE * len(W))][:MOST_GROUPS]
    groups = combinations.where(combinations.isin(common), OTHER)
    return groups.astype(pd.CategoricalDtype([*common, OTHER]))
