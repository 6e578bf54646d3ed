"""How a home's processes tell each other that they are alive, and what is wrong with them.

They do so through files in the home, since it is when the broker or the database has gone that
there is most to tell.
"""

import json
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from cryogauge.core.errors import InputError
from cryogauge.core.private_files import FORMAT, load_json
from cryogauge.service.hosting.parts import Troubles, Waiting
from cryogauge.service.worker import Worker

PROCESSES = "processes"
SERVE = "serve"
SILENT_AFTER_S = 15


class Report(NamedTuple):
    """`duties` is None unless the process leads."""

    pid: int
    parts: Troubles
    duties: Troubles | None
    waiting: Waiting
    console_url: str | None
    written_s: float = 0

    @property
    def is_fresh(self) -> bool:
        return time.time() - self.written_s < SILENT_AFTER_S


def report_path(home: Path, name: str) -> Path:
    return home / PROCESSES / f"{name}.json"


def read_report(home: Path, name: str) -> Report | None:
    path = report_path(home, name)

    def read(fields: dict[str, Any]) -> Report:
        report = Report(**fields["report"] | {"written_s": path.stat().st_mtime})
        return report._replace(waiting=Waiting(*report.waiting))

    try:
        return load_json(path, read, "")
    except InputError:
        return None


def read_reports(home: Path) -> dict[str, Report]:
    names = sorted(path.stem for path in (home / PROCESSES).glob("*.json"))
    return {name: report for name in names if (report := read_report(home, name))}


class Reporting(Worker):
    """A process that stops in good order takes its report away. One that dies leaves it to age."""

    def __init__(self, home: Path, name: str, report: Callable[[], Report], every_s: float) -> None:
        super().__init__("reports", self._write, every_s)
        self._path, self._report = report_path(home, name), report

    def stop(self, wait_s: float = 5) -> None:
        super().stop(wait_s)
        with suppress(OSError):
            self._path.unlink()

    def _write(self) -> bool:
        draft = self._path.with_suffix(".draft")
        try:
            self._path.parent.mkdir(mode=0o700, exist_ok=True)
            draft.touch(mode=0o600)
            draft.write_text(json.dumps({"format": FORMAT, "report": self._report()._asdict()}))
            draft.replace(self._path)
        except OSError as error:
            with suppress(OSError):  # A full disk must not pass for a process that hangs.
                self._path.touch(mode=0o600)
            raise InputError(f"{self._path}: cannot be written ({error.strerror}).") from None
        return False
