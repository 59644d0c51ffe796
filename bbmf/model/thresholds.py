"""Every threshold that decides a verdict on a fit, a factor or a new sample, with its reason."""

# Whether two factors are the same: the Jaccard index at which they share more than they differ in.
SAME_FACTOR = 0.5
# Above this one, `rank="auto"` takes a factor for a variant of an earlier one.
VARIANT = 1 / 3
# Likewise if it and a graded one share half of the smaller, and this many features or all of it.
FEWEST_NESTED = 3
# From this one, an entry of a rebuilt atlas keeps a name that was given to an earlier core.
SAME_NAME = 0.75
# `rank="auto"` counts a factor that most refits find.
RECURRENT = 0.5
# It is crisp if they find almost exactly it: this is their median Jaccard index with it.
CRISP = 0.8
# A graded programme holds the features whose rate it moves by this share of its leading ones'.
MAIN_FEATURE = 0.4
# One that moves even those by less is a handful of odd tumours, or an echo of a stronger one. The
# bar falls between these two sizes of cohort, as a handful is then a smaller share.
SMALLEST_SHIFTS, AT_PATIENTS = (0.1, 0.05), (1000, 2000)
# What else any other factor may hold: what this share of refits give it.
PERIPHERY_SUPPORT = 0.25

# Whether a factor is reliable: its core is a discovery at FALSE_DISCOVERY_RATE, below. The first
# needs more, so that both this rule and the next fool no more cohorts without a pattern than that.
FIRST_CORE_P = 0.03
# That rule has little power for a pattern of a few arms in a small cohort. Such a factor passes
# if nearly all refits find it or its core, and the core is linked at the usual one-sided 5%.
RELIABLE_SUPPORT, RELIABLE_SCORE = 0.8, 1.64
# An event with this share of its variance explained by burden is too much of it to be tested.
ALL_OF_BURDEN = 0.8
# Fewer refits cannot show that anything recurs, and fewer carriers cannot account for a link.
FEWEST_REFITS, FEWEST_CARRIERS = 3, 5
# Whether one more feature belongs to a core: its z with all of the core's other chromosomes. One
# that lies beside a feature of the core was no free choice, and needs less.
CORE_FEATURE_Z, CORE_NEIGHBOUR_Z = 3.0, 2.0

# Whether chains are in one mode. Two or three arms of a large factor may come and go within it.
AGREEMENT_NEEDED = 0.75
# Whether they have mixed: enough for means and 95% intervals to about two digits.
HIGHEST_RHAT, LOWEST_ESS = 1.05, 100
# Failing that, whether they agree on a reliable factor: its stability, and the coefficient of
# variation in the number of its carriers.
LOWEST_STABILITY, WIDEST_SPREAD = 0.7, 0.25
# The rise from one half of a trace to the other, in standard deviations. A steady climb has 1.7.
STEEPEST_CLIMB = 1.3

# Whether a factor replicates. No account of burden is exact, and a large cohort would make any
# remainder significant, so its excess must be of some size too. Or else its links must be as clear
# as one pair with this correlation would be.
LARGEST_P, LEAST_CORRELATION, LEAST_EXCESS = 0.01, 0.05, 0.1
# A failure counts only among this many patients. In a second cohort it also needs this many
# expected carriers, and this expected z, which passes four times in five. That z is from the first
# cohort's correlation, taken as at least this, so that 252 patients are enough for any factor.
FEWEST_TO_TEST, CARRIERS_TO_TEST, Z_TO_TEST, WEAKEST_TO_TEST = 30, 10, 3.17, 0.2
# Whether an entry of the atlas that was not found is absent: the usual power of a study.
CHANCE_TO_TELL = 0.8
# Whether a sample's own genome shows a factor, or its absence: the likelihood ratio that is
# conventionally worth a mention.
TELLING_RATIO = 3.0
# Whether an event is merely common in a stratum: this share of it has the event outside any factor.
MERELY_COMMON = 0.2
# Whether a new sample is unlike the cohort. Together, these flag about 4% of its own kind.
LEAST_AS_DISTANT, LEAST_AS_ALTERED = 0.035, 0.005
# Whether a place is a recurrent peak: fewer tumours could be a coincidence of two wild genomes.
FEWEST_WITH_PEAK = 3
# Whether two events are linked, a peak recurs, an entry of the atlas is present, or a factor goes
# with an annotation: the field's convention.
FALSE_DISCOVERY_RATE = 0.05
