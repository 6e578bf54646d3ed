"""Whether an SQLite archive is still the file that was opened.

SQLite goes on committing to a file that has been deleted, moved or replaced, and would lay that
file's write-ahead log over whichever takes its place.
"""

import os
import shutil
import sqlite3
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path

from cryogauge.archive.engines import ArchiveError
from cryogauge.archive.schema import REVISION
from cryogauge.core.disks import sync_path
from cryogauge.core.times import file_stamp, wall_clock_s

RESCUED = "archive-lost-*.db"  # The star is the time.
SIZE_QUERY = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"

_Identity = tuple[int, int] | None


class HeldFile:
    """It keeps a connection of its own, so that the log stays the same file too."""

    def __init__(self, path: Path) -> None:
        self._path = path
        real = os.path.realpath(path)
        self._names = str(path), f"{real}-wal", f"{real}-shm"
        self._held: tuple[_Identity, ...] = ()
        self._anchor: sqlite3.Connection | None = None
        self._rescued: Path | None = None
        self._size_bytes = 0

    def hold(self) -> None:
        """Unless it does so already. The file must be in write-ahead mode."""
        if self._anchor:
            return
        anchor = sqlite3.connect(self._path, check_same_thread=False)
        try:
            anchor.execute("PRAGMA schema_version").fetchall()
        except sqlite3.Error:
            anchor.close()
            raise
        self._anchor, self._held, self._size_bytes = anchor, tuple(map(_identity, self._names)), 0

    @property
    def is_lost(self) -> bool:
        held, (file, log, _) = self._held, self._names
        return bool(held) and not (self._anchor and (_identity(file), _identity(log)) == held[:2])

    def check(self) -> None:
        if self.is_lost:
            raise self._loss()
        if self._has_shrunk():
            raise ArchiveError(
                f"{self._path}: was written over or cut short while in use. "
                "Stop the host, and run `cryogauge restore --force`."
            )

    def _has_shrunk(self) -> bool:
        """An archive only grows, so this is the sign of an older copy written over it."""
        before_bytes = self._size_bytes
        with suppress(OSError):
            if (size_bytes := os.stat(self._path).st_size) < before_bytes:
                return True
            self._size_bytes = size_bytes
        return False

    def forgive_vacuum(self) -> bool:
        """True if it has become smaller, and is sound all the same."""
        if self._anchor and not self.is_lost and self._has_shrunk() and _is_sound(self._anchor):
            self._size_bytes = 0
            return True
        return False

    def close(self) -> None:
        if self._anchor:
            self._anchor.close()
        self._anchor, self._held = None, ()

    def mend(self, close_others: Callable[[], bool], rescue: bool) -> None:
        """Takes up the file that is in the lost one's place. One process is to `rescue` the old."""
        if not self.is_lost:
            return
        if anchor := self._anchor:
            if rescue:
                self._put_log_away(anchor)
                self._rescued = self._rescued or self._rescue(anchor)
            # While this process has the only copy, and nothing better, it keeps it.
            if not ((self._rescued or self._path.exists()) and close_others()):
                raise self._loss()
            self._anchor = None
            anchor.close()
        self._check_successor()
        self.hold()
        self._rescued = None

    def _put_log_away(self, anchor: sqlite3.Connection) -> None:
        with suppress(sqlite3.Error):
            anchor.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchall()
        for name, held in zip(self._names[1:], self._held[1:], strict=True):
            if _identity(name) == held:
                with suppress(OSError):
                    os.unlink(name)

    def _rescue(self, anchor: sqlite3.Connection) -> Path | None:
        path = self._path.with_name(RESCUED.replace("*", file_stamp(wall_clock_s())))
        draft = path.with_name(RESCUED.replace("*.db", "draft"))
        try:
            if shutil.disk_usage(path.parent).free < anchor.execute(SIZE_QUERY).fetchone()[0]:
                return None
            if not _is_sound(anchor):
                return None
            draft.touch(0o600)
            copy_pages(anchor, draft)
            sync_path(draft)
            draft.replace(path)
        except (OSError, sqlite3.Error):
            with suppress(OSError):
                draft.unlink()
            return None
        sync_path(path.parent)
        return path

    def _check_successor(self) -> None:
        """Unlike a plain reader, this writes nothing to a file that is still being copied."""
        address = f"{self._path.absolute().as_uri()}?mode=ro&immutable=1"
        try:
            with closing(sqlite3.connect(address, uri=True)) as plain:
                found = plain.execute("SELECT version_num FROM alembic_version").fetchall()
        except sqlite3.Error:
            raise self._loss() from None
        if found != [(REVISION,)]:
            raise ArchiveError(
                f"{self._path}: was replaced by an archive of another release. "
                "Run `cryogauge init`, which upgrades it or says why it cannot."
            )

    def _loss(self) -> ArchiveError:
        cure = "Put it back, or stop the host and run `cryogauge restore`."
        if self._rescued:
            cure = (
                f"All that it held is saved as {self._rescued.name} beside it: "
                f"rename that to {self._path.name}, and the host goes on."
            )
        return ArchiveError(f"{self._path}: the archive was deleted, moved or replaced. {cure}")


def copy_pages(source: sqlite3.Connection, path: Path) -> None:
    """In one step, so as of one moment. Writers go on meanwhile, into the log."""
    with closing(sqlite3.connect(path)) as copy:
        # A large sync would hold up the host's own commits, and most copies are not kept.
        copy.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF")
        source.backup(copy)


def _is_sound(connection: sqlite3.Connection) -> bool:
    with suppress(sqlite3.Error):
        connection.execute("PRAGMA shrink_memory")  # So that it reads the file, not its cache.
        return connection.execute("PRAGMA quick_check(1)").fetchall() == [("ok",)]
    return False


def _identity(name: str) -> _Identity:
    try:
        found = os.stat(name)
    except OSError:
        return None
    return found.st_dev, found.st_ino
