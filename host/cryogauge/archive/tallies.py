"""Counts over the whole archive, for watching it. None reads the table of samples."""

from typing import NamedTuple

from sqlalchemy import BigInteger, ColumnElement, bindparam, cast, func, or_, select

from cryogauge.archive.database import Database
from cryogauge.archive.delivery_schema import entries
from cryogauge.archive.schema import alerts, forecasts, gaps, journals, stations


class StationTally(NamedTuple):
    total: int
    in_backlog: int
    unjudged: int


class Ages(NamedTuple):
    """Over the stations that have one, each by its own clock."""

    least_s: int | None
    most_s: int | None


def _ages(times_s: ColumnElement[int]) -> tuple[ColumnElement[int], ColumnElement[int]]:
    age_s = func.coalesce(stations.c.clock_s, bindparam("now", type_=BigInteger)) - times_s
    return func.min(age_s), func.max(age_s)


_STATIONS = select(
    func.count(),
    func.count().filter(stations.c.in_backlog),
    func.count().filter(or_(stations.c.changed, stations.c.derive_from_s.is_not(None))),
).where(stations.c.clock_s.is_(None))
_DATA_AGES = select(*_ages(stations.c.fresh_s))
_ISSUED_S = select(func.max(forecasts.c.issued_s)).where(forecasts.c.station_id == stations.c.id)
_FORECAST_AGES = select(*_ages(_ISSUED_S.scalar_subquery())).select_from(stations)
_LOST = select(func.count(), cast(func.sum(gaps.c.end_seq - gaps.c.first_seq), BigInteger))
_AWAITED = select(func.count()).where(journals.c.next_wanted < journals.c.end_seq)
_OPEN = select(alerts.c.level, func.count()).where(alerts.c.cleared_s.is_(None))
_ENTRIES = select(func.count()).where(entries.c.action == bindparam("of_action"))


class Tallies:
    def __init__(self, database: Database) -> None:
        self._db = database

    def stations(self) -> StationTally:
        """Those that run by the wall clock."""
        return StationTally(*self._db.rows(_STATIONS)[0])

    def data_ages(self, now_s: int) -> Ages:
        return Ages(*self._db.rows(_DATA_AGES, now=now_s)[0])

    def forecast_ages(self, now_s: int) -> Ages:
        return Ages(*self._db.rows(_FORECAST_AGES, now=now_s)[0])

    def losses(self) -> tuple[int, int]:
        """The gaps that loggers have said they cannot fill, and the records in them."""
        count, records = self._db.rows(_LOST)[0]
        return count, records or 0

    def journals_with_holes(self) -> int:
        """Those of which the host lacks records that it is still asking for."""
        return int(self._db.value(_AWAITED))

    def open_alerts(self) -> dict[str, int]:
        return dict(self._db.rows(_OPEN.group_by(alerts.c.level)))

    def entries(self, action: str) -> int:
        return int(self._db.value(_ENTRIES, of_action=action))
