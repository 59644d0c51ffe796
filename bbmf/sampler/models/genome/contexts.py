"""Which of its feature's rates a cell has, given Z and the locus before it on the chromosome.

An event that spans two loci is one event, so a cell's rate depends on what the previous locus
shows. But an event that a factor explains says nothing of a neighbour that no factor covers: a
factor must hold both arms to explain a trisomy, and H keeps its plain meaning.

A graded feature is the exception. Its factor only makes an event likelier, and so explains none.
"""

import numpy as np

from bbmf.dataset.data import Data

# What the previous locus shows. The first locus of a chromosome counts as following a normal one.
NORMAL, SAME, OPPOSITE, UNKNOWN = range(4)
# A feature's rates. The first four are of cells that no factor covers.
BACKGROUND, CONTINUED, OPPOSED, UNGUIDED, HELD, HELD_CONTINUED, HELD_SKIPPED = range(7)
RATES, HELD_OPPOSED = 7, HELD_SKIPPED  # a graded feature has the one in place of the other
# A feature's grade, and the table of a crisp one that follows a graded one.
CRISP, GRADED, AFTER_GRADED = range(3)

# RATE[table, context, whether the cell is covered, whether the previous one of its kind is]
RATE = np.empty((3, 4, 2, 2), np.uint8)
RATE[CRISP, NORMAL] = [BACKGROUND, BACKGROUND], [HELD, HELD_SKIPPED]
RATE[CRISP, SAME] = [CONTINUED, BACKGROUND], [HELD_CONTINUED, HELD_CONTINUED]
RATE[CRISP, OPPOSITE] = [OPPOSED, OPPOSED], [HELD, HELD_SKIPPED]
RATE[CRISP, UNKNOWN] = [UNGUIDED, UNGUIDED], [HELD, HELD]
RATE[GRADED, NORMAL] = [BACKGROUND], [HELD]
RATE[GRADED, SAME] = [CONTINUED], [HELD_CONTINUED]
RATE[GRADED, OPPOSITE] = [OPPOSED], [HELD_OPPOSED]
RATE[GRADED, UNKNOWN] = [UNGUIDED], [HELD]
RATE[AFTER_GRADED] = RATE[CRISP, ..., :1]
# A cell's code is 4·context + what it shows: a zero, or a one that is followed by one of these.
ONE_THEN_ZERO, ONE_THEN_ONE, ONE_THEN_UNKNOWN = 1, 2, 3
# Its case is 2·rate + X. A missing cell has the last code and the last case.
CODES, CASES = 17, 2 * RATES + 1
CASE = np.full((3, CODES, 2, 2), CASES - 1, np.uint8)
CASE[:, :-1] = 2 * RATE.repeat(4, axis=1) + np.tile([0, 1, 1, 1], 4)[:, None, None]


def tables(grades: np.ndarray, previous: np.ndarray) -> np.ndarray:
    """Each feature's table in RATE and CASE."""
    follows_graded = (previous >= 0) & (grades[previous] == GRADED)
    return np.where(follows_graded & (grades == CRISP), AFTER_GRADED, grades)


def contexts(data: Data) -> np.ndarray:
    before, rival = data.previous, data.rivals[data.previous]
    found = np.where(data.zeros[:, before], np.uint8(NORMAL), np.uint8(UNKNOWN))
    found[data.ones[:, rival] & (rival >= 0)] = OPPOSITE
    found[data.ones[:, before]] = SAME
    found[:, before < 0] = NORMAL
    return found


def followers(data: Data) -> np.ndarray:
    """For each feature, the one whose previous it is, or -1."""
    found = np.full(len(data.previous) + 1, -1)
    found[data.previous] = np.arange(len(data.previous))
    return found[:-1]


def codes(data: Data) -> np.ndarray:
    observed, after = data.ones | data.zeros, followers(data)
    is_known = observed[:, after] & (after >= 0)
    ones = np.where(is_known, data.ones[:, after] + np.uint8(ONE_THEN_ZERO), ONE_THEN_UNKNOWN)
    return np.where(observed, 4 * contexts(data) + data.ones * ones, CODES - 1)


def depths(data: Data) -> np.ndarray:
    """How many loci come before each feature on its chromosome."""
    found, before = 1 * (data.previous >= 0), data.previous
    while (before >= 0).any():  # each round looks twice as far back
        found = found + np.where(before >= 0, found[before], 0)
        before = np.where(before >= 0, before[before], -1)
    return found
