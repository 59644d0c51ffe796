# What the rule files share. A data set is a name, with results/NAME/data/matrix.tsv.

from bbmf.dataset.files import DATASET_FILES
from bbmf.model.settings import FOLDS
from bbmf.workflow import CONTENTS, configuration, events, outputs
from bbmf.workflow.resources import growing, threads_for
from bbmf.workflow.fingerprints import code, contents_of

COHORT_FILES = [f"results/cohort/{name}" for name in outputs.of_cohort(config)]
# The partition and account that the launcher was given.
PLACEMENT = events.wishes().placement
KERNELS = "results/work/{model}.compiled"
# Refits are short, so a few jobs share them out.
REFIT_BATCHES = min(config["refits"], 4)
DOWNLOADED = "results/work/cohort/download.txt"
SYNTHETIC_SEGMENTS = "results/work/cohort/synthetic"
SYNTHETIC = not config["input"] and not config["download"]

# Each data set that is to be fitted, and the file of its true factors if it has any.
TRUTHS = {}


def register_fit(dataset, truth=None):
    TRUTHS[dataset] = [truth] if truth else []


def fit_files(dataset):
    return [f"results/{dataset}/{name}" for name in outputs.FIT]


def in_cohort(names):
    return [f"results/cohort/{name}" for name in names]


def dataset_files(wildcards):
    """All of it, the matrix first. A simulated one has no tables beside its matrix."""
    names = DATASET_FILES if wildcards.dataset == "cohort" else DATASET_FILES[:1]
    return [f"results/{wildcards.dataset}/data/{name}" for name in names]


def fit_settings(**overrides):
    return {**configuration.fit_settings(config).describe(), **overrides}


def cohort_source(wildcards):
    """The user's own files are no rule's input: Snakemake would take braces for wildcards."""
    if config["input"]:
        return []
    return DOWNLOADED if config["download"] else SYNTHETIC_SEGMENTS


def saved_fit(wildcards):
    """What a job of a comparison depends on outside the workflow."""
    return [config["compare"], contents_of(configuration.saved_files(config))]


def truth(wildcards):
    return TRUTHS[wildcards.dataset]


def is_synthetic(wildcards):
    return SYNTHETIC or wildcards.dataset != "cohort"


def rank_curves(wildcards):
    folds = range(1, FOLDS + 1) if config["rank"] == "auto" else []
    return [f"results/work/{wildcards.dataset}/fold_{fold}.tsv" for fold in folds]


def refits(wildcards):
    batches = range(1, REFIT_BATCHES + 1)
    return [f"results/work/{wildcards.dataset}/refits_{batch}.npz" for batch in batches]


def refits_for_rank(wildcards):
    return refits(wildcards) if config["rank"] == "auto" else []


def kernels(*models):
    return [KERNELS.format(model=model) for model in models or [config["model"]]]


def reproduction_page(wildcards):
    configuration.check_reproducible(config)
    return "results/report.html"
