"""The worker processes that `serve` starts, and starts again."""

import logging
import subprocess
import time
from contextlib import suppress
from pathlib import Path

from cryogauge.service.children import start_child
from cryogauge.service.hosting.parts import Troubles
from cryogauge.service.hosting.reports import read_report, read_reports, report_path
from cryogauge.service.worker import Worker

PREFIX = "worker-"
HUNG_AFTER_S = 60
TIME_TO_STOP_S = 15

_PROGRAM = "cryogauge.service.hosting.working"
_FIRST_PAUSE_S, _LONGEST_PAUSE_S = 1, 30

_log = logging.getLogger(__name__)


class _Hand:
    """One worker. Its input is a pipe from this process, and it ends when that does."""

    def __init__(self, home: Path, name: str) -> None:
        self._home, self.name = home, name
        self._process: subprocess.Popen[bytes] | None = None
        self._pause_s = self._start_at = self._started = self._heard = self._written_s = 0.0
        self.trouble: str | None = "it is starting"

    def tend(self) -> None:
        now, process = time.monotonic(), self._process
        if process is None:
            if now >= self._start_at:
                self._start()
        elif process.poll() is not None:
            self._bury(f"it ended with status {process.returncode}")
        elif (report := read_report(self._home, self.name)) and report.pid == process.pid:
            self.trouble = None
            if report.written_s != self._written_s:
                self._heard, self._written_s = now, report.written_s
            elif now - self._heard > HUNG_AFTER_S:
                self._bury(f"it hung for {HUNG_AFTER_S} s")

    def dismiss(self) -> None:
        if self._process and self._process.stdin:
            self._process.stdin.close()

    def end(self, deadline: float = 0) -> None:
        self.dismiss()
        if process := self._process:
            with suppress(subprocess.TimeoutExpired):
                process.wait(max(deadline - time.monotonic(), 0))
            process.kill()
            process.wait()
        self._process = None
        with suppress(OSError):
            report_path(self._home, self.name).unlink()

    def _start(self) -> None:
        self._process = start_child(
            _PROGRAM,
            self._home,
            self.name,
            stdin=subprocess.PIPE,
            start_new_session=True,  # Ctrl-C is for `serve`, which stops its workers.
        )
        self._started = self._heard = time.monotonic()

    def _bury(self, why: str) -> None:
        self.trouble = f"{why}, and is being started again"
        _log.error("%s: %s.", self.name, self.trouble)
        self.end()
        # One that cannot start is not to keep a core busy with trying.
        was_brief = time.monotonic() - self._started < _LONGEST_PAUSE_S
        self._pause_s = min(max(2 * self._pause_s * was_brief, _FIRST_PAUSE_S), _LONGEST_PAUSE_S)
        self._start_at = time.monotonic() + self._pause_s


class Crew(Worker):
    def __init__(self, home: Path, count: int, every_s: float) -> None:
        super().__init__("workers", self._round, every_s)
        self._home = home
        self._hands = [_Hand(home, f"{PREFIX}{number + 1}") for number in range(count)]

    def start(self) -> None:
        for name in read_reports(self._home):
            if name.startswith(PREFIX):  # Left by a larger crew that was killed.
                report_path(self._home, name).unlink(missing_ok=True)
        super().start()

    def stop(self, wait_s: float = 5) -> None:
        super().stop(wait_s)
        deadline = time.monotonic() + TIME_TO_STOP_S
        for hand in self._hands:
            hand.dismiss()
        for hand in self._hands:
            hand.end(deadline)

    def absent(self) -> Troubles:
        """Those that cannot speak for themselves."""
        return {hand.name: hand.trouble for hand in self._hands if hand.trouble}

    def _round(self) -> bool:
        for hand in self._hands:
            hand.tend()
        return False
