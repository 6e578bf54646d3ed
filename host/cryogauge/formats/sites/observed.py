"""A site's field readings: observed.csv and ice_dates.csv."""

import math
import re
from datetime import date
from pathlib import Path

from cryogauge.core.site import CoverDates, Observation, winter_of
from cryogauge.formats.tables.cells import is_missing, plain
from cryogauge.formats.tables.limits import OBSERVED, checked_numbers
from cryogauge.formats.tables.table import Table, read_table
from cryogauge.formats.text import quoted, warn
from cryogauge.formats.weather.table import TIME_COLUMNS, time_column

_COLUMNS = (*TIME_COLUMNS, *OBSERVED, "method")
_COVER_COLUMNS = ("winter", "ice_on", "ice_off")


def read_observed(path: Path) -> tuple[Observation, ...]:
    """Readings by date. Different ones of one day are all kept: they may be different holes."""
    table = read_table(path, _COLUMNS)
    columns = {
        name: checked_numbers(table, name, limits).tolist()
        for name, limits in OBSERVED.items()
        if name in table
    }
    if not columns:
        raise table.error(
            None, f"has no column of readings. Name one of {', '.join(OBSERVED)}, in that unit"
        )
    table.warn_of_unused(_COLUMNS)
    methods = table.texts("method") if "method" in table else [""] * len(table)
    rows: dict[Observation, int] = {}
    for row, day in enumerate(table.dates(time_column(table))):
        method = _method(methods[row])
        for name, values in columns.items():
            if not math.isnan(values[row]):
                rows.setdefault(Observation(day, name, values[row], method), row)
    _warn_of_repeats(table, rows)
    order = list(OBSERVED)
    return tuple(
        sorted(rows, key=lambda it: (it.date, order.index(it.variable), it.method, it.value))
    )


def _method(cell: str) -> str:
    return "manual" if is_missing(cell) else re.sub(r"[-\s]+", "_", plain(cell).lower())


def _warn_of_repeats(table: Table, rows: dict[Observation, int]) -> None:
    firsts: dict[tuple[date, str, str], int] = {}
    for reading, row in rows.items():
        first = firsts.setdefault((reading.date, reading.variable, reading.method), row)
        if first != row:
            warn(
                f"{table.source}, line {table.line(row)}: {reading.variable} of {reading.date} "
                f"differs from line {table.line(first)}. All such readings were kept: "
                "remove any that is a mistake."
            )
            return


def read_cover_dates(path: Path, latitude: float) -> tuple[CoverDates, ...]:
    table = read_table(path, _COVER_COLUMNS)
    # One of the two may be absent. With neither, asking for ice_on gives the message.
    names = [name for name in _COVER_COLUMNS[1:] if name in table] or ["ice_on"]
    days = {name: table.optional_dates(name) for name in names}
    table.warn_of_unused(_COVER_COLUMNS)
    covers: dict[int, CoverDates] = {}
    for row, cell in enumerate(table.texts("winter")):
        on, off = (days[name][row] if name in days else None for name in _COVER_COLUMNS[1:])
        cover = CoverDates(_winter(table, row, cell), on, off)
        if on and off and off < on:
            raise table.error(row, f"ice_off {off} is before ice_on {on}. Correct one of them")
        if not _is_in_its_winter(cover, latitude):
            raise table.error(
                row,
                f"the dates are not in winter {cover.winter}. "
                "Name a winter by the year in which it ends, and check the dates' years",
            )
        if covers.setdefault(cover.winter, cover) != cover:
            raise table.error(
                row, f"winter {cover.winter} is given twice. Keep the dates of its longest cover"
            )
    return tuple(covers[winter] for winter in sorted(covers))


def _winter(table: Table, row: int, cell: str) -> int:
    cell = plain(cell)
    if found := re.fullmatch(r"(\d{4})[-/](\d\d|\d{4})", cell):
        if str(year := int(found[1]) + 1).endswith(found[2]):
            return year
    # A spreadsheet may have formatted it as a number: 1,982 or 1982.0.
    elif found := re.fullmatch(r"([12])[., ]?(\d{3})([.,]0+|0*[eE]\+?0*3)?", cell):
        return int(found[1] + found[2])
    raise table.error(row, f"winter {quoted(cell)} is not a year. Give the year in which it ends")


def _is_in_its_winter(cover: CoverDates, latitude: float) -> bool:
    on, off = cover.ice_on, cover.ice_off
    if latitude < 0:
        return all(abs(day.year - cover.winter) <= 1 for day in (on, off) if day)
    # High Arctic lakes may keep their ice into August or September.
    return (not on or winter_of(on) == cover.winter) and (
        not off or winter_of(off) == cover.winter or (off.year == cover.winter and off.month < 10)
    )
