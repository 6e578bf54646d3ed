"""Open-Meteo's forecast JSON (open-meteo.com/en/docs)."""

from datetime import UTC, datetime, timedelta, timezone, tzinfo
from itertools import pairwise
from typing import Annotated

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from cryogauge.core.errors import InputError
from cryogauge.core.site import Daily
from cryogauge.core.times import DAY_S, HOUR_S
from cryogauge.formats.datafile import Column
from cryogauge.formats.tables.limits import Values
from cryogauge.formats.text import quoted, warn
from cryogauge.formats.weather.ahead import (
    YEAR_2200_S,
    Number,
    SavedSeries,
    Series,
    WeatherAhead,
    checked_days,
    shaped,
    usable_days,
)
from cryogauge.formats.weather.days import Span

NAME = "Open-Meteo"
URL = "https://api.open-meteo.com/v1/forecast"
NEEDS_CONTACT = False
CREDIT = (
    "Weather data by Open-Meteo.com (https://open-meteo.com/), made into daily values. "
    "Licence: https://creativecommons.org/licenses/by/4.0/"
)

_HOURLY = {
    "temperature_2m": "air_temp_c",
    "precipitation": "precip_mm",
    "snowfall": "snowfall_mm",
    "shortwave_radiation": "shortwave_wm2",
    "wind_speed_10m": "wind_ms",
    "relative_humidity_2m": "rh_pct",
}
_HOURLY_OLDER_NAMES = {"windspeed_10m": "wind_ms", "relativehumidity_2m": "rh_pct"}
_OF_THE_PRECEDING_STEP = ("precip_mm", "snowfall_mm", "shortwave_wm2")
_DAILY = {
    "temperature_2m_mean": "air_temp_c",
    "precipitation_sum": "precip_mm",
    "snowfall_sum": "snowfall_mm",
    "shortwave_radiation_sum": "shortwave_wm2",
    "wind_speed_10m_mean": "wind_ms",
    "relative_humidity_2m_mean": "rh_pct",
}
# Snowfall is a depth, at the service's fixed 7 cm to 10 mm of water.
_FACTORS = {
    "air_temp_c": {"°C": 1.0, "°F": 5 / 9},
    "precip_mm": {"mm": 1.0, "inch": 25.4},
    "snowfall_mm": {"cm": 10 / 7, "inch": 25.4 / 7},
    "shortwave_wm2": {"W/m²": 1.0, "MJ/m²": 1e6 / DAY_S},
    "wind_ms": {"m/s": 1.0, "km/h": 1 / 3.6, "mp/h": 0.44704, "mph": 0.44704, "kn": 1852 / 3600},
    "rh_pct": {"%": 1.0},
}
# Of two series with one name, that of the earlier block keeps it.
_BLOCKS = ("hourly", "daily", "minutely_15", "current", "current_weather")
_QUANTITIES = {
    **{
        key: name.rpartition("_")[0]
        for key, name in (_HOURLY | _HOURLY_OLDER_NAMES | _DAILY).items()
    },
    **dict.fromkeys(("snowfall", "snowfall_sum"), "new_snow"),
    "shortwave_radiation": "shortwave_in",
    "shortwave_radiation_sum": None,
    "temperature_2m_min": "air_temp_min",
    "temperature_2m_max": "air_temp_max",
    "snow_depth": "snow_depth",
    "surface_pressure": "air_pressure",
    "river_discharge": "discharge",
}
# Its archive reaches back to 1940.
_EARLIEST_S = -1_000_000_000
_SAME_DAY_S = 3 * HOUR_S


class _Block(BaseModel):
    model_config = ConfigDict(extra="allow")

    time: list[datetime] = []


class _Offset(BaseModel):
    utc_offset_seconds: Annotated[int, Field(gt=-DAY_S, lt=DAY_S)]


class _Response(_Offset):
    hourly: _Block = _Block()
    hourly_units: dict[str, str | None] = {}
    daily: _Block = _Block()
    daily_units: dict[str, str | None] = {}


class _Series(BaseModel):
    values: dict[str, list[Number | None]]


def query(latitude: float, longitude: float, elevation_m: float | None) -> dict[str, str]:
    # In UTC, since the service keeps one offset throughout, even across a change of the clocks.
    # The past day makes today whole in zones east of Greenwich.
    return {
        "latitude": f"{latitude:.4f}",
        "longitude": f"{longitude:.4f}",
        **({} if elevation_m is None else {"elevation": str(round(elevation_m))}),
        "hourly": ",".join(_HOURLY),
        "timezone": "GMT",
        "past_days": "1",
        "forecast_days": "16",
    }


def recognises(document: dict[str, object]) -> bool:
    return any(name in document for name in _BLOCKS)


def parse(document: object, source: str, zone: tzinfo | None = None) -> WeatherAhead:
    """Days in `zone`, or else in the response's own. It does not say when it was issued."""
    response = shaped(document, _Response, source)
    own_zone = timezone(timedelta(seconds=response.utc_offset_seconds))
    zone = zone or own_zone
    hours = _Reader(response.hourly, response.hourly_units, own_zone, source)
    days = _Reader(response.daily, response.daily_units, own_zone, source)
    weather = checked_days(_hourly_spans(hours), zone, source)
    if days.times_s:
        given = checked_days(_daily_spans(days), own_zone, source)
        first = datetime.fromtimestamp(days.times_s[0], UTC).astimezone(zone)
        shift_s = abs((first.utcoffset() or timedelta()) - own_zone.utcoffset(None)).total_seconds()
        if shift_s <= _SAME_DAY_S:
            weather = _completed(weather, given)
        elif "air_temp_c" not in weather.columns:
            warn(f"{source}: has only daily values, whose days run by {own_zone}, not {zone}.")
            weather = given
    if "snowfall_mm" in weather.columns and "precip_mm" in weather.columns:
        # The depth of snow is only a rule of thumb, so the water that falls has the last word.
        snow = np.minimum(weather.columns["snowfall_mm"], weather.columns["precip_mm"])
        weather = Daily(weather.start, {**weather.columns, "snowfall_mm": snow})
    return WeatherAhead(usable_days(weather, source), None, NAME, CREDIT)


