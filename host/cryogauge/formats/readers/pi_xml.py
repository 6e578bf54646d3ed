"""Delft-FEWS's published interface for time series (pi_timeseries.xsd).

A qualifier is FEWS's flag, followed by the event's comment. In our own files it is as in our
other exports.
"""

import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from functools import lru_cache

import numpy as np

from cryogauge.core.errors import InputError
from cryogauge.core.flags import FAIL, MISSING, PASS, SUSPECT, UNCHECKED
from cryogauge.core.times import HOUR_S
from cryogauge.formats import own_flags
from cryogauge.formats.datafile import (
    NO_OFFSET,
    Block,
    Column,
    DataFile,
    Head,
    Meaning,
    ReadOptions,
)
from cryogauge.formats.tables.header import MAX_COLUMNS
from cryogauge.formats.text import quoted
from cryogauge.formats.xml_elements import Element, elements

_ROOT = re.compile(r"<(\w+:)?TimeSeries\s[^>]*wldelft\.nl/fews|<!DOCTYPE\s+TimeSeries")
_MOMENT = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?")
_EVENTS_A_BLOCK = 20_000

# In threes: original, corrected and completed. The three are reliable, doubtful and unreliable.
_FLAGS = dict(zip("0123456789", [PASS] * 3 + [SUSPECT] * 3 + [FAIL] * 3 + [MISSING], strict=True))
_COMPLETED = ("2", "5", "8")
_NO_FLAG = "-"
_WHICH = ("locationId", "qualifierId", "ensembleMemberIndex", "ensembleMemberId")
_ABOUT = {"station": "locationId", "latitude": "lat", "longitude": "lon", "elevation_m": "z"}

Header = dict[str, str]
# column, clock, value, qualifier, line
_Event = tuple[int, str, float, str, int]


def recognises(head: Head) -> bool:
    return head.text.lstrip().startswith("<") and bool(_ROOT.search(head.text))


def read(head: Head, options: ReadOptions) -> DataFile:
    offset_s, headers = _outline(head)
    about = {ours: headers[0][tag] for ours, tag in _ABOUT.items() if headers[0].get(tag)}
    if len({header.get("locationId") for header in headers}) > 1:
        about = {}
    system = headers[0].get("sourceSystem", "")
    is_own = system.startswith("cryogauge ")
    if is_own and system.endswith("simulated"):
        about["simulated"] = "true"
    return DataFile(
        "Delft-FEWS PI XML",
        head.source,
        _columns(headers),
        lambda: map(_as_own, _blocks(head, offset_s)) if is_own else _blocks(head, offset_s),
        states_zone=offset_s != NO_OFFSET,
        meaning=own_flags.meaning if is_own else _meaning,
        about=about,
        is_forecast=any("forecastDate" in header for header in headers),
    )


def _outline(head: Head) -> tuple[int, list[Header]]:
    """Headers lie between the events, so it takes the whole file to find them all."""
    offset_s: int = NO_OFFSET
    headers: list[Header] = [{}]
    for one in elements(head.path, head.source):
        if one.parent == "header":
            headers[-1][one.name] = f"{headers[-1].get(one.name, '')} {one.text}".strip()
        elif one.name == "header":
            headers.append({})
            if len(headers) > MAX_COLUMNS + 1:
                raise _error(head, one, f"has more than {MAX_COLUMNS:,} series. Export fewer")
        elif one.name == "timeZone":
            hours = _number(head, one, one.text or "0")
            if not abs(hours) <= 14:
                raise _error(head, one, f"timeZone {hours:g} is not hours from UTC. Correct it")
            offset_s = round(hours * HOUR_S)
    if len(headers) == 1:
        raise InputError(f"{head.source}: holds no series. Export it again.")
    return offset_s, headers[:-1]


def _columns(headers: list[Header]) -> tuple[Column, ...]:
    names = [header.get("parameterId") or "value" for header in headers]
    for details in (
        [" ".join(header[tag] for tag in _WHICH if tag in header) for header in headers],
        range(1, len(headers) + 1),
    ):
        counts = Counter(names)
        pairs = zip(names, details, strict=True)
        names = [name if counts[name] == 1 else f"{name} ({detail})" for name, detail in pairs]
    return tuple(map(Column, names, (header.get("units", "") for header in headers)))


def _blocks(head: Head, offset_s: int) -> Iterator[Block]:
    events: list[_Event] = []
    column, missing = -1, math.nan
    for one in elements(head.path, head.source):
        if one.name == "event":
            if column < 0:
                raise _error(head, one, "has an event before any header. Export it again")
            if event := _event(head, one, column, missing):
                events.append(event)
        elif one.name == "header":
            column += 1
        elif one.name == "missVal":
            missing = _number(head, one, one.text or "NaN")
        elif one.name == "series":
            missing = math.nan
        if len(events) == _EVENTS_A_BLOCK or (events and not one.parent):
            columns, clocks, values, qualifiers, lines = zip(*events, strict=True)
            yield Block(
                np.array(columns, np.intp),
                np.array(clocks, "datetime64[ms]"),
                np.full(len(events), offset_s, np.int32),
                np.array(values),
                np.array(qualifiers, object),
                np.array(lines, np.int64),
            )
            events = []


def _event(head: Head, one: Element, column: int, missing: float) -> _Event | None:
    given = one.attributes
    clock = f"{given.get('date', '')}T{given.get('time', '')}"
    try:
        datetime.fromisoformat(clock if _MOMENT.fullmatch(clock) else "")
    except ValueError:
        raise _error(
            head, one, f'{quoted(clock)} is not a time. Write date="2024-01-31" time="14:30:00"'
        ) from None
    value = _number(head, one, given.get("value", "NaN"))
    flag, comment = given.get("flag", "").strip(), given.get("comment")
    if flag and flag not in _FLAGS:
        raise _error(head, one, f"{quoted(flag)} is not a flag of FEWS. Use 0 to 9")
    qualifier = f"{flag or _NO_FLAG} {comment}" if comment else flag
    if value == missing or math.isnan(value):
        return (column, clock, math.nan, qualifier, one.line) if qualifier else None
    return column, clock, value, qualifier, one.line


@lru_cache(maxsize=1024)
def _meaning(qualifier: str) -> Meaning:
    flag, _, comment = qualifier.partition(" ")
    words = ("estimated",) * (flag in _COMPLETED) + (comment,) * bool(comment)
    quality = _FLAGS.get(flag, UNCHECKED)
    return Meaning(max(quality, SUSPECT) if flag in _COMPLETED else quality, words)


def _as_own(block: Block) -> Block:
    meanings = list(map(_meaning, block.qualifiers))
    reasons = (", ".join(one.words) for one in meanings)
    return replace(block, qualifiers=own_flags.qualifiers((one.flag for one in meanings), reasons))


def _number(head: Head, one: Element, text: str) -> float:
    try:
        if not math.isinf(number := float(text)):
            return number
    except ValueError:
        pass
    raise _error(head, one, f"{quoted(text)} is not a number. Write it as 1.5, or NaN if missing")


def _error(head: Head, one: Element, problem: str) -> InputError:
    return InputError(f"{head.source}, line {one.line}: {problem}.")
