"""Every logger comes back at once with a backlog, to `cryogauge serve` as it is installed.

Meanwhile simulated floods are reported, and timed from the publish to a webhook: by gauges that
were never away, and by gauges that have a backlog of their own. Some of those are among the
crowd. The last line is a JSON object, and the status is 1 if a value or an alarm was lost.
"""

import argparse
import asyncio
import json
import math
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from fleet import Fleet, allow_many_connections
from fleet_stations import SimulatedStation, discrepancies, make_stations, still_to_derive
from served import Served, Webhook, trusting

from cryogauge.archive import Archive
from cryogauge.core.times import DAY_S

_MOST_ALARMS = 200
_ONE_FLOOD_IN = 100


def _write_now_and_then(archive: Archive, stopped: threading.Event) -> float:
    """As a command does beside the host. Gives its longest wait."""
    longest_s = 0.0
    while not stopped.wait(1):
        began = time.perf_counter()
        with archive.transaction():
            longest_s = max(longest_s, time.perf_counter() - began)
    return longest_s


async def _drain(
    archive: Archive, fleet: Fleet, crowd: list[SimulatedStation], later: list[SimulatedStation]
) -> tuple[float, float]:
    """The seconds until all is confirmed, and until all is derived too."""
    alarms = Fleet(fleet.port, fleet.tls)

    async def raise_alarms() -> None:
        async with asyncio.TaskGroup() as visits:
            for station in later:
                visits.create_task(alarms.deliver(station))
                await asyncio.wait([drained], timeout=1)
                if drained.done():
                    break

    began, drained = time.perf_counter(), asyncio.Future[None]()
    raising = asyncio.create_task(raise_alarms())
    await fleet.deliver_all(crowd)
    stored_s = time.perf_counter() - began
    print(f"All is confirmed after {stored_s:.0f} s.", file=sys.stderr)
    while await asyncio.to_thread(still_to_derive, archive):
        await asyncio.sleep(0.5)
    derived_s = time.perf_counter() - began
    drained.set_result(None)
    await raising
    return stored_s, derived_s


def measure(count: int, backlog_s: int, is_plain: bool) -> dict[str, float]:
    allow_many_connections()
    with (
        tempfile.TemporaryDirectory() as folder,
        Archive(Path(folder, "home"), create=True) as archive,
        Webhook(archive.home) as hook,
    ):
        floods = math.ceil(count / _ONE_FLOOD_IN)
        among = make_stations(archive, floods, backlog_s, prefix="among", flooded=True)
        crowd = make_stations(archive, count - floods, backlog_s)
        for place, station in enumerate(among):
            crowd.insert((place + 1) * count // floods - 1, station)
        fresh = make_stations(archive, _MOST_ALARMS // 2, 0, prefix="fresh", flooded=True)
        behind = make_stations(archive, len(fresh), backlog_s, prefix="behind", flooded=True)
        later = [station for pair in zip(fresh, behind, strict=True) for station in pair]
        for station in crowd + later:
            station.encode_ahead()
        tls = None if is_plain else trusting(archive)
        with Served(archive.home) as host:
            while archive.stations.waiting():  # It is new to them all.
                time.sleep(0.2)
            print(f"Draining {count} simulated stations.", file=sys.stderr)
            fleet, cpu_s = Fleet(host.mqtt_port, tls), host.cpu_s()
            with ThreadPoolExecutor(1) as beside:
                wait_s = beside.submit(_write_now_and_then, archive, stopped := threading.Event())
                try:
                    stored_s, derived_s = asyncio.run(_drain(archive, fleet, crowd, later))
                finally:
                    stopped.set()
            cpu_s = host.cpu_s() - cpu_s
            later = [station for station in later if station.delivered]
            kinds = {"among_the_crowd": among, "fresh": later[::2], "with_backlog": later[1::2]}
            delays_s = {kind: hook.delays_s(stations) for kind, stations in kinds.items()}
            while still_to_derive(archive):
                time.sleep(0.2)
        print("Checking every value.", file=sys.stderr)
        wrong = discrepancies(archive, crowd + later)
    print(*wrong[:20], sep="\n", end="\n" * bool(wrong), file=sys.stderr)
    every_s = sorted(delay_s for some in delays_s.values() for delay_s in some)
    return {
        "stations": count,
        "values": sum(station.values for station in crowd),
        "discrepancies": len(wrong),
        "confirmed_s": stored_s,
        "derived_s": derived_s,
        "failed_visits": fleet.failed_visits,
        "longest_wait_for_receipt_s": fleet.longest_wait_s,
        "longest_wait_of_a_command_s": wait_s.result(),
        "peak_mb": host.peak_mb,
        "host_cpu_s": cpu_s,
        "alarms": len(every_s),
        "alarms_lost": every_s.count(math.inf),
        "alarm_median_s": every_s[len(every_s) // 2],
        **{f"worst_alarm_{kind}_s": max(some, default=0) for kind, some in delays_s.items()},
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stations", type=int, default=1000)
    parser.add_argument("--days", type=float, default=7, help="of each one's backlog")
    parser.add_argument("--plain", action="store_true", help="without TLS")
    given = parser.parse_args()
    found = measure(given.stations, round(given.days * DAY_S), given.plain)
    print(json.dumps({name: round(value, 2) for name, value in found.items()}))
    sys.exit(bool(found["discrepancies"] or found["alarms_lost"]))


if __name__ == "__main__":
    main()
