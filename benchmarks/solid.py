"""What single types of solid tumour yield, judged by second cohorts, other seeds and shuffles."""

from collections.abc import Iterator
from functools import partial
from itertools import combinations, cycle, islice, permutations, product

import numpy as np
import pandas as pd

from bbmf.dataset.dataset import Dataset
from bbmf.links.pairs import find_links
from bbmf.model.thresholds import FALSE_DISCOVERY_RATE
from benchmarks import parallel, yardstick
from benchmarks.bench import FIRST_SEED, Bench
from benchmarks.biology import listed
from benchmarks.cohorts import Cohort, tcga
from benchmarks.findings import CLASSES, NMF, OURS, STEPMIX, Factor, Search, found
from benchmarks.measurement import Measurement, Target, share
from benchmarks.peers import latent_classes
from benchmarks.peers.client import CNSBM

MSK_MET = "msk_met_arm_calls.tsv.gz"
SECOND_COHORTS = {"BRCA": "Breast", "COAD,READ": "Colorectal", "LUAD": "Lung"}
RESEEDED = ("BRCA", "LUSC", "OV", "HNSC", "SKCM")
# The TCGA types of 300 tumours or more, whose fits were in view during the design.
LARGE = ("BLCA", "BRCA", "COAD,READ", "GBM", "HNSC", "KIRC", "LGG", "LIHC", "LUAD", "LUSC", "OV")
LARGE += ("PRAD", "SKCM", "STAD", "THCA", "UCEC")
# Smaller ones, whose fits were not.
SET_ASIDE = ("ACC", "CESC", "ESCA", "MESO", "PAAD", "SARC", "TGCT", "UCS")
SEEDS = range(FIRST_SEED, FIRST_SEED + 3)
LARGEST_CORE, SAME_JACCARD, VARIANT_JACCARD = 24, 0.7, 0.5
SHUFFLES = 200


def measure_confirmed(bench: Bench) -> Iterator[Measurement]:
    held, replicated = [], []
    for types, cancer in islice(SECOND_COHORTS.items(), bench.size(None, 1)):
        cohort, links, second = _confirmed_links(bench, types, cancer)
        own = []
        for factors in found([Search(OURS, cohort, seed) for seed in SEEDS]):
            cores = [factor.core for factor in factors if factor.reliable]
            own += _are_held(links, cores)
            replicated += [yardstick.replicates(core, second) for core in cores]
        yield share(cohort, "confirmed links in a reliable core", np.array(own), Target(">", 0))
        held += own
    case = "breast, colorectal and lung"
    yield share(case, "confirmed links in a reliable core", np.array(held), Target("≥", 50))
    yield share(case, "cores that replicate in MSK-MET", np.array(replicated), Target("≥", 80))


def measure_peers(bench: Bench) -> Iterator[Measurement]:
    """As `measure_confirmed`. A peer has no cores, so each of its whole sets counts as one."""
    pairs = islice(SECOND_COHORTS.items(), bench.size(None, 1))
    cohorts = [_confirmed_links(bench, types, cancer) for types, cancer in pairs]
    case, seeds = "breast, colorectal and lung", SEEDS[: bench.size(None, 1)]
    for method in (*STEPMIX, NMF, CNSBM):
        held, replicated = [], []
        for (cohort, links, second), seed in product(cohorts, seeds):
            if method == CNSBM:
                sets = _block_sets(bench, cohort.matrix(), seed)
            else:
                sets = [factor.events for factor in Search(method, cohort, seed).run().factors]
            held += _are_held(links, sets)
            replicated += [yardstick.replicates(events, second) for events in sets]
        yield share(case, f"confirmed links in a set, {method}", np.array(held))
        yield share(case, f"sets that replicate in MSK-MET, {method}", np.array(replicated))


