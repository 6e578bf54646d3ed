"""A table's times as arrays, batch by batch."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from cryogauge.core.errors import RowError
from cryogauge.formats.datafile import NO_OFFSET
from cryogauge.formats.tables.cells import is_missing
from cryogauge.formats.tables.dates import (
    ORDERS,
    RARE_YMD,
    Evidence,
    Reading,
    read_cell,
    reading_of,
)
from cryogauge.formats.tables.grid import Cells
from cryogauge.formats.tables.rows import Batch, Rows
from cryogauge.formats.text import quoted, warn
from cryogauge.formats.zones import offset_text, stated_offset_s

_ISO_SHAPE = re.compile(
    r"(?P<Y>0000)[-/](?P<m>00)[-/](?P<d>00)"
    r"([ T](?P<H>00):(?P<M>00)(:(?P<S>00)(\.(?P<f>0{1,3}))?)?"
    r"((?P<z>Z$|[-+](?!$))((?P<zh>00):(?P<zm>00))?)?)?"
)
_AS_SHAPE = str.maketrans("123456789", "0" * 9)
AT_MIDNIGHT = re.compile(r"[ T]0?0:00(:00)?$")
_EPOCH = date(1970, 1, 1)
_MILLISECOND = timedelta(milliseconds=1)
_CURE = "Give --date-order dmy, mdy or ymd"

Times = tuple[NDArray[np.datetime64], NDArray[np.int32]]


@dataclass(frozen=True)
class When:
    """`cells` gives each row's date and time as one text. `offset_s` is what the header states."""

    name: str
    cells: Callable[[Batch], Sequence[str]]
    offset_s: int | None = None
    clock_place: int | None = None


def when_in(name: str, *places: int, offset_s: int | None = None) -> When:
    """A column of dates, with perhaps one of times of day."""

    def cells(batch: Batch) -> Sequence[str]:
        if len(places) == 1:
            return batch.columns[places[0]]
        return list(map(with_clock, *(batch.columns[place] for place in places)))

    return When(name, cells, offset_s, *places[1:])


def with_zones(when: When, place: int, rows: Rows) -> When:
    """Where a column of its own has each row's zone, as `MST` or `-07:00`."""

    def offset(zone: str, batch: Batch) -> str:
        if (offset_s := stated_offset_s(zone, american=True)) is None:
            line = batch.lines[batch.columns[place].index(zone)]
            raise rows.error(
                line, f"{rows.names[place]} {quoted(zone)} is not known. Write it as -07:00"
            )
        return offset_text(offset_s)

    def cells(batch: Batch) -> list[str]:
        zones = batch.columns[place]
        offsets = {zone: zone and offset(zone, batch) for zone in dict.fromkeys(zones)}
        pairs = zip(when.cells(batch), zones, strict=True)
        return [cell + offsets[zone] if ":" in cell else cell for cell, zone in pairs]

    return replace(when, cells=cells)


def with_clock(day: str, clock: str) -> str:
    """A time of day may be an hour alone, or 930 for 9:30."""
    if is_missing(clock):
        return day
    if clock.isdecimal():
        clock = f"{clock}:00" if len(clock) <= 2 else f"{clock[:-2]}:{clock[-2:]}"
    return f"{AT_MIDNIGHT.sub('', day) if ':' in day else day} {clock}"


