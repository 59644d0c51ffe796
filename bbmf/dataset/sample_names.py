"""Find each sample of a cohort in another table, which may name it otherwise."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Sequence
from functools import lru_cache
from typing import NamedTuple

import pandas as pd

from bbmf.base.errors import InputError
from bbmf.base.prose import counted, listed
from bbmf.tables.vocabulary import SAMPLE, column_key

EXACT = "by name"
BY_PATIENT = "by patient"
_PATIENT_HEADING = re.compile("patient|case|subject|participant|donor")
# The patient, the type of sample, and the vial with all that follows it.
_BARCODE = re.compile(r"(TCGA-[A-Z\d]{2}-[A-Z\d]{4})(?:-(\d\d)([A-Z](?:-[A-Z\d]+)*)?)?")
_FIRST_NORMAL_TYPE = "10"


class Matches(NamedTuple):
    """`column` holds the table's names. `pairs` has a row for each sample found, under the sample's
    name as text: its `name` in the table, and `how` it was matched.
    """

    column: str
    pairs: pd.DataFrame

    @property
    def inexact(self) -> pd.DataFrame:
        return self.pairs[self.pairs["name"] != self.pairs.index]

    def remarks(self) -> list[str]:
        """A sentence for each way in which names that differ were matched."""
        return [
            f"Matched {counted(len(pairs), 'sample')} to “{self.column}” {how}: "
            f"{listed((f'{ours} to {theirs}' for ours, theirs in pairs['name'].items()), 3)}."
            for how, pairs in self.inexact.groupby("how", sort=False)
        ]


def match_samples(samples: pd.DataFrame, table: pd.DataFrame, source: str) -> Matches:
    """Find the column of `table` (all text) that names the rows of the sample table `samples`.

    A heading such as `sample` outranks any other, and an exact match counts double. `source` names
    the table in the InputError that is raised if no column will do.
    """
    names = samples.index.astype(str).tolist()
    patients = samples["patient"].tolist()
    usual = [column_key(heading) in SAMPLE for heading in table]
    for tried in (table.loc[:, usual], table):
        found = [_match_column(names, patients, cells) for _, cells in tried.items()]
        if found := [matches for matches in found if len(matches.pairs)]:
            return max(found, key=lambda matches: 2 * len(matches.pairs) - len(matches.inexact))
    theirs = table.iloc[:2, usual.index(True) if any(usual) else 0]
    raise InputError(
        f"{source}: no column holds the cohort's sample names, such as "
        f"{listed(map(repr, names[:2]))}. The table has names such as {listed(map(repr, theirs))}. "
        "Spell them as the cohort does or, if they are patients, give each sample's `patient` in a "
        "sample sheet."
    )


def _match_column(names: list[str], patients: list[str], cells: pd.Series) -> Matches:
    """A column names samples or patients, never both: patient 7 need not be sample 7."""
    offered, heading = set(cells.tolist()) - {""}, column_key(str(cells.name))
    pairs = _match_names(names, offered)
    if any(patients) and not (pairs and "sample" in heading):
        owners = [patient or name for name, patient in zip(names, patients, strict=True)]
        known = _match_names(owners, offered)
        by_patient = {
            name: (known[owner][0], BY_PATIENT)
            for name, owner in zip(names, owners, strict=True)
            if owner in known
        }
        says_patient = bool(_PATIENT_HEADING.search(heading))
        if len(by_patient) + says_patient > len(pairs):
            pairs = by_patient
    rows = [(name, *pairs[name]) for name in names if name in pairs]
    found = pd.DataFrame(rows, columns=["sample", "name", "how"]).set_index("sample")
    return Matches(str(cells.name), found)


def _match_names(names: Sequence[str], offered: Collection[str]) -> dict[str, tuple[str, str]]:
    pairs = {name: (name, EXACT) for name in names if name in offered}
    for how, match in _WAYS.items():
        if left := set(names) - pairs.keys():
            pairs |= {name: (other, how) for name, other in match(left, offered, pairs).items()}
    return pairs


def _renamed_by_r(
    names: set[str], offered: Collection[str], matched: Collection[str]
) -> dict[str, str]:
    """Either side may have been through `make.names`. Names that it would merge match nothing."""
    theirs = defaultdict(list)
    for name in offered:
        theirs[_r_key(name)].append(name)
    ours = Counter(map(_r_key, [*names, *matched]))
    return {
        name: others[0]
        for name in names
        if ours[key := _r_key(name)] == 1 == len(others := theirs.get(key, []))
        and not all(re.search(r"[^\w.]", side) for side in (name, *others))
    }


@lru_cache(maxsize=1 << 17)
def _r_key(name: str) -> str:
    return re.sub(r"^X(?=[\d_.])", "", re.sub(r"\W", ".", name))


def _same_barcode(names: set[str], offered: Collection[str], _: Collection[str]) -> dict[str, str]:
    """The closest barcode of the same sample, or else the patient's.

    A barcode that names only a patient stands for their first tumour.
    """
    ours = {name: parts for name in names if (parts := _barcode(name))}
    theirs = defaultdict(list)
    for name in offered if ours else ():
        if parts := _barcode(name):
            theirs[parts[0]].append((*parts[1:], name))
    pairs = {}
    for name, (patient, kind, vial) in ours.items():
        fitting = [
            (bool(kind) != bool(its_kind), its_kind, -_shared_length(vial, its_vial), other)
            for its_kind, its_vial, other in theirs.get(patient, [])
            if (its_kind in (kind, "") if kind else its_kind < _FIRST_NORMAL_TYPE)
        ]
        if fitting:
            pairs[name] = min(fitting)[-1]
    return pairs


def _shared_length(first: str, second: str) -> int:
    return sum(second.startswith(first[: end + 1]) for end in range(len(first)))


def _barcode(name: str) -> tuple[str, ...] | None:
    found = _BARCODE.fullmatch(name.upper().replace(".", "-").replace("_", "-"))
    return found.groups("") if found else None


_WAYS: dict[str, Callable[[set[str], Collection[str], Collection[str]], dict[str, str]]] = {
    "as R rewrites names": _renamed_by_r,
    "by TCGA barcode": _same_barcode,
}
