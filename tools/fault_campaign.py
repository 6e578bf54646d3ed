"""Cuts power, breaks links and kills the host, then checks that every saved record was stored once.

The real firmware runs under MicroPython on littlefs, and reports to a real host in another
process. Half of the campaign is on an ESP32 over TLS, and half on an RP2 over plain MQTT. Updates
are sent along the way, so that some of the faults fall inside them. The last line is a JSON report.
"""

import argparse
import json
import multiprocessing
import os
import random
import signal
import sys
import tempfile
import threading
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from pathlib import Path
from typing import Any

from cryogauge.archive import Archive
from cryogauge.archive.series import Series
from cryogauge.core.times import EARLIEST_S, HOUR_S, LATEST_S
from cryogauge.field.image import board_files
from cryogauge.ingest.receive import receive
from cryogauge.rig.runtime import find_runtime
from cryogauge.rig.virtual_board import VirtualBoard
from cryogauge.service import host as host_module
from cryogauge.service.home import open_archive
from cryogauge.service.loggers.identity import remember_port
from cryogauge.service.loggers.provision import logger_of, slot_for
from cryogauge.service.loggers.updates import UpdateDesk, queue_update
from cryogauge.service.stations import Station, start_replay
from cryowire.events import describe
from cryowire.messages import Batch, Receipt
from cryowire.record import EVENT, SAMPLE

START_S = 1_798_761_600
SLOT_S = 900
BOARDS = ("esp32", "rp2")
KILL_POINTS = ("before storing", "before the commit", "before the receipt")
LINK_FAULTS = ("silent", "reset", "corrupt")
UPDATE_EVERY = 400

STATION = """
name = "campaign"
[logger]
board = "{board}"
send_every_s = 900
broker = {{ tls = {tls} }}
links = [{{ type = "wifi", ssid = "simulated" }}]
sensors = [{{ type = "ds18b20", pin = 18 }}, {{ type = "current_loop" }}]
"""

_PROCESSES = multiprocessing.get_context("forkserver")


class HostProcess:
    """A host that can be made to die at a chosen point of its next delivery."""

    def __init__(self, home: Path, honest: bool) -> None:
        self._home, self._honest = home, honest
        self.now_s = _PROCESSES.RawValue("q", START_S)
        self.port = _PROCESSES.RawValue("i", 0)
        self.kill_point = _PROCESSES.RawValue("i", -1)
        self.start()

    def start(self) -> None:
        self.kill_point.value = -1
        ready = _PROCESSES.Event()
        shared = (self.now_s, self.port, self.kill_point, ready)
        self.process = _PROCESSES.Process(
            target=_serve, args=(self._home, self._honest, *shared), daemon=True
        )
        self.process.start()
        if not ready.wait(120):
            raise RuntimeError("the host did not start")

    def kill(self) -> None:
        self.process.kill()
        self.process.join()


def _serve(home: Path, honest: bool, now_s: Any, port: Any, kill_point: Any, ready: Any) -> None:
    def die_at(point: str) -> None:
        if kill_point.value == KILL_POINTS.index(point):
            kill_point.value = len(KILL_POINTS)
            os.kill(os.getpid(), signal.SIGKILL)

    def add(series: Series, rows: Any) -> None:
        plain_add(series, rows)
        die_at("before the commit")

    def store(archive: Archive, logger: str, message: bytes, clock: Callable[[], int]) -> Any:
        die_at("before storing")
        return receive(archive, logger, message, clock)

    def offer(desk: UpdateDesk, name: str) -> bytes | None:
        die_at("before the receipt")
        return plain_offer(desk, name)

    def confirm_first(archive: Archive, logger: str, message: bytes, clock: Any) -> Receipt:
        """Broken on purpose: it says "stored" first, which is true unless it dies next."""
        batch = Batch.decode(message)
        receipt = Receipt(batch.journal_id, batch.token, list(batch.records)[-1].end_seq, clock())
        if kill_point.value < 0:
            store(archive, logger, message, clock)
        else:
            threading.Timer(0.5, store, (archive, logger, message, clock)).start()
        return receipt

    plain_add, Series.add = Series.add, add  # type: ignore[method-assign, assignment]
    plain_offer, UpdateDesk.offer = UpdateDesk.offer, offer  # type: ignore[method-assign, assignment]
    vars(host_module)["receive"] = store if honest else confirm_first
    with host_module.Host(
        home, mqtt_port=port.value, replay="campaign", clock=lambda: now_s.value
    ) as host:
        port.value = host.mqtt_port
        ready.set()
        signal.pause()


