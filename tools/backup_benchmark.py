"""What a backup costs a host that is ingesting, and whether loggers make good what it lacks.

Simulated stations drain into a real `serve`. `backup` runs while the last third of them do. The
backup is then restored on an empty home, and each logger reports to that once more.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

from fleet import Fleet
from fleet_stations import SimulatedStation, discrepancies, make_stations, still_to_derive
from served import Served, support

from cryogauge.core.times import DAY_S
from cryogauge.service.home import open_archive

_PROGRAM = [sys.executable, "-c", "from cryogauge.cli import main; main()"]


def command(*words: object) -> dict[str, float]:
    began = time.perf_counter()
    process = subprocess.Popen([*_PROGRAM, *map(str, words)], stdout=sys.stderr)
    _, status, usage = os.wait4(process.pid, 0)
    process.wait()
    if status:
        raise SystemExit(f"`cryogauge {words[0]}` failed.")
    return {
        "took_s": round(time.perf_counter() - began, 1),
        "cpu_s": round(usage.ru_utime + usage.ru_stime, 1),
        "peak_mb": round(usage.ru_maxrss / 1024),
    }


def drain(home: Path, port: int, stations: list[SimulatedStation]) -> float:
    """Gives the longest wait for a receipt, once all is derived too."""
    fleet = Fleet(port)
    fleet.drain(stations)
    with open_archive(home) as archive:
        while still_to_derive(archive):
            time.sleep(0.2)
    return round(fleet.longest_wait_s, 2)


def measure(home: Path, count: int, days: int) -> dict[str, object]:
    file, new = home.with_name("home.backup"), home.with_name("new")
    with open_archive(home, create=True) as archive:
        stations = make_stations(archive, count, days * DAY_S)
    with Served(home) as served, ThreadPoolExecutor() as pool:
        drain(home, served.mqtt_port, stations[0::3])
        usual_s = drain(home, served.mqtt_port, stations[1::3])
        backing_up = pool.submit(command, "backup", file, "--home", home)
        meanwhile_s = drain(home, served.mqtt_port, stations[2::3])
    restored = command("restore", file, "--home", new)
    archive_bytes = (new / "archive.db").stat().st_size
    with open_archive(new) as archive:
        held = sum(archive.journals.count_samples(station.id) for station in stations)
    for station in stations:
        station.delivered = station.end - 1
    with Served(new) as served:
        drain(new, served.mqtt_port, stations)
    with open_archive(new) as archive:
        wrong = discrepancies(archive, stations)
    return {
        "archive_mb": round(archive_bytes / 1e6),
        "file_mb": round(file.stat().st_size / 1e6),
        "backup": backing_up.result(),
        "restore": restored,
        "longest_wait_s": {"without": usual_s, "with_backup": meanwhile_s},
        "records_sent_again": sum(station.end for station in stations) - held,
        "discrepancies": len(wrong),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stations", type=int, default=300)
    parser.add_argument("--days", type=int, default=14)
    parser.add_argument("--postgres", action="store_true", help="back up a home that is there")
    options = parser.parse_args()
    with ExitStack() as stack:
        home = Path(stack.enter_context(tempfile.TemporaryDirectory()), "home")
        if options.postgres:
            stack.enter_context(support("postgres").Cluster(durable=True)).new_home(home)
        found = measure(home, options.stations, options.days)
    print(json.dumps(found))
    sys.exit(bool(found["discrepancies"]))


if __name__ == "__main__":
    main()
