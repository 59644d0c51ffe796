"""Time per sweep on one core, beside the two Bayesian peers and an earlier release."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from bbmf.dataset.dataset import Dataset
from bbmf.inference.chains import asso_factors
from benchmarks import earlier, matrices
from benchmarks.bench import Bench
from benchmarks.matrices import Case, OnArms, values
from benchmarks.measurement import RATIO, Measurement, Target, Unavailable, attempt, unmeasured
from benchmarks.peers.client import LOM, R_SAMPLER, SAMPLERS
from benchmarks.sweep import seconds_per_sweep, seconds_per_sweep_from

# How many times faster the paper's model is meant to be than each peer.
TARGETS: dict[Case, dict[str, Target]] = {
    matrices.PAPER_SIZE: {R_SAMPLER: Target("≥", 300), LOM: Target("≥", 20)},
    matrices.COMMPASS_4: {},
    matrices.COHORT_SIZE: {R_SAMPLER: Target("≥", 300), LOM: Target("≥", 50)},
    matrices.COMMPASS_10: {LOM: Target("≥", 50)},
    matrices.TAYLOR_20: {LOM: Target("≥", 150)},
    matrices.CELLS: {LOM: Target("≥", 150)},
    matrices.GENES: {LOM: Target("≥", 150)},
}
ON_ARMS = (
    matrices.COMMPASS_4,
    matrices.Real("CoMMpass, both events", matrices.COMMPASS, "both", 10),
    OnArms(*matrices.COHORT_SIZE),
    matrices.TAYLOR_20,
)
PEER_SWEEPS = 5_000
PEER_SECONDS = 1.5
# Like us, a peer is judged by the best of this many, so a slow beginning costs it nothing.
STRETCHES = 5


def measure(bench: Bench) -> Iterator[Measurement]:
    for case, targets in bench.cases(TARGETS).items():
        paper = our_sweep(case, "paper")
        yield from (paper, our_sweep(case, "adaptive"))
        yield from earlier.compare_sweeps(bench, case, ("paper", "adaptive"))
        for peer in SAMPLERS:
            theirs = attempt(case, f"sweep, {peer}", "µs", partial(_peer_sweep, bench, case, peer))
            yield theirs
            yield theirs.over(paper, f"sweep, {peer} over paper model", targets.get(peer))


def measure_genome(bench: Bench) -> Iterator[Measurement]:
    """The two models take turns, on the same data and from the same start."""
    label, target = "sweep, genome model over adaptive model", Target("≤", 2)
    for case in bench.size(ON_ARMS, (OnArms(70, 88, 4),)):
        try:
            data = Dataset(case.matrix()).data
        except Unavailable as reason:
            yield unmeasured(case, label, RATIO, reason, target)
            continue
        sweep = partial(seconds_per_sweep_from, asso_factors(data, case.rank), data)
        turns = [(sweep("genome"), sweep("adaptive")) for _ in range(earlier.TURNS)]
        genome, adaptive = 1e6 * np.min(turns, axis=0)
        note = f"{genome:.1f} against {adaptive:.1f} µs"
        yield Measurement(str(case), label, genome / adaptive, RATIO, target, note)


def our_sweep(case: Case, model: str) -> Measurement:
    def microseconds() -> float:
        return 1e6 * seconds_per_sweep(values(case), case.rank, model)

    return attempt(case, f"sweep, {model} model", "µs", microseconds)


def _peer_sweep(bench: Bench, case: Case, peer: str) -> float:
    # The time depends on how dense the factors are, so the chain starts near the posterior.
    X, start = values(case), case.good_factors()
    sweeps = bench.size(PEER_SWEEPS, toy=20)
    trace = bench.peers.chain(peer, X, start, sweeps=sweeps, seconds=PEER_SECONDS)
    stretches = np.array_split(trace.seconds, min(STRETCHES, len(trace.seconds)))
    return 1e6 * min(float(np.median(stretch)) for stretch in stretches)
