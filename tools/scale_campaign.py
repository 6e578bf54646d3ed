"""Simulated stations drain their backlogs through Mosquitto, workers and PostgreSQL, under faults.

As the drain goes on, a worker, the database, the leader and the broker are killed, and a leader is
frozen. A flood is reported as each fault strikes, and by one in a hundred of the crowd. Afterwards
every stored value is compared with what was sent. The last line is a JSON object, and the status
is 1 if anything was lost or stored twice, or a flood did not page exactly once.
"""

import argparse
import asyncio
import json
import math
import os
import signal
import ssl
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import psutil
import requests
from fleet import Fleet, allow_many_connections
from fleet_stations import SimulatedStation, discrepancies, make_stations
from process_meter import Meter
from served import Served, Webhook, support, trusting

from cryogauge.archive import Archive
from cryogauge.core.times import DAY_S
from cryogauge.service.hosting.reports import SERVE, Report, read_reports
from cryogauge.service.hosting.settings import change_host_settings

_ONE_FLOOD_IN = 100
_DOWN_S = 5
_PATIENCE_S = 900
# What docs/administrator/operations.md asks of a large host's database.
_POSTGRES = {"shared_buffers": "1GB", "max_wal_size": "4GB"}
_RAW_VALUES = (
    "SELECT count(*) FROM samples JOIN channels ON channels.id = channel_id WHERE NOT derived"
)


class _Crowd(Fleet):
    """One process plays every logger, so past some number at once it is what keeps them waiting."""

    def __init__(self, port: int, tls: ssl.SSLContext, at_once: int) -> None:
        super().__init__(port, tls)
        self._places = asyncio.Semaphore(at_once)

    async def deliver(self, station: SimulatedStation) -> None:
        async with self._places:
            await super().deliver(station)


def _until(what: str, condition: Callable[[], object], patience_s: float = _PATIENCE_S) -> None:
    deadline = time.monotonic() + patience_s
    while not condition():
        if time.monotonic() > deadline:
            raise SystemExit(f"Gave up waiting until {what}.")
        time.sleep(0.25)


def _role_of(process: psutil.Process) -> str:
    if process.pid == os.getpid():
        return "loggers"
    if (name := process.name()) in ("postgres", "mosquitto"):
        return name
    command = process.cmdline()
    if "serve" in command:
        return "serve"
    return "workers" if any(word.endswith(".working") for word in command) else "forecasts"


