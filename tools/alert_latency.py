"""How long an alert takes, from a logger's publish to its message reaching a webhook.

The host is a real process, with its broker, forecasts and a route through Apprise. Each simulated
logger connects, publishes, waits for its receipt and leaves, as the firmware does. Every publish
in the timed part crosses a limit. The last line is a JSON object.
"""

import argparse
import asyncio
import json
import math
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from fleet import Connection
from fleet_stations import JOURNAL_ID
from served import Webhook

from cryogauge.archive import Archive
from cryogauge.archive.stations import Logger
from cryogauge.core.times import HOUR_S, wall_clock_s
from cryogauge.ingest.store import store_records
from cryogauge.service.stations import add_station, credentials
from cryogauge.service.upkeep import catch_up, judge_station
from cryowire import topics
from cryowire.messages import Batch
from cryowire.record import Record

STATION = """
kind = "lake"
latitude = 64
longitude = -149
calibrations = [{ method = "current_loop", at_4_ma = 0, at_20_ma = 16 }]
alerts = [
    { kind = "threshold", channel = "stage_m", above = 2.1, level = "critical" },
    { kind = "threshold", channel = "ice_cm", below = 20 },
    { kind = "rate", rise = 0.5 },
    { kind = "forecast", below = 20 },
    { kind = "battery" },
    { kind = "storage" },
    { kind = "sensor_fault" },
    { kind = "lost_records" },
]
"""
HOST = """
import pathlib, sys, time
from cryogauge.service.host import Host
options = {} if sys.argv[2] == "forecasts" else {"forecaster": lambda *_: None}
with Host(pathlib.Path(sys.argv[1]), mqtt_port=0, **options) as host:
    print(host.mqtt_port, flush=True)
    for _ in sys.stdin:
        print(time.process_time(), flush=True)
"""
LAYOUT = (("stage_ma", 2), ("ice_cm", 1), ("air_temp_c", 1), ("battery_v", 2))
PAST = 24
EVERY_S = 3 * HOUR_S


def _record(seq: int, time_s: int, stage_ma: int) -> Record:
    return Record(seq, time_s, (stage_ma + seq % 2, 400 + seq, -150 + seq % 7, 1280 + seq % 3))


def _make_stations(archive: Archive, count: int) -> list[Logger]:
    loggers, now_s = [], wall_clock_s()
    past = [_record(seq, now_s - 600 - (PAST - 1 - seq) * EVERY_S, 600) for seq in range(PAST)]
    with archive.transaction():
        for number in range(count):
            station = add_station(archive, f'name = "s{number:04}"\n{STATION}')
            store_records(archive, station.name, JOURNAL_ID, LAYOUT, past, now_s, room=100_000)
            catch_up(archive, station)
            judge_station(archive, station.id, now_s)
            loggers.append(credentials(archive, station))
    return loggers


async def _report(port: int, logger: Logger, after_s: float) -> float:
    """One visit of a logger. Gives the moment of its publish."""
    await asyncio.sleep(after_s)
    connection = await Connection.open(port, logger.name, logger.password)
    record = _record(PAST, wall_clock_s(), 620)
    batch = Batch(JOURNAL_ID, LAYOUT, [record], 0, PAST + 1, 100_000).encode()
    published = time.perf_counter()
    await connection.publish(topics.RECORDS, batch)
    await connection.receipt(0)
    connection.close()
    return published


async def _report_all(port: int, loggers: list[Logger], per_s: float) -> dict[str, float]:
    visits = (_report(port, logger, number / per_s) for number, logger in enumerate(loggers))
    published = await asyncio.gather(*visits)
    return {logger.name: at for logger, at in zip(loggers, published, strict=True)}


def _forecasts_issued(archive: Archive, loggers: list[Logger]) -> int:
    return sum(archive.forecasts.last_issued_s(one.station_id) is not None for one in loggers)


def measure(stations: int, alerts: int, per_s: float, forecasts: bool) -> dict[str, float]:
    with (
        tempfile.TemporaryDirectory() as folder,
        Archive(Path(folder, "home"), create=True) as archive,
        Webhook(archive.home) as hook,
    ):
        print(f"Making {stations} simulated stations.", file=sys.stderr)
        loggers = _make_stations(archive, stations)
        command = [sys.executable, "-c", HOST, str(archive.home), "forecasts" if forecasts else ""]
        pipe = subprocess.PIPE
        with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) as host:
            assert host.stdin and host.stdout

            def host_cpu_s() -> float:
                assert host.stdin and host.stdout
                print(file=host.stdin, flush=True)
                return float(host.stdout.readline())

            port = int(host.stdout.readline())
            deadline = time.monotonic() + 600
            while forecasts and not _forecasts_issued(archive, loggers[:1]):
                if (problems := archive.stations.problems(1)) or time.monotonic() > deadline:
                    raise SystemExit(f"Forecasts do not run: {problems}")
                time.sleep(0.2)
            print(f"Raising {alerts} alerts, {per_s:g} a second.", file=sys.stderr)
            issued, cpu_s = _forecasts_issued(archive, loggers), host_cpu_s()
            began = time.perf_counter()
            visits = asyncio.run(_report_all(port, loggers[::-1][:alerts], per_s))
            deadline = time.monotonic() + 60
            while len(hook.arrived) < len(visits) and time.monotonic() < deadline:
                time.sleep(0.02)
            cpu_s, took_s = host_cpu_s() - cpu_s, time.perf_counter() - began
            by_the_end = _forecasts_issued(archive, loggers)
    delays_s = sorted(hook.arrived.get(name, math.inf) - at for name, at in visits.items())
    return {
        "stations": stations,
        "alerts": len(delays_s),
        "lost": delays_s.count(math.inf),
        "median_s": delays_s[len(delays_s) // 2],
        "p99_s": delays_s[math.ceil(0.99 * len(delays_s)) - 1],
        "worst_s": delays_s[-1],
        "within_1_s": sum(one <= 1 for one in delays_s) / len(delays_s),
        "forecasts_meanwhile": by_the_end - issued,
        "forecasts_still_to_do": stations - by_the_end if forecasts else 0,
        "host_cores": cpu_s / took_s,
        "host_cpu_ms_an_alert": 1000 * cpu_s / len(delays_s),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stations", type=int, default=1000)
    parser.add_argument("--alerts", type=int, default=500, help="each at a station of its own")
    parser.add_argument("--per-second", type=float, default=20, help="publishes, each an alert")
    parser.add_argument("--no-forecasts", action="store_true")
    given = parser.parse_args()
    found = measure(given.stations, given.alerts, given.per_second, not given.no_forecasts)
    print(json.dumps({name: round(value, 3) for name, value in found.items()}))


if __name__ == "__main__":
    main()
