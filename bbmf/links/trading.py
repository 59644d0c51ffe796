"""The kernels that shuffle a cohort. `null` says what they keep. There are `kinds` of state."""

import numpy as np

from bbmf.kernels.jit import kernel, routine
from bbmf.links.null import UNMEASURED


@kernel
def trade(states: np.ndarray, kinds: int, rounds: int, random: np.random.Generator) -> None:
    """Tumours with the same two states on two chromosomes meet in pairs, and may swap both."""
    count, size = states.shape
    waiting, meetings = np.empty((kinds + 1, kinds + 1), np.int64), np.empty((size, 2), np.int64)
    partners, tumours = np.arange(count), np.arange(size)
    for _ in range(rounds):
        _permute(partners, 0, count, random)
        _permute(tumours, 0, size, random)
        for pair in range(count // 2):
            first, second = states[partners[2 * pair]], states[partners[2 * pair + 1]]
            waiting[:], met = -1, 0
            # Listed without a branch, since the processor could not foresee one.
            for tumour in tumours:
                low, high = min(first[tumour], second[tumour]), max(first[tumour], second[tumour])
                other = waiting[low, high]
                waiting[low, high] = tumour if other < 0 else -1
                meetings[met, 0], meetings[met, 1] = tumour, other
                met += (low != UNMEASURED) & (other >= 0) & (first[tumour] != first[other])
            for tumour, other in meetings[:met]:
                # Always to swap could keep a small cohort going round in a cycle.
                if random.random() < 0.9:
                    first[tumour], first[other] = first[other], first[tumour]
                    second[tumour], second[other] = second[other], second[tumour]


@kernel
def deal(
    values: np.ndarray,
    chromosomes: np.ndarray,
    states: np.ndarray,
    kinds: int,
    donors: np.ndarray,
    dealt: np.ndarray,
    random: np.random.Generator,
) -> None:
    """`donors` lists each chromosome's tumours in the order of their real states."""
    ends, sources = np.empty(kinds + 1, np.int64), np.empty(states.shape, np.int64)
    for chromosome, own in enumerate(states):
        ends[:] = 0
        for state in own:
            ends[state + 1] += 1
        start = 0
        for state, size in enumerate(ends):
            _permute(donors[chromosome], start, start + size, random)
            start += int(size)
            ends[state] = start
        for tumour, state in enumerate(own):
            ends[state + 1] -= 1
            sources[chromosome, tumour] = donors[chromosome, ends[state + 1]]
    for feature, chromosome in enumerate(chromosomes):
        for tumour, source in enumerate(sources[chromosome]):
            dealt[feature, tumour] = values[feature, source]


@routine
def _permute(items: np.ndarray, start: int, end: int, random: np.random.Generator) -> None:
    for last in range(end - 1, start, -1):
        chosen = start + int(random.random() * (last - start + 1))
        items[last], items[chosen] = items[chosen], items[last]
