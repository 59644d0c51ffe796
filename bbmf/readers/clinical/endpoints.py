"""Read survival endpoints, and check that they are plausible."""

import re
import shlex
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

import pandas as pd

from bbmf.base.errors import InputError
from bbmf.readers.clinical.columns import as_named_event, as_status, as_time
from bbmf.readers.clinical.sheet import Headings

FEWEST_TO_JUDGE = 5

Parser = Callable[[pd.Series], pd.Series]

_MAY_BE_INVERTED = re.compile("cens|alive|living", re.I)
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")
_ENDPOINT = "os|pfs|pfi|dfs|dfi|dss|efs|rfs|mfs|dmfs|ttp|ttr|ttnt"
_UNIT = "time|days?|weeks?|months?|mos?|years?|yrs?"
_HAPPENING = (
    r"death|surv\w*|relapse|recur\w*|progress\w*|event|follow\w*|fu|contact|alive|metastasis"
)
_TIME_HEADING = re.compile(
    rf"(ttc?)?({_ENDPOINT})({_UNIT})?|(fu|surv)time|(\w+ )*survival"
    rf"|(?=.*\b({_UNIT})\b)(?=.*\b({_ENDPOINT}|{_HAPPENING})\b).*"
)


class Endpoint(NamedTuple):
    """`times` is one column, or one for the events and one for the last follow-up.

    `values` of the column `status` mean an event. If none is named, the usual codings are read.
    """

    name: str
    times: tuple[str, ...]
    status: str
    values: tuple[str, ...]

    @property
    def columns(self) -> tuple[str, ...]:
        return (*self.times, self.status)

    @property
    def parsers(self) -> dict[str, Parser]:
        status = partial(as_named_event, values=self.values) if self.values else as_status
        return {**dict.fromkeys(self.times, as_time), self.status: status}


def find_endpoints(headings: Headings, written: Iterable[tuple[str, str]]) -> list[Endpoint]:
    """From `TIME[,LAST_FOLLOW_UP]` and `STATUS[=VALUE,...]`. A heading may hold those signs too."""
    endpoints = []
    for time, event in written:
        times = tuple(map(headings.column, [time] if headings.has(time) else time.split(",", 1)))
        is_bare = event in headings.names or "=" not in event
        status, named = (event, "") if is_bare else event.rsplit("=", 1)
        status = headings.column(status)
        if status in times:
            raise InputError(f"{status!r} is named as survival time and event. Name two columns.")
        values = tuple(filter(None, map(str.strip, named.split(","))))
        endpoints.append((Endpoint(times[0], times, status, values), event))
    uses = Counter(endpoint.name for endpoint, _ in endpoints)
    return [
        found._replace(name=f"{found.name} ({event})") if uses[found.name] > 1 else found
        for found, event in endpoints
    ]


def as_outcome(
    endpoint: Endpoint, parsed: pd.DataFrame, rows: pd.DataFrame, source: str
) -> tuple[pd.DataFrame, list[str]]:
    """The `time` and `event` of each of the table's `rows`, and warnings about them."""
    event, warnings = _event(endpoint, parsed[endpoint.status], rows[endpoint.status])
    first, last = parsed[endpoint.times[0]], parsed[endpoint.times[-1]]
    time, swapped = first.where(event == 1, last), last.where(event == 1, first)
    if time.count() < swapped.count() / 2:  # two columns, given the other way round
        time = swapped
    warnings += _check_dropped(endpoint, time, event, source)
    known = event[time.notna()].dropna()
    if len(known) >= FEWEST_TO_JUDGE and known.nunique() == 1:
        oddity = "Nobody is censored" if known.all() else "Nobody has an event"
        warnings.append(
            f"{oddity} in “{endpoint.status}”, among {len(known):,} rows. Check its coding, and "
            "that the table holds all patients."
        )
    return pd.DataFrame({"time": time, "event": event}), warnings


def is_follow_up(column: pd.Series, outcomes: Iterable[pd.DataFrame]) -> bool:
    """Whether numbers are some endpoint's times: by their heading, or since they repeat the times
    of a known endpoint, as they will for patients who had neither event.
    """
    words = " ".join(_WORD.findall(str(column.name))).lower()
    if column.min() >= 0 and _TIME_HEADING.fullmatch(words) and not re.search(r"\bage\b", words):
        return True
    shared = (column[column == outcome["time"]] for outcome in outcomes)
    return any(len(same) > column.count() / 4 and same.nunique() >= 10 for same in shared)


def _event(endpoint: Endpoint, codes: pd.Series, cells: pd.Series) -> tuple[pd.Series, list[str]]:
    status = endpoint.status

    def option(value: str) -> str:
        return f"--survival-event {shlex.quote(f'{status}={value}')}"

    if codes.max() == 2:
        return codes - 1, [
            f"“{status}” holds 1 and 2, and was read as in R: 1 is censored and 2 is an event. If "
            f"1 is the event, give {option('1')}."
        ]
    taken, other = (next(iter(cells[codes == code]), str(code)) for code in (1, 0))
    # Words such as Dead leave no doubt, whatever the heading.
    is_bare = not re.search(r"[a-z]{4}", taken.lower().replace("true", ""))
    if not endpoint.values and is_bare and _MAY_BE_INVERTED.search(status):
        return codes, [
            f"In “{status}”, {taken} was read as an event, but the heading suggests censoring. "
            f"If it means censored, give {option(other)}. "
            f"If it is an event, {option(taken)} ends this warning."
        ]
    return codes, []


def _check_dropped(
    endpoint: Endpoint, time: pd.Series, event: pd.Series, source: str
) -> Sequence[str]:
    """Leaving out rows of one status biases every curve and ratio."""
    name, status = endpoint.times[0], endpoint.status
    no_status = int((time.notna() & event.isna()).sum())
    if no_status >= FEWEST_TO_JUDGE and event.nunique() == 1:
        raise InputError(
            f"{source}: {status} is empty in {no_status:,} rows that have a time, and the same in "
            "all others. Write 1 where the event happened and 0 where follow-up ended first."
        )
    for code, kind in {0: "censored rows", 1: "rows with an event"}.items():
        lacks, others_lack = time[event == code].isna(), time[event == 1 - code].isna()
        share, other_share = lacks.mean(), others_lack.sum() / max(len(others_lack), 1)
        if lacks.sum() < FEWEST_TO_JUDGE or share <= 4 * other_share:
            continue
        cause = f"{name} is empty in {lacks.sum():,} of {len(lacks):,} {kind}, "
        cause += f"and in {others_lack.sum():,} of the other {len(others_lack):,}"
        cure = (
            "Fill in the times or, if events and last follow-ups have a column each, give both: "
            "--survival-time EVENT_TIME,LAST_FOLLOW_UP."
        )
        if share > 0.5:
            raise InputError(f"{source}: {cause}. Leaving them out would bias survival. {cure}")
        return [f"Survival may be biased, since {cause}. {cure}"]
    return []
