"""A board while a cable command has it stopped. However that ends, it goes back to logging."""

import hashlib
import json
from base64 import b64decode, b64encode
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from cryogauge.core.errors import InputError
from cryogauge.core.times import HOUR_S, iso, to_datetime, wall_clock_s
from cryogauge.field.cable import REPLY_S, BoardError, Cable, Tell
from cryogauge.field.ports import find_port
from cryogauge.formats.text import warn
from cryowire import segment

CHUNK_BYTES = 2048

_LEAST_ERROR_S = 2
_SMALL_FILE_BYTES = 65536
_ATTACH_S = 30


@dataclass(frozen=True)
class Connection:
    """`wait_s` is how long a sleeping board is given to wake by itself, before it is reset."""

    port: str | None = None
    wait_s: float = 0
    tell: Tell = lambda _: None


@dataclass(frozen=True)
class Facts:
    platform: str
    machine: str
    version: list[int]
    bytecode: int
    filesystem_bytes: int

    @property
    def simulated(self) -> bool:
        return "simulated" in self.machine

    @property
    def micropython(self) -> str:
        return ".".join(map(str, self.version))


@dataclass(frozen=True)
class State:
    time_s: int
    synced: bool
    journal_id: int
    first: int
    end: int
    delivered: int
    room: int


@contextmanager
def visit(connection: Connection) -> Iterator["Visit"]:
    with closing(Cable(connection.port or find_port())) as cable:
        connection.tell(f"Connecting to {cable.port}")
        cable.interrupt(connection.tell, connection.wait_s)
        yield Visit(cable, connection.tell)


class Visit:
    """Files can be read whatever state the firmware is in. `trouble` says why it will not start."""

    def __init__(self, cable: Cable, tell: Tell) -> None:
        self.cable = cable
        self.port = cable.port
        self.tell = tell
        self.facts = Facts(**cable.call("facts"))
        if not self.facts.filesystem_bytes:
            cable.restart_interpreter()  # Ctrl-C came before the flash was mounted
            self.facts = Facts(**cable.call("facts"))
        self.boot = self.read_json("boot.json")
        self.settings = self.read_json(f"{self.boot['slot']}/settings.json") if self.boot else {}
        self.trouble: str | None = None
        self.clock_error_s: int | None = None  # as it was found; None if it had been lost
        self.clock_was_set = False
        if self.settings:
            self._attach()

    @property
    def has_logger(self) -> bool:
        return bool(self.settings) and self.trouble is None

    def require_logger(self) -> None:
        if not self.has_logger:
            found = (
                f"its firmware cannot start ({self.trouble})" if self.trouble else "is no logger"
            )
            raise InputError(
                f"{self.port}: the board has MicroPython, but {found}. "
                "Run `cryogauge logger deploy STATION`."
            )

    def state(self) -> State:
        return State(**self.cable.call("state"))

    def sample(self) -> list[int | str]:
        """A reading of every channel, which is not recorded."""
        longest_s = sum(entry["longest_ms"] for entry in self.settings["sensors"]) / 1000
        return list(self.cable.call("sample", timeout_s=REPLY_S + 2 * longest_s))

    def set_clock(self) -> None:
        """To this computer's. A logger records the step, which dates what it logged meanwhile."""
        if self.has_logger:
            state = self.state()
            if not state.synced or abs(state.time_s - wall_clock_s()) >= _LEAST_ERROR_S:
                self.cable.call("set_clock", wall_clock_s())
                self.clock_was_set = True
        now = to_datetime(wall_clock_s())
        date = [now.year, now.month, now.day, now.weekday(), now.hour, now.minute, now.second, 0]
        self.cable.call("set_rtc", date)

    def segments(self) -> dict[str, int]:
        """The journal's files, oldest first, with their sizes."""
        sizes = self.cable.call("sizes", "journal")
        return {
            path: sizes[path]
            for path in sorted(sizes)
            if segment.parse_file_name(path.removeprefix("journal/"))
        }

    def read(self, path: str, offset: int, size: int) -> bytes:
        return b64decode(self.cable.call("read", path, offset, size))

    def read_file(self, path: str, max_bytes: int = _SMALL_FILE_BYTES) -> bytes:
        content = b""
        while len(content) < max_bytes:
            content += (chunk := self.read(path, len(content), CHUNK_BYTES))
            if len(chunk) < CHUNK_BYTES:
                break
        return content

    def read_json(self, path: str) -> dict[str, Any]:
        """Nothing, unless it is there, whole, and has a format as all of ours do."""
        with suppress(BoardError, ValueError):
            content = json.loads(self.read_file(path))
            if isinstance(content, dict) and "format" in content:
                return content
        return {}

    def begins_with(self, path: str, content: bytes) -> bool:
        try:
            digest = b64decode(self.cable.call("digest", path, len(content)))
        except BoardError:
            return False
        return digest == hashlib.sha256(content).digest()

    def write(self, path: str, content: bytes) -> None:
        """Returns only when the board has read back the same bytes."""
        for _ in range(2):
            for offset in range(0, len(content) or 1, CHUNK_BYTES):
                chunk = content[offset : offset + CHUNK_BYTES]
                self.cable.call("write", path, offset, b64encode(chunk).decode())
            if self.begins_with(path, content):
                return
        raise InputError(
            f"{self.port}: {path} does not read back as it was written. The board's flash may be "
            "worn out: try another board."
        )

    def _attach(self) -> None:
        try:
            self.cable.call("attach", self.boot["slot"], timeout_s=_ATTACH_S)
            state = self.state()
        except BoardError as error:
            self.trouble = error.cause
            return
        if state.synced:
            self.clock_error_s = state.time_s - wall_clock_s()
        elif wall_clock_s() < self.settings["deployed_s"] - HOUR_S:
            warn(
                f"the logger has lost its clock, and this computer's ({iso(wall_clock_s())}) "
                "is before the day it was deployed. Correct it, and run the command again"
            )
        else:
            self.tell("The logger had lost its clock, so setting it by this computer's")
            with suppress(BoardError):  # a full flash must not stand in the way of a download
                self.set_clock()
