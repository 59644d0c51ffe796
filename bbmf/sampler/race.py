"""The search for the posterior's main mode, in the first part of the burn-in.

It runs in short rounds. The first few contenders are fresh starts, and each later one is the leader
with one factor changed. A score estimates the log mass of a mode: the mean of
log p(X, W, H | parameters), plus the entropy of the Gibbs draws. A contender runs until it is
clearly ahead of the leader or clearly behind.
"""

from collections.abc import Iterator

import numpy as np

from bbmf.dataset.data import Data
from bbmf.sampler.chain import TRACES
from bbmf.sampler.moves import ALL_MOVES
from bbmf.sampler.record import new_record
from bbmf.sampler.starts import challenge, spread_start
from bbmf.sampler.state import set_variables, variables
from bbmf.sampler.sweeper import Sweeper

SHARE_OF_BURN_IN = 0.8
SHORTEST_ROUND = 24
# Where rounds are plentiful they last this long, so that the guessing between them costs little.
ROUND_SECONDS, ROUNDS_PER_FACTOR = 1.5e-3, 40
FRESH_STARTS = 4
# The leader runs again this often, so that one lucky score cannot keep it ahead.
LEADER_EVERY, RERUN_WEIGHT = 5, 0.3
MOST_EXTRA_ROUNDS = 4
# A contender that is still climbing is given credit for this many times its latest rise.
PATIENCE = 4

STANDING = np.dtype([("contender", int), ("rounds", int), ("score", float), ("to_beat", float)])


class Race:
    def __init__(
        self, sweeper: Sweeper, data: Data, burn_in: int, seed: np.random.SeedSequence
    ) -> None:
        self._sweeper, self._state, self._data = sweeper, sweeper.state, data
        self._seed = list(seed.generate_state(4))
        rank = len(self._state.order)
        budget = int(SHARE_OF_BURN_IN * burn_in) if rank else 0
        relaxed = min(int(ROUND_SECONDS / sweeper.cost), budget // max(1, ROUNDS_PER_FACTOR * rank))
        self._length = max(SHORTEST_ROUND, relaxed)
        self.sweeps = budget // self._length * self._length
        scored = self._length // 3 * 2
        self._record = new_record(self._state, self._length - scored, scored, 0, scoring=True)
        self._leader = [values.copy() for values in variables(self._state)]
        self._standing = np.array((0, 0, 0.0, -np.inf), STANDING)

    def start(self) -> None:
        spread_start(self._state, self._data, self._random())

    def advance(self, sweep: int, most: int) -> int:
        """Run at most `most` sweeps from `sweep` on, within one round. Return where it got to."""
        done = sweep % self._length
        if sweep and not done and not self._standing["rounds"] and not self._leader_runs:
            guess = spread_start if self._standing["contender"] < FRESH_STARTS else challenge
            guess(self._state, self._data, self._random())
        until = min(done + most, self._length)
        self._sweeper.run(done, until, ALL_MOVES, self._record)
        sweep += until - done
        if until == self._length:
            self._end_round(last=sweep == self.sweeps)
        return sweep

    def arrays(self) -> Iterator[np.ndarray]:
        """What a checkpoint must hold."""
        yield from (*self._leader, self._standing, self._record.traces)

    @property
    def _leader_runs(self) -> bool:
        challenges = int(self._standing["contender"]) - FRESH_STARTS
        return challenges >= 0 and challenges % LEADER_EVERY == 0

    def _end_round(self, last: bool) -> None:
        standing = self._standing
        scores = self._record.traces[:, TRACES.index("log_posterior")]
        if self._leader_runs:
            standing["to_beat"] += RERUN_WEIGHT * (scores.mean() - standing["to_beat"])
            self._next_contender(keep=True)
            return
        early, late = scores.reshape(2, -1)
        # A first round begins far from any mode, so later rounds replace its score.
        rounds = int(standing["rounds"])
        if rounds:
            standing["score"] += (scores.mean() - standing["score"]) / rounds
        else:
            standing["score"] = late.mean()
        lead = standing["score"] - standing["to_beat"]
        rise = max(late.mean() - early.mean(), 0)
        projected_lead = late.mean() + PATIENCE * rise - standing["to_beat"]
        margin = 2 * late.std() / np.sqrt(1 + rounds)
        undecided = lead < margin and max(projected_lead, lead) > -margin
        if undecided and not last and rounds < MOST_EXTRA_ROUNDS:
            standing["rounds"] += 1
            return
        standing["to_beat"] = max(standing["to_beat"], standing["score"])
        self._next_contender(keep=lead > 0)

    def _next_contender(self, keep: bool) -> None:
        """Make the present state the leader, or else go back to the leader."""
        if keep:
            for leading, present in zip(self._leader, variables(self._state), strict=True):
                leading[...] = present
        else:
            set_variables(self._state, self._leader)
        self._standing["contender"] += 1
        self._standing["rounds"] = 0

    def _random(self) -> np.random.Generator:
        return np.random.default_rng([*self._seed, int(self._standing["contender"])])
