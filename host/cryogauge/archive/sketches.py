"""The few samples that give a long series its shape, found without fetching the rest."""

from typing import Any

from sqlalchemy import BigInteger, ScalarSelect, bindparam, case, cast, func, select

from cryogauge.archive.database import Database
from cryogauge.archive.schema import channels, samples
from cryogauge.core.flags import FAIL, SUSPECT, Sample

_TIME, _VALUE, _FLAG = samples.c["time_s", "value", "flag"]
_START, _END, _STEP = (bindparam(name, type_=BigInteger) for name in ("start", "end", "step"))
_OWN = (samples.c.channel_id == bindparam("channel"), samples.c.dated)

_FIRST_BUCKET = select(cast(_START, BigInteger).label("from_s")).cte("buckets", recursive=True)
_NEXT_S = _FIRST_BUCKET.c.from_s + _STEP
_BUCKETS = _FIRST_BUCKET.union_all(select(_NEXT_S).where(_NEXT_S < _END))
_FROM_S = _BUCKETS.c.from_s
_UNTIL_S = case((_FROM_S + _STEP < _END, _FROM_S + _STEP), else_=_END)


def _time_of_first(order: list[Any], *where: Any) -> ScalarSelect[Any]:
    """Each bucket is a range of the index, which is far quicker than grouping by a computed key."""
    inside = select(_TIME).where(*where, _TIME >= _FROM_S, _TIME < _UNTIL_S, *_OWN)
    return inside.order_by(*order).limit(1).correlate(_BUCKETS).scalar_subquery()


def _extremes(*where: Any) -> list[ScalarSelect[Any]]:
    orders = (_VALUE.asc().nulls_first(), _VALUE.desc().nulls_last())
    return [_time_of_first([order, _TIME], *where) for order in orders]


_ENDS = (_time_of_first([_TIME]), _time_of_first([_TIME.desc()]))
_PLAIN = select(*_ENDS, *_extremes(_FLAG < SUSPECT)).select_from(_BUCKETS)
_FLAGGED = select(*_extremes(_FLAG == SUSPECT), _time_of_first([_TIME], _FLAG >= FAIL))
_FLAGGED = _FLAGGED.select_from(_BUCKETS).where(
    _time_of_first([_TIME], _FLAG >= SUSPECT).is_not(None)
)
_MEAN = (
    select(func.avg(_VALUE))
    .where(_FLAG < SUSPECT, _TIME >= _FROM_S, _TIME < _UNTIL_S, *_OWN)
    .correlate(_BUCKETS)
    .scalar_subquery()
)
_MEANS = select(_FROM_S, _MEAN).select_from(_BUCKETS)
_AT = (
    select(*samples.c["time_s", "value", "flag", "reason"])
    .where(_TIME.in_(bindparam("times", expanding=True)), *_OWN)
    .order_by(*samples.primary_key)
)
_IDS = (
    select(channels.c.id)
    .where(channels.c.station_id == bindparam("station"), channels.c.name == bindparam("name"))
    .order_by(channels.c.derived)
)
_SOME = select(_TIME).where(
    samples.c.channel_id.in_(_IDS.order_by(None)), _TIME >= _START, _TIME < _END
)
_COUNT = select(func.count()).select_from(_SOME.limit(bindparam("most")).subquery())


class Sketches:
    def __init__(self, database: Database) -> None:
        self._db = database

    def count(self, station_id: int, channel: str, start_s: int, end_s: int, most: int) -> int:
        """How many samples the range has, counting no further than `most`."""
        span = {"start": start_s, "end": end_s, "most": most}
        return int(self._db.value(_COUNT, station=station_id, name=channel, **span))

    def means(
        self, station_id: int, channel: str, start_s: int, end_s: int, bucket_s: int
    ) -> dict[int, float]:
        """Of the dated, unflagged values, by the start of each bucket that has any."""
        found: dict[int, float] = {}
        for (channel_id,) in self._db.rows(_IDS, station=station_id, name=channel):
            span = {"channel": channel_id, "start": start_s, "end": end_s, "step": bucket_s}
            found |= {
                at_s: mean for at_s, mean in self._db.rows(_MEANS, **span) if mean is not None
            }
        return found

    def read(
        self, station_id: int, channel: str, start_s: int, end_s: int, bucket_s: int
    ) -> list[Sample]:
        """Dated samples in order of time.

        Of each bucket: the first and last, the lowest and highest that are unflagged, the lowest
        and highest that are suspect, and the first that failed.
        """
        found: list[Sample] = []
        for (channel_id,) in self._db.rows(_IDS, station=station_id, name=channel):
            span = {"channel": channel_id, "start": start_s, "end": end_s, "step": bucket_s}
            rows = [*self._db.rows(_PLAIN, **span), *self._db.rows(_FLAGGED, **span)]
            times_s = sorted({time_s for row in rows for time_s in row if time_s is not None})
            found += (Sample(*row) for row in self._db.rows(_AT, channel=channel_id, times=times_s))
        return sorted(found, key=lambda sample: sample.time_s)
