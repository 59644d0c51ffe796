"""How far each factor's effect on W departs in each stratum.

    logit P(W[k,r] = 1) = u_k + v_r + e[r, stratum of k]    e ~ Normal(0, SD²), cut to ±WIDEST

So a small stratum keeps near the factor's own effect, and a large one has its own prevalence.
"""

import math

from bbmf.kernels.bits import ONE, lowest_bit
from bbmf.kernels.elementary import exp, log_ratio
from bbmf.kernels.jit import routine
from bbmf.kernels.lanes import LANES, gather, lane_of, load, store
from bbmf.kernels.random import accepts, jitter
from bbmf.sampler.coverage import odds_in
from bbmf.sampler.state import DEPARTURE, DEPARTURE_ODDS, GAIN, ODDS, STEP, Side, State

SD, WIDEST = 2.0, 4.0


@routine
def draw_departures(state: State, side: Side, factor: int) -> tuple[float, float]:
    """Metropolis on each of a factor's e. Return their sum over its carriers, and the log prior."""
    departures, odds = side.by_stratum[DEPARTURE, factor], side.by_stratum[DEPARTURE_ODDS, factor]
    steps, gains = side.by_stratum[STEP, factor], side.by_stratum[GAIN, factor]
    count_carriers(side, factor)
    for stratum in range(len(steps)):
        steps[stratum] = 2.4 * jitter(state.generators) / math.sqrt(SD**-2 + 0.6 * gains[stratum])
        gains[stratum] *= steps[stratum]
    for block in range(len(side.entries)):
        old = odds_in(side, block, factor, side.effect_odds[factor])
        old *= load(side.notes, (block, ODDS))
        new = old * exp(gather(steps, load(side.stratum, block)))
        store(state.scratch, 0, log_ratio(1.0 + new, 1.0 + old))
        for lane in range(LANES):
            gains[side.stratum[block, lane]] -= state.scratch[0, lane]
    for stratum, before in enumerate(departures):
        after = before + steps[stratum]
        prior = 0.5 * (before**2 - after**2) / SD**2
        if abs(after) < WIDEST and accepts(state.generators, gains[stratum] + prior):
            departures[stratum], odds[stratum] = after, math.exp(after)
    count_carriers(side, factor)
    carried = log_prior = 0.0
    for stratum, departure in enumerate(departures):
        carried += gains[stratum] * departure
        log_prior -= 0.5 * (departure / SD) ** 2
    return carried, log_prior


@routine
def count_carriers(side: Side, factor: int) -> None:
    """Of each stratum, into the row GAIN."""
    counts = side.by_stratum[GAIN, factor]
    for stratum in range(len(counts)):
        counts[stratum] = 0.0
    for word, left in enumerate(side.members[factor]):
        while left:
            counts[side.stratum[lane_of(64 * word + lowest_bit(left))]] += 1
            left &= left - ONE
