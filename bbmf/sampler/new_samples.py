"""Draw the factors of samples that had no part in a chain."""

import numpy as np

from bbmf.dataset.data import Data
from bbmf.kernels.packing import pack, unpack
from bbmf.model.models import Model
from bbmf.sampler.chain import Draws, joined
from bbmf.sampler.models import implementation
from bbmf.sampler.moves import ENTRIES, ROWS
from bbmf.sampler.state import ANY_PARAMETERS, new_state, set_members
from bbmf.sampler.sweep import ROWS_EVERY
from bbmf.sampler.sweeper import Sweeper

WARM_UP_STEPS = 10


def draw_new_samples(
    model: Model, draws: Draws, data: Data, seed: int, steps: int, kept: int
) -> tuple[np.ndarray, Draws]:
    """P(W = 1) of samples that had no part in `draws`, and `kept` of the draws with theirs in."""
    samples, features = data.ones.shape
    home, rank = implementation(model.name), draws.H.shape[1]
    state = new_state(data, rank, model, np.random.SeedSequence(seed))
    sweeper = Sweeper(state)
    carried = np.zeros((rank, samples))
    joint: list[Draws] = []
    for step in range(-WARM_UP_STEPS, steps):
        draw = draws.take([max(step, 0) * len(draws.W) // steps])
        set_members(state.features, unpack(draw.H[0], features))
        own = home.load_draw(state, draw.take(0))
        state.stale[0] = ANY_PARAMETERS
        sweeper.run_samples_only(0, ROWS_EVERY, ENTRIES + ROWS)
        if step >= 0:
            carried += unpack(state.samples.members, samples)
        if step >= len(joint) * steps / kept:
            parameters = draw.parameters | {
                name: values[None].copy() for name, values in own.items()
            }
            joint.append(draw._replace(W=state.samples.members[None].copy(), parameters=parameters))
    return carried.T / steps, joined(joint)


def with_other_samples(model: Model, draws: Draws, data: Data, has: np.ndarray, seed: int) -> Draws:
    """`draws` of the rows of `data` that it `has`, with the other rows drawn beside them."""
    others = draw_new_samples(model, draws, data.rows(~has), seed, len(draws.W), len(draws.W))[1]
    order = np.argsort(np.argsort(~has, kind="stable"))

    def merged(own: np.ndarray, theirs: np.ndarray) -> np.ndarray:
        return np.concatenate([own, theirs], axis=-1)[..., order]

    pairs = zip(draws.W, others.W, strict=True)
    W = [
        pack(merged(unpack(own, has.sum()), unpack(theirs, (~has).sum()))) for own, theirs in pairs
    ]
    parameters = {
        name: merged(values, others.parameters[name]) if name.startswith("sample_") else values
        for name, values in draws.parameters.items()
    }
    return draws._replace(W=np.array(W), parameters=parameters)
