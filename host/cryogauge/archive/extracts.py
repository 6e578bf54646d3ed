"""Long series in stretches of a bounded size, however densely they were sampled."""

from collections.abc import Collection, Iterator, Sequence

from sqlalchemy import bindparam, func, select

from cryogauge.archive.database import Database
from cryogauge.archive.schema import samples
from cryogauge.core.times import DAY_S

# time_s, journal id, seq, value, flag, reason
ExtractRow = tuple[int, int, int, float | None, int, str | None]

_LONGEST_STRETCH_S = 1 << 25  # about a year

_TIME = samples.c.time_s
_ORDER = samples.c["time_s", "journal_id", "seq"]
_BACKWARDS = [column.desc() for column in _ORDER]
_OWN = samples.c.channel_id == bindparam("channel")
_AMONG = samples.c.channel_id.in_(bindparam("channels", expanding=True))
_FROM, _BEFORE = bindparam("start") <= _TIME, bindparam("end") > _TIME
_ROWS = select(*samples.c["time_s", "journal_id", "seq", "value", "flag", "reason"]).where(_OWN)
_WITHIN = _ROWS.where(_FROM, _BEFORE)
_DATED = _WITHIN.where(samples.c.dated).order_by(*_ORDER)
_EARLIER = _ROWS.where(_BEFORE, samples.c.dated).order_by(*_BACKWARDS).limit(bindparam("count"))
_LATER = _ROWS.where(_FROM, samples.c.dated).order_by(*_ORDER).limit(bindparam("count"))
_NEXT = select(_TIME).where(_OWN, _FROM, _BEFORE).order_by(_TIME).limit(1)
_COUNT = select(func.count()).select_from(
    select(_TIME).where(_AMONG, _FROM, _BEFORE).limit(bindparam("count")).subquery()
)


class Extracts:
    def __init__(self, database: Database) -> None:
        self._db = database

    def stretches(
        self, channel_ids: Collection[int], start_s: int, end_s: int, most: int
    ) -> Iterator[tuple[int, int]]:
        """Ranges that hold all the samples. Only one of a single second has more than `most`."""
        length_s = DAY_S
        while (first_s := self._next_s(channel_ids, start_s, end_s)) is not None:
            asked = {"channels": list(channel_ids), "start": first_s, "count": most + 1}
            while length_s > 1 and self._db.value(_COUNT, end=first_s + length_s, **asked) > most:
                length_s //= 2
            start_s = min(first_s + length_s, end_s)
            yield first_s, start_s
            length_s = min(2 * length_s, _LONGEST_STRETCH_S)

    def rows(self, channel_id: int, start_s: int, end_s: int) -> Sequence[ExtractRow]:
        """In no set order."""
        return self._db.rows(_WITHIN, channel=channel_id, start=start_s, end=end_s)

    def dated_rows(
        self, channel_id: int, start_s: int, end_s: int, beyond: int
    ) -> list[ExtractRow]:
        """Those whose time is not in doubt, and as many as `beyond` on each side of the range."""
        return [
            *self._db.rows(_EARLIER, channel=channel_id, end=start_s, count=beyond),
            *self._db.rows(_DATED, channel=channel_id, start=start_s, end=end_s),
            *self._db.rows(_LATER, channel=channel_id, start=end_s, count=beyond),
        ]

    def _next_s(self, channel_ids: Collection[int], start_s: int, end_s: int) -> int | None:
        found = (
            self._db.value(_NEXT, channel=id_, start=start_s, end=end_s) for id_ in channel_ids
        )
        return min((int(time_s) for time_s in found if time_s is not None), default=None)
