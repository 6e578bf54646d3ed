"""Tables like weather.csv, with a row for each day or for each step of a day."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import UTC, timedelta, tzinfo
from itertools import pairwise

import numpy as np

from cryogauge.core.site import Daily
from cryogauge.core.times import DAY_S, HOUR_S
from cryogauge.formats.tables.dates import Stamp
from cryogauge.formats.tables.limits import WEATHER, Limits, Values, checked_numbers
from cryogauge.formats.tables.table import Table
from cryogauge.formats.text import warn
from cryogauge.formats.weather.days import hours_of, whole_days

TIME_COLUMNS = ("date", "time", "datetime", "timestamp")
COLUMNS = (*TIME_COLUMNS, *WEATHER)
MAX_YEARS = 400

# Enough for the hour that daylight saving takes out of a local clock.
_SLACK_S = HOUR_S
# Longer steps show too little of the day's course.
_LONGEST_STEP_S = 6 * HOUR_S


def time_column(table: Table) -> str:
    return next((name for name in TIME_COLUMNS if name in table), "date")


def daily_weather(
    table: Table,
    required: Sequence[str],
    zone: tzinfo | None = None,
    known: Mapping[str, Limits] = WEATHER,
) -> Daily:
    """The table's days, with NaN in its gaps. Times that state an offset are moved to `zone`."""
    return days_and_hours(table, required, zone, known)[0]


def days_and_hours(
    table: Table,
    required: Sequence[str],
    zone: tzinfo | None = None,
    known: Mapping[str, Limits] = WEATHER,
) -> tuple[Daily, Daily | None]:
    """With no `zone`, a table of short steps also gives its hours."""
    names = [name for name in known if name in required or name in table]
    columns = {name: checked_numbers(table, name, known[name]) for name in names}
    has_clock = "date" in table and "time" in table
    stamps = table.stamps(time_column(table), clock="time" if has_clock else None, daily=True)
    if not stamps:
        raise table.error(None, "has no rows below the header. Add the weather")
    table.warn_of_unused((*TIME_COLUMNS, *known))
    days = np.array([stamp.day.toordinal() for stamp in stamps])
    if np.ptp(days) > MAX_YEARS * 366:
        stray = int(np.abs(days - np.median(days)).argmax())
        raise table.error(stray, f"the dates span over {MAX_YEARS} years. Correct this one")
    if len({(stamp.day, stamp.clock) for stamp in stamps}) >= 1.5 * len(set(days)):
        return _from_steps(table, stamps, columns, zone)
    offsets, columns = _merged(table, days - days.min(), columns)
    daily = {name: np.full(np.ptp(days) + 1, np.nan) for name in columns}
    for name, values in columns.items():
        daily[name][offsets.astype(int)] = values
    return Daily(stamps[days.argmin()].day, daily), None


def _from_steps(
    table: Table, stamps: list[Stamp], columns: Mapping[str, Values], zone: tzinfo | None
) -> tuple[Daily, Daily | None]:
    for row, stamp in enumerate(stamps):
        if (stamp.zone is None) != (stamps[0].zone is None):
            raise table.error(row, "only some times state a UTC offset. Give it on all or none")
    times = [stamp.time.replace(tzinfo=stamp.zone or UTC) for stamp in stamps]
    own_zone = stamps[times.index(min(times))].zone
    starts, columns = _merged(table, np.array([time.timestamp() for time in times]), columns)
    steps = Counter(later - earlier for earlier, later in pairwise(starts))
    step_s = min(max(steps, key=steps.__getitem__, default=HOUR_S), DAY_S / 2)
    # Only a logger that stamps the end of each step writes 24:00.
    if any(stamp.clock == timedelta(1) for stamp in stamps):
        starts = starts - step_s
    ends = np.minimum(starts + step_s, np.append(starts[1:], np.inf)).tolist()
    spans = {
        name: list(zip(starts.tolist(), ends, values.tolist(), strict=True))
        for name, values in columns.items()
    }
    has_hours = zone is None and step_s <= _LONGEST_STEP_S
    zone = (zone or own_zone) if own_zone else UTC
    daily, strict = whole_days(spans, zone, _SLACK_S), whole_days(spans, zone)
    short = np.any(
        [np.isnan(strict.columns[name]) & ~np.isnan(daily.columns[name]) for name in columns],
        axis=0,
    )
    if short.any():
        warn(
            f"{table.source}: {short.sum()} day(s), from {daily.dates[short.argmax()]} on, lack up "
            "to an hour of readings, and were made from the rest."
        )
    return daily, hours_of(spans, zone, daily) if has_hours else None


def _merged(
    table: Table, keys: Values, columns: Mapping[str, Values]
) -> tuple[Values, dict[str, Values]]:
    """The distinct keys in order, each with its values. Repeated rows must agree."""
    distinct, slots = np.unique(keys, return_inverse=True)
    merged = {}
    for name, values in columns.items():
        rows = np.flatnonzero(~np.isnan(values))
        filled, firsts = np.unique(slots[rows], return_index=True)
        merged[name] = np.full(len(distinct), np.nan)
        merged[name][filled] = values[rows[firsts]]
        for row in rows[values[rows] != merged[name][slots[rows]]][:1]:
            first = rows[slots[rows] == slots[row]][0]
            raise table.error(
                row,
                f"repeats the date of line {table.line(first)}, with {name} {values[row]:g} in "
                f"place of {values[first]:g}. Correct the date or remove one of the rows "
                "(an hour repeated by daylight saving needs UTC offsets)",
            )
    return distinct, merged