def series(document: dict[str, object], source: str) -> SavedSeries:
    """The service keeps one offset throughout, even across a change of the clocks."""
    offset_s = shaped(document, _Offset, source).utc_offset_seconds
    zone = timezone(timedelta(seconds=offset_s))
    found: dict[str, Series] = {}
    for name in filter(document.__contains__, _BLOCKS):
        given = document[name]
        if name.startswith("current") and isinstance(given, dict):
            given = {key: [value] for key, value in given.items() if key != "interval"}
        as_hourly = {"hourly": given, "hourly_units": document.get(f"{name}_units", {})}
        response = shaped({"utc_offset_seconds": offset_s, **as_hourly}, _Response, source)
        block = _Reader(response.hourly, response.hourly_units, zone, source)
        clocks = (np.array(block.times_s, np.int64) + offset_s).astype("datetime64[s]")
        for key in block.series:
            unit = response.hourly_units.get(key) or ""
            if unit not in ("iso8601", "unixtime"):
                quantity = _QUANTITIES.get(key) if name in ("hourly", "daily") else None
                label = f"{key} ({name})" if key in found or name.startswith("current") else key
                column = Column(label, unit, quantity, daily=name == "daily")
                found[label] = Series(column, clocks, block.numbers(key))
    place = {"latitude": "latitude", "longitude": "longitude", "elevation_m": "elevation"}
    about = {name: str(document[key]) for name, key in place.items() if key in document}
    return SavedSeries(list(found.values()), offset_s, about)


class _Reader:
    """One block's series, in our units."""

    def __init__(
        self, block: _Block, units: dict[str, str | None], zone: tzinfo, source: str
    ) -> None:
        self.times_s = [time.replace(tzinfo=time.tzinfo or zone).timestamp() for time in block.time]
        if any(a >= b for a, b in pairwise([_EARLIEST_S, *self.times_s, YEAR_2200_S])):
            raise InputError(f"{source}: the times are out of order. Save the response again.")
        self.series = block.model_extra or {}
        self._units = units
        self._source = source

    def numbers(self, key: str) -> Values:
        """In the service's unit."""
        series = shaped({"values": {key: self.series[key]}}, _Series, self._source).values[key]
        if len(series) != len(self.times_s):
            raise InputError(
                f"{self._source}: {key} has {len(series)} values for {len(self.times_s)} times. "
                "Save the response again, unchanged."
            )
        return np.array(series, float)

    def values(self, key: str, name: str) -> Values:
        series, unit = self.numbers(key), self._units.get(key) or ""
        if np.isnan(series).all():
            return series
        if unit not in _FACTORS[name]:
            raise InputError(
                f"{self._source}: {key} has the unknown unit {quoted(unit)}. "
                f"Ask the service for {' or '.join(_FACTORS[name])}."
            )
        values: Values = series - 32 * (unit == "°F")
        return values * _FACTORS[name][unit]


def _hourly_spans(hours: _Reader) -> dict[str, list[Span]]:
    # The service offers steps of up to 6 hours. Anything longer is a hole.
    step_s = min([6 * HOUR_S, *np.diff(hours.times_s)])
    spans = {}
    for key, name in (_HOURLY_OLDER_NAMES | _HOURLY).items():
        if key in hours.series:
            back_s = step_s if name in _OF_THE_PRECEDING_STEP else 0
            spans[name] = [
                (time_s - back_s, time_s - back_s + step_s, value)
                for time_s, value in zip(hours.times_s, hours.values(key, name), strict=True)
            ]
    return spans


def _daily_spans(days: _Reader) -> dict[str, list[Span]]:
    columns = {name: days.values(key, name) for key, name in _DAILY.items() if key in days.series}
    extremes = ("temperature_2m_min", "temperature_2m_max")
    if "air_temp_c" not in columns and all(key in days.series for key in extremes):
        columns["air_temp_c"] = np.mean(
            [days.values(key, "air_temp_c") for key in extremes], axis=0
        )
    return {
        name: [
            (time_s, time_s + DAY_S, value)
            for time_s, value in zip(days.times_s, values, strict=True)
        ]
        for name, values in columns.items()
    }


def _completed(weather: Daily, given: Daily) -> Daily:
    """The days made from hours, with the service's own daily values where those are lacking."""
    parts = [part for part in (given, weather) if part.columns]
    if not parts:
        return weather
    start = min(part.start for part in parts)
    length = (max(part.end for part in parts) - start).days + 1
    columns: dict[str, Values] = {}
    for part in parts:
        for name, values in part.columns.items():
            known = np.flatnonzero(~np.isnan(values))
            column = columns.setdefault(name, np.full(length, np.nan))
            column[known + (part.start - start).days] = values[known]
    return Daily(start, columns)
