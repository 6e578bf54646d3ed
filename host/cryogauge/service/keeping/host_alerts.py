"""Alerts about the host itself. They are kept outside the archive, which may be what has failed."""

import json
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal, NamedTuple

from pydantic import BaseModel

from cryogauge.archive.backups.contents import HOST_ALERTS
from cryogauge.core.errors import InputError
from cryogauge.core.private_files import FORMAT, load_json, write_private
from cryogauge.core.times import iso

_MOST_ENDED = 20
_LONGEST_MESSAGE = 600
# The file always takes this much, so that it can be written over when the disk is full.
_ROOM_BYTES = 32 * 1024


class Concern(NamedTuple):
    level: str
    title: str
    over: str
    looks: int  # For how many looks a trouble must last. A look is made each second.


Kind = Literal["archive", "broker", "disk", "backup"]
CONCERNS: dict[Kind, Concern] = {
    "archive": Concern(
        "critical",
        "The archive has failed, so no record is stored and no station is watched",
        "The archive works again. Loggers send what they kept at their next report",
        5,
    ),
    "broker": Concern(
        "critical",
        "The broker cannot be reached, so no logger is heard",
        "The broker is back. Loggers send what they kept at their next report",
        60,
    ),
    "disk": Concern("warning", "The disk is nearly full", "The disk has room again", 30),
    "backup": Concern("warning", "Backups are not being made", "Backups are no longer failing", 10),
}


class HostAlert(BaseModel):
    kind: Kind
    message: str
    raised_s: int
    cleared_s: int | None = None
    told: list[str] = []  # The routes that know of it, and are owed word of its end.

    @property
    def concern(self) -> Concern:
        return CONCERNS[self.kind]

    def __str__(self) -> str:
        return f"{self.concern.title}, since {iso(self.raised_s)}. {self.message}"


def read_host_alerts(home: Path) -> list[HostAlert]:
    """Oldest first."""
    with suppress(InputError):
        return load_json(home / HOST_ALERTS, _from_fields, "") or []
    return []


def _from_fields(fields: dict[str, Any]) -> list[HostAlert]:
    return [HostAlert.model_validate(one) for one in fields["alerts"]]


class HostAlerts:
    """The running host's own. It goes by memory, so it works even when no file can be written."""

    def __init__(self, home: Path) -> None:
        self._path = home / HOST_ALERTS
        self._lock = threading.Lock()
        self._saved = b""
        self.all = read_host_alerts(home)

    def open(self, kind: Kind) -> HostAlert | None:
        return next((one for one in self.all if one.kind == kind and one.cleared_s is None), None)

    def add(self, kind: Kind, message: str, now_s: int) -> None:
        new = HostAlert(kind=kind, message=message[:_LONGEST_MESSAGE], raised_s=now_s)
        forgotten = [one for one in self.all if one.cleared_s is not None][:-_MOST_ENDED]
        self.all = [*(one for one in self.all if one not in forgotten), new]

    def reword(self, alert: HostAlert, message: str) -> None:
        alert.message = message[:_LONGEST_MESSAGE]

    def save(self) -> None:
        """If anything has changed."""
        with self._lock, suppress(OSError):
            fields = {"format": FORMAT, "alerts": [one.model_dump() for one in self.all]}
            content = json.dumps(fields).encode().ljust(_ROOM_BYTES)
            if content == self._saved:
                return
            try:
                # Not into a home that has gone: its disk may only be unmounted.
                self._path.parent.stat()
                write_private(self._path, content)
            except InputError:
                with self._path.open("r+b") as file:
                    file.write(content)
                    file.truncate()
            self._saved = content
