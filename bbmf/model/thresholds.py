"""Every threshold that decides a verdict on a fit, a factor or a new sample, with its reason."""

# Whether two factors are the same: the Jaccard index at which they share more than they differ in.
SAME_FACTOR = 0.5
# `rank="auto"` counts a factor that most refits find.
RECURRENT = 0.5
# A factor of two or three arms is easily half matched, so a reliable one needs close matches too.
RELIABLE_SUPPORT, RELIABLE_SIMILARITY = 0.8, 0.7

# Whether chains are in one mode. Two or three arms of a large factor may come and go within it.
AGREEMENT_NEEDED = 0.75
# Whether they have mixed: enough for means and 95% intervals to about two digits.
HIGHEST_RHAT, LOWEST_ESS = 1.05, 100
# Failing that, whether they agree on a reliable factor: its stability, as close as a reliable
# match, and the coefficient of variation in the number of its carriers.
LOWEST_STABILITY, WIDEST_SPREAD = 0.7, 0.25
# The rise from one half of a trace to the other, in standard deviations. A steady climb has 1.7.
STEEPEST_CLIMB = 1.3

# Whether a factor replicates. No account of burden is exact, and a large cohort would make any
# remainder significant, so the excess must be of some size too.
LARGEST_P, LEAST_EXCESS = 0.01, 0.1
# Whether a new sample is unlike the cohort. Together, these flag about 4% of its own kind.
LEAST_AS_DISTANT, LEAST_AS_ALTERED = 0.035, 0.005
# Whether a factor goes with an annotation or with survival: the field's convention.
FALSE_DISCOVERY_RATE = 0.05
