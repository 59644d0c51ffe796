"""Read survival endpoints, and check that they are plausible."""

import re
import shlex
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

import pandas as pd

from bbmf.base.errors import InputError
from bbmf.base.prose import counted
from bbmf.readers.clinical.columns import as_named_event, as_status, as_time
from bbmf.readers.clinical.dates import as_moment
from bbmf.readers.clinical.sheet import Headings

FEWEST_TO_JUDGE = 5
_SPREADSHEET_DATES = 25_569, 55_000  # from 1970 to 2050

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
    Times count from the column `start`, and a patient is at risk only after `entry`, if given.
    """

    name: str
    times: tuple[str, ...]
    status: str
    values: tuple[str, ...]
    start: str = ""
    entry: str = ""

    @property
    def time_columns(self) -> tuple[str, ...]:
        return (*self.times, *filter(None, [self.start, self.entry]))

    @property
    def columns(self) -> tuple[str, ...]:
        return (*self.time_columns, self.status)

    @property
    def parsers(self) -> dict[str, Parser]:
        status = partial(as_named_event, values=self.values) if self.values else as_status
        times = dict.fromkeys(self.time_columns, as_moment if self.start else as_time)
        return {**times, self.status: status}


def find_endpoints(headings: Headings, written: Iterable[tuple[str, ...]]) -> list[Endpoint]:
    """From `TIME[,LAST_FOLLOW_UP]` and `STATUS[=VALUE,...]`. A heading may hold those signs too."""
    endpoints = []
    for time, event, *others in written:
        times = tuple(map(headings.column, [time] if headings.has(time) else time.split(",", 1)))
        is_bare = event in headings.names or "=" not in event
        status, named = (event, "") if is_bare else event.rsplit("=", 1)
        status = headings.column(status)
        start, entry = (name and headings.column(name) for name in others)
        if status in (*times, start, entry):
            raise InputError(f"{status!r} is named as survival time and event. Name two columns.")
        if twice := {start, entry} & {*times}:
            raise InputError(
                f"{twice.pop()!r} is named as the end and the start. Name two columns."
            )
        values = tuple(filter(None, map(str.strip, named.split(","))))
        endpoints.append((Endpoint(times[0], times, status, values, start, entry), event))
    uses = Counter(endpoint.name for endpoint, _ in endpoints)
    return [
        found._replace(name=f"{found.name} ({event})") if uses[found.name] > 1 else found
        for found, event in endpoints
    ]


def as_outcome(
    endpoint: Endpoint, parsed: pd.DataFrame, rows: pd.DataFrame, source: str
) -> tuple[pd.DataFrame, list[str]]:
    """The `time`, `event` and any `entry` of each of the table's `rows`, and warnings of them."""
    event, warnings = _event(endpoint, parsed[endpoint.status], rows[endpoint.status], source)
    origin = parsed[endpoint.start] if endpoint.start else 0
    first, last = parsed[endpoint.times[0]] - origin, parsed[endpoint.times[-1]] - origin
    _refuse_start_and_end(endpoint, first, last, event, source)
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
    outcome = pd.DataFrame({"time": time, "event": event})
    _refuse_reversed(endpoint.start, time < 0, rows, source)
    if not endpoint.start and time.count() and time.dropna().between(*_SPREADSHEET_DATES).all():
        warnings.append(
            f"The times in “{endpoint.times[0]}”, from {time.min():,.0f} to {time.max():,.0f}, are "
            "like a spreadsheet's dates. If they are dates, name the column of those to count from "
            "with --survival-start."
        )
    if endpoint.entry:
        entry = parsed[endpoint.entry] - origin
        _refuse_reversed(endpoint.entry, time < entry, rows, source)
        outcome["entry"] = entry.clip(lower=0).where(entry < time)
        if left_out := int((known.index.isin(outcome.index[outcome["entry"].isna()])).sum()):
            warnings.append(
                f"Survival leaves out {counted(left_out, 'row')} in which “{endpoint.entry}” is "
                "empty or equals the end, so that there is no time at risk."
            )
    return outcome, warnings


def _refuse_start_and_end(
    endpoint: Endpoint, first: pd.Series, last: pd.Series, event: pd.Series, source: str
) -> None:
    """Someone without the event has no time of it, or the same in both columns, or a filler."""
    censored = pd.DataFrame({"first": first, "last": last})[event == 0]
    differ = censored[censored["first"] != censored["last"]].dropna()
    is_filler = any(
        differ[name].nunique() == 1 < times[event == 1].nunique()
        for name, times in (("first", first), ("last", last))
    )
    if is_filler or len(differ) < max(FEWEST_TO_JUDGE, len(censored) / 2):
        return
    begin, end = map(shlex.quote, endpoint.times[:: 1 if first.mean() < last.mean() else -1])
    raise InputError(
        f"{source}: {begin} and {end} differ in {len(differ):,} of {len(censored):,} censored "
        "rows, so they are a start and an end, not the times of an event and of the last "
        f"follow-up. If patients entered late, give `--survival-time {end} --survival-entry "
        f"{begin}`. If the time runs from one to the other, as with dates, give `--survival-time "
        f"{end} --survival-start {begin}`."
    )


def _refuse_reversed(column: str, is_reversed: pd.Series, rows: pd.DataFrame, source: str) -> None:
    if is_reversed.any():
        raise InputError(
            f"{source}: {column} lies after the end of follow-up in "
            f"{counted(int(is_reversed.sum()), 'row')}, first where it is "
            f"{rows[column][is_reversed].iloc[0]!r}. Correct the times, or write NA."
        )


def is_follow_up(column: pd.Series, outcomes: Iterable[pd.DataFrame]) -> bool:
    """Whether numbers are some endpoint's times: by their heading, or since they repeat the times
    of a known endpoint, as they will for patients who had neither event.
    """
    words = " ".join(_WORD.findall(str(column.name))).lower()
    if column.min() >= 0 and _TIME_HEADING.fullmatch(words) and not re.search(r"\bage\b", words):
        return True
    shared = (column[column == outcome["time"]] for outcome in outcomes)
    return any(len(same) > column.count() / 4 and same.nunique() >= 10 for same in shared)


def _event(
    endpoint: Endpoint, codes: pd.Series, cells: pd.Series, source: str
) -> tuple[pd.Series, list[str]]:
    status = endpoint.status

    def option(value: str) -> str:
        return f"--survival-event {shlex.quote(f'{status}={value}')}"

    if not endpoint.values and "cnsr" in status.lower() and cells.str.match(r"\d").any():
        raise InputError(
            f"{source}: in trials' tables, {status} is 0 where the event happened. If it is so "
            f"here, give {option('0')}, and otherwise {option('1')}."
        )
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
