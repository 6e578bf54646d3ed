"""Moves an SQLite archive into PostgreSQL, so that a crash at any point loses nothing."""

import time
from collections.abc import Callable
from contextlib import closing
from itertools import count
from pathlib import Path
from typing import NamedTuple, NoReturn

from cryogauge.archive import FILE_NAME, LEFT_BEHIND, open_file
from cryogauge.archive.database import Database
from cryogauge.archive.engines.sqlite import hold_file_alone
from cryogauge.archive.transfer import Progress, copy_tables, holds_data
from cryogauge.core.disks import sync_path
from cryogauge.core.errors import InputError

# The server takes a moment to notice that an interrupted move has gone.
_WAIT_FOR_OTHERS_S = 3


class Moved(NamedTuple):
    place: str
    rows: dict[str, int]  # By table.
    old_file: Path
    cautions: list[str]


def move_to_postgres(
    home: Path, url: str, switch: Callable[[], object], progress: Progress
) -> Moved:
    """Calls `switch` once the copy is proved and on disk."""
    with (
        closing(open_file(home, create=False)) as source,
        closing(Database(url, before_upgrade=_refuse_older)) as target,
    ):
        _refuse_if_in_use(target)
        # What another process wrote to the file after the copy would be lost.
        hold_file_alone(source.engine)
        rows = copy_tables(source, target, progress=progress)
        cautions = target.cautions()
        switch()
        sync_path(home)
    return Moved(target.place, rows, _set_aside(home), cautions)


def _refuse_older(target: Database, _: str) -> NoReturn:
    raise holds_data(target.engine)


def _refuse_if_in_use(target: Database) -> None:
    deadline = time.monotonic() + _WAIT_FOR_OTHERS_S
    while target.others():
        if time.monotonic() > deadline:
            raise InputError(
                f"{target.place}: another cryogauge is using it. {target.engine.choose_another}"
            )
        time.sleep(0.05)


def _set_aside(home: Path) -> Path:
    """Under its own name it would be served again, out of date, if the settings were lost."""
    names = (LEFT_BEHIND.replace("*", f"-{number}" if number > 1 else "") for number in count(1))
    kept = next(home / name for name in names if not (home / name).exists())
    try:
        (home / FILE_NAME).rename(kept)
    except OSError as error:
        raise InputError(
            f"{home / FILE_NAME}: is copied, but cannot be renamed ({error.strerror}). "
            "Close what has it open, and run this again."
        ) from None
    sync_path(home)
    return kept
