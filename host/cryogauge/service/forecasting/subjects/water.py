"""What snow and runoff have in common: they add up whole days of precipitation."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from cryogauge.core.site import Daily
from cryogauge.core.times import to_datetime
from cryogauge.forecast.climate import AIR
from cryogauge.forecast.issue import Basis
from cryogauge.forecast.precipitation import PRECIPITATION, Precipitation
from cryogauge.formats.tables.limits import WEATHER
from cryogauge.formats.weather.checks import MAX_GAP_DAYS
from cryogauge.service.forecasting.station_weather import channel_days, midnights_s
from cryogauge.service.forecasting.subjects.subject import Subject, known_days

_RAIN = "rain_mm"
# On a colder day a rain gauge may have missed snow, or be melting that of an earlier day.
_ONLY_RAIN_ABOVE_C = 3.0
_RECENT_DAYS, _FORESEEN_DAYS = 7, 3


class WaterSubject(Subject):
    required = (AIR, PRECIPITATION)

    @property
    def yesterday(self) -> date:
        return to_datetime(self.now_s, self.place.zone).date() - timedelta(1)

    def weather(self, first: date, last: date, *wanted: str) -> Daily:
        columns = dict(super().weather(first, last, *wanted).columns)
        rain_mm = self._totals_mm(_RAIN, first, last, 0.9)
        rain_mm[~(columns[AIR] > _ONLY_RAIN_ABOVE_C)] = np.nan
        gauged_mm = columns.get(PRECIPITATION, rain_mm)
        columns[PRECIPITATION] = np.where(np.isnan(gauged_mm), rain_mm, gauged_mm)
        return Daily(first, columns)

    def history(self, today: date, warnings: list[str]) -> Daily | None:
        """A year serves only if it has every day's temperature, so short gaps are bridged."""
        history = super().history(today, warnings)
        if history is None or not len(known := np.flatnonzero(~np.isnan(history.columns[AIR]))):
            return None
        air_c = history.columns[AIR].copy()
        for gap in np.flatnonzero((np.diff(known) > 1) & (np.diff(known) <= MAX_GAP_DAYS + 1)):
            before, after = known[gap : gap + 2]
            air_c[before : after + 1] = np.linspace(air_c[before], air_c[after], after - before + 1)
        return Daily(history.start, {**history.columns, AIR: air_c})

    def prepared(self, basis: Basis) -> Basis:
        weather, warnings = basis.site.weather, list(basis.warnings)
        span = (weather.start, weather.end + timedelta(1))
        caught_mm, rain_mm = (self._totals_mm(name, *span, 0) for name in (PRECIPITATION, _RAIN))
        caught_mm = np.where(np.isnan(caught_mm), rain_mm, caught_mm)
        caught = Daily(weather.start, {PRECIPITATION: caught_mm})
        known = max(
            (weather, basis.history or weather), key=lambda one: len(known_days(one, PRECIPITATION))
        )
        if unknown := len(weather) - len(known_days(weather, PRECIPITATION)):
            warnings.append(
                f"The precipitation of {unknown} of {len(weather)} days is not known. "
                "It was guessed, with a wide spread."
            )
        return replace(
            basis,
            precipitation=Precipitation(known, caught),
            warnings=warnings,
            doubts=(*basis.doubts, *self._doubts(basis)),
        )

    def _doubts(self, basis: Basis) -> Iterator[str]:
        today, prediction = basis.site.weather.end, basis.prediction
        recent = basis.site.weather.between(today - timedelta(_RECENT_DAYS - 1), today)
        for name in self.required:
            # The end of yesterday may still be on the logger.
            if (unknown := len(recent) - len(known_days(recent, name))) > 1:
                yield (
                    f"Station {self.source.name} has no {name} for {unknown} of the last "
                    f"{len(recent)} days."
                )
        # Some services leave out the day that has begun.
        soon = (today + timedelta(2), today + timedelta(_FORESEEN_DAYS))
        if not prediction or len(known_days(prediction.weather.between(*soon), *self.required)) < 2:
            yield (
                "No weather forecast gives the coming days' precipitation, so no storm can be "
                f"foreseen. Give station {self.source.name} a feed or a weather_file."
            )
        elif prediction.stale:
            yield "The weather forecast is out of date, so a storm may not be foreseen."

    def _totals_mm(self, channel: str, first: date, last: date, needed: float) -> np.ndarray:
        edges_s = midnights_s(first, last, self.source.settings.zone)
        limits = WEATHER[PRECIPITATION]
        return channel_days(
            self.archive, self.source.id, edges_s, self.now_s, channel, limits, needed
        )
