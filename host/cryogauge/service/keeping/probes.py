"""Whether the archive takes records, and whether its disk has room for more."""

import secrets
import shutil
import time
from pathlib import Path

from cryogauge.archive import FILE_NAME, Archive
from cryogauge.archive.database import ArchiveError
from cryogauge.core.disks import size_text

# A small write may still fit where a batch of records does not.
_TRIAL_BYTES = 256 * 1024
_NO_ROUTE = "(trial)"
_LOW_BYTES = 2e9
_LOW_SHARE = 0.1


class ArchiveProbe:
    """It only reads until something has failed, since a flash card wears."""

    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self._seen = archive.database.last_failure
        self._may_be_damaged = False
        self._next_trial = 0.0
        self.trouble: str | None = None

    def look(self) -> str | None:
        database = self._archive.database
        try:
            database.mend()
            self._archive.stations.page(limit=1)
            if (failure := database.last_failure) is not self._seen and failure:
                self.trouble = str(failure)
                self._may_be_damaged |= failure.is_damage
            elif self.trouble and time.monotonic() >= self._next_trial:
                self._try_it()
                self.trouble = None
        except ArchiveError as error:
            self.trouble = str(error)
        self._seen = database.last_failure
        return self.trouble

    def _try_it(self) -> None:
        began, outbox = time.monotonic(), self._archive.outbox
        try:
            if self._may_be_damaged:
                self._archive.database.check_integrity()
                self._may_be_damaged = False
            fields = {"thread": "", "urgency": 0, "subject": "", "made_s": int(time.time())}
            outbox.remove(outbox.add(None, _NO_ROUTE, body=_filling(), **fields))
        finally:
            self._next_trial = began + 10 * min(time.monotonic() - began, 6)


def _filling() -> str:
    return secrets.token_hex(_TRIAL_BYTES // 2)


def disk_shortage(home: Path, margin: float = 1) -> str | None:
    """Of the disk that holds the home's archive file, or the home if it has none."""
    file = home / FILE_NAME
    try:
        usage = shutil.disk_usage(file if file.exists() else home)
    except OSError as error:
        return f"{home}: its free space is unknown ({error.strerror}). Check that it is mounted."
    if usage.free >= margin * min(_LOW_BYTES, _LOW_SHARE * usage.total):
        return None
    return (
        f"{home}: its disk has {size_text(usage.free)} free of {size_text(usage.total)}. "
        "Make room before it is full, or records can no longer be stored."
    )
