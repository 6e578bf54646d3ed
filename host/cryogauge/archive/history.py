"""What has happened to each alert, and who did it. Waiting entries are the outbox's first stage."""

from typing import NamedTuple

from sqlalchemy import bindparam, select, text

from cryogauge.archive.database import Database
from cryogauge.archive.delivery_schema import entries


class Entry(NamedTuple):
    id: int
    alert_id: int
    time_s: int
    action: str
    by: str | None  # None is the host.
    text: str


_ENTRIES = select(*entries.c["id", "alert_id", "time_s", "action", "who", "text"])
_OF = _ENTRIES.where(entries.c.alert_id == bindparam("alert")).order_by(entries.c.id)
# Spelt as in the index, or SQLite would not use it.
_WAITING = _ENTRIES.where(text("waiting")).order_by(entries.c.id).limit(bindparam("limit"))
_DONE = entries.update().where(entries.c.id == bindparam("entry")).values(waiting=False)


class History:
    def __init__(self, database: Database) -> None:
        self._db = database

    def add(
        self,
        alert_id: int,
        time_s: int,
        action: str,
        text: str = "",
        *,
        by: str | None = None,
        waiting: bool = False,
    ) -> None:
        fields = {"time_s": time_s, "action": action, "who": by, "text": text, "waiting": waiting}
        self._db.add(entries, alert_id=alert_id, **fields)

    def of(self, alert_id: int) -> list[Entry]:
        """Oldest first."""
        return [Entry(*row) for row in self._db.rows(_OF, alert=alert_id)]

    def waiting(self, limit: int) -> list[Entry]:
        return [Entry(*row) for row in self._db.rows(_WAITING, limit=limit)]

    def skip_ids(self, count: int) -> None:
        with self._db.transaction() as connection:
            last_id = self._db.engine.last_id(connection, entries)
            self._db.engine.go_on_after(connection, entries, last_id + count)

    def done(self, entry_id: int) -> None:
        self._db.change(_DONE, entry=entry_id)
