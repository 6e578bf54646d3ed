"""Stores what waits in the inbox, many messages to a commit, and only then answers them."""

import logging
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Protocol

from cryogauge.archive import Archive
from cryogauge.archive.database import ArchiveError
from cryogauge.core.errors import InputError
from cryogauge.ingest.inbox import Inbox, Letter
from cryogauge.ingest.receive import note_throttled
from cryowire import topics

Send = Callable[[str, bytes], object]

# About 30 ms of work, for which alerts wait.
_BYTES_A_COMMIT = 32 << 10
# Workers wait for each other whenever two commits have a logger in common.
_BYTES_A_SHARED_COMMIT = 4 << 10
_NOTE_THROTTLED_EVERY_S = 10
# The host has its own watch on the archive, which knows when that is back before any logger calls.
_ARCHIVE_FAILURE_SHOWN_S = 10
_STUCK_AFTER_S = 300

_log = logging.getLogger(__name__)


class Updates(Protocol):
    def offer(self, logger: str, /) -> bytes | None: ...
    def answer(self, logger: str, message: bytes, /) -> bytes | None: ...


class Clerk:
    """`answer` stores a logger's message within the open transaction, and gives its receipt."""

    def __init__(
        self,
        archive: Archive,
        inbox: Inbox,
        answer: Callable[[str, bytes], bytes | None],
        updates: Updates,
        on_commit: Callable[[], None],
        clock: Callable[[], int],
    ) -> None:
        self.inbox = inbox
        self._archive = archive
        self._answer = answer
        self._updates = updates
        self._on_commit = on_commit
        self._clock = clock
        self._failure: str | None = None
        self._failure_ends = math.inf
        self._next_note = 0.0
        self._round_began = math.inf
        self._stopping = False
        self._thread: threading.Thread | None = None

    def start(self, send: Send) -> None:
        self._thread = threading.Thread(target=self._run, args=[send], name="clerk", daemon=True)
        self._thread.start()

    def stop(self) -> None:
        self._stopping = True
        self.inbox.wake()
        if self._thread:
            self._thread.join(timeout=15)

    def trouble(self) -> str | None:
        if not (self._thread and self._thread.is_alive()):
            return "its thread has stopped"
        if time.monotonic() - self._round_began > _STUCK_AFTER_S:
            return "its thread is stuck"
        return self._failure if time.monotonic() < self._failure_ends else None

    def do_round(self, send: Send, timeout_s: float = 0) -> None:
        most_bytes = _BYTES_A_SHARED_COMMIT if self._archive.is_shared else _BYTES_A_COMMIT
        letters = self.inbox.take(most_bytes, timeout_s)
        if records := [letter for letter in letters if letter.subject == topics.RECORDS]:
            self._store(records, send)
        for logger, subject, payload, _ in letters:
            if subject == topics.UPDATE:
                with self._noting_failure():
                    if piece := self._updates.answer(logger, payload):
                        send(topics.down(logger, topics.UPDATE), piece)
        if time.monotonic() >= self._next_note:
            for logger in self.inbox.throttled():
                self._next_note = time.monotonic() + _NOTE_THROTTLED_EVERY_S
                with self._noting_failure():
                    note_throttled(self._archive, logger, self._clock())

    def _run(self, send: Send) -> None:
        while not self._stopping:
            self._round_began = time.monotonic()
            self.do_round(send, timeout_s=1)

    def _store(self, letters: list[Letter], send: Send) -> None:
        try:
            with self._archive.transaction(loggers=[letter.logger for letter in letters]):
                receipts = [self._answer(letter.logger, letter.payload) for letter in letters]
        except Exception as error:
            if len(letters) == 1 or isinstance(error, ArchiveError):
                self._note(error)
            else:  # One message's fault must not cost the others their receipts.
                for letter in letters:
                    self._store([letter], send)
            return
        self._on_commit()
        for (logger, *_), receipt in zip(letters, receipts, strict=True):
            if receipt is not None:
                with self._noting_failure():
                    # Ahead of the receipt, which is all that a logger waits for.
                    if offer := self._updates.offer(logger):
                        send(topics.down(logger, topics.UPDATE), offer)
                    send(topics.down(logger, topics.STORED), receipt)
                    self._failure = None

    @contextmanager
    def _noting_failure(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            self._note(error)

    def _note(self, error: Exception) -> None:
        """The thread goes on. Without a receipt, the logger keeps its records."""
        failure = f"the last message could not be stored: {error}"
        if failure != self._failure:
            _log.error("Ingest: %s", failure, exc_info=not isinstance(error, InputError))
        shown_s = _ARCHIVE_FAILURE_SHOWN_S if isinstance(error, ArchiveError) else math.inf
        self._failure, self._failure_ends = failure, time.monotonic() + shown_s
