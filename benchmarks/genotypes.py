"""Factors of arms, peaks and mutations together.

The genotypes are model-labelled from the literature. Nothing in `bbmf` knows of them.
"""

from collections.abc import Iterator
from functools import cache, partial
from itertools import cycle, islice, product

import pandas as pd

import bbmf
from bbmf.calling.binarization import binarize
from bbmf.dataset.calling_settings import CallingSettings
from bbmf.dataset.features import MUTATION, families, feature_table
from benchmarks import parallel
from benchmarks.bench import FIRST_SEED, Bench
from benchmarks.cohorts import TOY_TUMOURS, written
from benchmarks.findings import TOY_SETTINGS
from benchmarks.matrices import TAYLOR, cohort_path
from benchmarks.measurement import Measurement, Target
from benchmarks.shuffling import shuffled

LYMPHOMA = "lymphoma"
# A type in lower case is called from its segments, with peaks. The others have Taylor's arms.
_LUNG = {"KRAS": "KRAS_mut STK11_mut KEAP1_mut", "EGFR": "EGFR_mut"}
_GLIOMA = {
    "oligodendroglioma": "1p_loss 19q_loss IDH1_mut CIC_mut",
    "astrocytoma": "IDH1_mut TP53_mut ATRX_mut",
    "glioblastoma": "7p_gain 10q_loss EGFR_mut",
}
GENOTYPES = {"GBM,LGG": _GLIOMA, "lgg": _GLIOMA, "LUAD": _LUNG, "luad": _LUNG, "UCEC": {}}
SET_ASIDE = ("COAD,READ", "BRCA", "STAD", "esca", "kirc", "blca", "hnsc", "prad")
SEEDS, SHUFFLES = range(FIRST_SEED, FIRST_SEED + 3), 40
# A factor of this many genes and nothing else is taken for hypermutation.
MANY_GENES = 8


def measure_genotypes(bench: Bench) -> Iterator[Measurement]:
    cases = list(product(GENOTYPES, SEEDS)) + [(name, FIRST_SEED) for name in SET_ASIDE]
    for (name, seed), fit in _fits(cases[: bench.size(None, 1)], bench):
        case, factors = f"{name}, seed {seed}", _reliable(fit)
        yield from _listed(case, fit)
        if known := GENOTYPES.get(name):
            found = [n for n in known if any(held >= set(known[n].split()) for held in factors)]
            target, names = Target("≥", len(known)), "; ".join(found)
            yield Measurement(case, "reliable genotypes", len(found), "", target, names)
        is_gene = fit.features["kind"] == MUTATION
        genes, others = (fit.H.loc[:, which].sum(axis=1) for which in (is_gene, ~is_gene))
        count = ((genes >= MANY_GENES) & (others == 0)).sum()
        yield Measurement(case, "factors that are only hypermutation", count, "", Target("≤", 0))


def measure_lymphoma(bench: Bench) -> Iterator[Measurement]:
    """The clusters are those of the study's authors, by consensus NMF."""
    clusters = pd.read_csv(cohort_path("lymphoma_clusters.tsv"), sep="\t", index_col=0)["cluster"]
    for (_, seed), fit in _fits([(LYMPHOMA, s) for s in SEEDS[: bench.size(None, 1)]], bench):
        case, W = f"{LYMPHOMA}, seed {seed}", fit.W.loc[:, fit.factors["reliable"]]
        yield from _listed(case, fit)
        shares = {}
        for cluster in sorted(set(clusters)):
            is_in = clusters.reindex(W.index) == cluster
            own = W[is_in].mean()[W[~is_in].mean() < 0.25]
            shares[cluster] = max(own, default=0)
        count = sum(share >= 0.5 for share in shares.values())
        note = ", ".join(f"C{cluster} {share:.0%}" for cluster, share in shares.items())
        yield Measurement(
            case, "clusters with a factor of their own", count, "", Target("≥", 5), note
        )


def measure_shuffles(bench: Bench) -> Iterator[Measurement]:
    """Arms, peaks and mutations are shuffled apart, so each tumour keeps all three burdens."""
    turns = islice(cycle([*GENOTYPES, LYMPHOMA, *SET_ASIDE[:4]]), bench.size(SHUFFLES, 1))
    cases, fooled = [(name, seed) for seed, name in enumerate(turns, FIRST_SEED)], 0
    for (name, seed), fit in _fits(cases, bench, shuffle=True):
        fooled += bool(_reliable(fit))
        yield from _listed(f"{name}, shuffle {seed}", fit)
    case, target = "shuffled arms, peaks and mutations", Target("≤", 0.1 * len(cases))
    yield Measurement(case, "with a reliable factor", fooled, f"of {len(cases)}", target)


@cache
def matrix(name: str) -> pd.DataFrame:
    """One sample of each patient."""
    if name == LYMPHOMA:
        table = pd.read_csv(cohort_path("lymphoma_drivers.tsv.gz"), sep="\t", index_col=0)
        return 1.0 * (table.drop(columns="classifier_name").T > 0)
    settings = partial(
        CallingSettings, events="both", mutations=cohort_path("tcga_mutations.tsv.gz")
    )
    if name.islower():
        cohort = binarize([cohort_path(f"tcga_segments/{name}.seg.gz")], settings(focal="auto"))
    else:
        cohort = binarize([cohort_path(TAYLOR)], settings(), [f"Type={name}"])
    return cohort.matrix[~cohort.matrix.index.str[:12].duplicated()]


def _fits(
    cases: list[tuple[str, int]], bench: Bench, shuffle: bool = False
) -> Iterator[tuple[tuple[str, int], bbmf.Fit]]:
    works = [partial(_fit, matrix(name), seed, shuffle, bench.toy) for name, seed in cases]
    return zip(cases, parallel.results(works), strict=True)


def _fit(X: pd.DataFrame, seed: int, shuffle: bool, is_toy: bool) -> bbmf.Fit:
    X = X[:TOY_TUMOURS] if is_toy else X
    if shuffle:
        features = feature_table(X.columns)
        features.loc[features["kind"] == MUTATION, "chromosome"] = ""  # each gene by itself
        groups = features.groupby(families(features))
        X = pd.concat([shuffled(X[own.index], own, seed + 1000 * n) for n, own in groups], axis=1)
    return bbmf.fit(X, "auto", seed=seed, threads=1, **(TOY_SETTINGS if is_toy else {}))


def _reliable(fit: bbmf.Fit) -> list[set[str]]:
    return [set(row.index[row == 1]) for _, row in fit.H[fit.factors["reliable"]].iterrows()]


def _listed(case: str, fit: bbmf.Fit) -> Iterator[Measurement]:
    for name, row in fit.factors[fit.H.any(axis=1)].iterrows():
        held = fit.H.columns[fit.H.loc[name] == 1]
        others = [feature for feature in held if not feature.endswith(("_gain", "_loss"))]
        label = f"support of {name}, {'reliable' if row['reliable'] else 'tentative'}"
        note = f"{row['prevalence']:.0%} of tumours: {written(held)} {' '.join(others)}"
        yield Measurement(case, label, row["support"], "", note=note)
