"""What people have changed: their overrides of flags, and a log that is only ever added to."""

from typing import Any, NamedTuple

from sqlalchemy import (
    BigInteger,
    Column,
    ForeignKey,
    Integer,
    SmallInteger,
    Table,
    Text,
    bindparam,
    func,
    select,
)

from cryogauge.archive.database import Database
from cryogauge.archive.schema import metadata
from cryogauge.core.flags import Override
from cryogauge.core.times import EARLIEST_S

RESTORE = "restore"


def _table(name: str, *columns: Column[Any]) -> Table:
    owner = ForeignKey("stations.id", ondelete="CASCADE")
    return Table(
        name,
        metadata,
        Column("id", Integer, primary_key=True),
        Column("station_id", Integer, owner, nullable=False, index=True),
        *columns,
        sqlite_autoincrement=True,
    )


overrides = _table(
    "overrides",
    Column("channel", Text, nullable=False),
    Column("start_s", BigInteger, nullable=False),
    Column("end_s", BigInteger, nullable=False),
    Column("flag", SmallInteger, nullable=False),
    Column("reason", Text, nullable=False),
    Column("who", Text, nullable=False),
    Column("made_s", BigInteger, nullable=False),
    Column("undone_s", BigInteger),
    Column("undone_by", Text),
)

changes = _table(
    "changes",
    Column("time_s", BigInteger, nullable=False),
    Column("who", Text, nullable=False),
    Column("kind", Text, nullable=False),
    Column("summary", Text, nullable=False),
    Column("detail", Text, nullable=False),
)


class Change(NamedTuple):
    id: int
    time_s: int
    who: str
    kind: str
    summary: str
    detail: str


_OVERRIDES = (
    select(*overrides.c[Override._fields])
    .where(overrides.c.station_id == bindparam("station"))
    .order_by(overrides.c.id)
)
_IN_FORCE = _OVERRIDES.where(overrides.c.undone_s.is_(None))
_RESTORED = select(func.max(changes.c.time_s)).where(
    changes.c.station_id == bindparam("station"), changes.c.kind == RESTORE
)


class Changes:
    def __init__(self, database: Database) -> None:
        self._db = database

    def add_override(self, station_id: int, **fields: Any) -> Override:
        return Override(self._db.add(overrides, station_id=station_id, **fields), **fields)

    def undo_override(self, override_id: int, time_s: int, who: str) -> None:
        undo = overrides.update().where(overrides.c.id == override_id)
        self._db.change(undo, undone_s=time_s, undone_by=who)

    def overrides(self, station_id: int) -> list[Override]:
        """Oldest first, with those that were undone."""
        return [Override(*row) for row in self._db.rows(_OVERRIDES, station=station_id)]

    def in_force(self, station_id: int) -> dict[str, list[Override]]:
        """By channel, oldest first."""
        found: dict[str, list[Override]] = {}
        for row in self._db.rows(_IN_FORCE, station=station_id):
            found.setdefault(row.channel, []).append(Override(*row))
        return found

    def log(
        self, station_id: int, time_s: int, who: str, kind: str, summary: str, detail: str = ""
    ) -> None:
        entry = {"time_s": time_s, "who": who, "kind": kind, "summary": summary, "detail": detail}
        self._db.add(changes, station_id=station_id, **entry)

    def restored_s(self, station_id: int) -> int:
        """When the station was last restored from a backup, or else before all times."""
        return self._db.value(_RESTORED, station=station_id) or EARLIEST_S

    def page(self, station_id: int, before_id: int | None, limit: int | None) -> list[Change]:
        """Newest first."""
        query = select(*changes.c[Change._fields]).where(changes.c.station_id == station_id)
        if before_id is not None:
            query = query.where(changes.c.id < before_id)
        rows = self._db.rows(query.order_by(changes.c.id.desc()).limit(limit))
        return [Change(*row) for row in rows]
