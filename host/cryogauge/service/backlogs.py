"""In what order stations are judged when many come back at once, each with a backlog."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice

from cryogauge.archive.stations import StationRow, Waiting
from cryogauge.core.times import HOUR_S

FEW = 3
NEWEST_A_ROUND = 100
ENDED_A_ROUND = 20
# One that is still arriving is left for this long, since ingest has better use for the time.
ARRIVING_S = 300

_LONG_S = 8 * HOUR_S  # More than a routine report holds.
_AFTER_FAILURE_S = 5


@dataclass
class _Backlog:
    state: Waiting
    waiting_since: float
    rests_until: float = 0


class Backlogs:
    """A few are judged whole, like any news. Of more than that, the order is:

    1. stations that have none;
    2. the newest samples of those that have, which loggers send first;
    3. the last hours of each that has arrived, in which a rule may see a rise;
    4. the backlogs themselves, a stretch at a time.
    """

    def __init__(self, timer: Callable[[], float] = time.monotonic) -> None:
        self._timer = timer
        self._queue: dict[int, _Backlog] = {}
        self._newest: dict[int, None] = {}
        self._ended: dict[int, None] = {}

    def __contains__(self, station_id: int) -> bool:
        return station_id in self._queue

    @property
    def has_more_news(self) -> bool:
        return bool(self._newest or self._ended)

    def news_among(self, waiting: Sequence[Waiting]) -> list[int]:
        """Of all the stations that wait, those to be judged in this round."""
        behind = {one.id: one for one in waiting if one.in_backlog or is_long(one)}
        if len(behind) <= FEW:
            behind.clear()
        for line in (self._queue, self._newest, self._ended):
            for station_id in line.keys() - behind.keys():
                del line[station_id]
        for one in behind.values():
            self._note(one)
        some = _take(self._newest, NEWEST_A_ROUND) or _take(self._ended, ENDED_A_ROUND)
        return [one.id for one in waiting if one.id not in behind] + some

    def next(self) -> int | None:
        """Whose backlog is to have a stretch derived."""
        now = self._timer()
        for station_id, one in self._queue.items():
            is_arriving = one.state.in_backlog and now < one.waiting_since + ARRIVING_S
            if now >= one.rests_until and not is_arriving:
                return station_id
        return None

    def had_turn(self, station_id: int, has_more: bool) -> None:
        """With no more it is done, or it has failed: then it will still be waiting."""
        self._queue[station_id] = one = self._queue.pop(station_id)
        if not has_more:
            one.waiting_since = self._timer()
            one.rests_until = one.waiting_since + _AFTER_FAILURE_S

    def _note(self, now: Waiting) -> None:
        if known := self._queue.get(now.id):
            before, known.state = known.state, now
            has_moved = _present(before) != _present(now)
            has_ended = before.in_backlog and not now.in_backlog
        else:
            self._queue[now.id] = _Backlog(now, self._timer())
            has_moved = now.judged_s != now.fresh_s or not is_long(now)
            has_ended = not now.in_backlog
        if has_moved:
            self._newest[now.id] = None
        elif has_ended and now.id not in self._newest:
            self._ended[now.id] = None


def _take(line: dict[int, None], most: int) -> list[int]:
    taken = list(islice(line, most))
    for station_id in taken:
        del line[station_id]
    return taken


def is_long(one: Waiting | StationRow) -> bool:
    if one.derive_from_s is None or one.fresh_s is None:
        return False
    return one.fresh_s - one.derive_from_s > _LONG_S


def _present(one: Waiting) -> tuple[object, ...]:
    return one.fresh_s, one.newest_s, one.edition
