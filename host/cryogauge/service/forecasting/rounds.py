"""The part of a running host that keeps its live stations' forecasts up to date."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from cryogauge.archive import Archive
from cryogauge.archive.stations import StationRow
from cryogauge.core.times import EARLIEST_S
from cryogauge.service.forecasting.cluster import dask_settings
from cryogauge.service.forecasting.forecast_process import ForecastProcess
from cryogauge.service.forecasting.schedule import Forecaster, ForecastSchedule
from cryogauge.service.stations import Station
from cryogauge.service.worker import Worker


class Forecasting:
    """Calls `issued` after each new forecast. It holds nothing before `start` or after `stop`."""

    def __init__(
        self,
        archive: Archive,
        clock: Callable[[], int],
        every_s: float,
        issued: Callable[[], None],
        forecaster: Forecaster | None = None,
    ) -> None:
        self._archive = archive
        self._clock = clock
        self._issued = issued
        self._dask = dask_settings(archive.home)
        self._process = ForecastProcess(self._dask)
        self._schedule = ForecastSchedule(archive, forecaster or self._process)
        self._worker = Worker("forecasts", self._round, min(every_s, 10))

    def start(self) -> None:
        self._worker.start()

    def stop(self) -> None:
        self._process.close()
        self._worker.stop()

    def trouble(self) -> str | None:
        return self._worker.trouble() or self._process.trouble()

    def _round(self) -> bool:
        self._process.revive(self._archive.home)
        now_s = self._clock()
        due = [r for r in self._archive.stations.live() if self._schedule.is_due(Station(r), now_s)]
        if len(due) > 1:
            # After a restart all are due, and those that have waited longest go first.
            issued_s = self._archive.overview.forecasts_issued_s()
            due.sort(key=lambda row: issued_s.get(row.id) or EARLIEST_S)
        if self._dask:
            with ThreadPoolExecutor(self._dask.at_once, "forecasts") as pool:
                list(pool.map(self._forecast, due))
        else:
            for row in due:
                self._forecast(row)
        return False

    def _forecast(self, row: StationRow) -> None:
        if self._worker.stopping:
            return
        # Since the round began, a backlog may have begun to arrive.
        station = Station(self._archive.stations.get(row.id))
        if self._schedule.run_if_due(station, self._clock()):
            self._issued()
