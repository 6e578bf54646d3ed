"""A real `cryogauge serve` for tools to measure, and a webhook that notes when alerts reach it."""

import json
import os
import re
import signal
import subprocess
import sys
import threading
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any, Self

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

    def __exit__(self, *_: object) -> None:
        self.shutdown()
        self.server_close()


class Served:
    """Memory and CPU time are those of the whole process tree, as Linux reports them."""

    def __init__(self, home: Path) -> None:
        program = [sys.executable, "-c", "from cryogauge.cli import main; main()"]
        self._command = [*program, "serve", "--home", str(home), "--port", "0", "--mqtt-port", "0"]
        self._log = home / "serve.log"
        self._stopped = threading.Event()
        self.peak_mb = 0.0

    def __enter__(self) -> Self:
        with self._log.open("w") as log:
            self._process = subprocess.Popen(
                self._command, stdout=subprocess.PIPE, stderr=log, text=True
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
        said = [line for line in self._log.read_text().splitlines()[1:] if "forecast:" not in line]
        sys.stderr.writelines(f"{line}\n" for line in said[:40])

    @property
    def pid(self) -> int:
        return self._process.pid

    def cpu_s(self) -> float:
        ticks = sum(int(fields[11]) + int(fields[12]) for fields in _tree(self._process.pid))
        return ticks / os.sysconf("SC_CLK_TCK")

    def _watch_memory(self) -> None:
        while not self._stopped.wait(0.2):
            pages = sum(int(fields[21]) for fields in _tree(self._process.pid))
            self.peak_mb = max(self.peak_mb, pages * os.sysconf("SC_PAGE_SIZE") / 1e6)


def _tree(pid: int) -> Iterator[list[str]]:
    """Of a process and all below it, the fields of `stat` that follow the name."""
    with suppress(OSError):
        yield Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
        for children in Path(f"/proc/{pid}/task").glob("*/children"):
            with suppress(OSError):
                for child in children.read_text().split():
                    yield from _tree(int(child))