def measure_seeds(bench: Bench) -> Iterator[Measurement]:
    again, again_cores, longer = [], [], []
    for types in RESEEDED[: bench.size(None, 1)]:
        searches = [Search(OURS, tcga(types).sized(bench), seed) for seed in SEEDS]
        fits = [[factor for factor in fit if factor.reliable] for fit in found(searches)]
        longer += [search.advises_longer() for search in searches]
        for one, other in permutations(fits, 2):
            again += _among([f.events for f in one], [f.events for f in other])
            again_cores += _among([f.core for f in one], [f.core for f in other])
    case, label = ", ".join(RESEEDED), "that another seed also calls reliable"
    yield share(case, f"reliable factors {label}", np.array(again), Target("≥", 85))
    yield share(case, f"cores {label}", np.array(again_cores))
    yield share(case, "fits that advise a longer run", np.array(longer), Target("≤", 10))


def measure_types(bench: Bench) -> Iterator[Measurement]:
    for case, group in (("types of 300 tumours or more", LARGE), ("types set aside", SET_ASIDE)):
        cohorts = [tcga(types).sized(bench) for types in group[: bench.size(None, 1)]]
        fits = list(found([Search(OURS, cohort) for cohort in cohorts]))
        for cohort, factors in zip(cohorts, fits, strict=True):
            yield from listed(cohort, factors)
        has_one = np.array([any(factor.reliable for factor in fit) for fit in fits])
        yield share(
            case, "with a reliable factor", has_one, Target("≥", 75) if group is LARGE else None
        )
        yield Measurement(case, "most factors of a type", max(map(len, fits)), "", Target("≤", 12))
        yield Measurement(case, "pairs of variants", sum(map(_variants, fits)), "", Target("≤", 0))


def measure_false_links(bench: Bench) -> Iterator[Measurement]:
    cohorts = [tcga(types).sized(bench) for types in LARGE + SET_ASIDE][: bench.size(None, 1)]
    for cohort in cohorts:  # read here, once, for all the processes
        cohort.matrix()
    turns = enumerate(islice(cycle(cohorts), bench.size(SHUFFLES, 2)), FIRST_SEED)
    works = [partial(_has_link, cohort._replace(shuffle=seed)) for seed, cohort in turns]
    fooled = np.array(list(parallel.results(works)))
    yield share("shuffled TCGA types", "with a link", fooled, Target("≤", 5))


def _confirmed_links(
    bench: Bench, types: str, cancer: str
) -> tuple[Cohort, list[frozenset[str]], pd.Series]:
    """A TCGA cohort, its links that MSK-MET confirms, and each pair's z there."""
    cohort, other = tcga(types).sized(bench), Cohort(cancer, MSK_MET, cancer).sized(bench)
    second = yardstick.pair_z(other.matrix())
    return cohort, yardstick.confirmed(yardstick.pair_z(cohort.matrix()), second), second


def _block_sets(bench: Bench, X: pd.DataFrame, seed: int) -> list[frozenset[str]]:
    """cnsbm's classes of tumours, read as stepmix's are."""
    labels = bench.peers.classes(latent_classes.coded(X, "three states"), CLASSES, seed)[2]
    H = latent_classes.factors(X, pd.get_dummies(labels).to_numpy(float))
    return [frozenset(X.columns[row]) for row in H if row.any()]


def _are_held(links: list[frozenset[str]], sets: list[frozenset[str]]) -> list[bool]:
    return [any(link <= held for held in sets if len(held) <= LARGEST_CORE) for link in links]


def _has_link(cohort: Cohort) -> bool:
    dataset = Dataset(cohort.matrix())
    table = find_links(dataset).table(dataset.fitted_features.index)
    return bool((table["q"] <= FALSE_DISCOVERY_RATE).any())


def _jaccard(one: frozenset[str], other: frozenset[str]) -> float:
    return len(one & other) / len(one | other)


def _among(sets: list[frozenset[str]], others: list[frozenset[str]]) -> list[bool]:
    return [any(_jaccard(one, other) >= SAME_JACCARD for other in others) for one in sets]


def _variants(factors: list[Factor]) -> int:
    return sum(_jaccard(a.events, b.events) > VARIANT_JACCARD for a, b in combinations(factors, 2))
