"""The backups that `serve` makes, as `[backup]` in `host.toml` asks."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from cryogauge.archive import Archive
from cryogauge.archive.backups.reading import Backup, describe_backup
from cryogauge.archive.backups.writing import SCHEDULED, write_backup
from cryogauge.core.errors import InputError
from cryogauge.core.times import MINUTE_S, duration, file_stamp
from cryogauge.service.hosting.settings import read_host_settings
from cryogauge.service.keeping.backup import note_backup
from cryogauge.service.keeping.settings import BackupSettings

RETRY_S = 15 * MINUTE_S


class BackupSchedule:
    def __init__(self, archive: Archive, clock: Callable[[], int]) -> None:
        self._archive = archive
        self._clock = clock
        self._settings: BackupSettings | None = None
        self._due_s = self._overdue_s = 0.0
        self._failure: str | None = None
        self.has_had_round = False

    def run_if_due(self) -> bool:
        with suppress(InputError):  # The last good settings stay in force.
            if (settings := read_host_settings(self._archive.home).backup) != self._settings:
                self._follow(settings)
        settings, now_s = self._settings, self._clock()
        # The second case is a clock that has been put back.
        if settings and not 0 < self._due_s - now_s <= settings.every_s:
            try:
                self._back_up(settings, now_s)
            except InputError as error:
                self._failure, self._due_s = str(error), now_s + RETRY_S
            else:
                self._failure, self._due_s = None, now_s + settings.every_s
                self._overdue_s = now_s + settings.overdue_s
        self.has_had_round = True
        return False

    def problem(self) -> str | None:
        settings = self._settings
        if settings and not self._failure and self._clock() > self._overdue_s:
            return f"No backup has been completed for over {duration(settings.overdue_s)}."
        return self._failure

    def _follow(self, settings: BackupSettings | None) -> None:
        if settings:
            self._overdue_s = self._clock() + settings.overdue_s
            made = scheduled_backups(self._archive.home, settings)
            self._due_s = made[-1].made_s + settings.every_s if made else 0
        self._settings, self._failure = settings, None

    def _back_up(self, settings: BackupSettings, now_s: int) -> None:
        home = self._archive.home
        folder = settings.folder_from(home)
        # One that is elsewhere must exist, or a disk that is not mounted would go unnoticed.
        if folder.parent == home:
            with suppress(OSError):
                folder.mkdir(mode=0o700)
        path = folder / f"cryogauge-{file_stamp(now_s)}.backup"
        new = write_backup(home, self._archive.database, path, SCHEDULED, now_s)
        note_backup(home, new)
        older = [one for one in scheduled_backups(home, settings) if one.made_s != new.made_s]
        for old in older[::-1][settings.keep - 1 :]:
            try:
                old.path.unlink()
            except OSError as error:
                raise InputError(f"{old.path}: cannot be removed ({error.strerror}).") from None


def scheduled_backups(home: Path, settings: BackupSettings) -> list[Backup]:
    """This home's own, oldest first. Whatever else is in their folder is not the schedule's."""
    found = []
    with suppress(OSError):
        for path in settings.folder_from(home).glob("cryogauge-*.backup"):
            with suppress(InputError):
                found.append(describe_backup(path))
    own = (one for one in found if (one.reason, one.home) == (SCHEDULED, str(home)))
    return sorted(own, key=lambda one: one.made_s)
