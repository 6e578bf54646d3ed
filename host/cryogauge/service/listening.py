"""When the host has been listening. A logger is not blamed for a time in which it was not.

Without a memory of this, a host that restarts each night would give a logger that reports each day
a new turn for ever, and its silence would never be told.
"""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from cryogauge.core.errors import InputError
from cryogauge.core.private_files import load_json, save_json
from cryogauge.core.times import MINUTE_S

FILE_NAME = "listening.json"

_NOTE_EVERY_S = MINUTE_S
_MOST_SPANS = 100


class Listening:
    """If its file is lost or cannot be written, each logger merely gets one more turn."""

    def __init__(
        self, home: Path, started_s: int, is_hearing: Callable[[], bool] = lambda: True
    ) -> None:
        self._is_hearing = is_hearing
        self._heard_s: int | None = started_s  # None during a break.
        self._path, self._started_s, self._noted_s = home / FILE_NAME, started_s, started_s
        self._earlier: list[tuple[int, int]] = []
        with suppress(InputError):
            spans = load_json(self._path, lambda f: [(int(a), int(b)) for a, b in f["spans_s"]], "")
            self._earlier = [span for span in spans or () if span[1] <= started_s][-_MOST_SPANS:]

    def since_s(self, report_every_s: int) -> int:
        """Since when no break has been long enough to matter to a logger that reports so often."""
        since_s = self._started_s
        for start_s, end_s in reversed(self._earlier):
            if since_s - end_s > report_every_s / 2:
                break
            since_s = start_s
        return since_s

    def note(self, now_s: int) -> None:
        """Call it often. A host that has lost its broker or its archive is not listening."""
        is_hearing = self._is_hearing()
        if self._heard_s is None:
            self._started_s = now_s
        elif not is_hearing:
            self._earlier = [*self._earlier, (self._started_s, self._heard_s)][-_MOST_SPANS:]
            self._started_s = now_s
        self._heard_s = now_s if is_hearing else None
        if is_hearing and abs(now_s - self._noted_s) >= _NOTE_EVERY_S:
            self._noted_s = now_s
            with suppress(InputError):
                save_json(self._path, {"spans_s": [*self._earlier, (self._started_s, now_s)]})
