"""Makes daily weather fit to run a model on: checked, and with its short gaps filled."""

from collections.abc import Sequence
from datetime import timedelta

import numpy as np

from cryogauge.core.errors import InputError, RowError
from cryogauge.core.site import Daily
from cryogauge.formats.tables.limits import WEATHER, Values, within
from cryogauge.formats.text import warn
from cryogauge.formats.weather.units import check_weather_units

MAX_GAP_DAYS = 5
REQUIRED = ("air_temp_c", "precip_mm")

# A model parts snow from rain, and knows its albedo, better than earlier days could.
_BETTER_MODELLED = ("snowfall_mm", "reflected_wm2")
_RECENT_DAYS = 14
_DAILY_MEMORY = 0.7

Gap = tuple[int, int]


def check_weather(weather: Daily, source: str, latitude: float | None = None) -> Daily:
    """Refuses impossible values and wrong units, and trims a slight excess: 102% humidity."""
    columns = dict(weather.columns)
    for name in filter(WEATHER.__contains__, weather.columns):
        try:
            columns[name] = within(columns[name], name, WEATHER[name])
        except RowError as error:
            raise InputError(
                f"{source}, {weather.start + timedelta(error.row)}: {error}."
            ) from None
    check_weather_units(Daily(weather.start, columns), source, latitude)
    if "snowfall_mm" in columns and "precip_mm" in columns:
        columns["snowfall_mm"] = _part_of(columns["snowfall_mm"], columns["precip_mm"], source)
    return Daily(weather.start, columns)


def complete_weather(
    weather: Daily,
    source: str,
    latitude: float | None = None,
    required: Sequence[str] = REQUIRED,
) -> Daily:
    """Checked weather in which the `required` columns have a value on every day.

    Gaps of up to MAX_GAP_DAYS are filled from earlier days alone, so that no hindcast learns of
    later weather. A longer gap is refused in a required column, and stays NaN in any other.
    """
    weather = _trimmed(check_weather(weather, source, latitude), source, required)
    columns = {}
    for name, values in weather.columns.items():
        gaps = _gaps(values)
        fillable = [] if name in _BETTER_MODELLED else gaps
        short = [
            (start, stop) for start, stop in fillable if start and stop - start <= MAX_GAP_DAYS
        ]
        left = sorted(set(gaps) - set(short))
        if left and name in required:
            raise InputError(
                f"{source}: {name} is missing {_described(left[:1], weather)}, and only gaps of up "
                f"to {MAX_GAP_DAYS} days are filled. Fill it from a nearby station or a "
                "reanalysis, or remove the days before it."
            )
        if short:
            warn(f"{source}: filled {name} from earlier days {_described(short, weather)}.")
        if left:
            warn(f"{source}: {name} is missing, and was not filled, {_described(left, weather)}.")
        columns[name] = _filled(values, short, name in WEATHER and WEATHER[name].is_total)
    return Daily(weather.start, columns)


def _part_of(snowfall_mm: Values, precip_mm: Values, source: str) -> Values:
    snowy = (snowfall_mm > 0) & ~np.isnan(precip_mm)
    over = int((snowfall_mm > precip_mm + 0.1).sum())
    if over >= 5 and snowfall_mm[snowy].sum() > 2 * precip_mm[snowy].sum():
        raise InputError(
            f"{source}: snowfall_mm is far above precip_mm, so it looks like a depth of snow. "
            "Give it as mm of water, and include it in precip_mm."
        )
    if over:
        warn(f"{source}: lowered snowfall_mm to precip_mm, which includes it, on {over} day(s).")
    return np.where(snowfall_mm > precip_mm, precip_mm, snowfall_mm)


def _trimmed(weather: Daily, source: str, required: Sequence[str]) -> Daily:
    for name in required:
        if name not in weather.columns or np.isnan(weather.columns[name]).all():
            raise InputError(f"{source}: has no values of {name}, which is needed. Add them.")
    known = ~np.isnan([weather.columns[name] for name in required])
    whole = np.flatnonzero(known.all(axis=0))
    if not len(whole):
        raise InputError(f"{source}: no day has all of {', '.join(required)}. Fill them in.")
    # The latest days matter most to a forecast, so they stay if what they lack can be filled.
    lasts = [int(np.flatnonzero(column)[-1]) for column in known]
    first = int(whole[0])
    last = max(lasts) if max(lasts) - min(lasts) <= MAX_GAP_DAYS else min(lasts)
    if ends := [gap for gap in ((0, first), (last + 1, len(weather))) if gap[0] < gap[1]]:
        warn(
            f"{source}: left out the weather {_described(ends, weather)}, "
            f"for want of {' or '.join(required)}."
        )
    return weather.between(weather.start + timedelta(first), weather.start + timedelta(last))


def _gaps(values: Values) -> list[Gap]:
    edges = np.flatnonzero(np.diff(np.isnan(values), prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def _filled(values: Values, gaps: list[Gap], is_total: bool) -> Values:
    filled = values.copy()
    for start, stop in gaps:
        recent = np.nanmean(values[max(start - _RECENT_DAYS, 0) : start])
        # A cold spell lingers for days, but one day's downpour says little about the next.
        memory = 0.0 if is_total else _DAILY_MEMORY ** np.arange(1, stop - start + 1)
        filled[start:stop] = recent + memory * (values[start - 1] - recent)
    return filled


def _described(gaps: list[Gap], weather: Daily) -> str:
    spans = [
        " to ".join(str(weather.start + timedelta(day)) for day in sorted({start, stop - 1}))
        for start, stop in gaps[:3]
    ]
    days = sum(stop - start for start, stop in gaps)
    more = f" and {len(gaps) - 3} more gaps" if len(gaps) > 3 else ""
    return f"on {days} day{'s' * (days > 1)} ({', '.join(spans)}{more})"
