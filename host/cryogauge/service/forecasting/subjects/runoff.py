"""The flow from the basin above a station."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from functools import cached_property
from statistics import mean

import numpy as np

from cryogauge.core.discharge import is_believable, is_upper_bound
from cryogauge.core.errors import InputError
from cryogauge.core.forecast import Band, Forecast
from cryogauge.core.site import Daily, ElevationBand, Observation, Site
from cryogauge.core.times import DAY_S, to_datetime
from cryogauge.core.units import amount
from cryogauge.forecast.climate import AIR
from cryogauge.forecast.issue import DAYS, Basis, Members
from cryogauge.forecast.precipitation import PRECIPITATION
from cryogauge.forecast.settings import BASIN_SWE, DISCHARGE, HIGHEST_DISCHARGE, SWE, RunoffSettings
from cryogauge.forecast.volume import NO_VOLUME, rest_of_season, volume_of
from cryogauge.formats.tables.limits import OBSERVED
from cryogauge.models.model import BY_HAND
from cryogauge.models.seasons import season_around
from cryogauge.service.forecasting.station_readings import GAUGE, Readings
from cryogauge.service.forecasting.station_weather import channel_days, midnights_s
from cryogauge.service.forecasting.subjects.subject import known_days
from cryogauge.service.forecasting.subjects.water import WaterSubject
from cryogauge.service.stations import Station, weather_station

_SPIN_UP = timedelta(365)
_TRUST_DAYS = 2
# A river fed by melt has a daily cycle, so part of a day does not give its mean.
_SHARE_OF_A_DAY = 0.7
_RISE = 1.1
_FIRST_SNOW = timedelta(60)


class Runoff(WaterSubject):
    lacking = "a whole day of air_temp_c, its own or that of a station named in weather_from"

    @property
    def settings(self) -> RunoffSettings:
        if self.place.runoff is None:
            raise InputError(
                f"station {self.station.name}: has no basin. Add a [runoff] table to its file, "
                "with area_km2 and bands."
            )
        return self.place.runoff

    @cached_property
    def source(self) -> Station:
        name = self.settings.weather_from
        if name in (None, self.station.name):
            return self.station
        return weather_station(self.archive, name or "", self.station.row.simulated)

    @property
    def params(self) -> str | None:
        return self.settings.params

    def span(self) -> tuple[date, date]:
        return self._season_start - _SPIN_UP, self.yesterday

    def weather(self, first: date, last: date, *wanted: str) -> Daily:
        return super().weather(first, last, *self.required)

    def readings(self, first: date, last: date) -> Readings:
        """Daily means. A gauging stands for a day that has none."""
        zone, limits = self.place.zone, OBSERVED[DISCHARGE]
        edges_s = midnights_s(first, last, zone)
        days = {
            day: Observation(day, DISCHARGE, read.value, BY_HAND)
            for read in self.archive.readings.of(self.station.id)
            if read.variable == DISCHARGE and edges_s[0] <= read.time_s <= self.now_s
            for day in [min(to_datetime(read.time_s, zone).date(), last)]
        }
        record = (self.archive, self.station.id, edges_s, self.now_s)
        means = channel_days(*record, DISCHARGE, limits, _SHARE_OF_A_DAY, is_believable)
        for row in np.flatnonzero(~np.isnan(means)).tolist():
            day = first + timedelta(row)
            days[day] = Observation(day, DISCHARGE, float(means[row]), GAUGE)
        return Readings([days[day] for day in sorted(days)], max(days, default=None))

    def start(self, weather: Daily, observed: Sequence[Observation]) -> date | None:
        """After the last long stretch with no precipitation on record, if most days are such."""
        if not known_days(weather, AIR):
            return None
        whole = known_days(weather, AIR, PRECIPITATION)
        for place, day in enumerate(whole):
            if 2 * (len(whole) - place) > (weather.end - day).days:
                return day
        raise InputError(
            f"Station {self.source.name} has no precip_mm on most recent days, and flow cannot be "
            "forecast without it. Import it, or name a station that has it in weather_from."
        )

    def site(self, weather: Daily, observed: Sequence[Observation]) -> Site:
        scale = self.settings.area_km2 / self.settings.bands_km2
        bands = [
            ElevationBand(band.elevation_m, scale * band.area_km2, scale * band.glacier_km2)
            for band in sorted(self.settings.bands, key=lambda band: band.elevation_m)
        ]
        return replace(super().site(weather, observed), bands=bands)

    def prepared(self, basis: Basis) -> Basis:
        doubts, start = [], basis.site.weather.start
        if start > self._season_start + _FIRST_SNOW:
            doubts.append(
                f"The weather on record begins on {start}, so snow that fell in the basin before "
                "then is missed. Import the earlier days."
            )
        basis = replace(
            basis,
            doubts=doubts,
            trust_days=min(basis.trust_days, _TRUST_DAYS),
            until=self._season()[1],
            shown_as={SWE: BASIN_SWE},
        )
        return super().prepared(basis)

    def completed(self, forecast: Forecast, members: Members) -> Forecast:
        flows_m3s, volume = members.outputs[DISCHARGE], None
        highest = Band.of(np.maximum.accumulate(flows_m3s[:DAYS]), members.decimals)
        doubts = list(self._overtaken(forecast, members.basis.site.observed))
        warnings = [*doubts, *forecast.warnings]
        if lack := self._volume_lacks(members):
            warnings.append(f"{NO_VOLUME}, for want of {lack}.")
        else:
            span = (forecast.dates[0], *self._season())
            volume = volume_of(flows_m3s, *span, members.weather.far.source)
        update = {
            "variables": {**forecast.variables, HIGHEST_DISCHARGE: highest},
            "flood_m3s": self.settings.flood_m3s,
            "volume": volume,
            "trusted": forecast.trusted and not doubts,
            "warnings": tuple(warnings),
        }
        return forecast.model_copy(update=update)

    def _volume_lacks(self, members: Members) -> str | None:
        weather = members.basis.site.weather
        if not members.weather.far.years:
            return "two past years of weather"
        if members.parameters.fitted_until is None:
            return "a fit to this basin"
        season = weather.between(self._season_start + _FIRST_SNOW, weather.end)
        days = (weather.end - self._season_start - _FIRST_SNOW).days
        if len(known_days(season, *self.required)) < 0.8 * days:
            return "this season's weather"
        return None

    def _overtaken(self, forecast: Forecast, observed: Sequence[Observation]) -> Iterator[str]:
        """What the gauge has shown since the midnight from which the forecast starts."""
        span = (self.station.id, DISCHARGE, self.now_s - DAY_S, self.now_s + 1)
        samples = [one for one in self.archive.series.read(*span) if one.dated]
        if samples and is_upper_bound(samples[-1]):
            yield (
                "The gauge's discharge is only an upper bound, since there may be ice, and was not "
                "used. If the river is open, enter a reading of 0% ice cover."
            )
        flows_m3s = [one.value for one in samples if is_believable(one) and one.value is not None]
        if not flows_m3s:
            return
        # The last 24 hours have a whole daily cycle, but most of them may be yesterday's.
        expected_m3s = [
            forecast.variables[DISCHARGE].q95[0],
            *(_RISE * r.value for r in observed[-1:]),
        ]
        now = f"The gauge reads {amount(flows_m3s[-1], DISCHARGE)}"
        if flows_m3s[-1] > (self.settings.flood_m3s or np.inf):
            yield f"{now}, which is already above the flood level."
        elif min(mean(flows_m3s), flows_m3s[-1]) > max(expected_m3s):
            yield f"{now}, and has risen above the forecast since midnight."

    @property
    def _season_start(self) -> date:
        return season_around(self.yesterday, self.place.latitude or 0)[0]

    def _season(self) -> tuple[date, date]:
        summer = (4, 9) if (self.place.latitude or 0) >= 0 else (10, 3)
        return rest_of_season(self.yesterday + timedelta(1), self.settings.season_months or summer)
