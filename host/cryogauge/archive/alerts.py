"""Alerts, open and cleared. All of their state is here, so a restart changes nothing."""

from typing import Any, NamedTuple

from sqlalchemy import bindparam, func, select

from cryogauge.archive.database import Database
from cryogauge.archive.delivery_schema import entries
from cryogauge.archive.schema import alerts, stations


class Alert(NamedTuple):
    id: int
    station_id: int
    rule: str
    kind: str
    channel: str | None
    level: str
    title: str
    message: str  # Of the last breach while it is open, and of the worst once it has cleared.
    value: float | None
    worst_message: str
    worst_excess: float
    raised_s: int  # When the limit was crossed.
    breached_s: int  # The last time that it is known to have been past.
    filed_s: int  # When the host learnt of it.
    late: bool  # It was over by then.
    cleared_s: int | None
    cleared_because: str | None
    acknowledged_s: int | None
    acknowledged_by: str | None
    brief: str  # The value and the limit, short enough for an SMS. It follows `message`.
    worst_brief: str
    cleared_brief: str
    paging_s: int | None  # Since when people are being called. None if nobody is to be.
    shelved_until_s: int | None
    shelved_by: str | None
    station: str
    simulated: bool

    def is_shelved(self, now_s: int) -> bool:
        until_s = self.shelved_until_s
        return self.cleared_s is None and until_s is not None and now_s < until_s


_ALERTS = select(alerts, stations.c.name, stations.c.simulated).select_from(alerts.join(stations))
_OWN = alerts.c.station_id == bindparam("station")
_IS_OPEN = alerts.c.cleared_s.is_(None)
_OPEN = _ALERTS.where(_OWN, _IS_OPEN).order_by(alerts.c.id)
_RECENT = _ALERTS.where(
    _OWN, alerts.c.rule == bindparam("key"), _IS_OPEN | (alerts.c.cleared_s >= bindparam("since"))
)
_GET = _ALERTS.where(alerts.c.id == bindparam("alert"))
_OF_RULE = (_OWN, alerts.c.rule == bindparam("key"))
_SHELF = (
    select(alerts.c.shelved_until_s, alerts.c.shelved_by)
    .where(*_OF_RULE, alerts.c.shelved_until_s > bindparam("now"))
    .order_by(alerts.c.cleared_s.nulls_first(), alerts.c.id)
)
_UNSHELVE = alerts.update().where(*_OF_RULE, alerts.c.shelved_until_s.is_not(None))
_UNANSWERED = _ALERTS.where(
    _IS_OPEN, alerts.c.paging_s.is_not(None), alerts.c.acknowledged_s.is_(None)
)
_UPDATE = alerts.update().where(alerts.c.id == bindparam("alert"))


class Alerts:
    def __init__(self, database: Database) -> None:
        self._db = database

    def add(self, station_id: int, **fields: Any) -> int:
        return self._db.add(alerts, station_id=station_id, **fields)

    def update(self, alert_id: int, **fields: Any) -> None:
        self._db.change(_UPDATE, alert=alert_id, **fields)

    def get(self, alert_id: int) -> Alert | None:
        rows = self._db.rows(_GET, alert=alert_id)
        return Alert(*rows[0]) if rows else None

    def open(self, station_id: int) -> list[Alert]:
        return [Alert(*row) for row in self._db.rows(_OPEN, station=station_id)]

    def open_or_cleared_since(self, station_id: int, rule: str, since_s: int) -> list[Alert]:
        rows = self._db.rows(_RECENT, station=station_id, key=rule, since=since_s)
        return sorted(Alert(*row) for row in rows)

    def open_of_kind(self, kind: str) -> list[Alert]:
        query = _ALERTS.where(_IS_OPEN, alerts.c.kind == kind)
        return sorted(Alert(*row) for row in self._db.rows(query))

    def unanswered(self) -> list[Alert]:
        """Open ones on which people are being called, and that nobody has acknowledged."""
        return sorted(Alert(*row) for row in self._db.rows(_UNANSWERED))

    def shelf(self, station_id: int, rule: str, now_s: int) -> tuple[int, str] | None:
        """Until when a rule is shelved and by whom, even if the alert concerned has cleared."""
        rows = self._db.rows(_SHELF, station=station_id, key=rule, now=now_s)
        return (rows[0][0], rows[0][1]) if rows else None

    def end_shelf(self, station_id: int, rule: str) -> None:
        fields = {"shelved_until_s": None, "shelved_by": None}
        self._db.change(_UNSHELVE, station=station_id, key=rule, **fields)

    def last_entry_id(self) -> int:
        """Grows whenever anything is added to any alert's history."""
        return int(self._db.value(select(func.max(entries.c.id))) or 0)

    def page(
        self,
        station_id: int | None = None,
        is_open: bool | None = None,
        before_id: int | None = None,
        limit: int | None = None,
    ) -> list[Alert]:
        """The last filed come first."""
        query = _ALERTS.order_by(alerts.c.id.desc()).limit(limit)
        if station_id is not None:
            query = query.where(alerts.c.station_id == station_id)
        if is_open is not None:
            query = query.where(_IS_OPEN if is_open else ~_IS_OPEN)
        if before_id is not None:
            query = query.where(alerts.c.id < before_id)
        return [Alert(*row) for row in self._db.rows(query)]

    def count(self, station_id: int) -> int:
        query = select(func.count()).select_from(alerts).where(_OWN)
        return int(self._db.value(query, station=station_id))
