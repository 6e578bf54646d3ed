"""Small matters of disks."""

import os
import sys
from contextlib import suppress
from pathlib import Path


def size_text(size_bytes: float) -> str:
    unit, scale = ("MB", 1e6) if size_bytes >= 1e7 else ("kB", 1e3)
    return f"{size_bytes / scale:,.0f} {unit}"


def sync_path(path: Path) -> None:
    """Makes a file, or a folder's new names, outlast a power cut, where the system allows this."""
    with suppress(OSError):
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def hand_over(path: Path, folder: Path) -> None:
    """What root makes in another user's home is that user's, or the host could not read it."""
    if sys.platform != "win32" and os.geteuid() == 0 and (owner := folder.stat()).st_uid:
        os.chown(path, owner.st_uid, owner.st_gid, follow_symlinks=False)
