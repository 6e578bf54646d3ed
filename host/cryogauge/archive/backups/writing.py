"""Writes a backup. The file is either whole or as it was."""

import json
import os
import shutil
import tempfile
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from cryogauge.archive.backups import marks
from cryogauge.archive.backups.contents import ARCHIVE, BACKUPS, kept_files
from cryogauge.archive.backups.reading import Backup, check_archive_file
from cryogauge.archive.database import Database
from cryogauge.archive.engines.sqlite import Sqlite
from cryogauge.archive.transfer import copy_to_file
from cryogauge.core.disks import hand_over, size_text, sync_path
from cryogauge.core.errors import InputError, give_warning
from cryogauge.core.times import HOUR_S, file_stamp, wall_clock_s

BY_HAND, SCHEDULED, BEFORE_UPGRADE = "by hand", "scheduled", "before upgrade"

# For the archive's copy, and the compressed file that is made of it.
_ROOM_FACTOR = 1.5


def write_backup(home: Path, database: Database, path: Path, reason: str, now_s: int) -> Backup:
    """The archive is taken as of one moment, and no writer waits for it."""
    path = Path(os.path.realpath(path))
    try:
        _check_place(path, database.size_bytes())
        with tempfile.TemporaryDirectory(prefix=marks.DRAFT, dir=path.parent) as folder:
            copy, draft = Path(folder, ARCHIVE), Path(folder, "backup")
            copy_archive(database, copy)
            # Or a damaged archive would push the good backups out, one by one.
            revision = check_archive_file(copy, f"{database.place}: the archive")
            backup = Backup(path, now_s, reason, str(home), revision)
            _pack(draft, backup, copy, home, kept_files(home))
            _check_place(path, 0)
            draft.replace(path)
        sync_path(path.parent)
        if os.name == "posix" and path.stat().st_mode & 0o077:
            give_warning(f"{path}: holds secrets, and its disk cannot keep it private.", 1)
    except OSError as error:
        raise InputError(
            f"{path}: the backup could not be made ({_cause(error, path)}). Name a file in a "
            "folder that exists and has room, as a user who can read all of the home."
        ) from None
    return backup


def copy_archive(database: Database, path: Path) -> None:
    """To a new SQLite file, as of one moment and in the format that it has."""
    path.touch(0o600)
    if isinstance(database.engine, Sqlite):
        database.engine.copy_to(path)
    else:
        copy_to_file(database, path)


def back_up_before_upgrade(home: Path, database: Database, revision: str) -> None:
    now_s = wall_clock_s()
    path = home / BACKUPS / f"format-{revision}-{file_stamp(now_s)}.backup"
    try:
        path.parent.mkdir(mode=0o700, exist_ok=True)
        hand_over(path.parent, home)
        write_backup(home, database, path, BEFORE_UPGRADE, now_s)
    except (InputError, OSError) as error:
        raise InputError(
            f"{database.place}: the archive needs an upgrade, and is left as it is, since it could "
            f"not be backed up first. {str(error).rstrip('.')}. {path.parent} may be a link to "
            "another disk."
        ) from None


def _check_place(path: Path, archive_bytes: int) -> None:
    if path.is_dir():
        raise InputError(f"{path}: is a folder. Name a file in it, such as home.backup.")
    if path.name.startswith(ARCHIVE) or (path.exists() and not _may_replace(path)):
        raise InputError(f"{path}: is not a backup, and is left as it is. Choose another name.")
    _remove_abandoned_drafts(path.parent)
    needed, free = _ROOM_FACTOR * archive_bytes, shutil.disk_usage(path.parent).free
    if free < needed:
        raise InputError(
            f"{path}: a backup needs up to {size_text(needed)} while it is made, and this disk "
            f"has {size_text(free)} free. Make room, or choose another disk."
        )


def _may_replace(path: Path) -> bool:
    return path.is_file() and (not path.stat().st_size or marks.is_backup(path))


def _remove_abandoned_drafts(folder: Path) -> None:
    for draft in folder.glob(f"{marks.DRAFT}*"):
        with suppress(OSError):
            touched = max(one.stat().st_mtime for one in (draft, *draft.iterdir()))
            if time.time() - touched > HOUR_S:
                shutil.rmtree(draft)


def _pack(draft: Path, backup: Backup, archive: Path, home: Path, paths: Iterable[Path]) -> None:
    found = {}
    for path in paths:
        with suppress(FileNotFoundError):
            found[path.relative_to(home).as_posix()] = int(path.stat().st_mtime)
    header = {
        "format": marks.FORMAT,
        "made_s": backup.made_s,
        "reason": backup.reason,
        "home": backup.home,
        "archive_format": backup.archive_format,
        # A zip's own times have no zone, and a weather file's time is that of its forecast.
        "modified_s": found,
    }
    draft.touch(0o600)
    with draft.open("r+b") as file:
        with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as zipped:
            zipped.writestr(marks.HEADER, json.dumps(header, indent=1))
            zipped.write(archive, ARCHIVE)
            for name in found:
                with suppress(FileNotFoundError):
                    zipped.write(home / name, name)
            zipped.comment = marks.SEAL + bytes(marks.DIGEST_LENGTH)
        file.write(marks.digest_of(file))
        file.flush()
        os.fsync(file.fileno())


def _cause(error: OSError, path: Path) -> str:
    other = error.filename and not Path(error.filename).is_relative_to(path.parent)
    return f"{error.filename}: {error.strerror}" if other else str(error.strerror)
