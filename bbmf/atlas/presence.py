"""Test the atlas's entries in a cohort. A set that is known beforehand needs far fewer tumours."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import scipy

from bbmf.atlas import catalogue
from bbmf.atlas.arm_events import CHROMOSOMES, EVENTS, arms_of, as_rows, fingerprint
from bbmf.atlas.cancers import ALL, cancer_codes
from bbmf.base import files
from bbmf.base.discoveries import q_values
from bbmf.base.errors import InputError
from bbmf.base.prose import counted, listed
from bbmf.dataset.dataset import Dataset
from bbmf.links.confirmation import TOO_FEW, evidence
from bbmf.model.thresholds import CHANCE_TO_TELL, FALSE_DISCOVERY_RATE, LEAST_CORRELATION
from bbmf.readers.sample_frame import dataset_of

logger = logging.getLogger(__name__)

FILES = TABLE, CARRIERS, RECORD = "atlas.tsv", "atlas/carriers.tsv", "atlas/record.json"
VERDICTS = ("present", "too weak", "absent", "too few to tell", "not tested")
PRESENT, WEAK, ABSENT, UNCLEAR, UNTESTED = VERDICTS
# An entry's links and its excess are both tested, and the clearer counts.
_TESTS = 2
_SAMPLE_NAMES = {"TCGA": r"TCGA[-._]\w\w[-._]\w{4}", "CoMMpass": r"MMRF[-._]\d{4}"}
_CIRCULAR = "An entry is bound to show in the tumours that it came from, so they confirm nothing."


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Presence:
    """What `bbmf.atlas.find` found. docs/atlas.md describes the columns of `table`.

    `carriers` has a row for each sample and a column for each entry that is present.
    """

    table: pd.DataFrame
    carriers: pd.DataFrame
    cancers: list[str]
    version: int
    warnings: list[str]

    def save(self, folder: Path | str) -> None:
        """Write atlas.tsv, and the carriers in atlas/."""
        record = {name: getattr(self, name) for name in ("cancers", "version", "warnings")}
        files.write_json(record | {"headline": headline(self)}, Path(folder, RECORD))
        files.write_table(self.carriers.rename_axis("sample"), Path(folder, CARRIERS))
        files.write_table(self.table, Path(folder, TABLE))

    def __repr__(self) -> str:
        shown = self.table[["verdict", "q", "carriers", "chance"]]
        rows = [shown.to_string(float_format="{:.2g}".format)] if len(shown) else []
        return "\n".join([headline(self), *rows, *self.warnings])


def load_presence(folder: Path) -> Presence:
    record = files.read_json(folder / RECORD)
    del record["headline"]
    table, carriers = (files.read_table(folder / name) for name in (TABLE, CARRIERS))
    return Presence(table=table, carriers=carriers.astype(float), **record)


def headline(found: Presence) -> str:
    verdicts = found.table["verdict"]
    if verdicts.empty:
        return f"The atlas has no entry for {listed(found.cancers)}. `--atlas {ALL}` tests all."
    parts = [
        f"{verdict.capitalize()}: {listed(names) if verdict == PRESENT else len(names)}."
        for verdict in VERDICTS
        if len(names := verdicts.index[verdicts == verdict])
    ]
    none = [] if (verdicts == PRESENT).any() else ["None is shown to be present."]
    return " ".join([f"{counted(len(verdicts), 'pattern')} of the atlas.", *none, *parts])


def find(
    X: Any, cancer: str | Sequence[str] = ALL, *, samples: Any = None, strata: Any = None
) -> Presence:
    """Test the atlas's entries for a cancer in a cohort, whatever the cohort's own fit finds.

    Args:
        X: a matrix as for `bbmf.fit`, with columns such as `1q_gain` and `13q_loss`. Or a fit or
            a cohort, of which only the data are used.
        cancer: a TCGA code or a plain name such as "myeloma", a list of them, or "all".
        samples: each sample's patient and time, as for `bbmf.fit`. A patient counts once.
        strata: groups to test within, likewise.

    Raises:
        InputError: if the cancer is unknown, or the matrix has no gains or losses of arms.
    """
    codes = cancer_codes(cancer)
    arms = arm_dataset(X, samples, strata)
    known = catalogue.by_cancer()
    effects = catalogue.effects(known[known["cancer"].isin(codes)])
    features = catalogue.entries().loc[effects.index, "core"]
    cores = as_rows(features)
    table, carriers = judged(strengths(cores, arms), effects), carriers_of(cores, arms)
    calls = carriers.iloc[arms.rows[arms.one_per_patient()]]
    table.insert(0, "features", features)
    table = table.assign(carriers=calls.sum().astype(int), undetermined=calls.isna().sum())
    table = table.sort_values(["present", "p"], ascending=[False, True], kind="stable")
    warnings = _circularity(arms, known, codes) + _unmeasured(table)
    for warning in warnings:
        logger.warning(warning)
    return Presence(
        table=table.assign(patients=arms.patient_count),
        carriers=carriers[table.index[table["present"]]].rename_axis(columns=None),
        cancers=codes,
        version=catalogue.version(),
        warnings=warnings,
    )


def arm_dataset(X: Any, samples: Any = None, strata: Any = None) -> Dataset:
    """The gains and losses of arms alone, so that the burden is the one that the atlas knows."""
    dataset, calls = getattr(X, "dataset", None), None
    if not isinstance(dataset, Dataset):
        dataset = dataset_of(X, samples, strata)
    elif samples is not None or strata is not None:
        raise InputError("A fit has its own samples. Give `samples` and `strata` with a matrix.")
    else:
        calls = getattr(X, "calls", None)
    cells = arms_of(dataset, calls)
    if cells.isna().all(axis=None):
        raise InputError(
            f"The atlas needs gains or losses of chromosome arms, and the features are "
            f"{listed(dataset.X.columns, 3)}. Call arms, without --regions, or name a matrix's "
            "columns as 1q_gain and 13q_loss. For columns such as 1q, say --events gain or loss."
        )
    return Dataset(cells, EVENTS, dataset.samples)


def strengths(cores: pd.DataFrame, arms: Dataset) -> pd.DataFrame:
    """How clearly each core goes together, as a `z`, and on how many patients' worth of cells."""
    found = evidence(cores, arms, seed=0)
    measured = arms.events.iloc[arms.rows[arms.one_per_patient()]].count() * arms.X.notna().any()
    return pd.DataFrame(
        {
            "z": np.fmax(found["link_tail_z"], found["tail_z"]),
            "size": (cores.astype(float) @ measured) / cores.sum(axis=1),
            "is_strong": found["has_strong_links"] | found["has_large_excess"],
            "obstacle": found["obstacle"],
        }
    )


