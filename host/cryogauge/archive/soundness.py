"""What `doctor` asks of an archive."""

from sqlalchemy import Select, extract, func, select

from cryogauge.archive.database import Database
from cryogauge.archive.schema import gaps, journals, loggers, stations

_NAME = stations.c.name
_OF_STATIONS = journals.join(loggers).join(stations)
_LOST = select(_NAME, func.sum(gaps.c.end_seq - gaps.c.first_seq)).select_from(
    _OF_STATIONS.join(gaps)
)
_AWAITED = (
    select(_NAME, func.count())
    .select_from(_OF_STATIONS)
    .where(journals.c.next_wanted < journals.c.end_seq)
)


class Soundness:
    """Replayed stations are left out."""

    def __init__(self, database: Database) -> None:
        self._db = database

    def lost_records(self) -> dict[str, int]:
        """By station: how many its logger has said that it no longer has."""
        return self._by_station(_LOST)

    def awaited(self) -> list[str]:
        """The stations with a hole in a journal, which their loggers have yet to fill."""
        return list(self._by_station(_AWAITED))

    def server_clock_s(self) -> int | None:
        """None for a file, which has no clock of its own."""
        if not self._db.engine.is_shared:
            return None
        return int(self._db.value(select(extract("epoch", func.now()))))

    def _by_station(self, query: Select[str, int]) -> dict[str, int]:
        live = query.where(stations.c.clock_s.is_(None)).group_by(_NAME).order_by(_NAME)
        return {name: int(count) for name, count in self._db.rows(live)}
