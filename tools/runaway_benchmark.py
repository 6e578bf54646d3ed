"""What one simulated runaway logger costs the rest, on a real `cryogauge serve`.

For each kind of flood, a logger sends as fast as its connection takes it, from a process of its
own. Meanwhile other stations drain a week's backlog and report floods. The last line is a JSON
object; `slowdown` is the drain's time over that with no runaway.
"""

import argparse
import asyncio
import json
import multiprocessing
import os
import tempfile
import time
from contextlib import ExitStack, suppress
from itertools import count
from multiprocessing.synchronize import Event
from pathlib import Path

from fleet import Connection, Fleet
from fleet_stations import SimulatedStation, discrepancies, make_stations, still_to_derive
from served import Served, Webhook, support, trusting

from cryogauge.archive import Archive
from cryogauge.core.times import DAY_S
from cryowire import topics

FLOODS = ("none", "garbage", "repeats", "updates", "connections")
_STATIONS = 30
_ALARMS = 10
_HEAD_START_S = 2
_SHOWN_WITHIN_S = 30


async def _flood(kind: str, home: Path, port: int, runaway: SimulatedStation) -> None:
    with Archive(home) as archive:
        tls = trusting(archive)
    while True:
        with suppress(OSError, EOFError):
            connection = await Connection.open(port, runaway.name, runaway.password, tls)
            for token in () if kind == "connections" else count():
                payload = runaway.batch(0, token) if kind == "repeats" else os.urandom(200)
                subject = topics.UPDATE if kind == "updates" else topics.RECORDS
                await connection.publish(subject, payload)
                await asyncio.sleep(0)
            connection.close()


def _run_away(kind: str, home: Path, port: int, runaway: SimulatedStation, begun: Event) -> None:
    begun.set()
    if kind != "none":
        asyncio.run(_flood(kind, home, port, runaway))


async def _carry_on(
    fleet: Fleet, honest: list[SimulatedStation], flooded: list[SimulatedStation]
) -> float:
    """Gives the time that the backlogs took to be confirmed."""

    async def report_floods() -> None:
        for station in flooded:
            visits.create_task(fleet.deliver(station))
            await asyncio.sleep(0.3)

    async with asyncio.timeout(300), asyncio.TaskGroup() as visits:
        began = time.perf_counter()
        visits.create_task(report_floods())
        await fleet.deliver_all(honest)
        return time.perf_counter() - began


def _is_shown(archive: Archive, runaway: SimulatedStation, within_s: float) -> bool:
    deadline = time.monotonic() + within_s
    while not any(one.kind == "throttled" for one in archive.rejects.of(runaway.id)):
        if time.monotonic() > deadline:
            return False
        time.sleep(0.2)
    return True


def measure(kind: str, on_mosquitto: bool) -> dict[str, float]:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        archive = stack.enter_context(Archive(folder / "home", create=True))
        hook = stack.enter_context(Webhook(archive.home))
        (runaway,) = make_stations(archive, 1, 7 * DAY_S, prefix="runaway")
        honest = make_stations(archive, _STATIONS, 7 * DAY_S)
        flooded = make_stations(archive, _ALARMS, 0, prefix="fresh", flooded=True)
        for station in honest:
            station.encode_ahead()
        tls = trusting(archive)
        broker = on_mosquitto and stack.enter_context(support("mosquitto").HomeMosquitto(archive))
        host = stack.enter_context(Served(archive.home))
        fleet = Fleet(broker.port if broker else host.mqtt_port, tls)
        while archive.stations.waiting():
            time.sleep(0.1)
        spawn = multiprocessing.get_context("spawn")
        given = (kind, archive.home, fleet.port, runaway, begun := spawn.Event())
        (flooding := spawn.Process(target=_run_away, args=given)).start()
        stack.callback(flooding.kill)
        begun.wait()
        time.sleep(_HEAD_START_S)
        confirmed_s = asyncio.run(_carry_on(fleet, honest, flooded))
        delays_s = hook.delays_s(flooded)
        is_shown = _is_shown(archive, runaway, 0 if kind == "none" else _SHOWN_WITHIN_S)
        flooding.kill()
        while still_to_derive(archive):
            time.sleep(0.1)
        return {
            "confirmed_s": round(confirmed_s, 2),
            "worst_alarm_s": round(delays_s[-1], 2),
            "failed_visits": fleet.failed_visits,
            "discrepancies": len(discrepancies(archive, honest + flooded)),
            "shown_as_throttled": is_shown,
            "peak_mb": round(host.peak_mb),
        }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mosquitto", action="store_true", help="in place of the embedded broker")
    parser.add_argument("--flood", choices=FLOODS[1:], action="append", help="default: each")
    given, found = parser.parse_args(), {}
    for kind in ("none", *(given.flood or FLOODS[1:])):
        found[kind] = one = measure(kind, given.mosquitto)
        one["slowdown"] = round(one["confirmed_s"] / found["none"]["confirmed_s"], 1)
        print(kind, one, flush=True)
    print(json.dumps(found))


if __name__ == "__main__":
    main()
