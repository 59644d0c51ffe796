"""How a saved fit, under the config's `compare`, changes what is done with the cohort."""

from collections.abc import Sequence
from pathlib import Path

from bbmf.calling.binarization import Grouping, binarize
from bbmf.calling.cohort import Cohort
from bbmf.calling.new_samples import binarize_like
from bbmf.dataset.calling_settings import CallingSettings
from bbmf.model.settings import FitSettings
from bbmf.posterior.fit import Fit, load
from bbmf.workflow import configuration
from bbmf.workflow.configuration import Config


def saved_fit(config: Config) -> Fit | None:
    return config["compare"] and load(Path(config["compare"]["fit"]).expanduser())


def inherited(fit: Fit, folder: Path, chosen: Config) -> Config:
    """The config that treats a cohort as this fit's was, but for what the user has `chosen`."""
    summary = fit.summary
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


def called_cohort(config: Config, inputs: Sequence[Path], fit: Fit | None) -> Cohort:
    """The cohort, called with the config's settings or, in a comparison, with the saved fit's."""
    settings, grouping = configuration.calling_settings(config), configuration.grouping(config)
    if not fit:
        return binarize(inputs, settings, **grouping)
    changes = {key: getattr(settings, key) for key in config["compare"].get("changes", [])}
    calling, usual = fit.summary.get("calling"), fit.summary.get("strata", ())
    return binarize_like(
        inputs, calling, fit.features, Grouping(**grouping, usual=usual), **changes
    )
