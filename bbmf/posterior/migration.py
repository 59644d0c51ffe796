"""Bring the header and arrays of an older format up to today's, one version at a time."""

from typing import Any

import numpy as np
import pandas as pd

from bbmf.dataset.features import features_as_called
from bbmf.dataset.samples import sample_table
from bbmf.posterior.strata import NO_STRATA

Archive = tuple[dict[str, Any], dict[str, np.ndarray]]


def migrated(header: dict[str, Any], arrays: dict[str, np.ndarray]) -> Archive:
    steps = _from_format_1, _from_format_2, _from_format_3, _from_format_4, _from_format_5
    for step in steps[header["format_version"] - 1 :]:
        header, arrays = step(header, arrays)
    return header, arrays


def column_array(values: pd.Series) -> np.ndarray:
    """A table's column as an archive holds it."""
    return (
        values.to_numpy() if pd.api.types.is_numeric_dtype(values) else np.array(list(values), str)
    )


def _from_format_1(header: dict[str, Any], arrays: dict[str, np.ndarray]) -> Archive:
    """It had fixed parameters, no feature or sample table, no refits, and only the pooled draws."""
    arrays = {
        name.replace(".effects", ".factor_effects").replace(".spreads", ".spread"): values
        for name, values in arrays.items()
    }
    if header["kind"] == "chain":
        traces = {f"traces.{name}": arrays.pop(name) for name in header["traces"]}
        return header | {"acceptance": {}}, arrays | traces
    summary, labels = header["summary"], header["labels"]
    names = [str(name) for name in labels["feature"]["labels"]]
    untested = {"support": np.nan, "similarity": np.nan, "reliable": False}
    added = {
        "features": features_as_called(names, summary.get("calling")),
        "samples": sample_table(pd.RangeIndex(len(labels["sample"]["labels"]))),
        "factors": pd.DataFrame(untested, range(summary["rank"])),
    }
    return _with_columns(header | {"chains": 0}, arrays, added)


def _from_format_2(header: dict[str, Any], arrays: dict[str, np.ndarray]) -> Archive:
    """It tested no links, so its factors keep their verdicts and have no cores."""
    if header["kind"] == "chain":
        return header, arrays
    H, pair = arrays["H"], pd.Series(dtype=str)
    numbers = dict.fromkeys(["both", "expected", "z", "p", "q"], pd.Series(dtype=float))
    added = {
        "links": pd.DataFrame({"feature": pair, "other": pair, **numbers, "factors": pair}),
        "factors": pd.DataFrame({"core_features": 0, "p": np.nan}, range(len(H))),
    }
    untested = {"H_core": np.minimum(H, 0), "H_support": np.full(H.shape, np.nan)}
    return _with_columns(header, arrays | untested, added)


def _from_format_3(header: dict[str, Any], arrays: dict[str, np.ndarray]) -> Archive:
    """Its genome model had only crisp features."""
    grades = {
        name.replace("_logits", "_grades"): np.zeros_like(logits[:, 0], np.uint8)
        for name, logits in arrays.items()
        if name.endswith(".feature_logits")
    }
    return header, arrays | grades


def _from_format_4(header: dict[str, Any], arrays: dict[str, np.ndarray]) -> Archive:
    """It had no strata."""
    for name, values in list(arrays.items()):
        owner, _, parameter = name.rpartition(".")
        if parameter == "factor_effects":
            arrays[f"{owner}.factor_departures_by_stratum"] = values[:, None][:, :0]
        elif parameter == "feature_logits":
            arrays[f"{owner}.feature_shifts_by_stratum"] = values[:, None, :3][:, :0]
        elif parameter == "log_level_shares":
            arrays[f"{owner}.log_shares_by_stratum"] = arrays.pop(name)[:, None]
    if header["kind"] == "chain":
        return header, arrays
    samples = pd.DataFrame({"stratum": ""}, range(len(arrays["W"])))
    return _with_columns(header, arrays, {"samples": samples, "strata": NO_STRATA})


def _from_format_5(header: dict[str, Any], arrays: dict[str, np.ndarray]) -> Archive:
    """All of its features were of one family."""
    axes = {"loadings": 1, "sample_levels": 1, "log_shares_by_stratum": 2}
    return header, {
        name: np.expand_dims(values, axes.get(name.partition(".")[2], ()))
        for name, values in arrays.items()
    }


def _with_columns(
    header: dict[str, Any], arrays: dict[str, np.ndarray], added: dict[str, pd.DataFrame]
) -> Archive:
    tables = dict(header["tables"])
    for name, table in added.items():
        tables[name] = list(dict.fromkeys([*tables.get(name, []), *table]))
        arrays |= {f"{name}.{column}": column_array(table[column]) for column in table}
    return header | {"tables": tables}, arrays
