"""How long a chain runs, and how much of it is kept."""

from bbmf.kernels.packing import word_count
from bbmf.model.models import Model

BURN_IN_SECONDS, LONG_BURN_IN_SECONDS = 1.25, 60
BURN_IN_OF_OUTLINE, FEWEST_KEPT_IN_OUTLINE = 200, 600
DRAW_BYTES = 2_000_000
FEWEST_DRAWS, MOST_DRAWS = 100, 20_000


def sweep_cost(samples: int, features: int, rank: int, model: Model | type[Model]) -> float:
    """A rough price of one sweep, in seconds. It comes from a formula, so that runs repeat."""
    units, cells = samples + features, samples * features
    return 1e-9 * model.cost * (3000 + units * (15 + 3 * rank) + 0.1 * cells * rank)


def default_lengths(
    samples: int, features: int, rank: int, model: Model | type[Model]
) -> tuple[int, int]:
    """The sweeps of burn-in, and those kept after it.

    The search in the burn-in needs more rounds for more factors. A large matrix pins each factor
    down in fewer sweeps than a small one, and makes them dearer.
    """
    affordable = int(BURN_IN_SECONDS / sweep_cost(samples, features, rank, model))
    burn_in = min(max(affordable, 1000 + 200 * rank), (1 + rank) * min(1200 + 6 * samples, 6000))
    long = int(LONG_BURN_IN_SECONDS / sweep_cost(samples, features, rank, model))
    burn_in = min(burn_in, max(long, 1000 + 75 * rank))
    kept = min(max(affordable // 3, 2000), 20_000)
    return round(burn_in, -2), round(kept, -2)


def lengths_in_outline(
    samples: int, features: int, rank: int, model: Model, strata: int, is_graded: bool
) -> tuple[int, int]:
    """As `default_lengths`, for a chain that has no search to make, and reflects in each sweep.

    Its draws get about the same time, or twice that if a graded factor's strength and prevalence
    have to trade off.
    """
    plain = sweep_cost(samples, features, rank, model)
    reflecting = 2.5 * plain + 2.5e-6 * features * max(strata, 1)
    seconds = default_lengths(samples, features, rank, model)[1] * plain * (1 + is_graded)
    return BURN_IN_OF_OUTLINE, max(round(int(seconds / reflecting), -2), FEWEST_KEPT_IN_OUTLINE)


def draws_to_keep(samples: int, features: int, rank: int, model: Model, strata: int = 0) -> int:
    """The most draws that one chain stores, however long it runs."""
    size = 8 * (rank + 1) * (word_count(samples) + word_count(features) + 1) + 8 * features
    size += model.bytes_per_sample * samples + model.bytes_per_feature * features
    size += strata * (12 * features + 4 * rank + 64)
    return min(max(DRAW_BYTES // size, FEWEST_DRAWS), MOST_DRAWS)
