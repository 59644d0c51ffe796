"""The genome model's prior on H, under which a factor holds runs of neighbouring loci.

P(H[r,g] = 1) = ρ_r if factor r holds the previous locus, else π_r
π_r ~ Beta(OPENING)    ρ_r ~ Beta(EXTENDING)

What happens within one chromosome is the background's to explain, so the joint prior is cut to rows
that are empty or span two. Where a factor has an outline, it is cut to rows within that too.
"""

import numpy as np

from bbmf.kernels.bits import ONE, bit, lowest_bit
from bbmf.kernels.jit import inline, routine
from bbmf.kernels.random import log_beta
from bbmf.sampler.models.genome.arrays import Genome
from bbmf.sampler.state import State

OPENING, EXTENDING = (1.0, 3.0), (1.0, 1.0)


@routine
def count_steps(model: Genome, row: np.ndarray) -> tuple[int, int, int, int]:
    """How often a run of the row opens or does not, and how often one extends or does not."""
    held = trials = extended = 0
    for word in range(len(row)):
        left = row[word]
        while left:
            following = model.following[64 * word + lowest_bit(left)]
            left &= left - ONE
            held += 1
            if following >= 0:
                trials += 1
                extended += bit(row[following >> 6], following & 63)
    opened = held - extended
    return opened, len(model.following) - trials - opened, extended, trials - extended


@routine
def is_confined(model: Genome, row: np.ndarray) -> bool:
    """Whether the row holds something, and is not `Chromosomes.spanned`."""
    chromosomes = model.chromosomes
    numbers, genes = chromosomes.numbers, chromosomes.genes
    # One chromosome among the features that always count, and one among the others.
    certain = doubtful = gene = -1
    has_place = are_doubtful_apart = False
    for word in range(len(row)):
        left = row[word]
        while left:
            feature = 64 * word + lowest_bit(left)
            left &= left - ONE
            if chromosomes.is_unplaced_copy_number[feature]:
                are_doubtful_apart |= 0 <= doubtful != numbers[feature]
                doubtful = numbers[feature]
            elif 0 <= certain != numbers[feature] or 0 <= gene != genes[feature] >= 0:
                return False
            else:
                certain, has_place = numbers[feature], chromosomes.is_placed[feature]
                gene = max(gene, genes[feature])
    if has_place or doubtful < 0:
        return certain >= 0
    return not are_doubtful_apart and (certain < 0 or certain == doubtful)


@inline
def log_row_prior(model: Genome, factor: int, row: np.ndarray) -> float:
    opened, shut, extended, ended = count_steps(model, row)
    opening, extending = model.runs[factor, 0], model.runs[factor, 1]
    return opened * opening[0] + shut * opening[1] + extended * extending[0] + ended * extending[1]


@inline
def log_prior_ratio(model: Genome, state: State, factor: int, proposal: np.ndarray) -> float:
    if is_confined(model, proposal):
        return -np.inf
    for word, core in enumerate(state.cores[factor]):
        if core & ~proposal[word] or state.barred[factor, word] & proposal[word]:
            return -np.inf
    present = state.features.members[factor]
    return log_row_prior(model, factor, proposal) - log_row_prior(model, factor, present)


@routine
def draw_run_rates(model: Genome, state: State) -> tuple[float, float]:
    """Gibbs on each π and ρ. Return log p(H | π, ρ) and, up to a constant, log p(π, ρ)."""
    log_prior = log_hyperprior = 0.0
    for factor, row in enumerate(state.features.members):
        steps = count_steps(model, row)
        for step, (a, b) in enumerate((OPENING, EXTENDING)):
            held, not_held = steps[2 * step], steps[2 * step + 1]
            log_p, log_q = log_beta(state.generators, a + held, b + not_held)
            model.runs[factor, step, 0], model.runs[factor, step, 1] = log_p, log_q
            log_prior += held * log_p + not_held * log_q
            log_hyperprior += (a - 1) * log_p + (b - 1) * log_q
    return log_prior, log_hyperprior
