"""When a station is due a new forecast."""

from collections.abc import Callable
from typing import NamedTuple

from cryogauge.archive import Archive
from cryogauge.core.forecast import Forecast
from cryogauge.core.times import HOUR_S, MINUTE_S, to_datetime
from cryogauge.service.forecasting.jobs import Compute, here
from cryogauge.service.stations import Station
from cryogauge.service.upkeep import shown_as_problem

Forecaster = Callable[[Archive, Station, int], Forecast | None]

RENEW_AFTER_S = 6 * HOUR_S
RETRY_AFTER_S = 15 * MINUTE_S


def issue_forecast(
    archive: Archive, station: Station, now_s: int, compute: Compute = here
) -> Forecast | None:
    # The models are slow to import.
    from cryogauge.service.forecasting.forecasts import update_forecast

    return update_forecast(archive, station, now_s, compute)


class _Attempt(NamedTuple):
    time_s: int
    edition: int
    trusted: bool
    fresh_s: int | None
    failed: bool


class ForecastSchedule:
    """Every local day. A live station also every six hours, and when there is more to go on."""

    def __init__(self, archive: Archive, forecaster: Forecaster) -> None:
        self._archive = archive
        self._forecaster = forecaster
        self._attempts: dict[int, _Attempt] = {}

    def run_if_due(self, station: Station, now_s: int) -> bool:
        """True if a forecast was issued."""
        if not self.is_due(station, now_s):
            return False
        forecast = None
        with shown_as_problem(self._archive, station, "forecast"):
            forecast = self._forecaster(self._archive, station, now_s)
        row, trusted = station.row, forecast is not None and forecast.trusted
        failed = "forecast" in self._archive.stations.problems(station.id)
        self._attempts[station.id] = _Attempt(now_s, row.edition, trusted, row.fresh_s, failed)
        if forecast is not None:
            with self._archive.transaction(stations=[station.id]):
                self._archive.stations.update(station.id, changed=True)
        return forecast is not None

    def is_due(self, station: Station, now_s: int) -> bool:
        row, last = station.row, self._attempts.get(station.id)
        if row.derive_from_s is not None or row.history_from_s is not None:
            return False
        if last is None or last.edition != row.edition:
            return True
        if row.clock_s is None:
            if not 0 <= now_s - last.time_s < RENEW_AFTER_S:
                return True
            # Records after a long silence are worth a forecast at once; routine ones are not.
            news = last.fresh_s is None or (row.fresh_s or 0) - last.fresh_s > RENEW_AFTER_S
            if row.fresh_s != last.fresh_s and news and not (last.trusted or row.in_backlog):
                return True
            if last.failed:
                return now_s - last.time_s >= RETRY_AFTER_S
        zone = station.outline.zone
        return to_datetime(now_s, zone).date() != to_datetime(last.time_s, zone).date()
