"""What `rank="auto"` has settled about each factor before the chains run."""

from typing import NamedTuple

import numpy as np


class Outline(NamedTuple):
    """The chains sample the H that lie within it.

    Without its limits, a factor with modest evidence would soon be put to another use, such as a
    handful of tumours that happen to look alike.
    """

    guess: np.ndarray  # [factor, feature], like the next two: where each chain starts
    core: np.ndarray  # what every draw holds
    allowed: np.ndarray  # what any draw may hold
    graded: np.ndarray  # [feature]: those that a factor only makes likelier