class Campaign:
    def __init__(self, stack: ExitStack, stations: int, backlog_s: int, workers: int) -> None:
        self._stack = stack
        self._database = stack.enter_context(support("postgres").Cluster(True, **_POSTGRES))
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        self._home = self._database.new_home(folder / "home")
        self._url = change_host_settings(self._home, ingest={"workers": workers}).archive.url
        self._archive = archive = stack.enter_context(Archive(self._home))
        self._tls = trusting(archive)
        self._faults = {
            "a worker is killed": self._kill_worker,
            "the database is killed": self._kill_database,
            "the leader is killed": self._kill_leader,
            "the broker is killed": self._kill_broker,
            "the leader freezes": self._freeze_leader,
        }
        count = math.ceil(stations / _ONE_FLOOD_IN)
        self._among = make_stations(archive, count, backlog_s, prefix="among", flooded=True)
        self._crowd = make_stations(archive, stations - count, backlog_s)
        for place, station in enumerate(self._among):
            self._crowd.insert((place + 1) * stations // count - 1, station)
        self._fresh = make_stations(archive, len(self._faults), 0, prefix="fresh", flooded=True)
        with archive.transaction():  # As if a host had long known them.
            for station in self._crowd:
                archive.stations.update(station.id, changed=False)
        self._hook = stack.enter_context(Webhook(self._home))
        self._broker = stack.enter_context(support("mosquitto").HomeMosquitto(archive))
        self._host = stack.enter_context(Served(self._home))
        self._began = time.perf_counter()

    def run(self, at_once: int) -> dict[str, Any]:
        _until("the host is ready", self._is_healthy)
        fleet, self._began = _Crowd(self._broker.port, self._tls, at_once), time.perf_counter()
        self._say(f"{len(self._crowd)} simulated loggers come back")
        with Meter(_role_of) as meter, ThreadPoolExecutor(1 + len(self._fresh)) as threads:
            drain = threads.submit(fleet.drain, self._crowd, 10 * _PATIENCE_S)
            recoveries_s = self._strike(threads, drain)
            drain.result()
            confirmed_s = self._say("every record is confirmed")
            _until("all is judged", self._is_judged, 10 * _PATIENCE_S)
            judged_s = self._say("every record is derived and judged")
        _until("the pages have left", lambda: not self._archive.history.waiting(1))
        _until("the pages have left", lambda: not self._archive.outbox.counts())
        values = sum(station.values for station in self._crowd)
        return {
            "stations": len(self._crowd),
            "at_once": at_once,
            "values": values,
            "confirmed_s": confirmed_s,
            "judged_s": judged_s,
            "values_per_s": values / judged_s,
            "failed_visits": fleet.failed_visits,
            "healthy_again_s": recoveries_s,
            "cpu_s": meter.cpu_s(),
            "peak_mb": meter.peak_mb,
            "bytes_per_value": self._archive.database.size_bytes() / values,
            "metrics_s": self._get("metrics").elapsed.total_seconds(),
            **self._pages(),
            "discrepancies": self._discrepancies(),
        }

    def _strike(self, threads: ThreadPoolExecutor, drain: Future[None]) -> dict[str, float]:
        """The faults, evenly spread over the records. Gives how long the host took over each."""
        total, recoveries_s = sum(station.end for station in self._crowd), {}
        for place, (fault, strike) in enumerate(self._faults.items()):
            share = (place + 1) / (len(self._faults) + 2)
            while sum(one.delivered for one in self._crowd) < share * total and not drain.done():
                time.sleep(0.25)
            if drain.done():
                self._say("warning: the drain is over, so this fault finds nothing to lose")
            flood = Fleet(self._broker.port, self._tls)
            threads.submit(flood.drain, [self._fresh[place]], _PATIENCE_S)
            struck_s = self._say(fault)
            strike()
            _until("the host is healthy", self._is_healthy)
            recoveries_s[fault] = self._say("/healthz is well again") - struck_s
        return recoveries_s

    def _kill_worker(self) -> None:
        workers = [one for name, one in self._reports().items() if name != SERVE]
        self._kill(min(workers, key=lambda one: bool(one.duties)).pid)

    def _kill_leader(self) -> None:
        self._kill(self._leader())

    def _kill(self, pid: int) -> None:
        os.kill(pid, signal.SIGKILL)
        self._notice_fault()
        if pid == self._host.pid:  # As systemd would.
            self._say("it was `serve` itself, which is started again")
            self._host = self._stack.enter_context(Served(self._home))

    def _freeze_leader(self) -> None:
        os.kill(frozen := self._leader(), signal.SIGSTOP)
        try:
            _until("another leads", lambda: self._leaders() - {frozen})
            self._say("another leads")
        finally:
            with suppress(ProcessLookupError):
                os.kill(frozen, signal.SIGCONT)

    def _kill_database(self) -> None:
        self._database.kill()
        self._notice_fault()
        time.sleep(_DOWN_S)
        self._database.start()

    def _kill_broker(self) -> None:
        self._broker.kill()
        self._notice_fault()
        time.sleep(_DOWN_S)
        self._broker.start()

    def _notice_fault(self) -> None:
        _until("/healthz fails", lambda: not self._is_healthy(), 30)

    def _reports(self) -> dict[str, Report]:
        return {name: one for name, one in read_reports(self._home).items() if one.is_fresh}

    def _leaders(self) -> set[int]:
        return {one.pid for one in self._reports().values() if one.duties}

    def _leader(self) -> int:
        while len(leaders := self._leaders()) != 1:
            time.sleep(0.25)
        return leaders.pop()

    def _get(self, path: str) -> requests.Response:
        with requests.Session() as session:
            session.trust_env = False
            return session.get(self._host.console_url + path, timeout=60)

    def _is_healthy(self) -> bool:
        try:
            return self._get("healthz").ok
        except requests.RequestException:
            return False

    def _is_judged(self) -> bool:
        """Whatever the loggers sent. Each forecast is news too, and those go on for longer."""
        time.sleep(1)
        return all(one.derive_from_s is None for one in self._archive.stations.waiting())

    def _pages(self) -> dict[str, Any]:
        def delays_s(stations: list[SimulatedStation]) -> list[float]:
            paged = [one for one in stations if one.name in arrived]
            return [arrived[one.name] - (one.first_published or 0) for one in paged]

        arrived, pages = self._hook.arrived, self._hook.pages
        floods = {one.name for one in (*self._among, *self._fresh)}
        among_s = sorted(delays_s(self._among)) or [math.inf]
        return {
            "floods": len(floods),
            "wrong_pages": sum(pages[name] != (name in floods) for name in floods | pages.keys()),
            "false_silences": len(self._archive.alerts.open_of_kind("silence")),
            "page_among_the_crowd_s": {"median": among_s[len(among_s) // 2], "worst": among_s[-1]},
            "page_during_fault_s": dict(zip(self._faults, delays_s(self._fresh), strict=False)),
        }

    def _discrepancies(self) -> int:
        self._say("comparing every value")
        stations = self._crowd + self._fresh
        wrong = discrepancies(self._archive, stations)
        sent = sum(station.end * len(station.journal.layout) for station in stations)
        if (stored := self._database.run(_RAW_VALUES, self._url)[0][0]) != sent:
            wrong.append(f"{stored} raw values are stored, and {sent} were sent")
        for line in wrong[:20]:
            self._say(line)
        return len(wrong)

    def _say(self, news: str) -> float:
        print(f"{(at_s := time.perf_counter() - self._began):6.1f} s: {news}", file=sys.stderr)
        return at_s


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stations", type=int, default=10_000)
    parser.add_argument("--days", type=float, default=1, help="of each one's backlog")
    parser.add_argument("--workers", type=int, default=2, choices=range(1, 65), metavar="N")
    parser.add_argument("--at-once", type=int, default=2000, help="loggers that are connected")
    given = parser.parse_args()
    allow_many_connections()
    with ExitStack() as stack:
        campaign = Campaign(stack, given.stations, round(given.days * DAY_S), given.workers)
        found = campaign.run(given.at_once)
    print(json.dumps(json.loads(json.dumps(found), parse_float=lambda one: round(float(one), 2))))
    sys.exit(any(found[key] for key in ("discrepancies", "wrong_pages", "false_silences")))


if __name__ == "__main__":
    main()
