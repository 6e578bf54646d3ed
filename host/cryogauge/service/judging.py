"""The host's rounds of deriving and judging."""

import random
import re
import time
from collections import deque
from collections.abc import Callable, Iterable, Sequence

from cryogauge.alerts.blindness import DERIVING, JUDGING
from cryogauge.archive import Archive
from cryogauge.service.backlogs import FEW, Backlogs, is_long
from cryogauge.service.listening import Listening
from cryogauge.service.stations import Station
from cryogauge.service.upkeep import derive, derive_newest, judge_station, shown_as_problem
from cryogauge.service.worker import STUCK_AFTER_S, Worker

# Stations share a commit, which costs more than judging one. Ingest waits meanwhile.
_STATIONS_A_COMMIT = 128
# A larger network has its stations checked less often, so that checks do not crowd out news.
_MOST_CHECKS_A_PERIOD = 1500
_BACKLOG_A_ROUND_S = 0.1
_HELPED_A_ROUND = 200
# A new leader of a large network must not first parse every file that has such a comment.
_MAY_FOLLOW = re.compile(r"^(?![ \t]*#).*stream", re.MULTILINE)


class Judging(Worker):
    """News goes first, and backlogs last. All are also judged for the clock's sake, in turn."""

    def __init__(
        self,
        archive: Archive,
        clock: Callable[[], int],
        check_every_s: float,
        on_commit: Callable[[], None],
        listening: Listening,
    ) -> None:
        super().__init__("alerts", self.do_round, min(check_every_s, 1), STUCK_AFTER_S)
        self._archive = archive
        self._clock = clock
        self._check_every_s = check_every_s
        self._on_commit = on_commit
        self._next_check = 0.0
        self._unchecked: deque[tuple[float, int]] = deque()
        self._backlogs = Backlogs()
        self._followed: set[str] = set()
        self._find_followed()
        self.listening_s = clock()
        self._listening = listening

    def do_round(self) -> bool:
        self._listening.note(self._clock())
        checks = self._checks_due()
        news = self._backlogs.news_among(self._archive.stations.waiting())
        more = len(checks) == _STATIONS_A_COMMIT
        due = list(dict.fromkeys((*news, *(one for one in checks if one not in self._backlogs))))
        # Beside other workers, a station that is locked holds up all whose commit it is in.
        step = 1 if self._archive.is_shared else _STATIONS_A_COMMIT
        for start in range(0, len(due), step):
            if not self.stopping:
                more |= self._commit(due[start : start + step], self._judge_news)
        if self._backlogs.has_more_news:
            return True
        deadline = time.monotonic() + _BACKLOG_A_ROUND_S
        while not self.stopping and (station_id := self._backlogs.next()) is not None:
            self._backlogs.had_turn(station_id, self._commit([station_id], self._judge))
            if time.monotonic() >= deadline:
                return True
        return more

    def _commit(self, ids: Sequence[int], judge: Callable[[Station], bool]) -> bool:
        """True if any has more to derive."""
        stations = [Station(self._archive.stations.get(station_id)) for station_id in ids]
        self._note_followed(stations)  # One whose file has changed is among them.
        # A station's followers are judged with it, and only the search for them says which.
        has_followers = any(station.name in self._followed for station in stations)
        with self._archive.transaction(stations=None if has_followers else ids):
            has_more = list(map(judge, stations))
        self._on_commit()
        return any(has_more)

    def _find_followed(self) -> None:
        mentioning = self._archive.stations.mentioning("")
        self._note_followed(Station(row) for row in mentioning if _MAY_FOLLOW.search(row.file))

    def _note_followed(self, stations: Iterable[Station]) -> None:
        self._followed.update(*(station.outline.watch.neighbours for station in stations))

    def _checks_due(self) -> list[int]:
        now, unchecked = time.monotonic(), self._unchecked
        due: list[int] = []
        if not unchecked and now >= self._next_check:
            ids = self._archive.stations.live_ids()
            step = self._check_every_s / min(max(len(ids), 1), _MOST_CHECKS_A_PERIOD)
            self._next_check = now + self._check_every_s
            unchecked += ((now + place * step, id_) for place, id_ in enumerate(ids))
        while unchecked and unchecked[0][0] <= now and len(due) < _STATIONS_A_COMMIT:
            due.append(unchecked.popleft()[1])
        return due

    def _judge_news(self, station: Station) -> bool:
        if station.id not in self._backlogs:
            return self._judge(station)
        if not self._is_long(station):  # Only its newest is here so far.
            self._derive(station)
        derive_newest(self._archive, station.id)
        self._judge_rules(station, only_newest=True)
        return False

    def _judge(self, station: Station) -> bool:
        more = self._derive(station)
        self._judge_rules(station, only_newest=more)
        return more

    def _derive(self, station: Station) -> bool:
        with shown_as_problem(self._archive, station, DERIVING):
            # Asked first: a stretch of silence ends at a midnight, from which anything is long.
            was_long = self._is_long(station)
            is_done = derive(self._archive, station.id)
            if not is_done and not (was_long and self._is_long(station)):
                is_done = derive(self._archive, station.id)
            return not is_done
        return False

    def _is_long(self, station: Station) -> bool:
        return is_long(self._archive.stations.get(station.id))

    def _judge_rules(self, station: Station, only_newest: bool) -> None:
        archive, now_s = self._archive, self._clock()
        with shown_as_problem(archive, station, JUDGING):
            listening_s = self._listening.since_s(station.outline.report_every_s)
            is_followed = station.name in self._followed
            judge_station(archive, station.id, now_s, listening_s, is_followed, only_newest)


class Helping(Judging):
    """A worker with nothing to store takes whole backlogs off the leader's hands.

    A station is locked while it is judged, and judging it twice changes nothing. Silence is left
    to the leader, who alone knows since when the host has listened.
    """

    def __init__(
        self,
        archive: Archive,
        clock: Callable[[], int],
        check_every_s: float,
        is_free: Callable[[], bool],
    ) -> None:
        super().__init__(archive, clock, check_every_s, lambda: None, _JustBegun(archive, clock))
        self._is_free = is_free

    def do_round(self) -> bool:
        waiting = self._archive.stations.waiting() if self._is_free() else []
        arrived = [one.id for one in waiting if is_long(one) and not one.in_backlog]
        if len(arrived) <= FEW:
            return False
        self._find_followed()
        # At random, so that workers seldom wait for each other.
        for station_id in random.sample(arrived, min(len(arrived), _HELPED_A_ROUND)):
            has_more = is_long(self._archive.stations.get(station_id))
            while has_more:
                if self.stopping or not self._is_free():
                    return False
                has_more = self._commit([station_id], self._judge)
        return False


class _JustBegun(Listening):
    def __init__(self, archive: Archive, clock: Callable[[], int]) -> None:
        super().__init__(archive.home, clock())
        self._clock = clock

    def since_s(self, report_every_s: int) -> int:
        return self._clock()
