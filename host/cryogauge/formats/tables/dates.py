"""Columns of dates and times. The order of day and month is settled by the whole column."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone
from functools import lru_cache
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

from cryogauge.core.errors import RowError
from cryogauge.formats.tables.cells import is_missing, plain
from cryogauge.formats.text import quoted
from cryogauge.formats.zones import stated_offset_s

ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
# 24/01/31 and 24.01.31 are seldom meant with the year first, so that reading needs evidence.
RARE_YMD = "rare"

# In English, French, German, Swedish, Norwegian and Danish.
_MONTH_NAMES = (
    "january janvier januar januari",
    "february février februar februari",
    "march mars märz marts mrz",
    "april avril",
    "may mai maj",
    "june juin juni",
    "july juillet juli",
    "august août augusti",
    "september septembre",
    "october octobre oktober",
    "november novembre",
    "december décembre dezember desember",
)
_MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, 9)
    if name[:length] != "jui"
}
_MORNING, _AFTERNOON = r"a\.? ?m\.?|a|dop\.|vorm\.|fm", r"p\.? ?m\.?|p|odp\.|nachm\.|em"
_CLOCK = re.compile(
    r"(?P<hour>\d\d?)(?:[:.h](?P<minute>\d\d)(?:[:.](?P<second>\d\d(?:[.,]\d+)?))?|(?= ?[ap]))"
    rf" *(?:(?P<morning>{_MORNING})|(?P<afternoon>{_AFTERNOON}))?"
    r" *(?P<zone>[a-z]{1,4}|(?:utc|gmt)? *[-+][\d:]{1,5})?"
)
_CLOCK_START = re.compile(r"(?:(?<=\d)t|,? +|_)(?=\d\d?(?:[:h]\d\d|\.\d\d(?:\.\d\d)?$| ?[ap]\.?m))")
_COMPACT = re.compile(r"((?:1[89]|2\d)\d\d-?\d\d-?\d\d)[t _]?(\d\d)(\d\d)?(\d\d)?(z|[-+]\d{4})?")
_ISO = re.compile(
    r"[12]\d{3}-\d\d-\d\d([T ]([01]\d|2[0-3]):\d\d(:\d\d)?(Z|[-+](0\d|1[0-2]):[0-5]\d)?)?"
)
_UNIX = re.compile(r"1[0-8]\d{8}(\d{3})?")
_MONTH_ALONE = re.compile(r"(?:([^\W\d]+)\.?|(\d\d?))[-/ ](\d{4})|(\d{4})[-/](\d\d)")
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]? +")
_CURE = "Write dates as 2024-01-31"
_MINUTE = timedelta(minutes=1)
_LONGEST_STEP = timedelta(hours=12)


@dataclass(frozen=True, slots=True)
class Stamp:
    """A date as written, and the time into it: up to 24:00."""

    day: date
    clock: timedelta = timedelta()
    zone: timezone | None = None
    century_assumed: bool = False

    @property
    def time(self) -> datetime:
        return datetime.combine(self.day, time(), self.zone) + self.clock


class Reading(NamedTuple):
    """A cell's day under each order that it can be read in. `clock` is None if none is written."""

    days: Mapping[str, date]
    century_assumed: bool
    clock: timedelta | None
    zone: timezone | None

    @property
    def needs_order(self) -> bool:
        return len(self.days) <= len(ORDERS)


def parse_stamps(cells: Sequence[str], *, daily: bool = False) -> list[Stamp | None]:
    """None for what is missing. `daily` says that the rows are known to be a day apart or less."""
    evidence = Evidence(_CURE)
    readings = [None if is_missing(c) else read_cell(row, c) for row, c in enumerate(cells)]
    for row, reading in enumerate(readings):
        if reading:
            evidence.add(row, cells[row], reading)
    order = evidence.order(daily)
    return [
        one and Stamp(one.days[order], one.clock or timedelta(), one.zone, one.century_assumed)
        for one in readings
    ]


