"""The part of a running host that keeps its live stations' forecasts up to date."""

from collections.abc import Callable

from cryogauge.archive import Archive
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
        self._process = ForecastProcess()
        self._schedule = ForecastSchedule(archive, forecaster or self._process)
        self._worker = Worker("forecasts", self._round, min(every_s, 10))

    def start(self) -> None:
        self._worker.start()

    def stop(self) -> None:
        self._process.interrupt()
        self._worker.stop()
        self._process.close()

    def trouble(self) -> str | None:
        return self._worker.trouble()

    def _round(self) -> bool:
        for row in self._archive.stations.live():
            if self._worker.stopping:
                break
            if self._schedule.run_if_due(Station(row), self._clock()):
                self._issued()
        return False
