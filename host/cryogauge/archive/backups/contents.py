"""What of a home goes into a backup: all of it, but for what is named here."""

import os
from collections.abc import Iterator
from fnmatch import fnmatchcase
from pathlib import Path, PurePath

from cryogauge.archive import FILE_NAME, LEFT_BEHIND
from cryogauge.archive.backups.marks import DRAFT, HEADER, is_backup
from cryogauge.core.errors import give_warning

ARCHIVE = FILE_NAME
ARCHIVE_FILES = (ARCHIVE, f"{ARCHIVE}-wal", f"{ARCHIVE}-shm", f"{ARCHIVE}-journal")
BACKUPS = "backups"
RESTORING = ".restoring"
LAST_BACKUP = "last-backup.json"
HOST_ALERTS = "host-alerts.json"

# At the top of a home: locks, what is made again, copies of the archive, and this machine's state.
_NOT_KEPT = (
    "*.lock",
    "processes",
    "feeds",
    "mosquitto",
    "mosquitto.due",
    "systemd",
    "lost+found",
    BACKUPS,
    LEFT_BEHIND,
    "archive-lost-*",
    "replaced-*T*Z*",
    RESTORING,
    LAST_BACKUP,
    HOST_ALERTS,
)


def is_kept(top_name: str) -> bool:
    return not any(fnmatchcase(top_name, pattern) for pattern in (*_NOT_KEPT, f"{DRAFT}*"))


def may_hold(name: str) -> bool:
    """Whether a backup's entry stays inside the home, and is one that a backup is made of."""
    path = PurePath(name)
    is_plain = bool(path.parts) and path.as_posix() == name and not path.anchor
    return (
        is_plain
        and ".." not in path.parts
        and is_kept(path.parts[0])
        and (name == ARCHIVE or path.parts[0] not in ARCHIVE_FILES)
    )


def kept_files(home: Path) -> Iterator[Path]:
    """All but the archive. Links are followed, as the host follows them."""
    # Merely to open and close one of these would drop this process's locks on the archive.
    real = Path(os.path.realpath(home / ARCHIVE))
    never = {real.with_name(name.replace(ARCHIVE, real.name)) for name in ARCHIVE_FILES}
    for path in sorted(home.iterdir()):
        # The header of a backup that was unzipped here would pass for the new one's.
        if is_kept(path.name) and path.name not in (*ARCHIVE_FILES, HEADER):
            yield from _walk(path, {home.resolve(), *home.resolve().parents, *never})


def _walk(path: Path, passed: set[Path]) -> Iterator[Path]:
    real = Path(os.path.realpath(path))
    if real in passed or path.name.startswith(DRAFT):
        return
    try:
        if not path.name.isprintable():
            give_warning(f"{str(path)!r} is left out of the backup. Give it a plain name.", 1)
        elif path.is_dir():
            for one in sorted(path.iterdir()):
                yield from _walk(one, passed | {real})
        elif path.is_file():
            if not is_backup(path):
                yield path
        elif os.path.lexists(path):
            give_warning(f"{path} is left out of the backup: it leads to no file or folder.", 1)
    except FileNotFoundError:
        return  # The running host has removed it meanwhile.
