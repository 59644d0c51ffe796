"""The numbers that the paper prints. Each comes from one simulated data set."""

from bbmf.paper.scores import Scores

METHODS = ("Asso", "GreConD+", "BBMF")

TABLE_1 = {
    (1, "Asso"): Scores(0.910, 0.830, 0.767, 0.095),
    (1, "BBMF"): Scores(0.960, 0.928, 0.903, 0.039),
    (1, "GreConD+"): Scores(0.995, 0.546, 0.542, 0.166),
    (2, "Asso"): Scores(0.968, 0.910, 0.887, 0.037),
    (2, "BBMF"): Scores(0.984, 0.952, 0.940, 0.019),
    (2, "GreConD+"): Scores(0.999, 0.857, 0.839, 0.050),
}

# The cells where the reconstruction minus the truth is −1, 0 and +1.
TABLE_2 = {
    (1, "BBMF"): (29, 2960, 91),
    (1, "Asso"): (90, 2786, 204),
    (1, "GreConD+"): (499, 2569, 12),
    (2, "BBMF"): (17, 2675, 36),
    (2, "Asso"): (32, 2627, 69),
    (2, "GreConD+"): (134, 2592, 2),
}

HYPERDIPLOID_ARMS = tuple(
    f"{number}{arm}" for number in (3, 5, 7, 9, 11, 15, 19, 21) for arm in "pq"
)
