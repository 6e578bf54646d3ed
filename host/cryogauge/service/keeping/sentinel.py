"""The part of the host that watches the host: its archive, disk, backups and broker."""

from collections.abc import Callable

from cryogauge.archive import Archive
from cryogauge.ingest.publisher import Publisher
from cryogauge.service.keeping.alarm import Alarm
from cryogauge.service.keeping.probes import ArchiveProbe, disk_shortage
from cryogauge.service.keeping.schedule import BackupSchedule
from cryogauge.service.worker import STUCK_AFTER_S, Worker

_ROOM_TO_CLEAR = 1.25


class Sentinel:
    """It runs in `serve` alone, since no process leads while the database is away."""

    def __init__(
        self,
        archive: Archive,
        publisher: Publisher,
        clock: Callable[[], int],
        broker_trouble: Callable[[], str | None],
        check_every_s: float,
    ) -> None:
        every_s = min(check_every_s, 1)
        self._home = archive.home
        self._publisher = publisher
        self._broker_trouble = broker_trouble
        self._probe = ArchiveProbe(archive)
        self._schedule = BackupSchedule(archive, clock)
        self._alarm = Alarm(archive.home, clock, publisher.publish, every_s)
        self._watch = Worker("storage", self._round, every_s, STUCK_AFTER_S)
        self._backups = Worker("backups", self._schedule.run_if_due, every_s)

    def start(self) -> None:
        self._alarm.tell()
        self._watch.start()
        self._backups.start()

    def stop(self) -> None:
        self._watch.stop()
        self._backups.stop()
        self._alarm.close()
        self._publisher.close()

    def trouble(self) -> str | None:
        """A disk that is filling or a failed backup is told, but stops nothing."""
        return self._probe.trouble or self._watch.trouble()

    def _round(self) -> bool:
        alarm, failure = self._alarm, self._probe.look()
        alarm.follow("archive", failure)
        # While the archive fails, that is the one thing to say.
        if not (failure or alarm.is_raised("archive")):
            margin = _ROOM_TO_CLEAR if alarm.is_raised("disk") else 1
            alarm.follow("disk", disk_shortage(self._home, margin))
            # An alert from before a restart stands until the next try has ended.
            is_known = self._schedule.has_had_round
            if (problem := self._schedule.problem() or self._backups.trouble()) or is_known:
                alarm.follow("backup", problem)
            alarm.follow("broker", self._broker_trouble())
        alarm.tell()
        return False
