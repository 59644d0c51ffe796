"""How often each factor's carriers, and the other samples, really show each feature."""

import numpy as np
import pandas as pd


def frequencies(events: pd.DataFrame, W: pd.DataFrame, H: pd.DataFrame) -> pd.DataFrame:
    """A row for each factor and feature. Shares are of the samples in which it is known."""
    ones, measured = events.to_numpy() == 1, events.notna().to_numpy()
    names = pd.MultiIndex.from_product([H.index, H.columns.map(str)], names=["factor", "feature"])
    table = names.to_frame(index=False).assign(held=H.to_numpy().ravel())
    for name, value in (("carriers", 1), ("others", 0)):
        group = (W.to_numpy() == value).T.astype(np.float32)
        shown, size = (group @ ones).ravel(), (group @ measured).ravel().astype(int)
        table[name] = shown / np.where(size > 0, size, np.nan)
        table[f"{name}_measured"] = size
    return table
