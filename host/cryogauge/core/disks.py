"""Small matters of disks."""

import os
import sys
from contextlib import suppress
from pathlib import Path


def megabytes(size_bytes: float) -> str:
    return f"{size_bytes / 1e6:,.{0 if size_bytes >= 1e7 else 1}f} MB"


def sync_folder(folder: Path) -> None:
    """Makes its new names outlast a power cut, on the systems that allow this."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def hand_over(path: Path, folder: Path) -> None:
    """What root makes in another user's home is that user's, or the host could not read it."""
    if sys.platform != "win32" and os.geteuid() == 0 and (owner := folder.stat()).st_uid:
        os.chown(path, owner.st_uid, owner.st_gid, follow_symlinks=False)
