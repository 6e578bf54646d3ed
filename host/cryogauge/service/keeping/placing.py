"""Puts an unpacked backup in its place. After any interruption, it goes on from where it was.

The name of the folder that holds the files says which step is next.
"""

import shutil
from contextlib import ExitStack, closing, suppress
from pathlib import Path

from cryogauge.archive.backups.contents import ARCHIVE, ARCHIVE_FILES, RESTORING
from cryogauge.archive.database import Database
from cryogauge.archive.settings import SETTINGS_FILE, archive_url
from cryogauge.archive.transfer import copy_tables
from cryogauge.core.disks import hand_over, sync_path
from cryogauge.core.errors import InputError
from cryogauge.core.private_files import load_json
from cryogauge.service.hosting.reports import PROCESSES
from cryogauge.service.hosting.settings import change_host_settings
from cryogauge.service.locks import IMPORTING, SERVING, wait_for_lock

PLAN = "plan.json"
VERIFIED, _LOADED, _CLEARED = "verified", "loaded", "cleared"

_PATIENCE_S = 0.5  # Other commands take a lock for a moment, to see whether it is held.


def keep_others_out(home: Path, *, make_locks: bool = True) -> ExitStack:
    locks = [home / SERVING, home / IMPORTING, *(home / PROCESSES).glob("*.lock")]
    with ExitStack() as held:
        for path in locks:
            try:
                if make_locks or path.exists():
                    held.enter_context(wait_for_lock(path, _PATIENCE_S))
            except InputError:
                raise InputError(
                    f"{home}: is being served, imported into or restored. "
                    "Stop that first, or give another --home."
                ) from None
        return held.pop_all()


def finish_restore(home: Path) -> None:
    """If one was interrupted."""
    if (home / RESTORING).exists():
        with keep_others_out(home):
            place(home)


def place(home: Path) -> None:
    """For whoever keeps the others out."""
    folder = home / RESTORING
    try:
        aside = load_json(folder / PLAN, lambda fields: fields["aside"], "Delete its folder.")
        if (folder / VERIFIED).exists():
            _load_database(home, folder / VERIFIED)
            _rename(folder / VERIFIED, folder / _LOADED)
        if (folder / _LOADED).exists():
            _set_aside(home, folder / _LOADED, home / aside if aside else folder / "empty")
            _rename(folder / _LOADED, folder / _CLEARED)
        if (folder / _CLEARED).exists():
            for path in sorted((folder / _CLEARED).iterdir()):
                for one in (path, *path.rglob("*")):
                    hand_over(one, home)
                _rename(path, home / path.name)
        with suppress(FileNotFoundError):
            shutil.rmtree(folder)
    except (InputError, OSError) as error:
        raise InputError(
            f"{home}: a restore is half done. {str(error).rstrip('.')}. Once that is put right, "
            "the next command on this home finishes it."
        ) from None


def _load_database(home: Path, files: Path) -> None:
    """The archive goes where this home says. The backup's own address may be a live database's."""
    url = archive_url(home)
    if url != archive_url(files) and (files / SETTINGS_FILE).exists():
        change_host_settings(files, archive={"url": url})
    if url:
        with closing(Database(files / ARCHIVE)) as source, closing(Database(url)) as target:
            copy_tables(source, target, replace=True)


def _set_aside(home: Path, files: Path, aside: Path) -> None:
    if archive_url(files) or archive_url(home):
        (files / ARCHIVE).unlink(missing_ok=True)
    for name in (*ARCHIVE_FILES, *sorted(path.name for path in files.iterdir())):
        if (old := home / name).exists() or old.is_symlink():
            aside.mkdir(mode=0o700, exist_ok=True)
            # A copy of the database that is replaced may be there already.
            _rename(old, aside / (f"old-{name}" if (aside / name).exists() else name))


def _rename(path: Path, new: Path) -> None:
    path.rename(new)
    sync_path(new.parent)
