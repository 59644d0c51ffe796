"""Strata: groups of samples, such as tumour types, whose differences must make no factor."""

import shlex
from collections.abc import Iterable, Iterator, Mapping, Sequence

import pandas as pd

from bbmf.base.prose import counted
from bbmf.tables.vocabulary import MISSING, column_key

NO_VALUE, JOINT = "unknown", " / "
_TYPE_HEADINGS = {
    *("type", "cancer", "cancertype", "cancertypeacronym", "tumortype", "tumourtype"),
    *("histology", "histologyabbreviation", "oncotreecode", "disease", "primarysite"),
    *("cohort", "study", "studyid", "project", "projectid", "projectcode"),
}
# A few samples of another type cannot make a factor.
_FEWEST_OF_A_TYPE = 5


def stratum_names(columns: Mapping[str, Sequence[str]]) -> tuple[list[str], list[int]]:
    """Each sample's values as one name, and the samples that lack a value."""
    rows = [
        [None if text.lower() in MISSING else " ".join(text.split()) for text in row]
        for row in zip(*columns.values(), strict=True)
    ]
    names = [JOINT.join(text or NO_VALUE for text in row) for row in rows]
    return names, [number for number, row in enumerate(rows) if None in row]


def mixed_groups(values: Iterable[str | None], strata: Iterable[str], fewest: int = 1) -> list[str]:
    """The groups that share a stratum with another, each with its size. The largest is first."""
    table = pd.DataFrame({"group": list(values), "stratum": list(strata)}, dtype=object).dropna()
    sizes = table[~table["group"].map(str.lower).isin(MISSING)].value_counts()
    sizes = sizes[sizes >= fewest]
    mixed = sizes[sizes.index.get_level_values("stratum").duplicated(keep=False)]
    totals = mixed.groupby("group").sum().sort_values(ascending=False, kind="stable")
    return [f"{group} ({counted(count, 'sample')})" for group, count in totals.items()]


def type_warnings(
    columns: Mapping[str, Sequence[str | None]], strata: Sequence[str]
) -> Iterator[tuple[str, list[str]]]:
    """A warning and its groups, for the first column like a tumour type that strata leave mixed."""
    for heading, values in columns.items():
        is_type = column_key(heading) in _TYPE_HEADINGS
        if is_type and (groups := mixed_groups(values, strata, _FEWEST_OF_A_TYPE)):
            warning = (
                f"The samples differ in {heading}, which alone can make a factor. "
                f"`--strata {shlex.quote(heading)}` finds what goes together within each"
            )
            yield warning, groups
            return
