"""What the reproduction calls its three data sets, and where it keeps their files."""

from collections.abc import Iterable

from bbmf.paper.experiments import Design

SCENARIO_DATASETS = {1: "scenario1", 2: "scenario2"}

# Each method that is run beside the paper's model, with the name of its file.
METHODS = {
    "BBMF-adaptive": "adaptive",
    "Asso": "asso",
    "GreConD": "grecond",
    "GreConD+": "grecond_plus",
    "OrMachine": "ormachine",
    "BMF": "bmf",
}
PATHS = {
    "matrix": "results/{dataset}/data/matrix.tsv",
    "truth": "results/{dataset}/data/truth.npz",
    "fit": "results/{dataset}/fit/summary.json",
    **{name: f"results/work/{{dataset}}/estimates/{stem}.npz" for name, stem in METHODS.items()},
}
# Not config.yaml, which the output folder may hold already.
CONFIG = "config_used.yaml"
BATCH = "results/work/{experiment}/scenario{scenario}_batch{batch}.tsv"


def display_name(dataset: str, synthetic: bool) -> str:
    """Whatever rests on the synthetic cohort says so."""
    cohort = "synthetic cohort" if synthetic else "cohort"
    return {
        "cohort": cohort.capitalize(),
        "scenario1": "Scenario 1 (simulated)",
        "scenario2": f"Scenario 2 (simulated from the {cohort})",
    }[dataset]


def scenario_names(synthetic: bool) -> dict[int, str]:
    return {number: display_name(name, synthetic) for number, name in SCENARIO_DATASETS.items()}


def studies(
    datasets: Iterable[str], parts: Iterable[str], synthetic: bool
) -> dict[str, dict[str, str]]:
    """For each data set, the name and the files that make a `Study` of those parts."""
    return {
        display_name(dataset, synthetic): {p: PATHS[p].format(dataset=dataset) for p in parts}
        for dataset in datasets
    }


def study_files(datasets: Iterable[str], parts: Iterable[str]) -> list[str]:
    return [PATHS[part].format(dataset=dataset) for dataset in datasets for part in parts]


def batch_files(design: Design, experiment: str) -> list[str]:
    return [
        BATCH.format(experiment=experiment, scenario=scenario, batch=batch)
        for scenario in SCENARIO_DATASETS
        for batch in range(len(design.batches(experiment)))
    ]
