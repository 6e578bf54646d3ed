"""Daily weather from a station's own sensors, and from what was imported."""

from collections.abc import Callable, Collection
from datetime import date, timedelta, tzinfo
from functools import partial
from itertools import compress
from operator import attrgetter

import numpy as np

from cryogauge.archive import Archive
from cryogauge.core.flags import Sample
from cryogauge.core.site import Daily
from cryogauge.core.times import DAY_S, HOUR_S, to_seconds
from cryogauge.formats.tables.limits import WEATHER, Limits
from cryogauge.models.model import Array
from cryogauge.service.stations import Station

_LIMITS = WEATHER | {
    "water_temp_c": Limits(-2, 40, "°C"),
    "reflected_wm2": WEATHER["shortwave_wm2"],
}
# Column: its channel, and the share of a day's samples that it needs.
_SOURCES = {
    "air_temp_c": ("air_temp_c", 0.45),
    "precip_mm": ("precip_mm", 0.9),
    "snowfall_mm": ("snowfall_mm", 0.9),
    "shortwave_wm2": ("shortwave_in_wm2", 0.9),
    "reflected_wm2": ("shortwave_out_wm2", 0.9),
    "longwave_wm2": ("longwave_in_wm2", 0.45),
    "wind_ms": ("wind_ms", 0.45),
    "rh_pct": ("rh_pct", 0.45),
    "water_temp_c": ("water_temp_c", 0.45),
}
_EXTREMES = ("air_temp_min_c", "air_temp_max_c")
_ENOUGH_SUN_WM2 = 20.0


def midnights_s(first: date, last: date, zone: tzinfo) -> list[int]:
    """The start of each local day, and the end of the last."""
    return [to_seconds(first + timedelta(day), zone) for day in range((last - first).days + 2)]


def station_weather(
    archive: Archive,
    station: Station,
    first: date,
    last: date,
    now_s: int,
    wanted: Collection[str] = (),
) -> Daily:
    """NaN on days with too few believable samples. Air temperature is always a column."""
    settings = station.settings
    edges_s = midnights_s(first, last, settings.zone)
    days_of, columns = partial(channel_days, archive, station.id, edges_s, now_s), {}
    for name in wanted or _SOURCES:
        # A thermometer's error of 0.1 C outweighs a day's growth, so the operator must opt in.
        if name == "water_temp_c" and settings.forecast.flow_ms is None:
            continue
        channel, needed = _SOURCES[name]
        daily = days_of(channel, _LIMITS[name], needed)
        if name == "air_temp_c":
            ends = [days_of(end, _LIMITS[name], needed) for end in _EXTREMES]
            daily = np.where(np.isnan(daily), np.mean(ends, axis=0), daily)
        if name == "air_temp_c" or not np.isnan(daily).all():
            columns[name] = daily
    if "water_temp_c" in columns:
        columns["flow_ms"] = np.full(len(edges_s) - 1, settings.forecast.flow_ms)
    return Daily(first, _with_albedo(columns))


def station_hours(archive: Archive, station: Station, weather: Daily, now_s: int) -> Daily | None:
    """[day, hour] for those of the weather's days that have samples in every hour."""
    days_s = np.array(midnights_s(weather.start, weather.end, station.settings.zone))
    starts_s = np.minimum(days_s[:-1, None] + HOUR_S * np.arange(24), days_s[1:, None])
    edges_s, columns = [*starts_s.ravel().tolist(), int(days_s[-1])], {}
    for name in filter(weather.columns.__contains__, _SOURCES):
        channel, limits = _SOURCES[name][0], _LIMITS[name]
        hours = channel_days(archive, station.id, edges_s, now_s, channel, limits, needed=0)
        hours = hours.reshape(-1, 24)
        hours[np.isnan(hours).any(axis=1) | np.isnan(weather.columns[name])] = np.nan
        if not np.isnan(hours).all():
            columns[name] = hours
    return Daily(weather.start, columns) if columns else None


