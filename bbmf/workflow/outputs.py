"""The files that `run` and `compare` publish, known before anything heavy is imported."""

from bbmf.atlas import presence
from bbmf.dataset import files as dataset_files
from bbmf.posterior import storage
from bbmf.report.outputs import association_files, figure_names
from bbmf.workflow.configuration import Config, annotation_settings

DATA = [f"data/{name}" for name in dataset_files.FILES]
FIT = [f"fit/{name}" for name in storage.FILES]
REPLICATION = ["replication.tsv", "comparison.json"]
REPLICATION += [f"assignment/{name}.tsv" for name in storage.ASSIGNMENT_TABLES]


def associations(config: Config) -> list[str]:
    return [f"associations/{name}" for name in association_files(annotation_settings(config))]


def atlas(config: Config) -> list[str]:
    return list(presence.FILES) if config["atlas"] else []


def figures(config: Config, part: slice = slice(None)) -> list[str]:
    comparing, focal = bool(config["compare"]), bool(config["focal"])
    names = figure_names(config["rank"], annotation_settings(config), comparing, focal)
    return [f"figures/{name}.{kind}" for name in names[part] for kind in ("png", "pdf")]


def of_cohort(config: Config) -> list[str]:
    compared = REPLICATION if config["compare"] else []
    tests = [*atlas(config), *associations(config), *compared]
    return [*DATA, *FIT, *tests, *figures(config), "report.html"]
