"""Choose a bounded number of things, from first to last."""

import numpy as np


def evenly_spaced(count: int, most: int) -> np.ndarray:
    """At most `most` positions among `count`."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)