def channel_days(
    archive: Archive,
    station_id: int,
    edges_s: list[int],
    now_s: int,
    channel: str,
    limits: Limits,
    needed: float,
    believed: Callable[[Sample], bool] = attrgetter("trusted"),
) -> Array:
    """Each day is from one source, the logger first, so that no rain is counted twice."""
    span = (station_id, channel, edges_s[0], min(edges_s[-1], now_s + 1))
    days = np.full(len(edges_s) - 1, np.nan)
    for samples, are_days in (
        (archive.logged.read(*span), False),
        (archive.imports.samples(*span, daily=True), True),
        (_without_overlaps(archive.imports.timed_by_file(*span)), False),
    ):
        good = {
            s.time_s: s.value for s in samples if believed(s) and s.dated and s.value is not None
        }
        if not good:
            continue
        times_s, values = np.array(list(good), np.int64), np.array(list(good.values()), float)
        all_s = np.unique([s.time_s for s in samples if s.dated])
        every_s = np.full(len(good), DAY_S) if are_days else _usual_intervals_s(all_s, times_s)
        found = _daily(times_s, values, every_s, edges_s, limits, needed)
        days = np.where(np.isnan(days), found, days)
    return days


def _without_overlaps(files: list[list[Sample]]) -> list[Sample]:
    """A later file only fills the times that the earlier ones leave, whatever its clock."""
    kept: list[Sample] = []
    for samples in files:
        ends_s = np.array([sample.time_s for sample in kept], np.int64)
        starts_s = np.append(ends_s - _usual_intervals_s(ends_s, ends_s), np.inf)
        times_s = [sample.time_s for sample in samples]
        is_free = starts_s[np.searchsorted(ends_s, times_s)] >= times_s
        kept = sorted([*kept, *compress(samples, is_free)], key=attrgetter("time_s"))
    return kept


def _usual_intervals_s(all_s: np.ndarray, times_s: np.ndarray) -> Array:
    """The pace of sampling around each time. It changes with an alarm, or a low battery."""
    if len(all_s) < 2:
        return np.zeros(len(times_s))
    steps_s = np.pad(np.diff(all_s), (2, 3), mode="reflect")
    nearby_s = np.median(np.lib.stride_tricks.sliding_window_view(steps_s, 5), axis=1)
    return np.asarray(np.minimum(nearby_s[np.searchsorted(all_s, times_s)], DAY_S), float)


def _daily(
    times_s: np.ndarray,
    values: Array,
    every_s: Array,
    edges_s: list[int],
    limits: Limits,
    needed: float,
) -> Array:
    possible = (values >= limits.low - limits.slack) & (values <= limits.high + limits.slack)
    values, every_s = np.clip(values[possible], limits.low, limits.high), every_s[possible]
    day, days = np.searchsorted(edges_s, times_s[possible], side="right") - 1, len(edges_s) - 1
    covered_s = np.bincount(day, every_s, days)
    if limits.is_total:
        daily = np.bincount(day, values, days).astype(float)
    else:
        daily = np.bincount(day, values * every_s, days) / np.maximum(covered_s, 1)
    return np.where((covered_s > 0) & (covered_s >= needed * DAY_S), daily, np.nan)


def _with_albedo(columns: dict[str, Array]) -> dict[str, Array]:
    reflected_wm2 = columns.pop("reflected_wm2", None)
    if reflected_wm2 is None or "shortwave_wm2" not in columns:
        return columns
    # More light from below than from above means snow on the upper dome.
    sun_wm2 = np.where(reflected_wm2 > columns["shortwave_wm2"], np.nan, columns["shortwave_wm2"])
    albedo = reflected_wm2 / np.where(sun_wm2 > _ENOUGH_SUN_WM2, sun_wm2, np.nan)
    return columns | {"shortwave_wm2": sun_wm2, "albedo": albedo}
