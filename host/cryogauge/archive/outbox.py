"""Messages that have not yet left, which routes know of which alert, and how routes fare."""

from typing import Any, NamedTuple

from sqlalchemy import bindparam, func, select

from cryogauge.archive.database import Database
from cryogauge.archive.delivery_schema import calls, outbox, routes
from cryogauge.archive.schema import alerts


class Message(NamedTuple):
    id: int
    alert_id: int | None  # A test has none.
    route: str
    thread: str  # Messages of one thread leave in order, so that none contradicts a later one.
    urgency: int  # 0 is no alarm, and each level is one more.
    subject: str
    body: str
    made_s: int
    attempts: int


class Call(NamedTuple):
    alert_id: int
    route: str
    current: bool  # False once the route is owed a reminder.
    outage_id: int | None  # It was told of this outage instead.


class RouteRow(NamedTuple):
    name: str
    last_sent_s: int | None = None
    failing_since_s: int | None = None
    failure: str | None = None


_ON_ROUTE = outbox.c.route == bindparam("route_name")
_HEADS = select(func.min(outbox.c.id)).where(_ON_ROUTE).group_by(outbox.c.thread)
# Those that have failed give way, in case it is the message that the route refuses.
_NEXT = (
    select(outbox)
    .where(outbox.c.id.in_(_HEADS))
    .order_by(outbox.c.attempts, outbox.c.urgency.desc(), outbox.c.id)
    .limit(1)
)
_ONE = outbox.c.id == bindparam("message")
_REMOVE = outbox.delete().where(_ONE)
_TRIED = outbox.update().where(_ONE).values(attempts=outbox.c.attempts + 1)
_WITHDRAW = outbox.delete().where(
    _ON_ROUTE, outbox.c.alert_id == bindparam("alert"), outbox.c.thread == bindparam("of_thread")
)
_OF_ALERT = calls.c.alert_id == bindparam("alert")
_CALLS = select(calls).where(_OF_ALERT).order_by(calls.c.route)
_OPEN_CALLS = select(calls).join(alerts).where(alerts.c.cleared_s.is_(None), calls.c.current)
_CALL = calls.insert()
_CALL_AGAIN = calls.update().where(_OF_ALERT, calls.c.route == bindparam("route_name"))
_OUTAGE_ROUTES = select(calls.c.route).where(calls.c.outage_id == bindparam("outage")).distinct()
_NAMED = routes.c.name == bindparam("route_name")
_ROUTE = select(routes).where(_NAMED)
_SET_ROUTE = routes.update().where(_NAMED)


class Outbox:
    def __init__(self, database: Database) -> None:
        self._db = database

    def add(self, alert_id: int | None, route: str, **fields: Any) -> int:
        return self._db.add(outbox, alert_id=alert_id, route=route, attempts=0, **fields)

    def get(self, message_id: int) -> Message | None:
        rows = self._db.rows(select(outbox).where(_ONE), message=message_id)
        return Message(*rows[0]) if rows else None

    def next(self, route: str) -> Message | None:
        return next((Message(*row) for row in self._db.rows(_NEXT, route_name=route)), None)

    def made_before(self, time_s: int) -> list[Message]:
        query = select(outbox).where(outbox.c.made_s < time_s).order_by(outbox.c.id)
        return [Message(*row) for row in self._db.rows(query)]

    def counts(self) -> dict[str, int]:
        query = select(outbox.c.route, func.count()).group_by(outbox.c.route)
        return dict(self._db.rows(query.order_by(outbox.c.route)))

    def remove(self, message_id: int) -> None:
        self._db.change(_REMOVE, message=message_id)

    def withdraw(self, alert_id: int, route: str, thread: str) -> bool:
        """Take back what has not left. True if there was anything."""
        return self._db.change(_WITHDRAW, alert=alert_id, route_name=route, of_thread=thread) > 0

    def tried(self, message_id: int) -> None:
        self._db.change(_TRIED, message=message_id)

    def calls(self, alert_id: int) -> list[Call]:
        return [Call(*row) for row in self._db.rows(_CALLS, alert=alert_id)]

    def called(self) -> set[tuple[int, str]]:
        """Each open alert, with each route that is owed nothing on it."""
        return {(row[0], row[1]) for row in self._db.rows(_OPEN_CALLS)}

    def call(self, alert_id: int, route: str, outage_id: int | None = None) -> None:
        fields = {"current": True, "outage_id": outage_id}
        with self._db.transaction():
            if not self._db.change(_CALL_AGAIN, alert=alert_id, route_name=route, **fields):
                self._db.change(_CALL, alert_id=alert_id, route=route, **fields)

    def forget_call(self, alert_id: int, route: str) -> None:
        self._db.change(calls.delete().where(_OF_ALERT, calls.c.route == route), alert=alert_id)

    def owe_reminder(self, alert_id: int) -> None:
        self._db.change(calls.update().where(_OF_ALERT), alert=alert_id, current=False)

    def leave_outage(self, alert_id: int) -> None:
        self._db.change(calls.update().where(_OF_ALERT), alert=alert_id, outage_id=None)

    def routes_told_of(self, outage_id: int) -> list[str]:
        return sorted(route for (route,) in self._db.rows(_OUTAGE_ROUTES, outage=outage_id))

    def routes(self) -> list[RouteRow]:
        return [RouteRow(*row) for row in self._db.rows(select(routes).order_by(routes.c.name))]

    def route(self, name: str) -> RouteRow:
        rows = self._db.rows(_ROUTE, route_name=name)
        return RouteRow(*rows[0]) if rows else RouteRow(name)

    def note_attempt(self, name: str, now_s: int, failure: str | None) -> None:
        with self._db.transaction():
            fields: dict[str, Any] = {"failure": failure, "failing_since_s": None}
            if failure is None:
                fields["last_sent_s"] = now_s
            else:
                fields["failing_since_s"] = self.route(name).failing_since_s or now_s
            if not self._db.change(_SET_ROUTE, route_name=name, **fields):
                self._db.change(routes.insert(), name=name, **fields)
