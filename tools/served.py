"""A real `cryogauge serve` for tools to measure, and a webhook that notes when alerts reach it."""

import json
import math
import re
import signal
import ssl
import subprocess
import sys
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from importlib import import_module
from pathlib import Path
from typing import Any, Self

import psutil
from fleet_stations import SimulatedStation

from cryogauge.archive import Archive
from cryogauge.core.sockets import LOOPBACK
from cryogauge.service.hosting.settings import read_host_settings
from cryogauge.service.loggers.identity import open_authority

_DELIVERY = """
format = 1
routes = [{ name = "hook", url = "json://127.0.0.1:%d/" }]
contacts = [{ name = "Duty", routes = "hook", from_level = "critical" }]
"""


class Webhook(ThreadingHTTPServer):
    """Becomes the home's route for critical alerts. `arrived` has each station's first."""

    def __init__(self, home: Path) -> None:
        self.arrived: dict[str, float] = {}
        self.pages = Counter[str]()
        arrived, pages = self.arrived, self.pages

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self) -> None:
                body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
                if station := re.search(r"\b[a-z]+\d{4,}\b", body["message"]):
                    arrived.setdefault(station[0], time.perf_counter())
                    pages[station[0]] += 1
                self.send_response(204)
                self.end_headers()

            def log_message(self, *_: Any) -> None:
                pass

        super().__init__(("127.0.0.1", 0), Handler)
        (home / "delivery.toml").touch(0o600)
        (home / "delivery.toml").write_text(_DELIVERY % self.server_port)
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def delays_s(self, stations: Iterable[SimulatedStation]) -> list[float]:
        """From each one's first publish to its alert, shortest first. A lost one is infinite."""
        published = {one.name: one.first_published or 0 for one in stations}
        deadline = time.monotonic() + 60
        while not published.keys() <= self.arrived.copy().keys() and time.monotonic() < deadline:
            time.sleep(0.05)
        return sorted(self.arrived.get(name, math.inf) - at for name, at in published.items())

    def __exit__(self, *_: object) -> None:
        self.shutdown()
        self.server_close()


class Served:
    """Memory and CPU time are sums over its process tree. A shared page counts in each."""

    def __init__(self, home: Path) -> None:
        program = [sys.executable, "-c", "from cryogauge.cli import main; main()"]
        self._command = [*program, "serve", "--home", str(home), "--port", "0"]
        if read_host_settings(home).broker.kind != "mosquitto":
            self._command += ["--mqtt-port", "0"]
        self._log = home / "serve.log"
        self._stopped = threading.Event()
        self.peak_mb = 0.0

    def __enter__(self) -> Self:
        with self._log.open("w") as log:
            self._process = subprocess.Popen(
                self._command, stdout=subprocess.PIPE, stderr=log, text=True, start_new_session=True
            )
        for line in self._process.stdout or ():
            if line.startswith("Console:"):
                self.console_url = line.split()[1]
            if line.startswith("Broker:"):
                self.mqtt_port = int(line.rpartition(":")[2])
                threading.Thread(target=self._watch_memory, daemon=True).start()
                return self
        raise SystemExit(f"The host did not start: {self._log.read_text()}")

    def __exit__(self, *_: object) -> None:
        self._stopped.set()
        self._process.send_signal(signal.SIGINT)
        try:
            self._process.communicate(timeout=60)
        finally:
            self._process.kill()
        # Stations with a made-up week, or with nothing yet, cannot all be forecast.
        lines = self._log.read_text().splitlines()
        said = [
            line for line in lines if not re.search("^Serving|forecast: Station .* has no ", line)
        ]
        sys.stderr.writelines(f"{line}\n" for line in said[:40])

    @property
    def pid(self) -> int:
        return self._process.pid

    def cpu_s(self) -> float:
        return self._total(lambda process: sum(process.cpu_times()[:2]))

    def _watch_memory(self) -> None:
        while not self._stopped.wait(0.5):
            used_mb = self._total(lambda process: process.memory_info().rss) / 1e6
            self.peak_mb = max(self.peak_mb, used_mb)

    def _total(self, measure: Callable[[psutil.Process], float]) -> float:
        total = 0.0
        with suppress(psutil.Error):
            top = psutil.Process(self._process.pid)
            for process in (top, *top.children(recursive=True)):
                with suppress(psutil.Error):
                    total += measure(process)
        return total


def trusting(archive: Archive) -> ssl.SSLContext:
    """For loggers that verify the home's broker, as those in the field do."""
    open_authority(archive, {LOOPBACK})
    return ssl.create_default_context(cafile=archive.home / "keys" / "authority.pem")


def support(name: str) -> Any:
    """The tests' own way to start `postgres` or `mosquitto`."""
    sys.path.append(str(Path(__file__).parents[1]))
    return import_module(f"tests.support.{name}")
