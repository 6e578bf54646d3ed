"""A winter's daily flow and weather along a reach. No gap is filled: each moves the front."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np

from cryogauge.core.errors import InputError
from cryogauge.core.reach import Reach
from cryogauge.core.site import Daily
from cryogauge.formats.reaches.columns import LEVEL, POSITION
from cryogauge.formats.tables.limits import OBSERVED, WEATHER, Limits, checked_numbers
from cryogauge.formats.tables.table import Table, read_table
from cryogauge.formats.text import warn
from cryogauge.formats.weather.checks import check_weather
from cryogauge.formats.weather.table import TIME_COLUMNS, daily_weather, time_column

MAX_DAYS = 366

_COLUMNS = WEATHER | {
    "discharge_m3s": OBSERVED["discharge_m3s"],
    "ice_inflow_m3s": Limits(0, 5000, "m³/s", mistaken_for=(("m³ a day", 5000, 1e9),)),
    "ice_conc_pct": Limits(0, 100, "%"),
    "water_temp_c": Limits(0, 30, "°C", slack=0.5, mistaken_for=(("Fahrenheit", 31, 90),)),
    "downstream_stage_m": LEVEL,
    "observed_front_m": POSITION,
}
_REQUIRED = ("discharge_m3s", "air_temp_c")
_OPTIONAL = ("wind_ms", "water_temp_c", "downstream_stage_m", "precip_mm", "snowfall_mm")


def read_forcing(path: Path, reach: Reach) -> Daily:
    """Columns that are wholly empty are left out."""
    table = read_table(path, (*TIME_COLUMNS, *_COLUMNS))
    days = _days(table, _REQUIRED, _COLUMNS)
    if len(days) > MAX_DAYS:
        raise InputError(
            f"{path}: runs from {days.start} to {days.end}, and the limit is {MAX_DAYS} days. "
            "Keep one winter, and check the years."
        )
    _check_against(table, days, reach)
    supply = "ice_inflow_m3s" if "ice_inflow_m3s" in days.columns else "ice_conc_pct"
    _refuse_gaps(table, days, (*_REQUIRED, *_OPTIONAL, supply))
    if supply == "ice_conc_pct" and supply in days.columns and 0 < days.columns[supply].max() <= 1:
        warn(f"{path}: ice_conc_pct is never above 1. If it is a fraction, multiply it by 100.")
    return days


def read_station_weather(path: Path, first: date, last: date) -> Daily:
    table = read_table(path, (*TIME_COLUMNS, *WEATHER))
    whole = _days(table, ("air_temp_c",), WEATHER)
    if whole.start > first or whole.end < last:
        raise InputError(
            f"{path}: runs from {whole.start} to {whole.end}, but the forcing from {first} to "
            f"{last}. Add the other days, or shorten the forcing."
        )
    days = whole.between(first, last)
    _refuse_gaps(table, days, ("air_temp_c", "wind_ms"))
    return days


def _days(table: Table, required: Collection[str], known: Mapping[str, Limits]) -> Daily:
    days = check_weather(daily_weather(table, tuple(required), known=known), table.source)
    kept = {
        name: values
        for name, values in days.columns.items()
        if name in required or not np.isnan(table.numbers(name)).all()
    }
    return replace(days, columns=kept)


def _check_against(table: Table, days: Daily, reach: Reach) -> None:
    def refuse(name: str, low: float, high: float, problem: str) -> None:
        if name in days.columns:
            values = checked_numbers(table, name, _COLUMNS[name])
            for row in np.flatnonzero((values <= low) | (values > high))[:1].tolist():
                raise table.error(row, f"{name} {values[row]:g} {problem}")

    bed_m, (start_m, end_m) = reach.sections[0].shape.bed_m, reach.chainage_m[[0, -1]]
    refuse("discharge_m3s", 0, np.inf, "carries no ice and has no stage. Give a flow above 0")
    refuse(
        "downstream_stage_m",
        bed_m,
        np.inf,
        f"is at or below the bed of section {reach.sections[0].name}, which is at {bed_m:.3f} m. "
        "Give the elevation of the water above the sections' datum",
    )
    refuse(
        "observed_front_m",
        np.nextafter(start_m, -np.inf),
        end_m,
        f"is outside the reach. Give a chainage from {start_m:g} to {end_m:g} m",
    )
    if np.isnan(days.columns.get("observed_front_m", [0.0])).all():
        raise table.error(None, "observed_front_m needs a row a day. Give daily values")


def _refuse_gaps(table: Table, days: Daily, names: Collection[str]) -> None:
    gaps = {name: np.isnan(days.columns[name]) for name in names if name in days.columns}
    firsts = {name: int(gap.argmax()) for name, gap in gaps.items() if gap.any()}
    if not firsts:
        return
    name = min(firsts, key=firsts.__getitem__)
    day = days.dates[firsts[name]]
    written = [stamp.day for stamp in table.stamps(time_column(table), daily=True)]
    row = written.index(min((each for each in written if each >= day), default=max(written)))
    if written[row] != day:
        last = date.fromordinal(written[row].toordinal() - 1)
        span = f"{day} to {last}" if last > day else day
        raise table.error(row, f"there is a gap before this row, on {span}. Add a row for each day")
    more = f" and {gaps[name].sum() - 1} more day(s)" * bool(gaps[name].sum() > 1)
    cure = "Fill in the gap" + ", or remove the column" * (name not in _REQUIRED)
    raise table.error(row, f"{name} is missing on {day}{more}. {cure}")
