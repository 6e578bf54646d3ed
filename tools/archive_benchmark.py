"""Whether ingest and a station's queries slow down as the archive grows, and its size on disk.

Three simulated archives take turns at each job: a first, one with ten times the history, and one
with ten times the stations. The last line is a JSON object of each job's median time over that in
the first archive, and the status is 1 if any is over 1.5.
"""

import argparse
import json
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from console_benchmark import served
from fleet_stations import JOURNAL_ID, SimulatedStation, make_stations
from served import support

from cryogauge.archive import Archive
from cryogauge.core.times import DAY_S, HOUR_S, iso, wall_clock_s
from cryogauge.ingest.store import store_records
from cryogauge.service.hosting.interpreter import tuned_for_serving
from cryogauge.service.report import station_report
from cryogauge.service.stations import get_station
from cryogauge.service.upkeep import derive, judge_station
from cryowire import events
from cryowire.record import EVENT, Record

MOST_SLOWDOWN = 1.5

_TIMED_STATIONS = 3  # One of each example.
_ROUNDS = 9
_KEPT_BACK_S = _ROUNDS * (DAY_S + HOUR_S)
_FILL_S = 30 * DAY_S


class Network:
    """An archive that holds all but the last days of its stations' journals."""

    def __init__(self, stack: ExitStack, home: Path, stations: int, history_s: int) -> None:
        self._archive = archive = stack.enter_context(Archive(home, create=True))
        everyone = make_stations(archive, stations, history_s + _KEPT_BACK_S)
        self._until_s = dict.fromkeys((one.id for one in everyone), self._start_s(everyone[0]))
        self._logged = {one.journal: _with_summaries(one) for one in everyone}
        for done_s in range(0, history_s, _FILL_S):
            for station in everyone:
                self._deliver(station, min(_FILL_S, history_s - done_s))
        for station in everyone:
            archive.stations.update(station.id, judge_from_s=None, judged_s=self._now_s(station))
        self.values = sum(one.values for one in everyone) * history_s / (history_s + _KEPT_BACK_S)
        self.size_bytes = archive.database.size_bytes()
        self._stations, self._get = everyone[:_TIMED_STATIONS], stack.enter_context(served(archive))

    def jobs(self) -> dict[str, Callable[[SimulatedStation], object]]:
        archive = self._archive
        return {
            "a day's backlog": partial(self._report, DAY_S),
            "an hour's report": partial(self._report, HOUR_S),
            "station show": lambda one: list(
                station_report(archive, get_station(archive, one.name))
            ),
            "station page": partial(self._ask, ""),
            "logger": partial(self._ask, "/loggers"),
            "events": partial(self._ask, "/events?limit=20"),
            "plot of a week": partial(self._ask, "/plot/air_temp_c?start={week}"),
            "series of a week": partial(self._ask, "/series/air_temp_c?start={week}&limit=300"),
            "export of a week": partial(self._ask, "/export?start={week}"),
        }

    def time_s(self, job: str) -> float:
        do, began = self.jobs()[job], time.perf_counter()
        for station in self._stations:
            do(station)
        return time.perf_counter() - began

    def _start_s(self, station: SimulatedStation) -> int:
        return station.journal.end_s - station.journal.span_s

    def _now_s(self, station: SimulatedStation) -> int:
        return self._until_s[station.id]

    def _ask(self, path: str, station: SimulatedStation) -> None:
        week = iso(self._now_s(station) - 7 * DAY_S)
        self._get(f"stations/{station.name}{path.format(week=week)}")

    def _report(self, span_s: int, station: SimulatedStation) -> None:
        """Stored, checked, derived and judged."""
        self._deliver(station, span_s)
        judge_station(self._archive, station.id, self._now_s(station), is_followed=False)

    def _deliver(self, station: SimulatedStation, span_s: int) -> None:
        logged, first = self._logged[station.journal], station.delivered
        self._until_s[station.id] += span_s
        while station.delivered < len(logged):
            if logged[station.delivered].time_s > self._now_s(station):
                break
            station.delivered += 1
        some, layout = logged[first : station.delivered], station.journal.layout
        store_records(self._archive, station.name, JOURNAL_ID, layout, some, wall_clock_s())
        while not derive(self._archive, station.id):
            pass


def _with_summaries(station: SimulatedStation) -> list[Record]:
    """The examples' loggers add an event each day."""
    logged: list[Record] = []
    for one in station.journal.records:
        if logged and one.time_s // DAY_S > logged[-1].time_s // DAY_S:
            summary = (events.SUMMARY, 0, 96, 0, 0, one.time_s, 0, one.time_s)
            logged.append(Record(len(logged), one.time_s, summary, EVENT))
        logged.append(Record(len(logged), one.time_s, one.values))
    return logged


def measure(stations: int, days: int, on_postgres: bool) -> tuple[dict[str, float], float]:
    """Each job's worse ratio, and the bytes that a value takes."""
    sizes = {"first": (1, 1), "history": (1, 10), "stations": (10, 1)}
    with ExitStack() as stack:
        stack.enter_context(tuned_for_serving())
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        cluster = on_postgres and stack.enter_context(support("postgres").Cluster(durable=True))
        networks = {}
        for name, (wider, longer) in sizes.items():
            home = cluster.new_home(folder / name) if cluster else folder / name
            networks[name] = one = Network(stack, home, wider * stations, longer * days * DAY_S)
            print(f"{name}: {one.values:,.0f} values in {one.size_bytes / 1e6:.0f} MB", flush=True)
        ratios = {}
        for job in networks["first"].jobs():
            rounds = [[one.time_s(job) for one in networks.values()] for _ in range(_ROUNDS)]
            first_s, *larger_s = map(statistics.median, zip(*rounds, strict=True))
            ratios[job] = round(max(larger_s) / first_s, 2)
            history, wider_by = (f"{one_s / first_s:.2f}" for one_s in larger_s)
            each_ms = 1000 * first_s / _TIMED_STATIONS
            print(f"{job:18} {each_ms:6.1f} ms; history {history}, stations {wider_by}", flush=True)
        return ratios, networks["history"].size_bytes / networks["history"].values


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stations", type=int, default=6, help="in the first archive; 3 or more")
    parser.add_argument("--days", type=int, default=120, help="of history in the first archive")
    parser.add_argument("--postgres", action="store_true", help="on a throw-away server")
    given = parser.parse_args()
    ratios, bytes_a_value = measure(given.stations, given.days, given.postgres)
    print(json.dumps({"slowdown": ratios, "bytes_per_value": round(bytes_a_value, 1)}))
    sys.exit(max(ratios.values()) > MOST_SLOWDOWN)


if __name__ == "__main__":
    main()
