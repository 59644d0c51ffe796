"""One chain under way. It advances in short slices, whose length never changes the result."""

from typing import NamedTuple

import numpy as np

from bbmf.dataset.data import Data
from bbmf.kernels.packing import pack
from bbmf.model.alignment import best_orders, packed_jaccard, pad
from bbmf.model.factors import Factors
from bbmf.model.models import Model
from bbmf.model.outline import Outline
from bbmf.model.schedule import draws_to_keep
from bbmf.sampler.chain import TRACES, Chain
from bbmf.sampler.models import implementation
from bbmf.sampler.moves import ALL_MOVES, ENTRIES, ROWS
from bbmf.sampler.race import Race
from bbmf.sampler.record import new_record
from bbmf.sampler.starts import start_from
from bbmf.sampler.state import acceptance, bookkeeping, new_state, set_members, variables
from bbmf.sampler.sweeper import Sweeper

SLICE_SECONDS = 0.05
# Parameters are fitted to a given start for this many sweeps before W or H may move.
SETTLING_SWEEPS = 20
# Likewise for a first guess at H, which raw rates would pull apart. Rows of W move meanwhile.
GUESS_SETTLING_SWEEPS = 400


class Recipe(NamedTuple):
    """All that decides a chain, apart from the data."""

    model: Model
    rank: int
    sweeps: int
    burn_in: int
    seed: int
    chain: int  # its number, from 0
    # Without a start, the chain races starts of its own.
    start: Factors | None = None
    # If given, AFAS against this H is traced.
    reference_H: np.ndarray | None = None
    # If given, and without a start, the chain keeps within this and runs no race.
    outline: Outline | None = None
    # Those after any race.
    moves: int = ALL_MOVES


class Run:
    def __init__(self, data: Data, recipe: Recipe, threads: int = 1) -> None:
        self.recipe = recipe
        chain_seed = np.random.SeedSequence(recipe.seed, spawn_key=(recipe.chain,))
        state_seed, race_seed = chain_seed.spawn(2)
        self.state = new_state(data, recipe.rank, recipe.model, state_seed)
        self._sweeper = Sweeper(self.state, threads)
        self._slice = max(1, int(SLICE_SECONDS / self._sweeper.cost))
        self._done = np.zeros(1, np.int64)

        given = recipe.start is not None
        self._moves = ENTRIES if given and recipe.model.as_published else recipe.moves
        searching = not given and recipe.outline is None
        self._race = Race(self._sweeper, data, recipe.burn_in if searching else 0, race_seed)
        if recipe.start is not None:
            set_members(self.state.samples, recipe.start.W.T)
            set_members(self.state.features, recipe.start.H)
            self._sweeper.run(0, SETTLING_SWEEPS, moves=0)
        elif recipe.outline is not None:
            implementation(recipe.model.name).keep_within(self.state, recipe.outline)
            start_from(self.state, recipe.outline.guess)
            self._sweeper.run(0, min(GUESS_SETTLING_SWEEPS, recipe.sweeps // 2), ROWS)
        else:
            self._race.start()
        kept = recipe.sweeps - recipe.burn_in
        tracking = recipe.reference_H is not None
        self._afas = np.zeros(kept if tracking else 0)
        self._record = new_record(
            self.state,
            recipe.burn_in,
            kept,
            draws_to_keep(*data.shape, recipe.rank, recipe.model, data.stratum_count),
            recent=self._slice if tracking else 0,
        )

    @property
    def done(self) -> int:
        """The number of sweeps so far."""
        return int(self._done[0])

    def advance(self) -> None:
        first = self.done
        if first < self._race.sweeps:
            self._done[0] = self._race.advance(first, self._slice)
            return
        last = min(first + self._slice, self.recipe.sweeps)
        self._sweeper.run(first, last, self._moves, self._record)
        if self.recipe.reference_H is not None and last > self.recipe.burn_in:
            self._trace_afas(
                self.recipe.reference_H, np.arange(max(first, self.recipe.burn_in), last)
            )
        self._done[0] = last

    def arrays(self) -> list[np.ndarray]:
        """Every array that `advance` changes. Copying them into a new run resumes this one."""
        record = self._record
        return [
            self._done,
            *variables(self.state),
            *bookkeeping(self.state),
            *self._race.arrays(),
            record.traces,
            *record.draws.as_draws().arrays.values(),
            *record.best.as_draws().arrays.values(),
            record.best_log_posterior,
            self._afas,
        ]

    def chain(self, origin: str) -> Chain:
        traces = dict(zip(TRACES, self._record.traces.T, strict=True))
        if self.recipe.reference_H is not None:
            traces["afas"] = self._afas
        draws, best = (kept.as_draws() for kept in (self._record.draws, self._record.best))
        return Chain(self.recipe.chain, origin, traces, draws, best, acceptance(self.state))

    def _trace_afas(self, reference_H: np.ndarray, sweeps: np.ndarray) -> None:
        rank = max(len(reference_H), self.recipe.rank)
        H = self._record.recent_H[sweeps % self._slice]
        H = np.pad(H, ((0, 0), (0, rank - self.recipe.rank), (0, 0)))
        similarity = packed_jaccard(pack(pad(reference_H, rank)), H)
        matched = np.take_along_axis(similarity, best_orders(similarity)[:, :, None], axis=2)
        self._afas[sweeps - self.recipe.burn_in] = matched.mean(axis=(1, 2))
