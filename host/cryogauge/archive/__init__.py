"""The only code that speaks SQL."""

import os
from collections.abc import Collection
from contextlib import AbstractContextManager
from pathlib import Path
from typing import TYPE_CHECKING, Self

from cryogauge.archive.accounts import Accounts
from cryogauge.archive.alerts import Alerts
from cryogauge.archive.changes import Changes
from cryogauge.archive.checkpoints import Checkpoints
from cryogauge.archive.database import Database
from cryogauge.archive.engines.sqlite_file import RESCUED
from cryogauge.archive.extracts import Extracts
from cryogauge.archive.forecasts import Forecasts
from cryogauge.archive.history import History
from cryogauge.archive.imports import Imports
from cryogauge.archive.intake import Intake
from cryogauge.archive.journals import Journals
from cryogauge.archive.outages import Outages
from cryogauge.archive.outbox import Outbox
from cryogauge.archive.overview import Overview
from cryogauge.archive.readings import Readings
from cryogauge.archive.rejects import Rejects
from cryogauge.archive.schema import REVISION
from cryogauge.archive.series import Series
from cryogauge.archive.settings import SETTINGS_FILE, archive_url
from cryogauge.archive.sketches import Sketches
from cryogauge.archive.stations import Stations
from cryogauge.core.errors import InputError

if TYPE_CHECKING:
    from cryogauge.archive.engines.postgres_lease import Lease

FILE_NAME = "archive.db"
# What it is called once its contents are in PostgreSQL. The star is a number after the first.
LEFT_BEHIND = "archive-before-move*.db"


class Archive:
    """Everything that a home stores. Threads may share one, and processes may each open one."""

    def __init__(self, home: Path, *, create: bool = False, upgrade: bool = True) -> None:
        self.home = home
        self.database = database = _open(home, create, upgrade)
        self.is_shared = database.engine.is_shared
        self.stations = Stations(database)
        self.journals = Journals(database)
        self.intake = Intake(database)
        self.rejects = Rejects(database)
        self.series = Series(database)
        self.logged = Series(database, logged_only=True)
        self.imports = Imports(database)
        self.extracts = Extracts(database)
        self.readings = Readings(database)
        self.checkpoints = Checkpoints(database)
        self.forecasts = Forecasts(database)
        self.alerts = Alerts(database)
        self.history = History(database)
        self.outbox = Outbox(database)
        self.outages = Outages(database)
        self.overview = Overview(database)
        self.sketches = Sketches(database)
        self.accounts = Accounts(database)
        self.changes = Changes(database)

    def transaction(
        self, *, stations: Collection[int] | None = None, loggers: Collection[str] | None = None
    ) -> AbstractContextManager[object]:
        """Makes this thread's calls one step. Other writers wait, so keep it short.

        Given the ids of `stations` or the names of `loggers`, it may change only what belongs to
        those stations. If the archive is shared, writers of other stations then do not wait.
        """
        return self.database.transaction(stations, loggers)

    def attempt(self) -> AbstractContextManager[object]:
        """Like `transaction`, but inside another its failure takes back only its own work."""
        return self.database.attempt()

    def lease(self, name: str, lapse_s: float) -> "Lease":
        """One holder at a time, of all the processes on an archive that is shared."""
        return self.database.engine.lease(name, lapse_s)

    def close(self) -> None:
        self.database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def open_file(home: Path, create: bool, upgrade: bool = True) -> Database:
    """The home's SQLite archive, whatever its settings say."""
    return _database(home, _database_file(home, create), create, upgrade)


def _open(home: Path, create: bool, upgrade: bool) -> Database:
    url = archive_url(home)
    if url is None:
        database = open_file(home, create, upgrade)
        if archive_url(home) is None:
            return database
        database.close()  # It was moved while we waited to open it.
        return _open(home, create, upgrade)
    if (home / FILE_NAME).exists():
        raise InputError(
            f"{home / SETTINGS_FILE}: names a PostgreSQL database, but {FILE_NAME} has not been "
            "moved there. Run `cryogauge move-archive`, or take the url out of [archive]."
        )
    return _database(home, url, create, upgrade)


def _database(home: Path, place: Path | str, create: bool, upgrade: bool) -> Database:
    def back_up(database: Database, revision: str) -> None:
        from cryogauge.archive.backups.writing import back_up_before_upgrade  # Seldom needed.

        back_up_before_upgrade(home, database, revision)

    revision = REVISION if upgrade else None
    return Database(place, create=create, revision=revision, before_upgrade=back_up)


def _database_file(home: Path, create: bool) -> Path:
    path = home / FILE_NAME
    try:
        if path.exists():
            return path
        if moved := next(home.glob(LEFT_BEHIND), None):
            raise InputError(
                f"{home / SETTINGS_FILE}: does not say where the archive was moved to. Put back "
                f"the url of [archive], or rename {moved.name} to {FILE_NAME} to go on without "
                "what was stored since."
            )
        if rescued := max(home.glob(RESCUED), default=None):
            raise InputError(
                f"{path}: was lost while it was served. Rename {rescued.name} to {FILE_NAME} to go "
                "on with all that it held, or delete that to begin again."
            )
        if not create:
            raise InputError(
                f"{home}: holds no archive. Make one with `cryogauge init`, or give another --home."
            )
        # The archive holds the loggers' passwords. A folder in use for more is left as it is.
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not any(home.iterdir()):
            home.chmod(0o700)
        os.close(os.open(path, os.O_CREAT | os.O_WRONLY, 0o600))
    except OSError as error:
        raise InputError(
            f"{home}: cannot be a home ({error.strerror}). Give --home a folder that you can write."
        ) from None
    return path