class Campaign:
    def __init__(
        self, archive: Archive, station: Station, host: HostProcess, board: VirtualBoard, seed: int
    ) -> None:
        self._archive, self._station, self._host, self._board = archive, station, host, board
        self._random = random.Random(seed)
        self._link_faults = self._steps = 0
        self.tally: Counter[str] = Counter()

    def run(self, mishaps: list[Callable[[], None]]) -> None:
        board = self._board
        board.on_time = lambda now_s: setattr(self._host.now_s, "value", now_s)
        board.run_for(60)
        self._steps = self._steps_of_an_exchange()
        board.execute("net.patience_ms = 30")
        self._random.shuffle(mishaps)
        for number, mishap in enumerate(mishaps):
            if number % UPDATE_EVERY == UPDATE_EVERY // 10:
                queue_update(self._archive, self._station, board.now_s)
                self.tally["updates_sent"] += 1
            if self._random.random() < 0.02:
                board.set_link(False)
                board.run_for(self._random.randrange(6 * HOUR_S))
                board.set_link(True)
            mishap()
            if number % 500 == 499:
                board.saved()
                print(f"{number + 1} of {len(mishaps)}", file=sys.stderr)
        board.execute("net.patience_ms = 1000")
        board.run_for(5 * HOUR_S)  # longer than the longest wait between retries

    def cut_power(self) -> None:
        off_s, operations = self._random.randrange(1, SLOT_S), self._random.randrange(30)
        self._board.cut_power(off_s, operations)
        self._run_until(lambda: self._board.execute("result = flash.cut_after is None"))

    def break_link(self) -> None:
        """Each kind of fault at each step of an exchange, in turn."""
        turn, step = divmod(self._link_faults, self._steps)
        self._link_faults += 1
        board, before = self._board, self._board.counts["link_faults"]
        board.execute("net.fault = tuple(fault)", fault=(step, LINK_FAULTS[turn % 3]))
        self._run_until(lambda: board.counts["link_faults"] > before)
        board.execute("net.fault = None")

    def kill_host(self) -> None:
        host = self._host
        host.kill_point.value = self.tally["host_kills"] % len(KILL_POINTS)
        self._run_until(lambda: host.kill_point.value == len(KILL_POINTS))
        host.process.join()
        self._board.run_for(self._random.randrange(4 * SLOT_S))
        host.start()
        self.tally["host_kills"] += 1

    def _steps_of_an_exchange(self) -> int:
        """The fewest that a few undisturbed ones take."""
        self._board.execute(
            "steps, plain = [], net.fault_at\n"
            "net.fault_at = lambda step: steps.append(step) or plain(step)"
        )
        self._board.run_for(4 * SLOT_S)
        steps = self._board.execute("del net.fault_at; result = steps")
        return int(min(last for last, new in pairwise([*steps, 0]) if not new)) + 1

    def _run_until(self, happened: Callable[[], bool]) -> None:
        for _ in range(1000):
            self._board.run_for(SLOT_S)
            if happened():
                return
        raise RuntimeError("the board has stopped:\n" + "\n".join(self._board.printed))

    def audit(self) -> Counter[str]:
        """Compare what the flash was seen to save with what the archive holds, value by value."""
        counts, series = self._board.counts, self._archive.series
        layout = logger_of(self._station.settings).layout
        ids = series.ids(self._station.id, [name for name, _ in layout])
        stored = Counter(
            (seq, channel, value)
            for dated in (True, False)
            for channel, _, _, seq, value, *_ in series.rows(ids, EARLIEST_S, LATEST_S, dated)
        )
        records = self._board.saved()
        samples = [record for record in records if record.kind == SAMPLE]
        saved = Counter(
            (record.seq, channel, None if isinstance(value, str) else value / 10**decimals)
            for record in samples
            for channel, (_, decimals), value in zip(ids, layout, record.values, strict=True)
        )
        stopped = samples[-1].time_s < self._board.now_s - 2 * SLOT_S
        self.tally.update(
            power_cuts=counts["flash_cuts"],
            link_faults=counts["link_faults"],
            saved=len(samples),
            lost=len({seq for seq, *_ in saved - stored}),
            stored_twice=sum(
                count > 1 for count in Counter(key[:2] for key in stored.elements()).values()
            ),
            stored_wrong=len({key[0] for key in stored if key not in saved}),
            updates_installed=sum(
                record.kind == EVENT and describe(record.values)[1].get("outcome") == "installed"
                for record in records
            ),
            failed_boots=counts["failed_boots"] + counts["hangs"] + stopped,
        )
        return self.tally


def run_leg(board_name: str, amounts: list[int], seed: int, honest: bool) -> Counter[str]:
    text = STATION.format(board=board_name, tls=json.dumps(board_name == "esp32"))
    with tempfile.TemporaryDirectory() as home, open_archive(Path(home), create=True) as archive:
        station = start_replay(archive, text, START_S)
        host = HostProcess(archive.home, honest)
        try:
            remember_port(archive.home, host.port.value)
            files = board_files(slot_for(archive, station, START_S))
            flash_bytes = logger_of(station.settings).filesystem_bytes
            with VirtualBoard(files, START_S, flash_bytes, seed=seed) as board:
                campaign = Campaign(archive, station, host, board, seed)
                kinds = (campaign.cut_power, campaign.break_link, campaign.kill_host)
                campaign.run(
                    [kind for kind, n in zip(kinds, amounts, strict=True) for _ in range(n)]
                )
                return campaign.audit()
        finally:
            host.kill()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--power-cuts", type=int, default=10_000)
    parser.add_argument("--link-faults", type=int, default=1000)
    parser.add_argument("--host-kills", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument(
        "--break-custody", action="store_true", help="have the host confirm before it stores"
    )
    options = parser.parse_args()
    if find_runtime().name != "micropython":
        parser.error("it needs MicroPython's unix port: run `make install`")
    _PROCESSES.set_forkserver_preload(["cryogauge.service.host"])
    amounts = [options.power_cuts, options.link_faults, options.host_kills]
    report: Counter[str] = Counter()

    def leg(number: int) -> Counter[str]:
        half = [(amount + number) // 2 for amount in amounts]
        return run_leg(BOARDS[number], half, options.seed + number, not options.break_custody)

    with ThreadPoolExecutor() as pool:
        for tally in pool.map(leg, range(len(BOARDS))):
            report.update(tally)
    print(json.dumps(report))
    return any(report[bad] for bad in ("lost", "stored_twice", "stored_wrong", "failed_boots"))


if __name__ == "__main__":
    sys.exit(main())
