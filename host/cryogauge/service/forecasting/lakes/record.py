"""What the archive holds for a lake's forecasts: its channels by day, and its weather."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import pairwise
from statistics import median

import numpy as np

from cryogauge.archive import Archive
from cryogauge.core.forecast import Forecast
from cryogauge.core.site import Daily, Observation
from cryogauge.core.times import HOUR_S
from cryogauge.forecast.climate import AIR
from cryogauge.forecast.issue import DAYS, Basis, Weather
from cryogauge.forecast.lake.part import LackingError, Measured
from cryogauge.forecast.precipitation import Precipitation
from cryogauge.service.forecasting.station_readings import Readings
from cryogauge.service.forecasting.station_weather import midnights_s
from cryogauge.service.forecasting.subjects.subject import known_days
from cryogauge.service.forecasting.subjects.water import WaterSubject
from cryogauge.service.stations import Station, other_station

REPLAYED_DAYS = 400
_LAST_SAMPLES = 3


def day_ends(
    archive: Archive, station: Station, channel: str, first: date, last: date, now_s: int
) -> Measured:
    """Each day's last value, by gauge or by hand. What came after `last` counts for it."""
    *edges_s, end_s = midnights_s(first, last, station.settings.zone)
    samples = [
        s for s in archive.series.read(station.id, channel, edges_s[0], now_s + 1) if s.dated
    ]
    kept = [(s.time_s, s.value) for s in samples if s.trusted and s.value is not None]
    for read in archive.readings.of(station.id):
        if read.variable == channel and edges_s[0] <= read.time_s <= now_s:
            kept += [(read.time_s, read.value)] * _LAST_SAMPLES
    kept.sort()
    values = np.full(len(edges_s), np.nan)
    bounds = np.searchsorted([time_s for time_s, _ in kept], [*edges_s, now_s + 1]).tolist()
    for day, (start, stop) in enumerate(pairwise(bounds)):
        if ending := kept[max(start, stop - _LAST_SAMPLES) : stop]:
            # The median takes out a wave, but must not reach back to another hour's level.
            values[day] = median(
                value for time_s, value in ending if ending[-1][0] - time_s < HOUR_S
            )
    is_doubted = bool(samples and kept) and samples[-1].time_s > kept[-1][0]
    is_later = bool(kept) and kept[-1][0] >= end_s
    return Measured(station.name, channel, Daily(first, {channel: values}), is_doubted, is_later)


class LakeWeather(WaterSubject):
    """The last year's weather. Days from `needed` on are guessed if the record begins later."""

    lacking = "records of air_temp_c, its own or those of a station named in weather_from"
    params = None

    def __init__(
        self,
        archive: Archive,
        station: Station,
        now_s: int,
        previous: Forecast | None,
        weather_from: str | None,
        needed: date | None = None,
    ) -> None:
        super().__init__(archive, station, now_s, previous)
        self._source, self._needed = other_station(archive, station, weather_from), needed

    @property
    def source(self) -> Station:
        return self._source

    def span(self) -> tuple[date, date]:
        return self.yesterday - timedelta(REPLAYED_DAYS), self.yesterday

    def readings(self, first: date, last: date) -> Readings:
        return Readings([], None)

    def start(self, weather: Daily, observed: Sequence[Observation]) -> date | None:
        known = known_days(weather, AIR)
        return min(known[0], self._needed or date.max) if known else None

    def prepared(self, basis: Basis) -> Basis:
        """Rain adds little to a lake, so it is guessed where it is unknown, and raises no doubt."""
        weather = basis.site.weather
        until = weather.end + timedelta(DAYS)
        return replace(basis, until=until, precipitation=Precipitation(weather, weather))

    def grounds(self) -> tuple[Basis, Weather]:
        if not (self.basis and self.member_weather):
            raise LackingError(f"The station needs {self.lacking}.")
        return self.basis, self.member_weather
