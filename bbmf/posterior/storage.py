"""Save and load fits, chains and factors.

A fit's tables are for people and other programs. `load` reads `fit.npz` alone, which holds
everything exactly and is replaced in one step.
"""

import json
import shutil
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bbmf.base.archive import check_version, read_archive, write_archive
from bbmf.base.files import PARTIAL_SUFFIX, read_json, write_json, write_table
from bbmf.model.factors import Factors
from bbmf.model.features import features_as_called
from bbmf.model.samples import sample_table
from bbmf.posterior.fit import Fit, FitDraws, factor_names
from bbmf.sampler.chain import Chain, Draws

# Each matrix of a fit, with the names of its two axes.
_MATRICES = {
    "W": ("sample", "factor"),
    "H": ("factor", "feature"),
    "Z": ("sample", "feature"),
    "W_probability": ("sample", "factor"),
    "H_probability": ("factor", "feature"),
    "Z_probability": ("sample", "feature"),
    "X_probability": ("sample", "feature"),
}
# Each other table, with the name of its rows, if they have one.
_TABLES = {
    "factors": "factor",
    "noise": "feature",
    "pair_check": None,
    "event_check": None,
    "rank_curves": None,
}
# These are in fit.npz alone, as the user has them in the folder of `bbmf binarize`.
_DESCRIPTIONS = {"features": "feature", "samples": "sample"}
_NO_CURVES = pd.DataFrame(columns=["hidden", "rank", "log_loss", "standard_error"])
FILES = (
    *(f"{name}.tsv" for name in (*_MATRICES, *_TABLES)),
    "traces.nc",
    "fit.npz",
    "summary.json",
)


def save(fit: Fit, folder: Path | str) -> None:
    """Write every file beside the folder's old ones, and only then put them in their place."""
    from bbmf.posterior.trace_export import write_traces

    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    scratch = Path(tempfile.mkdtemp(PARTIAL_SUFFIX, ".", folder))
    try:
        rows = {name: axes[0] for name, axes in _MATRICES.items()} | _TABLES
        for name, row_name in rows.items():
            table = _NO_CURVES if getattr(fit, name) is None else getattr(fit, name)
            labelled = table.set_axis(table.index.to_flat_index().rename(row_name))
            write_table(labelled, scratch / f"{name}.tsv", index=row_name is not None)
        write_traces(fit.traces, scratch / "traces.nc")
        _write_fit(fit, scratch / "fit.npz")
        write_json(fit.summary, scratch / "summary.json")
        # The summary is the sign that the other files belong together.
        (folder / "summary.json").unlink(missing_ok=True)
        for name in FILES:
            (scratch / name).replace(folder / name)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def load(folder: Path | str) -> Fit:
    """Open a fit that `Fit.save`, `bbmf fit` or `bbmf run` wrote.

    Raises:
        InputError: if the fit is missing, damaged, or from a newer format.
    """
    folder = Path(folder)
    if not (folder / "fit.npz").exists() and (folder / "fit" / "fit.npz").exists():
        folder /= "fit"
    _check_summary_version(folder / "summary.json")
    header, arrays = read_archive(folder / "fit.npz", "fit")
    labels = {axis: _as_index(**header["labels"][axis]) for axis in ("sample", "feature")}
    labels["factor"] = factor_names(header["summary"]["rank"])
    parts: dict[str, Any] = {"rank_curves": None}
    for name, (rows, columns) in (_MATRICES | {"X": ("sample", "feature")}).items():
        values = arrays[name].astype(float, copy=False)
        values[values < 0] = np.nan
        parts[name] = pd.DataFrame(values, labels[rows], labels[columns], copy=False)
    for name, columns in header["tables"].items():
        table = pd.DataFrame({column: arrays[f"{name}.{column}"] for column in columns}, copy=False)
        row_name = (_TABLES | _DESCRIPTIONS).get(name)
        parts[name] = table.set_axis(labels[row_name]) if row_name else table
    if header["format_version"] == 1:
        X = parts["X"]
        features = features_as_called(X.columns, header["summary"].get("calling"))
        parts |= {"features": features, "samples": sample_table(X.index)}
    draws = FitDraws(_read_draws(arrays, "draws"), parts["X"].shape)
    return Fit(**parts, draws=draws, summary=header["summary"])


def save_chain(chain: Chain, path: Path | str) -> None:
    header = {"index": chain.index, "origin": chain.origin, "traces": list(chain.traces)}
    arrays = chain.traces | _draw_arrays(chain.draws, "draws") | _draw_arrays(chain.best, "best")
    write_archive(path, "chain", header, arrays)


def load_chain(path: Path | str) -> Chain:
    header, arrays = read_archive(path, "chain")
    traces = {name: arrays[name] for name in header["traces"]}
    draws, best = _read_draws(arrays, "draws"), _read_draws(arrays, "best")
    return Chain(header["index"], header["origin"], traces, draws, best)


def save_factors(factors: Factors, path: Path | str) -> None:
    write_archive(path, "factorization", {}, factors._asdict())


def load_factors(path: Path | str) -> Factors:
    return Factors(**read_archive(path, "factorization")[1])


def _write_fit(fit: Fit, path: Path) -> None:
    arrays = _draw_arrays(fit.draws._packed, "draws")
    for name in ("X", *_MATRICES):
        values = getattr(fit, name).to_numpy()
        binary = not name.endswith("_probability")
        arrays[name] = np.nan_to_num(values, nan=-1).astype(np.int8) if binary else values
    tables = {name: getattr(fit, name) for name in (*_TABLES, *_DESCRIPTIONS, "traces")}
    columns = {name: list(table) for name, table in tables.items() if table is not None}
    for name in columns:
        for column, values in tables[name].items():
            numeric = pd.api.types.is_numeric_dtype(values)
            arrays[f"{name}.{column}"] = (
                values.to_numpy() if numeric else np.array(list(values), str)
            )
    labels = {"sample": _describe_index(fit.X.index), "feature": _describe_index(fit.X.columns)}
    write_archive(
        path, "fit", {"summary": fit.summary, "labels": labels, "tables": columns}, arrays
    )


def _describe_index(index: pd.Index) -> Any:
    """Labels that JSON has no type for, such as dates, become text."""
    described = {"labels": index.tolist(), "names": list(index.names)}
    return json.loads(json.dumps(described, default=str))


def _as_index(labels: list[Any], names: list[Any]) -> pd.Index:
    return (
        pd.MultiIndex.from_tuples(labels, names=names)
        if names[1:]
        else pd.Index(labels, name=names[0])
    )


def _draw_arrays(draws: Draws, prefix: str) -> dict[str, np.ndarray]:
    return {f"{prefix}.{name}": values for name, values in draws._asdict().items()}


def _read_draws(arrays: dict[str, np.ndarray], prefix: str) -> Draws:
    return Draws(*(arrays[f"{prefix}.{name}"] for name in Draws._fields))


def _check_summary_version(path: Path) -> None:
    """A newer format need not have a `fit.npz` at all, but it will have a summary."""
    try:
        version = read_json(path)["format_version"]
    except (OSError, ValueError, KeyError, TypeError):
        return
    check_version(version, path)
