"""Which stations have too much to derive to be done at once, and whose turn it is."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from cryogauge.archive.stations import StationRow, Waiting
from cryogauge.core.times import HOUR_S

_LONG_S = 8 * HOUR_S  # More than a routine report holds.
FEW = 3
_CROWD = 30
ENDED_A_ROUND = 10
# One that is still arriving is left for this long, since ingest has better use for the time.
ARRIVING_S = 30
_AFTER_FAILURE_S = 5


@dataclass
class _Backlog:
    state: Waiting
    waiting_since: float
    rests_until: float = 0


class Backlogs:
    """While there are few, they count as news. Beyond that they queue, and take turns."""

    def __init__(self, timer: Callable[[], float] = time.monotonic) -> None:
        self._timer = timer
        self._queue: dict[int, _Backlog] = {}
        self._is_busy = False
        self.has_more_news = False

    def news_among(self, waiting: Sequence[Waiting]) -> list[int]:
        """Of all that wait, those to be judged now. A queued one is, whenever its present moves."""
        long = {one.id: one for one in waiting if _is_long(one)}
        # The news of a crowd may turn into backlogs before the round has reached it.
        self._is_busy = len(long) > FEW or len(waiting) > _CROWD
        self._queue = {id_: one for id_, one in self._queue.items() if id_ in long}
        self.has_more_news = False
        if not self._is_busy:
            self._queue.clear()
            return [one.id for one in waiting]
        news: list[int] = []
        ended: list[int] = []
        for one in waiting:
            known = self._queue.get(one.id)
            if known is None or _present(known.state) != _present(one):
                news.append(one.id)
            elif known.state.in_backlog and not one.in_backlog:
                # Its end brings the hours before the newest sample, in which to see a rise.
                if len(ended) == ENDED_A_ROUND:
                    self.has_more_news = True
                    continue
                ended.append(one.id)
            if known:
                known.state = one
            elif one.id in long:
                self._queue[one.id] = _Backlog(one, self._timer())
        return news + ended

    def __contains__(self, station_id: int) -> bool:
        return station_id in self._queue

    def is_queued(self, station: StationRow) -> bool:
        return self._is_busy and _is_long(station)

    def next(self) -> int | None:
        now = self._timer()
        for station_id, one in self._queue.items():
            is_arriving = one.state.in_backlog and now < one.waiting_since + ARRIVING_S
            if now >= one.rests_until and not is_arriving:
                return station_id
        return None

    def had_turn(self, station_id: int, has_more: bool) -> None:
        """One that has no more leaves the queue, unless it failed: then it is still waiting."""
        self._queue[station_id] = one = self._queue.pop(station_id)
        if not has_more:
            one.waiting_since = self._timer()
            one.rests_until = one.waiting_since + _AFTER_FAILURE_S


def _is_long(one: Waiting | StationRow) -> bool:
    if one.derive_from_s is None or one.fresh_s is None:
        return False
    return one.fresh_s - one.derive_from_s > _LONG_S


def _present(one: Waiting) -> tuple[object, ...]:
    return one.fresh_s, one.newest_s, one.edition
