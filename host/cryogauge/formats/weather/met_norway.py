"""MET Norway's Locationforecast 2.0 JSON (api.met.no), compact or complete."""

from datetime import UTC, tzinfo
from itertools import pairwise

import numpy as np
from pydantic import AwareDatetime, BaseModel

from cryogauge.core.errors import InputError
from cryogauge.core.times import HOUR_S
from cryogauge.formats.datafile import Column
from cryogauge.formats.text import quoted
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

NAME = "MET Norway"
URL = "https://api.met.no/weatherapi/locationforecast/2.0/compact"
NEEDS_CONTACT = True
CREDIT = (
    "Weather data from MET Norway (https://api.met.no/), made into daily values. "
    "Licence: https://creativecommons.org/licenses/by/4.0/"
)

_INSTANT = {"air_temperature": "air_temp_c", "wind_speed": "wind_ms", "relative_humidity": "rh_pct"}
_UNITS = {
    "air_temperature": "celsius",
    "wind_speed": "m/s",
    "relative_humidity": "%",
    "precipitation_amount": "mm",
}
_WIDEST_STEP_S = 6 * HOUR_S


class _Block(BaseModel):
    details: dict[str, Number | None] = {}


class _Step(BaseModel):
    time: AwareDatetime
    data: dict[str, _Block]

    def value(self, block: str, key: str) -> float | None:
        return self.data[block].details.get(key) if block in self.data else None


class _Meta(BaseModel):
    updated_at: AwareDatetime
    units: dict[str, str]


class _Properties(BaseModel):
    meta: _Meta
    timeseries: list[_Step]


class _Response(BaseModel):
    properties: _Properties


def query(latitude: float, longitude: float, elevation_m: float | None) -> dict[str, str]:
    # The terms allow four decimals at most, and whole metres.
    altitude = {} if elevation_m is None else {"altitude": str(round(elevation_m))}
    return {"lat": f"{latitude:.4f}", "lon": f"{longitude:.4f}", **altitude}


def recognises(document: dict[str, object]) -> bool:
    return "properties" in document


def parse(document: object, source: str, zone: tzinfo | None = None) -> WeatherAhead:
    """Days in `zone`, or else in UTC. The day of issue has already begun, so it is left out."""
    forecast = shaped(document, _Response, source).properties
    steps = forecast.timeseries
    times_s = [step.time.timestamp() for step in steps]
    in_order = all(a < b for a, b in pairwise([0, *times_s, YEAR_2200_S]))
    if not (in_order and 0 < forecast.meta.updated_at.timestamp() < YEAR_2200_S):
        raise InputError(f"{source}: the times are out of order. Save the response again.")
    for key, unit in _UNITS.items():
        if (stated := forecast.meta.units.get(key, unit)) != unit:
            raise InputError(f"{source}: {key} is in {quoted(stated)}. Convert it to {unit}.")
    spans = {name: _between_instants(steps, key) for key, name in _INSTANT.items()}
    weather = checked_days(spans | {"precip_mm": _precipitation(steps)}, zone or UTC, source)
    issued = forecast.meta.updated_at.astimezone(UTC)
    return WeatherAhead(usable_days(weather, source), issued, NAME, CREDIT)


def series(document: dict[str, object], source: str) -> SavedSeries:
    """A value for the hours ahead is dated by their start, and is named after its block."""
    forecast = shaped(document, _Response, source).properties
    steps = forecast.timeseries
    times_s = np.array([step.time.timestamp() for step in steps])
    if not ((times_s > 0) & (times_s < YEAR_2200_S)).all():
        raise InputError(f"{source}: the times are out of range. Save the response again.")
    points: dict[tuple[str, str], dict[int, float | None]] = {}
    for time_s, step in zip(times_s.astype(int).tolist(), steps, strict=True):
        for block, data in step.data.items():
            for key, value in data.details.items():
                points.setdefault((block, key), {})[time_s] = value
    found = []
    for (block, key), values in points.items():
        is_instant = block == "instant"
        column = Column(
            key if is_instant else f"{key} ({block})",
            forecast.meta.units.get(key, ""),
            _INSTANT[key].rpartition("_")[0] if is_instant and key in _INSTANT else None,
        )
        clocks = np.array(list(values), "datetime64[s]")
        found.append(Series(column, clocks, np.array(list(values.values()), float)))
    return SavedSeries(found, 0, {})


def _between_instants(steps: list[_Step], key: str) -> list[Span]:
    """Straight lines from each value to the next, hour by hour, since midnight may fall between."""
    points = [
        (step.time.timestamp(), value)
        for step in steps
        if (value := step.value("instant", key)) is not None
    ]
    spans = []
    for (start_s, before), (end_s, after) in pairwise(points):
        if end_s - start_s <= _WIDEST_STEP_S:
            for first_s, last_s in pairwise([*np.arange(start_s, end_s, HOUR_S), end_s]):
                share = ((first_s + last_s) / 2 - start_s) / (end_s - start_s)
                spans.append((first_s, last_s, before + share * (after - before)))
    return spans


def _precipitation(steps: list[_Step]) -> list[Span]:
    """The blocks of 1, 6 and 12 hours overlap. Each moment is counted once, in the shortest."""
    spans: list[Span] = []
    for step in steps:
        start_s = step.time.timestamp()
        if spans and start_s < spans[-1][1]:
            continue
        for hours in (1, 6, 12):
            amount = step.value(f"next_{hours}_hours", "precipitation_amount")
            if amount is not None:
                spans.append((start_s, start_s + hours * HOUR_S, amount))
                break
    return spans