def judged(found: pd.DataFrame, effects: pd.Series) -> pd.DataFrame:
    """The verdict on each of the `strengths`, given a list of `effects` for each."""
    z, size = (found[name].to_numpy(float) for name in ("z", "size"))
    p = np.minimum(_TESTS * scipy.special.ndtr(-z), 1)
    q, is_tested = q_values(p), ~np.isnan(p)
    is_clear = q <= FALSE_DISCOVERY_RATE
    # Each other discovery lowers the bar that an entry must pass.
    needed = FALSE_DISCOVERY_RATE * (1 + is_clear.sum() - is_clear) / max(is_tested.sum(), 1)
    chance = np.where(is_tested, list(map(chance_to_show, effects, size, needed)), np.nan)
    is_present = is_clear & found["is_strong"].to_numpy(bool)
    could_show = (chance >= CHANCE_TO_TELL) & (found["obstacle"] != TOO_FEW)
    verdict = np.select(
        [is_present, is_clear, ~is_tested, could_show], [PRESENT, WEAK, UNTESTED, ABSENT], UNCLEAR
    )
    columns = {"p": p, "q": q, "present": is_present, "verdict": verdict, "chance": chance}
    return pd.DataFrame(columns, found.index)


def chance_to_show(effects: Sequence[float], patients: float, p: float) -> float:
    """That a cohort gives this p or less, if it has an entry as one of the atlas's cohorts does."""
    root = np.sqrt(patients)
    needed = max(-scipy.special.ndtri(p / _TESTS), LEAST_CORRELATION * root)
    return scipy.special.ndtr(np.multiply(effects, root) - needed).mean()


def carriers_of(cores: pd.DataFrame, arms: Dataset) -> pd.DataFrame:
    """1 for most of a core's measured events, on two chromosomes. NaN if too few were measured."""
    calls = {}
    for entry, core in cores.iterrows():
        events, chromosomes = arms.events.to_numpy()[:, core], CHROMOSOMES.take(core.to_numpy())
        shown, known = (events == 1).sum(axis=1), (events == events).sum(axis=1)
        has_most = 2 * shown > known
        carries = has_most & chromosomes.spanned(events == 1)
        lacks = ~has_most | ~chromosomes.spanned(events != 0)
        is_known = 2 * known >= core.sum()
        calls[entry] = np.select([is_known & carries, is_known & lacks], [1, 0], np.nan)
    return pd.DataFrame(calls, arms.X.index, cores.index)


def _circularity(arms: Dataset, known: pd.DataFrame, codes: list[str]) -> list[str]:
    names = arms.fitted_samples.index.map(str)
    for source, pattern in _SAMPLE_NAMES.items():
        is_its = known["cancer"].isin(codes) & (known["source"] == source)
        if is_its.any() and (count := names.str.match(pattern, case=False).sum()):
            found = f"{count:,} of the {len(names):,} samples are named as {source}'s are"
            return [f"The atlas was built from {source}, and {found}. {_CIRCULAR}"]
    return [
        f"The atlas was built from these samples, {row.source}'s {row.cancer}. {_CIRCULAR}"
        for row in known[known["fingerprint"] == fingerprint(arms)].head(1).itertuples()
    ]


def _unmeasured(table: pd.DataFrame) -> list[str]:
    names = table.index[table["verdict"] == UNTESTED]
    if names.empty:
        return []
    return [
        f"Not tested, as too few of their events were measured: {listed(names)}. The atlas needs "
        "both the gains and the losses of arms."
    ]
