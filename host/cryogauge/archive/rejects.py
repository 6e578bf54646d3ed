"""What was set aside instead of stored, within bounds that a runaway logger cannot pass."""

from typing import NamedTuple

from sqlalchemy import select

from cryogauge.archive.database import Database
from cryogauge.archive.schema import loggers, rejects
from cryowire.messages import MAX_MESSAGE_BYTES

KEPT_OF_EACH_KIND = 100


class Reject(NamedTuple):
    logger: str
    kind: str
    reason: str
    payload: bytes
    times: int
    time_s: int


class Rejects:
    def __init__(self, database: Database) -> None:
        self._db = database

    def add(self, logger_id: int, kind: str, reason: str, payload: bytes, now_s: int) -> None:
        """A repeat is only counted. Each kind has its own room, so noise evicts no conflict."""
        payload = payload[:MAX_MESSAGE_BYTES]
        own = (rejects.c.logger_id == logger_id, rejects.c.kind == kind)
        same = rejects.update().where(
            *own, rejects.c.reason == reason, rejects.c.payload == payload
        )
        with self._db.transaction():
            if self._db.change(same.values(count=rejects.c.count + 1, time_s=now_s)):
                return
            fields = {"kind": kind, "reason": reason, "payload": payload, "time_s": now_s}
            self._db.add(rejects, logger_id=logger_id, count=1, **fields)
            kept = select(rejects.c.id).where(*own).order_by(rejects.c.id.desc())
            self._db.change(
                rejects.delete().where(*own, rejects.c.id.not_in(kept.limit(KEPT_OF_EACH_KIND)))
            )

    def loggers_with(self, kind: str, since_s: int) -> set[str]:
        """The names of those that have had one of that kind."""
        query = select(loggers.c.name).join_from(rejects, loggers)
        query = query.where(rejects.c.kind == kind, rejects.c.time_s >= since_s)
        return {name for (name,) in self._db.rows(query)}

    def of(self, station_id: int) -> list[Reject]:
        """Newest first."""
        query = (
            select(loggers.c.name, *rejects.c["kind", "reason", "payload", "count", "time_s"])
            .select_from(rejects.join(loggers))
            .where(loggers.c.station_id == station_id)
            .order_by(rejects.c.time_s.desc(), rejects.c.id.desc())
        )
        return [Reject(*row) for row in self._db.rows(query)]