def iso_times(cells: Iterable[str]) -> list[datetime] | None:
    """Quickly, where every cell is plain ISO 8601. Otherwise None."""
    try:
        return [datetime.fromisoformat(cell if _ISO.fullmatch(cell) else "") for cell in cells]
    except ValueError:
        return None


def read_cell(row: int, cell: str, *, months: bool = False) -> Reading:
    """With `months`, a month alone is its first day."""
    if reading := reading_of(cell, months=months):
        return reading
    if re.fullmatch(r"\d{5}([.,]\d+)?( .*)?", cell):
        raise RowError(
            row,
            f"{quoted(cell)} looks like a spreadsheet's serial number, whose first day differs "
            "between programs. Format the column as dates, such as 2024-01-31, and save it again",
        )
    raise RowError(row, f"{quoted(cell)} is not a date. {_CURE}, or 2024-01-31 14:30 with a time")


def reading_of(cell: str, *, months: bool = False) -> Reading | None:
    text = plain(cell).lower()
    if len(text) > 60:
        return None
    if _UNIX.fullmatch(text):
        text = f"{datetime.fromtimestamp(float(f'{text[:10]}.{text[10:]}'), UTC)}"
    elif found := _COMPACT.fullmatch(text):
        text = "{} {}:{}:{}".format(*found.groups("00")) + (found[5] or "")
    try:
        start = _CLOCK_START.search(text, 6)
        clock, zone = _clock(text[start.end() :]) if start else (None, None)
    except ValueError:
        return None
    days, century_assumed = _days(text[: start.start()] if start else text, months)
    return Reading(days, century_assumed, clock, zone) if days else None


def is_clock(cell: str) -> bool:
    """Whether the cell can only be a time of day."""
    return bool(re.match(r"\d\d?[:h]\d\d", cell) and reading_of(f"2000-01-01 {cell}"))


