"""Gathers what each of a lake's forecasts needs, and issues it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial

import numpy as np

from cryogauge.archive import Archive
from cryogauge.core.forecast import Forecast
from cryogauge.core.site import Daily
from cryogauge.core.times import to_datetime
from cryogauge.forecast.climate import AIR
from cryogauge.forecast.issue import DAYS, Members, withheld
from cryogauge.forecast.lake.ice_below import IceBelow
from cryogauge.forecast.lake.level import issue_level
from cryogauge.forecast.lake.part import LackingError, Measured
from cryogauge.forecast.lake.reservoir import ReservoirBasis, plan_releases
from cryogauge.forecast.lake.settings import (
    LakeLevelSettings,
    LakeTemperatureSettings,
    ReservoirSettings,
)
from cryogauge.forecast.lake.temperature import issue_temperature
from cryogauge.forecast.settings import DISCHARGE
from cryogauge.formats.tables.limits import Limits
from cryogauge.service.forecasting.lakes.record import REPLAYED_DAYS, LakeWeather, day_ends
from cryogauge.service.forecasting.station_weather import channel_days, midnights_s
from cryogauge.service.stations import Station, other_station

_WINTER_DAYS, _RIVER_DAYS = 270, 3700
_WATER = Limits(0, 40, "°C", slack=1)
_SHARE_OF_A_DAY = 0.45


@dataclass(frozen=True)
class LakeParts:
    """`inflow_at` gives a station's forecast of runoff with its members, or raises why not."""

    archive: Archive
    station: Station
    now_s: int
    earlier: Mapping[str, Forecast]
    ice: Forecast | None
    inflow_at: Callable[[Station], tuple[Forecast, Members]]

    def issue(self, name: str) -> Forecast:
        try:
            match getattr(self.station.settings, name):
                case ReservoirSettings() as settings:
                    return self._reservoir(settings)
                case LakeLevelSettings() as settings:
                    return self._level(settings)
                case settings:
                    return self._temperature(settings)
        except LackingError as lack:
            return self.withheld(name, str(lack))

    def withheld(self, name: str, reason: str) -> Forecast:
        return withheld(name, self._yesterday, reason, self.now_s, self.earlier.get(name))

    def _reservoir(self, settings: ReservoirSettings) -> Forecast:
        source = other_station(self.archive, self.station, settings.inflow_from)
        inflow, members = self.inflow_at(source)
        recorded = members.weather.recorded.central
        air_c = np.median(members.weather.column(AIR, len(recorded) + DAYS), axis=1)
        release = self._day_ends(self.station, settings.release, _WINTER_DAYS)
        # A meter's zero may drift a little below nothing.
        np.clip(release.values, 0, settings.outlet_m3s * 100, out=release.values)
        basis = ReservoirBasis(
            settings,
            source.name,
            inflow,
            members.outputs[DISCHARGE],
            Daily(recorded.start, {AIR: air_c}),
            self._day_ends(self.station, settings.level, 31),
            release,
            self._ice_below(other_station(self.archive, self.station, settings.ice_from)),
            self.ice,
        )
        return plan_releases(basis, self.now_s)

    def _ice_below(self, witness: Station) -> IceBelow:
        cover = self._day_ends(witness, "ice_cover_pct", _WINTER_DAYS, through_today=True)
        days = zip(cover.daily.dates, cover.values.tolist(), strict=True)
        is_jammed = any(alert.kind == "jam" for alert in self.archive.alerts.open(witness.id))
        return IceBelow(witness.name, {d: pct for d, pct in days if not np.isnan(pct)}, is_jammed)

    def _level(self, settings: LakeLevelSettings) -> Forecast:
        level = self._day_ends(self.station, settings.level, REPLAYED_DAYS)
        level.require(REPLAYED_DAYS)
        gauge = other_station(self.archive, self.station, settings.river_from)
        river = self._day_ends(gauge, settings.river_level, _RIVER_DAYS)
        grounds = self._weather("lake_level", settings.weather_from, level.last_day).grounds()
        return issue_level(settings, *grounds, level, river, self.now_s)

    def _temperature(self, settings: LakeTemperatureSettings) -> Forecast:
        basis, weather = self._weather("lake_temperature", settings.weather_from).grounds()
        first = basis.site.weather.start
        edges_s = midnights_s(first, self._yesterday, self.station.settings.zone)
        means = partial(channel_days, self.archive, self.station.id, edges_s, self.now_s)
        sensors = {
            depth_m: Measured(self.station.name, name, Daily(first, {name: daily_c}))
            for name, depth_m in sorted(settings.sensors.items(), key=lambda pair: pair[1])
            for daily_c in [means(name, _WATER, _SHARE_OF_A_DAY)]
        }
        return issue_temperature(settings, basis, weather, sensors, self.now_s)

    def _weather(self, name: str, source: str | None, needed: date | None = None) -> LakeWeather:
        earlier = self.earlier.get(name)
        return LakeWeather(self.archive, self.station, self.now_s, earlier, source, needed)

    def _day_ends(
        self, station: Station, channel: str, days: int, through_today: bool = False
    ) -> Measured:
        span = (self._yesterday - timedelta(days), self._yesterday + timedelta(through_today))
        return day_ends(self.archive, station, channel, *span, self.now_s)

    @property
    def _yesterday(self) -> date:
        return to_datetime(self.now_s, self.station.settings.zone).date() - timedelta(1)
