"""The host's rounds of deriving and judging."""

import time
from collections import deque
from collections.abc import Callable, Iterable

from cryogauge.alerts.blindness import DERIVING, JUDGING
from cryogauge.archive import Archive
from cryogauge.archive.stations import StationRow
from cryogauge.service.listening import Listening
from cryogauge.service.stations import Station
from cryogauge.service.upkeep import derive, judge_station, shown_as_problem
from cryogauge.service.worker import STUCK_AFTER_S, Worker

_CHECKS_A_ROUND = 10
# Stations share a commit, which costs more than judging one. Ingest waits meanwhile.
_COMMIT_AFTER_S = 0.025


class Judging(Worker):
    """Stations with news go first. The rest are judged for the clock's sake, evenly spread."""

    def __init__(
        self,
        archive: Archive,
        clock: Callable[[], int],
        check_every_s: float,
        on_commit: Callable[[], None],
        listening: Listening,
    ) -> None:
        super().__init__("alerts", self._round, min(check_every_s, 1), STUCK_AFTER_S)
        self._archive = archive
        self._clock = clock
        self._check_every_s = check_every_s
        self._on_commit = on_commit
        self._next_check = 0.0
        self._unchecked: deque[tuple[float, StationRow]] = deque()
        self._followed: set[str] = set()
        self._note_followed(map(Station, archive.stations.mentioning("")))
        self.listening_s = clock()
        self._listening = listening

    def _round(self) -> bool:
        self._listening.note(self._clock())
        checks = self._checks_due()
        due = {row.id: row for row in (*self._archive.stations.live(only_waiting=True), *checks)}
        more = len(checks) == _CHECKS_A_ROUND
        stations = [Station(row) for row in reversed(due.values())]
        self._note_followed(stations)  # One whose file has changed is among them.
        while stations and not self.stopping:
            with self._archive.transaction():
                deadline = time.monotonic() + _COMMIT_AFTER_S
                more |= self._judge(stations.pop())
                while stations and time.monotonic() < deadline:
                    more |= self._judge(stations.pop())
            self._on_commit()
        return more

    def _note_followed(self, stations: Iterable[Station]) -> None:
        self._followed.update(*(station.outline.watch.neighbours for station in stations))

    def _checks_due(self) -> list[StationRow]:
        now, unchecked = time.monotonic(), self._unchecked
        due: list[StationRow] = []
        if not unchecked and now >= self._next_check:
            self._next_check, rows = now + self._check_every_s, self._archive.stations.live()
            step = self._check_every_s / max(len(rows), 1)
            unchecked += ((now + place * step, row) for place, row in enumerate(rows))
        while unchecked and unchecked[0][0] <= now and len(due) < _CHECKS_A_ROUND:
            due.append(unchecked.popleft()[1])
        return due

    def _judge(self, station: Station) -> bool:
        """True if it has more to derive."""
        archive, more = self._archive, False
        with shown_as_problem(archive, station, DERIVING):
            more = not derive(archive, station.id)
        with shown_as_problem(archive, station, JUDGING):
            listening_s = self._listening.since_s(station.outline.report_every_s)
            is_followed = station.name in self._followed
            judge_station(archive, station.id, self._clock(), listening_s, is_followed)
        return more
