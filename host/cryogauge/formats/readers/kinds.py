"""What a column holds, judged by its name and its first cells."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import filterfalse, islice

from cryogauge.formats.readers.clocks import When, when_in, with_clock, with_zones
from cryogauge.formats.tables.cells import is_missing, name_key
from cryogauge.formats.tables.dates import is_clock, reading_of
from cryogauge.formats.tables.grid import Cells
from cryogauge.formats.tables.header import is_time_name
from cryogauge.formats.tables.numbers import is_number, unit_beside
from cryogauge.formats.tables.rows import Batch, Rows
from cryogauge.formats.text import listed, quoted
from cryogauge.formats.zones import offset_in, stated_offset_s

_SAMPLE_CELLS = 200
_PLAIN_TIME_NAMES = ("datetime", "timestamp", "time", "date")
_CLOCK_NAME = re.compile(r"(local)?(time|hour|hr|hh|hhmm|heure|klo|kl|tid|zeit|uhrzeit)(utc|lst)?")
_ZONE_NAME = re.compile("tz|tzcd|(time)?zone|utcoffset|aikavyöhyke")
_PARTS = {
    "year": ("year", "yr", "yyyy", "année", "jahr", "år", "vuosi"),
    "month": ("month", "mon", "mo", "mois", "monat", "månad", "kk", "kuukausi"),
    "day": ("day", "dd", "dy", "jour", "tag", "dag", "pv", "päivä"),
    "doy": ("doy", "dayofyear", "julianday", "jday", "yday"),
    "hour": ("hour", "hr", "hh", "heure"),
    "minute": ("minute", "mi"),
    "second": ("second", "sec"),
}
_PART_OF = {name: part for part, names in _PARTS.items() for name in names}


def sample(cells: Sequence[str]) -> list[str]:
    """The first cells that are not missing."""
    if isinstance(cells, Cells):
        cells = cells.texts(cells.filled()[: 2 * _SAMPLE_CELLS])
    return list(islice(filterfalse(is_missing, cells), _SAMPLE_CELLS))


def mostly(cells: Sequence[str], test: Callable[[str], object]) -> bool:
    some = sample(cells)
    return bool(some) and 2 * sum(bool(test(cell)) for cell in some) >= len(some)


def is_amount(cell: str) -> bool:
    return is_number(cell) or bool(unit_beside(cell))


def is_text(cells: Sequence[str]) -> bool:
    """Whether there are cells, but no number among them."""
    if any(map(is_number, cells[:3])):
        return False
    some = [cell for cell in sample(cells) if cell.lower().lstrip("+-") != "inf"]
    return bool(some) and not any(map(is_amount, some))


def find_when(
    rows: Rows, first: Batch, chosen: str | None = None, *, american: bool = False
) -> tuple[When, set[int]]:
    """Where a table has its times, and all the places that hold times or parts of them."""
    names, columns = rows.names, first.columns
    days = [at for at, name in enumerate(names) if _holds_dates(name, columns[at])]
    clocks = [
        at
        for at, name in enumerate(names)
        if at not in days
        and (mostly(columns[at], is_clock) or _CLOCK_NAME.fullmatch(_bare_key(name)))
    ]
    parts = {
        _PART_OF[key]: at for at, name in enumerate(names) if (key := name_key(name)) in _PART_OF
    }
    taken = {*days, *clocks, *parts.values()}
    if chosen is not None:
        place = _place_of(chosen, rows)
        taken.add(place)
        days, clocks = (days, [place]) if place in clocks and days else ([place], clocks)
    if not days and "year" in parts and parts.keys() & {"month", "doy"}:
        places = [at for at in clocks if at not in parts.values()][:1]
        when = _from_parts(names[parts["year"]], parts, places)
        places += parts.values()
    else:
        # Dates that cannot be read, or none at all: the name still shows which column is meant.
        days = days or [at for at, name in enumerate(names) if is_time_name(name)][:1]
        places = [_one_of(_best_dates(days, rows, first), rows)]
        clocks = [at for at in clocks if at != places[0]]
        if clocks and not _has_clocks(columns[places[0]]):
            plain = [at for at in clocks if _CLOCK_NAME.fullmatch(_bare_key(names[at]))]
            places.append(_one_of(plain or clocks, rows))
        when = when_in(names[places[0]], *places)
        if places[1:] == [parts.get("hour")] and "minute" in parts:
            when = _from_parts(when.name, {**parts, "date": places[0]}, [])
    if (zones := _zone_place(names, first)) is not None:
        when = with_zones(when, zones, rows)
        taken.add(zones)
    heading = " ".join(f"{names[at]} {rows.units[at]}" for at in places)
    return replace(when, offset_s=offset_in(heading, american=american)), taken | {*places}


def _bare_key(name: str) -> str:
    return name_key(re.split(r"[(,\[]", name)[0])


def _holds_dates(name: str, cells: Sequence[str]) -> bool:
    # Digits alone may as well be a count or a station's number.
    if all(map(is_number, sample(cells))) and not is_time_name(name):
        return False
    return mostly(cells, lambda cell: reading_of(cell, months=True))


def _zone_place(names: Sequence[str], first: Batch) -> int | None:
    def is_zone(cell: str) -> bool:
        return stated_offset_s(cell) is not None

    named = (at for at, name in enumerate(names) if _ZONE_NAME.fullmatch(name_key(name)))
    return next((at for at in named if mostly(first.columns[at], is_zone)), None)


def _has_clocks(cells: Sequence[str]) -> bool:
    return any((one := reading_of(cell)) and (one.clock or one.zone) for cell in sample(cells))


def _best_dates(places: list[int], rows: Rows, first: Batch) -> list[int]:
    """Of columns that are simply named, the one that says most. Start and End need a choice."""

    def worth(at: int) -> tuple[bool, ...]:
        cells, name = first.columns[at], rows.names[at]
        has_zone = any((one := reading_of(cell)) and one.zone for cell in sample(cells))
        return _has_clocks(cells), has_zone or offset_in(name) is not None

    plain = [
        at
        for at in places
        if re.sub("utc|gmt|local", "", _bare_key(rows.names[at])) in _PLAIN_TIME_NAMES
    ]
    return [max(plain, key=worth)] if plain else places


def _one_of(places: list[int], rows: Rows) -> int:
    if not places:
        raise rows.error(rows.header_line, "has no column of dates. Name it with --time-column")
    if len(places) > 1:
        names = " and ".join(quoted(rows.names[at]) for at in places[:6])
        raise rows.error(rows.header_line, f"has times in {names}. Choose one with --time-column")
    return places[0]


def _place_of(name: str, rows: Rows) -> int:
    for key in (name_key, _bare_key):
        if name_key(name) in (keys := list(map(key, rows.names))):
            return keys.index(name_key(name))
    names = listed([quoted(own) for own in rows.names if own])
    raise rows.error(
        rows.header_line, f"has no column {quoted(name)}. Give --time-column one of {names}"
    )


def day_of_year(year: str, day: str) -> str:
    """As an ISO date, or else as text that is no date."""
    if re.fullmatch(r"[12]\d{3}", year) and re.fullmatch(r"\d{1,3}", day):
        found = date(int(year), 1, 1) + timedelta(int(day) - 1)
        if found.year == int(year):
            return found.isoformat()
    return f"day {day} of {year}"


def _from_parts(name: str, parts: dict[str, int], clock: list[int]) -> When:
    def text(cells: dict[str, str]) -> str:
        if "date" in cells:
            day = cells["date"]
        elif "doy" in cells and "day" not in cells:
            day = day_of_year(cells["year"], cells["doy"])
        else:
            day = f"{cells['year']}-{cells['month']:0>2}-{cells.get('day', '1'):0>2}"
        if "minute" in cells and "hour" in cells:
            return f"{day} {cells['hour']}:{cells['minute']:0>2}:{cells.get('second', '0'):0>2}"
        return with_clock(day, cells.get("clock", cells.get("hour", "")))

    places = parts | dict(zip(["clock"], clock, strict=False))

    def cells(batch: Batch) -> list[str]:
        rows = zip(*(batch.columns[at] for at in places.values()), strict=True)
        return [text(dict(zip(places, row, strict=True))) for row in rows]

    return When(name, cells)
