"""The common combinations of factors, as groups that do not overlap."""

import pandas as pd

MOST_GROUPS = 6
FEWEST_SAMPLES = 10
SMALLEST_SHARE = 0.02
NO_FACTOR, UNDETERMINED, OTHER = "none", "undetermined", "other"


def factor_groups(calls: pd.DataFrame) -> pd.Series:
    """Each sample's group, such as `F1+F3`, as a categorical with the largest group first."""
    names = ["+".join(calls.columns[row]) for row in calls.to_numpy() == 1]
    without = calls.isna().any(axis=1).map({True: UNDETERMINED, False: NO_FACTOR})
    combinations = pd.Series(names, calls.index, name="group").where(lambda own: own != "", without)
    sizes = combinations.value_counts().sort_index().sort_values(ascending=False, kind="stable")
    common = sizes.index[sizes >= max(FEWEST_SAMPLES, SMALLEST_SHARE * len(calls))][:MOST_GROUPS]
    groups = combinations.where(combinations.isin(common), OTHER)
    return groups.astype(pd.CategoricalDtype([*common, OTHER]))