class Evidence:
    """What a column's cells, in their order, show of where the day and the month stand."""

    def __init__(self, cure: str) -> None:
        self.possible = list(ORDERS)
        self.century_assumed = False
        self._cure = cure
        self._decided_by = ""
        self._rare_is_possible = True
        self._days: dict[tuple[date, ...], tuple[int, str, Mapping[str, date]]] = {}
        self._last: Reading | None = None
        self._steps: Counter[timedelta] = Counter()
        self._nights: dict[str, Counter[timedelta]] = defaultdict(Counter)

    def add(self, row: int, cell: str, reading: Reading) -> None:
        last, self._last = self._last, reading
        if last and last.days == reading.days:
            if last.clock is not None and reading.clock is not None:
                self._steps[abs(reading.clock - last.clock) // _MINUTE * _MINUTE] += 1
            return
        possible = [order for order in self.possible if order in reading.days]
        if not possible:
            raise RowError(row, self._conflict(cell, reading))
        if possible != self.possible:
            self.possible, self._decided_by = possible, cell
        self._rare_is_possible &= RARE_YMD in reading.days
        self.century_assumed |= reading.century_assumed
        self._days.setdefault(tuple(reading.days.values()), (row, cell, reading.days))
        if last and last.clock is not None and reading.clock is not None:
            for order in last.days.keys() & reading.days.keys():
                gap = reading.days[order] - last.days[order] + reading.clock - last.clock
                if abs(gap) <= _LONGEST_STEP:
                    self._nights[order][abs(gap)] += 1

    @property
    def is_settled(self) -> bool:
        """Whether more cells could only contradict the order, and not change it."""
        is_alone = not self._rare_is_possible or self.by_steps() == self.possible[0]
        return len(self.possible) == 1 and is_alone

    def by_steps(self) -> str | None:
        """The one order under which a logger's steps run on through midnight."""
        if not self._steps:
            return None
        usual = max(self._steps, key=lambda step: (bool(step), self._steps[step]))
        counts = {
            order: sum(n for gap, n in self._nights[order].items() if gap <= 2 * usual + _MINUTE)
            for order in self._candidates()
        }
        best = [order for order, count in counts.items() if count == max(counts.values()) > 0]
        return best[0] if len(best) == 1 else None

    def order(self, daily: bool = False) -> str:
        if found := self.by_steps():
            return found
        consecutive = [order for order in self._candidates() if self._is_daily(order)]
        if daily and consecutive:
            orders = consecutive
        else:
            orders = self.possible + [RARE_YMD] * (consecutive == [RARE_YMD])
        for row, cell, days in self._days.values():
            if len(meant := {days[order] for order in orders}) > 1:
                raise RowError(
                    row,
                    f"{quoted(cell)} may be {' or '.join(map(str, sorted(meant)))}, and no other "
                    "date in the column settles whether the day or the month is first. "
                    f"{self._cure}",
                )
        return orders[0]

    def _candidates(self) -> list[str]:
        return self.possible + [RARE_YMD] * self._rare_is_possible

    def _is_daily(self, order: str) -> bool:
        days = sorted({days[order] for _, _, days in self._days.values()})
        return len(days) > 1 and median_low((b - a).days for a, b in pairwise(days)) == 1

    def _conflict(self, cell: str, reading: Reading) -> str:
        own = next(iter(reading.days))
        if own == RARE_YMD:
            return f"{quoted(cell)} is not a date, unless the year is first. {self._cure}"
        return (
            f"{quoted(cell)} has the {ORDERS[own]}, but {quoted(self._decided_by)} above has the "
            f"{ORDERS[self.possible[0]]}. {_CURE}"
        )


@lru_cache(maxsize=4096)
def _clock(text: str) -> tuple[timedelta, timezone | None]:
    found = _CLOCK.fullmatch(text)
    if not found:
        raise ValueError("no such time")
    hour, minute = int(found["hour"]), int(found["minute"] or 0)
    second = float((found["second"] or "0").replace(",", "."))
    if minute > 59 or second >= 60 or (hour, minute, second) > (24, 0, 0):
        raise ValueError("no such time")
    if found["morning"] or found["afternoon"]:
        if hour > 12:
            raise ValueError("no such time")
        hour = hour % 12 + 12 * bool(found["afternoon"])
    zone = None
    if found["zone"]:
        if (offset_s := stated_offset_s(found["zone"])) is None:
            raise ValueError("no such zone")
        zone = timezone(timedelta(seconds=offset_s)) if offset_s else UTC
    return timedelta(hours=hour, minutes=minute, seconds=second), zone


@lru_cache(maxsize=4096)
def _days(text: str, months: bool) -> tuple[Mapping[str, date], bool]:
    text = _WEEKDAY.sub("", text)
    if re.fullmatch(r"\d{8}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    elif months and (found := _MONTH_ALONE.fullmatch(text)):
        text = f"{found[3] or found[4]}-{found[1] or found[2] or found[5]}-1"
    text = re.sub(r"(?<=\d)(st|nd|rd|th|er)\b|[年月日]", " ", text)
    parts = re.findall(r"\d+|[^-\d/., ]+", text)
    if len(parts) != 3:
        return {}, False
    named = any(part in _MONTHS for part in parts)
    year_first = len(parts[0]) == 4 and parts[0].isdecimal()
    orders = ["ymd"] if year_first else ["dmy", "mdy"] + ["ymd"] * (not named)
    days = {}
    for order in orders:
        year, month, day = (parts[order.index(letter)] for letter in "ymd")
        is_rare = order == "ymd" and not year_first and "-" not in text
        with suppress(ValueError, OverflowError):
            written = date(_year(year), _MONTHS.get(month) or int(month), int(day))
            days[RARE_YMD if is_rare else order] = written
    century_assumed = all(len(part) < 4 or part in _MONTHS for part in parts)
    # These say nothing about the order of the cells beside them.
    if days and (year_first or named):
        return dict.fromkeys([*ORDERS, RARE_YMD], next(iter(days.values()))), century_assumed
    return days, century_assumed


def _year(digits: str) -> int:
    if len(digits) == 2:
        latest = datetime.now(UTC).year + 1
        return latest - (latest - int(digits)) % 100
    if not 1000 <= int(digits) < 3000:
        raise ValueError("no such year")
    return int(digits)
