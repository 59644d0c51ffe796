"""The workflow's config: read, merged, checked, and turned into bbmf's settings."""

import difflib
from collections.abc import Iterator, Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any, TypeVar

import jsonschema
import yaml

from bbmf.atlas.cancers import cancer_codes
from bbmf.base.errors import InputError
from bbmf.base.home import HOME
from bbmf.dataset.calling_settings import WORDS_OR_FILES, CallingSettings, as_file
from bbmf.model.models import PaperModel
from bbmf.model.settings import FitSettings
from bbmf.plots.manuscript import Manuscript
from bbmf.readers.clinical.settings import AnnotationSettings

Config = dict[str, Any]
Settings = TypeVar("Settings", CallingSettings, FitSettings, AnnotationSettings)

DEFAULTS = HOME / "config" / "config.yaml"
SCHEMA = HOME / "workflow" / "schemas" / "config.schema.yaml"
PATH_KEYS = ("input", "regions", "features", "mutations", "annotations")


def read(path: Path) -> Config:
    try:
        config = yaml.safe_load(path.read_bytes())
    except OSError as error:
        raise InputError(f"The config file {path} cannot be read: {error.strerror}.") from None
    except yaml.YAMLError as error:
        raise InputError(f"The config file {path} is not valid YAML: {error}") from None
    if not isinstance(config, dict | None):
        raise InputError(f"The config file {path} holds no keys. Write lines such as `rank: 4`.")
    return config or {}


def merge(base: Config, *changes: Mapping[str, Any]) -> Config:
    """Later values win, and a section such as `simulation` is merged key by key."""
    merged = dict(base)
    for change in changes:
        for key, value in change.items():
            is_section = isinstance(value, Mapping) and isinstance(merged.get(key), dict)
            merged[key] = merge(merged[key], value) if is_section else value
    return merged


def checked(config: Config) -> Config:
    """`config` over the defaults. All that the schema finds wrong is reported together."""
    config = merge(read(DEFAULTS), config)
    validator = jsonschema.Draft202012Validator(read(SCHEMA))
    problems = [line for error in validator.iter_errors(config) for line in _describe(error)]
    if problems:
        raise InputError("\n".join([*problems, "docs/reference.md lists the keys and values."]))
    if config["input"] and config["download"]:
        raise InputError("The config names two cohorts, `input` and `download`. Keep one.")
    if config["compare"] and not (config["input"] or config["download"]):
        raise InputError("`compare` needs a cohort to compare the fit with. Give `input`.")
    for key in set((config["compare"] or {}).get("changes", [])) - set(keys_of(CallingSettings)):
        raise InputError(f"`compare.changes` names `{key}`, which is no key of calling. Remove it.")
    if config["atlas"]:
        cancer_codes(config["atlas"])
    if config["atlas"] and config["compare"]:
        raise InputError("A comparison takes no `atlas`. Use `bbmf run` on the new cohort.")
    calling_settings(config), annotation_settings(config), fit_settings(config)
    Manuscript(**config["manuscript"])
    try:
        FitSettings(sweeps=config["simulation"]["sweeps"], burn_in=config["simulation"]["burn_in"])
    except InputError as problem:
        raise InputError(f"simulation: {problem}") from None
    return config


def check_reproducible(config: Config) -> None:
    """The paper's figures compare factorizations of one rank, over the arms."""
    if config["compare"]:
        raise InputError("The reproduction takes no `compare`. Use `bbmf compare`.")
    if config["rank"] == "auto":
        raise InputError("The reproduction needs a number for `rank`. `bbmf run` takes auto.")
    if config["model"] != "paper":
        raise InputError("The reproduction needs `model` paper. It fits the adaptive one as well.")
    if calling_settings(config).kinds not in (("gain",), ("loss",)) or config["include_x"]:
        raise InputError(
            "The reproduction needs `events` gain or loss, without X. `bbmf run` takes others."
        )
    if config["focal"] or config["mutations"] or config["atlas"]:
        raise InputError(
            "The reproduction takes no `focal`, `mutations` or `atlas`. Use `bbmf run`."
        )


def calling_settings(config: Config) -> CallingSettings:
    return settings_from(CallingSettings, config)


def annotation_settings(config: Config) -> AnnotationSettings:
    return settings_from(AnnotationSettings, config)


def fit_settings(config: Config) -> FitSettings:
    model = PaperModel(**config["hyperparameters"])
    if config["model"] == "paper":
        return settings_from(FitSettings, {**config, "model": model})
    if model != PaperModel():
        raise InputError("Only the paper's model has `hyperparameters`. Set `model` to paper.")
    return settings_from(FitSettings, config)


def settings_from(kind: type[Settings], config: Config) -> Settings:
    return kind(**{key: config[key] for key in keys_of(kind)})


def keys_of(kind: type[Settings]) -> list[str]:
    return [setting.name for setting in fields(kind)]


def paths(value: str | list[str] | None) -> list[Path]:
    """A key that takes paths may hold none, one or a list."""
    return [
        Path(path).expanduser() for path in ([value] if isinstance(value, str) else value or [])
    ]


def cohort_files(config: Config) -> list[Path]:
    """Every file of the user's that goes into the matrix."""
    from bbmf.readers.sources import input_files

    files = input_files(paths(config["input"]), calling_settings(config))
    may_group = config["where"] or config["strata"] or config["compare"]
    return files + [path for path in paths(config["annotations"]) if may_group and path.exists()]


def saved_files(config: Config) -> list[Path]:
    """The archive of the saved fit, in either place where it may lie. None without `compare`."""
    folders = paths(config["compare"] and config["compare"]["fit"])
    return [folder / name for folder in folders for name in ("fit.npz", "fit/fit.npz")]


def grouping(config: Config) -> dict[str, Any]:
    """The arguments by which `binarize` keeps some of the samples, and gives them strata."""
    given = {key: config[key] for key in ("where", "strata")}
    lists = {key: [value] if isinstance(value, str) else value for key, value in given.items()}
    return lists | {"annotations": paths(config["annotations"])}


def with_absolute_paths(config: Config) -> Config:
    """For a Snakemake that runs in another folder."""
    moved = dict(config)
    for key in PATH_KEYS:
        absolute = [str(path.absolute()) for path in paths(config[key])]
        moved[key] = absolute[0] if isinstance(config[key], str) else absolute or config[key]
    for key in WORDS_OR_FILES:
        if isinstance(config[key], str) and (file := as_file(config[key])):
            moved[key] = str(file.absolute())
    if config["compare"]:
        moved = merge(
            moved, {"compare": {"fit": str(paths(config["compare"]["fit"])[0].absolute())}}
        )
    return moved


def _describe(error: jsonschema.ValidationError) -> Iterator[str]:
    section = [str(part) for part in error.absolute_path]
    schema: Any = error.schema
    if error.validator != "additionalProperties":
        wanted = f" Give {schema['title']}." if "title" in schema else f" ({error.message})"
        yield f"The config key `{'.'.join(section)}` is {error.instance!r}.{wanted}"
        return
    given: Any = error.instance
    for key in sorted(map(str, given.keys() - schema["properties"].keys())):
        close = difflib.get_close_matches(key, schema["properties"], n=1)
        cure = f"Did you mean `{close[0]}`?" if close else "Remove it."
        yield f"There is no config key `{'.'.join([*section, key])}`. {cure}"
