"""How a saved fit, under the config's `compare`, changes what is done with the cohort."""

from collections.abc import Sequence
from pathlib import Path

from bbmf import copynumber
from bbmf.copynumber import CallingSettings, Cohort
from bbmf.model.settings import FitSettings
from bbmf.posterior import storage
from bbmf.posterior.fit import Fit
from bbmf.workflow import configuration
from bbmf.workflow.configuration import Config


def saved_fit(config: Config) -> Fit:
    return storage.load(Path(config["compare"]["fit"]).expanduser())


def saved_files(config: Config) -> list[Path]:
    """The archive of the saved fit, in either place where it may lie. None without `compare`."""
    folders = configuration.paths(config["compare"] and config["compare"]["fit"])
    return [folder / name for folder in folders for name in ("fit.npz", "fit/fit.npz")]


def inherited(folder: Path, chosen: Config) -> Config:
    """The config that treats a cohort as this fit's was, but for what the user has `chosen`."""
    summary = storage.load(folder).summary
    settings = FitSettings(**summary["settings"]).describe()
    settings["build"] = (summary.get("calling") or {}).get("build", CallingSettings.build)
    hyperparameters = settings.pop("model")
    settings["model"] = hyperparameters.pop("name")
    if settings["model"] == chosen.get("model", "paper") == "paper":
        settings["hyperparameters"] = hyperparameters
    if chosen.keys() & {"sweeps", "burn_in"}:
        settings |= {"sweeps": None, "burn_in": None}
    changes = [key for key in configuration.keys_of(CallingSettings) if key in chosen]
    return settings | {"compare": {"fit": str(folder), "changes": changes}}


def called_cohort(config: Config, inputs: Sequence[Path]) -> Cohort:
    """The cohort, called with the config's settings or, in a comparison, with the saved fit's."""
    settings, subset = configuration.calling_settings(config), configuration.subset(config)
    if not config["compare"]:
        return copynumber.binarize(inputs, settings, **subset)
    fit = saved_fit(config)
    changes = {key: getattr(settings, key) for key in config["compare"].get("changes", [])}
    calling = fit.summary.get("calling")
    return copynumber.binarize_like(inputs, calling, fit.features, **subset, **changes)


def result_files(config: Config) -> list[str]:
    """What a comparison writes beside the cohort's data, fit and associations."""
    annotations = configuration.annotation_settings(config)
    figures = ["replication", "matched_factors"]
    figures += ["associations"] if annotations.annotations is not None else []
    figures += ["survival"] if annotations.endpoints else []
    return [
        "replication.tsv",
        *(f"assignment/{name}.tsv" for name in ("W", "W_probability", "resemblance")),
        *(f"figures/{name}.{kind}" for name in figures for kind in ("png", "pdf")),
        "report.html",
    ]
