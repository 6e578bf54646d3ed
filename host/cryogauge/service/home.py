"""A home is the folder that holds an archive."""

import logging
import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO

from platformdirs import user_data_path

from cryogauge.archive import Archive
from cryogauge.archive.backups.contents import RESTORING
from cryogauge.archive.engines import ServerAwayError
from cryogauge.archive.settings import SETTINGS_FILE
from cryogauge.core.errors import InputError
from cryogauge.service.locks import SERVING, take_lock

_log = logging.getLogger(__name__)


def find_home(home: Path | None = None) -> Path:
    chosen = home or os.environ.get("CRYOGAUGE_HOME") or user_data_path("cryogauge", False)
    return Path(chosen).expanduser().absolute()


def whole_home(home: Path | None = None) -> Path:
    """Like `find_home`, but a restore that was interrupted is finished first."""
    home = find_home(home)
    if os.path.exists(home / RESTORING):
        from cryogauge.service.keeping.placing import finish_restore  # Seldom needed.

        finish_restore(home)
    return home


def open_archive(home: Path | None = None, *, create: bool = False) -> Archive:
    home = whole_home(home)
    if os.path.exists(home / SETTINGS_FILE):
        from cryogauge.service.hosting.settings import read_host_settings

        read_host_settings(home)  # A slip in it must not open the wrong archive.
    archive = Archive(home, create=create)
    if archive.imports.unfinished():
        from cryogauge.service.importing.undo import clear_up  # Seldom needed.

        clear_up(archive)
    return archive


def await_archive(
    home: Path | None = None, on_wait: Callable[[str], None] = lambda _: None
) -> Archive:
    """For a host, which may well be started before its database."""
    # An empty archive in place of a lost one would be served, and backed up, as if all were well.
    is_new, is_told = not os.path.exists(find_home(home) / SERVING), False
    while True:
        try:
            return open_archive(home, create=is_new)
        except ServerAwayError as error:
            if not is_told:
                _log.error("%s Waiting for it.", error)
            is_told = True
            on_wait(str(error))
        time.sleep(1)


def claim(home: Path) -> BinaryIO:
    """Be the home's only server until the file is closed, or the process dies."""
    if lock := take_lock(home / SERVING):
        return lock
    raise InputError(
        f"{home}: another `cryogauge serve` is running on this home. "
        "Stop it first, or give another --home."
    )
