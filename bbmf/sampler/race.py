"""The search for the posterior's main mode, in the first part of the burn-in.

It runs in short rounds. The first few race fresh starts. Each later one sets a challenger, made by
changing one factor, against the leader. A round's score estimates the log mass of its mode: the
mean of log p(X, W, H | parameters), plus the entropy of the Gibbs draws.
"""

from collections.abc import Iterator

import numpy as np

from bbmf.sampler.chain import TRACES
from bbmf.sampler.data import Data
from bbmf.sampler.record import new_record
from bbmf.sampler.starts import challenge, spread_start
from bbmf.sampler.state import State, variables
from bbmf.sampler.sweep import ALL_MOVES
from bbmf.sampler.sweeper import Sweeper

SHARE_OF_BURN_IN = 0.8
SHORTEST_ROUND = 24
ROUNDS_A_FACTOR = 30
FRESH_STARTS = 4
# The leader runs again this often, so that one lucky score cannot keep it ahead.
LEADER_EVERY = 5


class Race:
    def __init__(
        self, state: State, data: Data, burn_in: int, seed: np.random.SeedSequence
    ) -> None:
        self._state, self._data, self._seed = state, data, seed
        budget = int(SHARE_OF_BURN_IN * burn_in)
        rounds = min(budget // SHORTEST_ROUND, ROUNDS_A_FACTOR * len(state.order))
        self._length = budget // rounds if rounds else 1
        self.sweeps = rounds * self._length
        scored = (self._length + 1) // 2
        self._record = new_record(state, self._length - scored, scored, 0, scoring=True)
        self._leader = [values.copy() for values in variables(state)]
        self._leading_score = np.full(1, -np.inf)

    def start(self) -> None:
        spread_start(self._state, self._data, self._random(0))

    def advance(self, sweeper: Sweeper, sweep: int, most: int) -> int:
        """Run at most `most` sweeps from `sweep` on, within one round. Return where it got to."""
        number, done = divmod(sweep, self._length)
        leader_runs = (
            number >= FRESH_STARTS and number % LEADER_EVERY == FRESH_STARTS % LEADER_EVERY
        )
        if done == 0 and number > 0 and not leader_runs:
            guess = spread_start if number < FRESH_STARTS else challenge
            guess(self._state, self._data, self._random(number))
        until = min(done + most, self._length)
        sweeper.run(done, until, ALL_MOVES, self._record)
        if until == self._length:
            self._judge(leader_runs)
        return sweep + until - done

    def arrays(self) -> Iterator[np.ndarray]:
        """What a checkpoint must hold."""
        yield from (*self._leader, self._leading_score, self._record.traces)

    def _judge(self, leader_ran: bool) -> None:
        score = self._record.traces[:, TRACES.index("log_posterior")].mean()
        wins = leader_ran or score > self._leading_score[0]
        for present, leading in zip(variables(self._state), self._leader, strict=True):
            np.copyto(*((leading, present) if wins else (present, leading)))
        if wins:
            self._leading_score[0] = score

    def _random(self, number: int) -> np.random.Generator:
        return np.random.default_rng([*self._seed.generate_state(4), number])
