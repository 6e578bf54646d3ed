"""What fitting and forecasting ask of a station's record, whichever the model."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from datetime import date, timedelta
from functools import cached_property
from typing import ClassVar

import numpy as np

from cryogauge.archive import Archive
from cryogauge.core.errors import InputError
from cryogauge.core.forecast import Forecast
from cryogauge.core.site import Daily, Observation, Site
from cryogauge.core.times import EARLIEST_S, to_datetime
from cryogauge.forecast.climate import AIR
from cryogauge.forecast.issue import Basis, Members, Weather, member_weather
from cryogauge.forecast.precipitation import PRECIPITATION
from cryogauge.formats.sites.folder import read_site
from cryogauge.service.forecasting.station_readings import Readings
from cryogauge.service.forecasting.station_weather import station_weather
from cryogauge.service.forecasting.weather_ahead import weather_ahead
from cryogauge.service.stations import Station

_ASSUMED_LATITUDE = 60.0
_MOST_HISTORY = timedelta(30 * 366)


class Subject(ABC):
    """It uses nothing recorded after `now_s`. `previous` is this model's last forecast."""

    required: ClassVar[tuple[str, ...]]
    """The weather that a fit needs on every day."""
    lacking: ClassVar[str]
    """What a first forecast waits for."""

    def __init__(
        self, archive: Archive, station: Station, now_s: int, previous: Forecast | None = None
    ) -> None:
        self.archive, self.station, self.now_s = archive, station, now_s
        self.place, self.previous = station.settings, previous

    @property
    def source(self) -> Station:
        """The station whose weather, past and ahead, drives the model."""
        return self.station

    @property
    @abstractmethod
    def params(self) -> str | None: ...

    @abstractmethod
    def span(self) -> tuple[date, date]:
        """The days that a forecast replays, as far as they are on record."""

    @abstractmethod
    def readings(self, first: date, last: date) -> Readings: ...

    @abstractmethod
    def start(self, weather: Daily, observed: Sequence[Observation]) -> date | None:
        """The first day that there is anything to go on."""

    def weather(self, first: date, last: date, *wanted: str) -> Daily:
        return station_weather(self.archive, self.source, first, last, self.now_s, wanted)

    def site(self, weather: Daily, observed: Sequence[Observation]) -> Site:
        place = self.place
        return Site(
            name=self.station.name,
            kind=place.kind,
            latitude=_ASSUMED_LATITUDE if place.latitude is None else place.latitude,
            longitude=place.longitude or 0.0,
            weather=weather,
            elevation_m=self.source.settings.elevation_m,
            mean_depth_m=place.mean_depth_m,
            observed=observed,
        )

    @cached_property
    def basis(self) -> Basis | None:
        """None while there is nothing to forecast from."""
        first, today = self.span()
        weather = self.weather(first, today)
        observed, confirmed = self.readings(first, today)
        if (start := self.start(weather, observed)) is None:
            return None
        warnings = []
        if self.place.latitude is None:
            warnings.append(
                f"The station has no latitude, so it has the sun of {_ASSUMED_LATITUDE:g}° N."
            )
        basis = Basis(
            self.site(weather.between(start, today), observed),
            confirmed,
            weather_ahead(self.archive, self.source, today + timedelta(1), self.now_s, warnings),
            self.history(today, warnings),
            self.previous,
            warnings,
            self.place.forecast.trust_days,
        )
        return self.prepared(basis)

    @cached_property
    def member_weather(self) -> Weather | None:
        return member_weather(self.basis) if self.basis else None

    def prepared(self, basis: Basis) -> Basis:
        """With whatever more this model needs, or is to be doubted for."""
        return basis

    def completed(self, forecast: Forecast, members: Members) -> Forecast:
        """With what an operator wants to know, beyond the model's outputs."""
        return forecast

    def first_day(self) -> date | None:
        first_s = self.archive.series.next_time(self.source.id, EARLIEST_S, dated=True)
        return None if first_s is None else to_datetime(first_s, self.place.zone).date()

    def history(self, today: date, warnings: list[str]) -> Daily | None:
        """Past years' weather: from the folder in the settings, or else the station's own."""
        if folder := self.source.settings.forecast.history:
            try:
                return read_site(self.archive.home / folder).weather.between(date.min, today)
            except InputError as error:
                warnings.append(f"The history folder was not used. {error}")
        first = self.first_day()
        if first is None or (today - first).days < 365:
            return None
        return self.weather(max(first, today - _MOST_HISTORY), today, AIR, PRECIPITATION)


def known_days(weather: Daily, *names: str) -> list[date]:
    """Those that have a value in each of these columns."""
    absent = np.full(len(weather), np.nan)
    known = ~np.isnan([weather.columns.get(name, absent) for name in names]).any(axis=0)
    return [weather.start + timedelta(day) for day in np.flatnonzero(known).tolist()]
