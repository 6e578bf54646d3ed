"""Locks on a home, which end with the process that holds them."""

import os
import sys
import time
from pathlib import Path
from typing import BinaryIO

from cryogauge.core.disks import hand_over
from cryogauge.core.errors import InputError

SERVING = "serve.lock"
IMPORTING = "import.lock"


def take_lock(path: Path) -> BinaryIO | None:
    """Held until the file is closed. None if another holds it."""
    lock = os.fdopen(os.open(path, os.O_CREAT | os.O_WRONLY, 0o600), "ab")
    hand_over(path, path.parent)
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(lock.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        lock.close()
        return None
    return lock


def wait_for_lock(path: Path, patience_s: float = 60) -> BinaryIO:
    end_s = time.monotonic() + patience_s
    while (lock := take_lock(path)) is None:
        if time.monotonic() > end_s:
            raise InputError(f"{path}: another cryogauge has held it for long. Stop that one.")
        time.sleep(0.02)
    return lock
