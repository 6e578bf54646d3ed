"""Forecasts in a process of their own, which also holds the connection to any Dask cluster.

Most of a forecast's time goes on Python code. In a thread it would hold the interpreter's lock,
which ingest and alerts must take again after every query.
"""

import json
import os
import signal
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from cryogauge.archive import Archive
from cryogauge.core.errors import InputError
from cryogauge.core.forecast import Forecast
from cryogauge.service.children import lower_priority, start_child
from cryogauge.service.forecasting.cluster import CHECK_EVERY_S, Cluster
from cryogauge.service.forecasting.jobs import Compute, here
from cryogauge.service.forecasting.schedule import issue_forecast
from cryogauge.service.hosting.dask_settings import DaskSettings
from cryogauge.service.stations import Station
from cryogauge.service.worker import Stopping

PATIENCE_S = 900
_CLUSTER_CLOSES_WITHIN_S = 10

Message = dict[str, Any]


class ForecastProcess:
    """A forecaster that threads may share. Its process starts when needed, and again if it dies."""

    def __init__(self, dask: DaskSettings | None = None) -> None:
        self._dask = dask
        self._child: _Child | None = None
        self._lock = threading.Lock()
        self._closed = False

    def __call__(self, archive: Archive, station: Station, now_s: int) -> Forecast | None:
        child = self._running(archive.home)
        answer = child.ask(station.id, now_s)
        if answer is None and self._closed:
            raise Stopping
        if answer is None:
            raise InputError(
                f"The forecast's process ended with status {child.status}. "
                "It may have run out of memory or time, and will be tried again."
            )
        if "error" in answer:
            raise InputError(answer["error"])
        return Forecast.from_json(answer["forecast"]) if answer["forecast"] else None

    def revive(self, home: Path) -> None:
        """Start it now if it has died, or if it has a cluster to watch."""
        if self._child or self._dask:
            self._running(home)

    def trouble(self) -> str | None:
        if not (child := self._child) or self._closed:
            return None
        if child.status is not None:
            return f"its process ended with status {child.status}"
        return child.cluster_trouble

    def close(self) -> None:
        """End it for good. A forecast that is under way is abandoned."""
        with self._lock:
            self._closed = True
        if self._child:
            self._child.end(_CLUSTER_CLOSES_WITHIN_S if self._dask else 0)

    def _running(self, home: Path) -> "_Child":
        with self._lock:
            if self._closed:
                raise Stopping
            if self._child is None or self._child.status is not None:
                if self._child:
                    self._child.end()
                self._child = _Child(home, self._dask)
            return self._child


class _Child:
    def __init__(self, home: Path, dask: DaskSettings | None) -> None:
        settings = [dask.model_dump_json()] if dask else []
        self._process = start_child(
            __name__, home, *settings, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )
        self.cluster_trouble: str | None = None
        self._waiting: dict[int, SimpleQueue[Message | None]] = {}
        self._lock = threading.Lock()
        threading.Thread(target=self._listen, name="forecast answers", daemon=True).start()

    @property
    def status(self) -> int | None:
        return self._process.poll()

    def ask(self, station_id: int, now_s: int) -> Message | None:
        """None if the process has ended."""
        answers = self._waiting[station_id] = SimpleQueue()
        with suppress(OSError, ValueError, Empty):
            with self._lock:
                print(station_id, now_s, file=self._process.stdin, flush=True)
            if answer := answers.get(timeout=PATIENCE_S):
                return answer
        self.end()
        return None

    def end(self, within_s: float = 0) -> None:
        assert self._process.stdin
        with self._lock, suppress(OSError):
            self._process.stdin.close()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(within_s)
        self._process.kill()
        self._process.wait()

    def _listen(self) -> None:
        assert self._process.stdout
        with self._process.stdout as lines, suppress(ValueError):  # A last line may be cut short.
            for message in map(json.loads, lines):
                if "station" in message:
                    self._waiting.pop(message["station"]).put(message)
                else:
                    self.cluster_trouble = message["trouble"]
        self.end()
        for answers in list(self._waiting.values()):
            answers.put(None)


def _serve(home: Path, dask: DaskSettings | None) -> None:
    """Ends with its input, so it does not outlive a host that is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    lower_priority()
    # Whatever a library or a local worker prints must not be taken for an answer.
    answers, one_at_a_time = os.fdopen(os.dup(1), "w"), threading.Lock()
    os.dup2(2, 1)

    def tell(message: Message) -> None:
        with one_at_a_time, suppress(OSError):
            print(json.dumps(message), file=answers, flush=True)

    def answer(station_id: int, now_s: int) -> None:
        tell({"station": station_id, **_forecast(archive, station_id, now_s, compute)})

    with ExitStack() as stack:
        archive = stack.enter_context(Archive(home))
        compute: Compute = here
        if dask:
            compute = cluster = stack.enter_context(closing(Cluster(dask, home)))
            _in_a_thread(_watch, cluster, tell)
        for line in sys.stdin:
            _in_a_thread(answer, *map(int, line.split()))


def _in_a_thread(work: Callable[..., None], *arguments: object) -> None:
    threading.Thread(target=work, args=arguments, daemon=True).start()


def _watch(cluster: Cluster, tell: Callable[[Message], None]) -> None:
    while True:
        tell({"trouble": cluster.trouble()})
        time.sleep(CHECK_EVERY_S)


def _forecast(archive: Archive, station_id: int, now_s: int, compute: Compute) -> Message:
    try:
        archive.database.mend(rescue=False)
        station = Station(archive.stations.get(station_id))
        forecast = issue_forecast(archive, station, now_s, compute)
        return {"forecast": forecast.to_json() if forecast else None}
    except InputError as error:
        return {"error": str(error)}
    except Exception as error:
        traceback.print_exc()
        return {"error": f"{type(error).__name__}: {error}"}


if __name__ == "__main__":
    _serve(Path(sys.argv[1]), next(map(DaskSettings.model_validate_json, sys.argv[2:]), None))
