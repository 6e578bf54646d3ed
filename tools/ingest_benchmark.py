"""Ingest of simulated backlogs, against bare `executemany` of the same values into SQLite.

`ingest_vs_sqlite` runs from the first publish, over MQTT to a running host, until every value is
checked and every derived one is committed too. The stations are the examples, without their alert
rules and forecasts. `storing_vs_sqlite` is the part that a logger waits for: decoding, looking for
repeats and gaps, and committing the raw values.

The plain table has one key and is handed its rows ready made. It has the same write-ahead log and
full sync as the archive, and commits as often as there are messages.
"""

import argparse
import sqlite3
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from fleet import Fleet
from fleet_stations import SimulatedStation, discrepancies, make_stations, still_to_derive

from cryogauge.archive import Archive
from cryogauge.core.times import DAY_S, EARLIEST_S, LATEST_S, wall_clock_s
from cryogauge.ingest.receive import receive
from cryogauge.service.host import Host

_BACKLOG_S = 7 * DAY_S

Clock = Callable[[], float]
Row = tuple[int, int, float | None, int]


@contextmanager
def _network(count: int) -> Iterator[tuple[Archive, list[SimulatedStation]]]:
    with (
        tempfile.TemporaryDirectory() as folder,
        Archive(Path(folder, "home"), create=True) as archive,
    ):
        stations = make_stations(archive, count, _BACKLOG_S, has_rules=False)
        for station in stations:
            station.encode_ahead()
        yield archive, stations


def _plain_s(archive: Archive, stations: list[SimulatedStation], clock: Clock) -> tuple[float, int]:
    """The time to insert all that the archive holds of these stations, and how many values."""
    spent_s, values = 0.0, 0
    with closing(sqlite3.connect(archive.home / "plain.db")) as plain:
        plain.execute("PRAGMA journal_mode = WAL")
        plain.execute("PRAGMA synchronous = FULL")
        plain.execute(
            "CREATE TABLE samples (channel INTEGER, time_s INTEGER, value REAL, flag INTEGER, "
            "PRIMARY KEY (channel, time_s)) WITHOUT ROWID"
        )
        for station in stations:
            ids = {one.name: one.id for one in archive.series.channels(station.id)}
            held = archive.series.read_all(station.id, EARLIEST_S, LATEST_S)
            rows: list[Row] = [(ids[name], *sample[:3]) for name, sample in held]
            step = -(-len(rows) // station.encode_ahead())
            batches = [rows[start : start + step] for start in range(0, len(rows), step)]
            began = clock()
            for batch in batches:
                with plain:
                    plain.executemany("INSERT INTO samples VALUES (?, ?, ?, ?)", batch)
            spent_s, values = spent_s + clock() - began, values + len(rows)
    return spent_s, values


def _whole_way_s(archive: Archive, stations: list[SimulatedStation], clock: Clock) -> float:
    with Host(archive.home, mqtt_port=0, forecaster=lambda *_: None) as host:
        while archive.stations.waiting():
            time.sleep(0.02)
        began = clock()
        Fleet(host.mqtt_port).drain(stations, limit_s=600)
        while still_to_derive(archive):
            time.sleep(0.05)
        spent_s = clock() - began
    if wrong := discrepancies(archive, stations):
        raise SystemExit(f"Ingest did not store the values that it was sent. {wrong[0]}.")
    return spent_s


def _storing_s(archive: Archive, stations: list[SimulatedStation], clock: Clock) -> float:
    began = clock()
    for station in stations:
        while (seq := station.delivered) < station.end:
            receipt = receive(archive, station.name, station.batch(seq, 0), wall_clock_s)
            assert receipt
            station.delivered = receipt.next_wanted
    return clock() - began


def ingest(quick: bool, clock: Clock = time.perf_counter) -> dict[str, float]:
    ratios = {}
    for name, timed in (("storing", _storing_s), ("ingest", _whole_way_s)):
        with _network(30 if quick else 150) as (archive, stations):
            ours_s = timed(archive, stations, clock)
            plain_s, values = _plain_s(archive, stations, clock)
        print(f"{name}: {values / ours_s:,.0f} values/s; plain sqlite3: {values / plain_s:,.0f}")
        ratios[f"{name}_vs_sqlite"] = plain_s / ours_s
    return ratios


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a smaller job")
    parser.add_argument("--cpu", action="store_true", help="by CPU time, for a busy machine")
    options = parser.parse_args()
    print(ingest(options.quick, time.process_time if options.cpu else time.perf_counter))
