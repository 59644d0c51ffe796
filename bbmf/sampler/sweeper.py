"""Drive the sweep kernel, on several threads where the matrix is large enough to gain by them."""

from concurrent.futures import ThreadPoolExecutor

from bbmf.model.models import MODELS
from bbmf.model.schedule import sweep_cost
from bbmf.sampler.models import name_of
from bbmf.sampler.record import Record, new_record
from bbmf.sampler.state import State, new_workspace
from bbmf.sampler.sweep import SAMPLE_STAGE, kernel_for, stage_count

# Handing a stage to a thread costs tens of microseconds, so each needs this much of a sweep.
SECONDS_PER_THREAD = 400e-6


class Sweeper:
    def __init__(self, state: State, threads: int = 1) -> None:
        self.state = state
        name = name_of(type(state.model))
        self._kernel = kernel_for(name, type(state.design).__name__)
        self.cost = sweep_cost(
            state.samples.size, state.features.size, len(state.order), MODELS[name]
        )
        threads = max(1, min(threads, int(self.cost / SECONDS_PER_THREAD)))
        self._workspaces = [new_workspace(state) for _ in range(threads)]
        self._no_record = new_record(state, 0, 0, 0)

    def run(self, first: int, last: int, moves: int, record: Record | None = None) -> None:
        """Run the sweeps from `first` to just before `last`."""
        record = record or self._no_record
        stages = stage_count(self.state)
        threads = len(self._workspaces)
        if threads == 1:
            self._stages(record, moves, (first, last), (0, stages))
            return
        with ThreadPoolExecutor(threads - 1) as pool:
            for sweep in range(first, last):
                for stage in range(stages):
                    step = (record, moves, (sweep, sweep + 1), (stage, stage + 1))
                    shares = threads if 0 < stage < stages - 1 else 1
                    others = [
                        pool.submit(self._stages, *step, (i, shares)) for i in range(1, shares)
                    ]
                    self._stages(*step, (0, shares))
                    for other in others:
                        other.result()

    def run_samples_only(self, first: int, last: int, moves: int) -> None:
        """Update W and each sample's own parameter, with all else held still."""
        self._stages(self._no_record, moves, (first, last), (0, SAMPLE_STAGE + 1))

    def _stages(
        self,
        record: Record,
        moves: int,
        sweeps: tuple[int, int],
        stages: tuple[int, int],
        share: tuple[int, int] = (0, 1),
    ) -> None:
        work = self._workspaces[share[0]]
        self._kernel(self.state, record, work, moves, sweeps, stages, share)
