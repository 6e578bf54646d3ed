"""The snow on the ground at a station."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from statistics import median

import numpy as np

from cryogauge.core.errors import InputError
from cryogauge.core.site import Daily, Exposure, Observation, Site
from cryogauge.core.times import to_datetime
from cryogauge.forecast.climate import AIR
from cryogauge.forecast.issue import Basis
from cryogauge.forecast.precipitation import PRECIPITATION
from cryogauge.forecast.settings import SNOW_DEPTH, SWE, SnowSettings
from cryogauge.formats.tables.limits import OBSERVED
from cryogauge.models.seasons import season_around
from cryogauge.service.forecasting.station_readings import GAUGE, Readings
from cryogauge.service.forecasting.station_weather import midnights_s, station_hours
from cryogauge.service.forecasting.subjects.subject import known_days
from cryogauge.service.forecasting.subjects.water import WaterSubject

_SUN = "shortwave_wm2"
_HOURLY_SAMPLES, _LAST_SAMPLES = 12, 3
# Less than this is a ranger's or a pillow's error over bare ground.
_TRACE = {SNOW_DEPTH: 2.0, SWE: 3.0}


class Snow(WaterSubject):
    lacking = "a whole day of air_temp_c"

    @property
    def settings(self) -> SnowSettings:
        return self.place.snow or SnowSettings()

    @property
    def params(self) -> str | None:
        return self.settings.params

    def span(self) -> tuple[date, date]:
        return season_around(self.yesterday, self.place.latitude or 0)[0], self.yesterday

    def weather(self, first: date, last: date, *wanted: str) -> Daily:
        """A day on which snow lay on the upper dome has neither sunshine nor albedo."""
        weather = super().weather(first, last, *wanted)
        edges_s = midnights_s(first, last, self.place.zone)
        albedos = self.archive.series.read(self.station.id, "albedo", edges_s[0], edges_s[-1])
        covered_s = [one.time_s for one in albedos if one.reason == "upper_dome_covered"]
        for name in {_SUN, "albedo"} & set(weather.columns):
            weather.columns[name][np.searchsorted(edges_s, covered_s, "right") - 1] = np.nan
        return weather

    def readings(self, first: date, last: date) -> Readings:
        """On a lake or a river, `snow_cm` lies on the ice."""
        zone, channels = self.place.zone, {SNOW_DEPTH: SNOW_DEPTH, SWE: SWE}
        if self.place.kind == "land":
            channels["snow_cm"] = SNOW_DEPTH
        first_s, *_, end_s = midnights_s(first, last, zone)
        days = defaultdict(list)
        for channel, name in channels.items():
            span = (self.station.id, channel, first_s, min(end_s, self.now_s + 1))
            for one in self.archive.series.read(*span):
                if one.trusted and one.dated and one.value is not None:
                    days[to_datetime(one.time_s, zone).date(), name, GAUGE].append(one.value)
        for read in self.archive.readings.of(self.station.id):
            if read.variable in channels and first_s <= read.time_s <= self.now_s:
                day = min(to_datetime(read.time_s, zone).date(), last)
                days[day, channels[read.variable], read.method].append(read.value)
        observed = [
            Observation(day, name, value * (value >= _TRACE[name]), method)
            for (day, name, method), values in sorted(days.items())
            if -10 * _TRACE[name] < (value := _of_day(values)) <= OBSERVED[name].high
        ]
        return Readings(observed, max((r.date for r in observed), default=None))

    def start(self, weather: Daily, observed: Sequence[Observation]) -> date | None:
        return min(known_days(weather, AIR), default=None)

    def site(self, weather: Daily, observed: Sequence[Observation]) -> Site:
        settings = self.settings
        return replace(
            super().site(weather, observed),
            hours=station_hours(self.archive, self.station, weather, self.now_s),
            temperature_height_m=settings.temperature_height_m,
            wind_height_m=settings.wind_height_m,
            exposure=Exposure(**settings.model_dump(include=set(vars(Exposure())))),
        )

    def prepared(self, basis: Basis) -> Basis:
        weather = basis.site.weather
        if not basis.confirmed and 2 * len(known_days(weather, PRECIPITATION)) < len(weather):
            raise InputError(
                f"Station {self.station.name} has no snow depth this season, and on most days no "
                "precip_mm. Give it a depth sensor or a precipitation gauge, or import either."
            )
        return super().prepared(basis)


def _of_day(values: list[float]) -> float:
    """The model gives a day's mean where it has hours, and otherwise the day's end."""
    return median(values if len(values) >= _HOURLY_SAMPLES else values[-_LAST_SAMPLES:])
