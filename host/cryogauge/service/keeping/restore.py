"""Restoring a home. Nothing in it changes until the backup is unpacked, checked and upgraded."""

import shutil
import tempfile
import tomllib
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from cryogauge.alerts.restoring import hold_old_alerts
from cryogauge.archive import Archive
from cryogauge.archive.backups.contents import ARCHIVE, LAST_BACKUP, RESTORING
from cryogauge.archive.backups.marks import DRAFT
from cryogauge.archive.backups.reading import Backup, describe_backup, unpack
from cryogauge.archive.backups.writing import copy_archive
from cryogauge.archive.database import Database
from cryogauge.archive.settings import SETTINGS_FILE, archive_url
from cryogauge.archive.transfer import is_empty
from cryogauge.core.disks import sync_path
from cryogauge.core.errors import InputError
from cryogauge.core.private_files import load_json, save_json
from cryogauge.core.times import file_stamp, wall_clock_s
from cryogauge.service import listening
from cryogauge.service.home import find_home
from cryogauge.service.hosting.settings import change_host_settings
from cryogauge.service.keeping.backup import note_backup
from cryogauge.service.keeping.losses import cautions
from cryogauge.service.keeping.placing import (
    PLAN,
    VERIFIED,
    finish_restore,
    keep_others_out,
    place,
)
from cryogauge.service.locks import take_lock
from cryogauge.service.loggers.identity import PORT_FILE

_WORKSHOP = f"{DRAFT}restore-"
_NO_DATA = (ARCHIVE, PORT_FILE, listening.FILE_NAME, LAST_BACKUP)


class Restored(NamedTuple):
    backup: Backup
    home: Path
    set_aside: Path | None  # The folder that holds what was replaced.
    cautions: list[str]


def restore(
    file: Path | str, home: Path | None = None, *, force: bool = False, who: str = "restore"
) -> Restored:
    """Make the home what it was at the backup. One that holds data is refused without `force`."""
    file, home = Path(file).expanduser().absolute(), find_home(home)
    try:
        if home.is_file():
            raise InputError(f"{home}: is a file. Give --home the folder to restore into.")
        if resumed := _resume(describe_backup(file), home):
            return resumed
        keep_others_out(home, make_locks=False).close()
        _refuse_to_replace(home, [], force)
        with _workshop(home) as folder:
            return _restore(file, home, folder, force, who)
    except OSError as error:
        raise InputError(
            f"{home}: cannot be restored to ({error.strerror}). "
            "Give --home a folder that you can write, on a disk with room."
        ) from None


def _restore(file: Path, home: Path, folder: Path, force: bool, who: str) -> Restored:
    files, now_s = folder / VERIFIED, wall_clock_s()
    files.mkdir(mode=0o700)
    backup = unpack(file, files)
    was_shared = _take_out_database(files, file)
    if was_shared and not archive_url(home):
        change_host_settings(files, ingest={"workers": None})  # They need PostgreSQL.
    Database(files / ARCHIVE).close()  # An upgrade of this copy needs no backup.
    with Archive(files) as archive:
        hold_old_alerts(archive, backup.made_s, now_s, who)
        found = cautions(archive, home, was_shared)
    note_backup(files, backup)
    names = [path.name for path in files.iterdir()]
    _refuse_to_replace(home, names, force)
    with keep_others_out(home):
        aside = _new_aside(home, now_s) if _refuse_to_replace(home, names, force) else None
        if aside and (url := archive_url(home)):
            with closing(Database(url, revision=None)) as database:
                if not is_empty(database):
                    copy_archive(database, aside / ARCHIVE)
                    sync_path(aside / ARCHIVE)
        plan = {"aside": aside and aside.name, "made_s": backup.made_s, "cautions": found}
        save_json(folder / PLAN, plan)
        sync_path(folder)
        folder.rename(home / RESTORING)  # From here on it will be done, whatever happens.
        sync_path(home)
        place(home)
    return Restored(backup, home, aside, found)


def _resume(backup: Backup, home: Path) -> Restored | None:
    """Finishes an interrupted restore. If that was of this backup, no more is to be done."""
    plan = load_json(home / RESTORING / PLAN, dict, "Delete its folder.")
    finish_restore(home)
    if plan is None or plan["made_s"] != backup.made_s:
        return None
    return Restored(backup, home, plan["aside"] and home / plan["aside"], plan["cautions"])


def _take_out_database(files: Path, file: Path) -> bool:
    """True if the backup's settings named one."""
    try:
        if url := archive_url(files):
            change_host_settings(files, archive={"url": None})
    except InputError:
        raise InputError(
            f"{file}: its {SETTINGS_FILE} cannot be read by this release. Upgrade cryogauge, or "
            "use another backup."
        ) from None
    return url is not None


def _refuse_to_replace(home: Path, names: list[str], force: bool) -> bool:
    """Unless forced to. True if anything worth keeping is in the way."""
    in_the_way = [name for name in sorted(names) if _is_worth_keeping(home / name)]
    if held := _filled_archive(home) or (in_the_way and f"its own {', '.join(in_the_way)}"):
        if not force:
            raise InputError(
                f"{home}: already holds data ({held}). Give an empty --home, or add --force to "
                "set that aside and replace it."
            )
        return True
    return False


def _is_worth_keeping(path: Path) -> bool:
    if path.name == SETTINGS_FILE:
        with suppress(OSError, ValueError):
            return not tomllib.loads(path.read_text("utf-8-sig")).keys() <= {"format", "archive"}
    return path.name not in _NO_DATA and path.exists()


def _filled_archive(home: Path) -> str | None:
    if url := archive_url(home):
        with closing(Database(url, revision=None)) as database:
            if database.others():
                raise InputError(
                    f"{database.place}: is in use. Stop every host and worker on it, or take the "
                    f"url out of {home / SETTINGS_FILE} to restore into SQLite."
                )
            if not is_empty(database):
                return f"the database {database.place}"
    if not (home / ARCHIVE).exists():
        return None
    with suppress(InputError), closing(Database(home / ARCHIVE, revision=None)) as database:
        if is_empty(database):
            return None
    return ARCHIVE


def _new_aside(home: Path, now_s: int) -> Path:
    return Path(tempfile.mkdtemp(prefix=f"replaced-{file_stamp(now_s)}-", dir=home))


@contextmanager
def _workshop(home: Path) -> Iterator[Path]:
    """A folder on the home's disk. If the restore is refused, no trace of it stays."""
    is_new = not home.exists()
    home.mkdir(mode=0o700, parents=True, exist_ok=True)
    if not any(home.iterdir()):
        home.chmod(0o700)
    for lock_path in home.glob(f"{_WORKSHOP}*.lock"):
        if abandoned := take_lock(lock_path):
            abandoned.close()
            _remove_workshop(lock_path.with_suffix(""))
    folder = Path(tempfile.mkdtemp(prefix=_WORKSHOP, dir=home))
    lock = take_lock(Path(f"{folder}.lock"))
    try:
        yield folder
    finally:
        if lock:
            lock.close()
        _remove_workshop(folder)
        if is_new and not any(home.iterdir()):
            home.rmdir()


def _remove_workshop(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    Path(f"{folder}.lock").unlink(missing_ok=True)