class Clocks:
    """A RowError from here has the line in place of the row."""

    def __init__(
        self, when: When, batches: Callable[[], Iterator[Batch]], source: str, order: str | None
    ) -> None:
        self._when, self._batches, self._source, self._given = when, batches, source, order

    def of(self, cells: Sequence[str], lines: Sequence[int]) -> Times:
        clocks, offsets_s = _iso_times(cells) or self._any_times(cells, lines)
        if self._when.offset_s is not None:
            offsets_s[offsets_s == NO_OFFSET] = self._when.offset_s
        return clocks, offsets_s

    def _any_times(self, cells: Sequence[str], lines: Sequence[int]) -> Times:
        times: dict[str, tuple[int, int]] = {}
        for line, cell in zip(lines, cells, strict=True):
            if cell not in times:
                times[cell] = self._time(line, cell)
        clocks_ms, offsets_s = np.array([times[cell] for cell in cells], np.int64).reshape(-1, 2).T
        return clocks_ms.astype("datetime64[ms]"), offsets_s.astype(np.int32)

    def _time(self, line: int, cell: str) -> tuple[int, int]:
        if is_missing(cell):
            raise RowError(line, "is empty. Fill it in, or remove the row")
        reading = read_cell(line, cell, months=True)
        elapsed = self._day(line, cell, reading) - _EPOCH + (reading.clock or timedelta())
        offset_s = int(reading.zone.utcoffset(None).total_seconds()) if reading.zone else NO_OFFSET
        return elapsed // _MILLISECOND, offset_s

    def _day(self, line: int, cell: str, reading: Reading) -> date:
        days = reading.days
        order = self._order if reading.needs_order or reading.century_assumed else "ymd"
        if day := days.get(order) or (days.get(RARE_YMD) if order == "ymd" else None):
            return day
        cause = "as --date-order says" if self._given else "as the dates above have"
        raise RowError(
            line,
            f"{quoted(cell)} cannot have the {ORDERS.get(order, 'year first')}, {cause}. "
            "Write dates as 2024-01-31",
        )

    @cached_property
    def _order(self) -> str:
        """Reads ahead for as long as the order is in doubt."""
        if self._given:
            return self._given
        evidence = Evidence(_CURE)
        for batch in self._batches():
            for line, cell in zip(batch.lines, self._when.cells(batch), strict=True):
                if reading := reading_of(cell, months=True):
                    evidence.add(line, cell, reading)
            if evidence.is_settled and (evidence.by_steps() or not evidence.century_assumed):
                break
        order = evidence.order()
        start = f"{self._source}: {quoted(self._when.name)}"
        if evidence.by_steps() and evidence.possible != [order]:
            warn(
                f"{start} was read with the {ORDERS.get(order, 'year first')}, since only then do "
                "its times run on through midnight. If that is wrong, give --date-order."
            )
        elif evidence.century_assumed and not evidence.by_steps():
            warn(
                f"{start} has two-digit years, which were taken to stand last and to be no later "
                "than next year. If that is wrong, give --date-order or write the years in full."
            )
        return order


def _iso_times(cells: Sequence[str]) -> Times | None:
    """Quickly, where all are valid ISO 8601 of one shape. Otherwise None."""
    shape = cells[0].translate(_AS_SHAPE) if cells else ""
    found = _ISO_SHAPE.fullmatch(shape)
    characters = _characters(cells) if found else None
    if not found or characters is None or characters.shape[1] != len(shape):
        return None
    digits = np.ascontiguousarray(characters.T) - np.uint8(ord("0"))
    is_digit = np.array([one == "0" for one in shape])
    if (digits[is_digit] > 9).any() or (digits[~is_digit] != digits[~is_digit, :1]).any():
        return None

    def number(name: str) -> NDArray[np.int64]:
        value = np.zeros(len(cells), np.int64)
        for place in range(*found.span(name)):
            value = 10 * value + digits[place]
        return value

    year, month, day, hour, minute, second = map(number, "YmdHMS")
    months = (12 * (year - 1970) + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1)
    is_real = (year >= 1000) & (year < 3000) & (month >= 1) & (month <= 12) & (day >= 1)
    is_real &= (days < months + 1) & (hour < 24) & (minute < 60) & (second < 60)
    is_real &= (number("zh") <= 14) & (number("zm") < 60)
    if not is_real.all():
        return None
    elapsed_ms = 1000 * (3600 * hour + 60 * minute + second)
    elapsed_ms += number("f") * 10 ** (3 - len(found["f"] or ""))
    offsets_s = (3600 * number("zh") + 60 * number("zm")) * (-1 if found["z"] == "-" else 1)
    offsets_s = offsets_s if found["z"] else np.full(len(cells), NO_OFFSET)
    return days.astype("datetime64[ms]") + elapsed_ms, offsets_s.astype(np.int32)


def _characters(cells: Sequence[str]) -> NDArray[np.uint8] | None:
    if isinstance(cells, Cells):
        return cells.characters()
    text = "".join(cells)
    if not text.isascii() or len(set(map(len, cells))) > 1:
        return None
    return np.frombuffer(text.encode(), np.uint8).reshape(len(cells), -1)
