"""The host's account of each logger's journal: its records, events and gaps."""

import json
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from sqlalchemy import ScalarSelect, bindparam, func, select

from cryogauge.archive.database import Database
from cryogauge.archive.schema import events, gaps, journals, loggers, records
from cryowire.record import SAMPLE


class Journal(NamedTuple):
    id: int
    logger_id: int
    number: int  # The id that the logger gave it.
    next_wanted: int
    end_seq: int  # One past the highest record that is stored or in a gap.
    room: int | None
    heard_s: int


class RecordRow(NamedTuple):
    journal_id: int
    seq: int
    kind: int
    logged_s: int
    time_s: int
    synced: bool
    dated: bool
    digest: int


class Event(NamedTuple):
    logger: str
    seq: int
    time_s: int
    dated: bool
    name: str
    fields: dict[str, Any]


class Span(NamedTuple):
    """Records from `first_seq` up to `end_seq` that the logger could not deliver."""

    first_seq: int
    end_seq: int
    cause: str
    noted_s: int


class Gap(NamedTuple):
    """Lost records, between the times of those on either side."""

    logger: str
    first_seq: int
    lost: int
    cause: str
    noted_s: int
    after_s: int | None
    before_s: int | None


_JOURNAL = select(journals).where(
    journals.c.logger_id == bindparam("logger"), journals.c.number == bindparam("number")
)
_UPDATE = journals.update().where(journals.c.id == bindparam("journal"))
_RECORDS = (
    select(records)
    .where(
        records.c.journal_id == bindparam("journal"),
        records.c.seq >= bindparam("first"),
        records.c.seq < bindparam("end"),
    )
    .order_by(records.c.seq)
)
_LAST_SAMPLE = (
    select(records)
    .where(records.c.journal_id == bindparam("journal"), records.c.kind == SAMPLE)
    .order_by(records.c.seq.desc())
    .limit(1)
)
_OF_LOGGER = (
    select(journals).where(journals.c.logger_id == bindparam("logger")).order_by(journals.c.id)
)
_SPANS = (
    select(gaps.c.first_seq, gaps.c.end_seq, gaps.c.cause, gaps.c.noted_s)
    .where(gaps.c.journal_id == bindparam("journal"))
    .order_by(gaps.c.first_seq)
)
_OF_STATION = (
    select(journals.c.id, journals.c.next_wanted, loggers.c.name)
    .join_from(journals, loggers)
    .where(loggers.c.station_id == bindparam("station"))
    .order_by(journals.c.heard_s.desc(), journals.c.id.desc())
)
_OWN_EVENTS = events.c.journal_id == bindparam("journal")
_LAST_EVENTS = (
    select(events.c.seq, *records.c["time_s", "dated"], *events.c["name", "fields"])
    .join(records, (records.c.journal_id == events.c.journal_id) & (records.c.seq == events.c.seq))
    .where(_OWN_EVENTS)
    .order_by(events.c.seq.desc())
    .limit(bindparam("limit"))
)
_COUNT_EVENTS = select(func.count()).where(_OWN_EVENTS)
_COUNT_RECORDS_FROM = select(func.count()).where(
    records.c.journal_id == bindparam("journal"), records.c.seq >= bindparam("first")
)


def _neighbour_s(*where: Any, order: Any) -> ScalarSelect[Any]:
    query = select(records.c.time_s).where(records.c.journal_id == gaps.c.journal_id, *where)
    return query.order_by(order).limit(1).scalar_subquery()


_GAPS = (
    select(
        loggers.c.name,
        gaps.c.first_seq,
        gaps.c.end_seq - gaps.c.first_seq,
        gaps.c.cause,
        gaps.c.noted_s,
        _neighbour_s(records.c.seq < gaps.c.first_seq, order=records.c.seq.desc()),
        _neighbour_s(records.c.seq >= gaps.c.end_seq, order=records.c.seq),
    )
    .select_from(gaps.join(journals).join(loggers))
    .where(loggers.c.station_id == bindparam("station"))
    .order_by(gaps.c.journal_id, gaps.c.first_seq)
)


class Journals:
    def __init__(self, database: Database) -> None:
        self._db = database

    def open(self, logger_id: int, number: int, now_s: int) -> Journal:
        """The journal with that number, begun if it is new."""
        for row in self._db.rows(_JOURNAL, logger=logger_id, number=number):
            return Journal(*row)
        new = Journal(0, logger_id, number, 0, 0, None, now_s)
        fields = {name: value for name, value in new._asdict().items() if name != "id"}
        return new._replace(id=self._db.add(journals, **fields))

    def of(self, logger_id: int) -> list[Journal]:
        return [Journal(*row) for row in self._db.rows(_OF_LOGGER, logger=logger_id)]

    def update(self, journal_id: int, **fields: Any) -> None:
        self._db.change(_UPDATE, journal=journal_id, **fields)

    def records(self, journal_id: int, first_seq: int, end_seq: int) -> list[RecordRow]:
        rows = self._db.rows(_RECORDS, journal=journal_id, first=first_seq, end=end_seq)
        return [RecordRow(*row) for row in rows]

    def add_records(self, rows: list[tuple[Any, ...]]) -> None:
        """Tuples with the fields of a RecordRow."""
        self._db.add_rows(records, rows)

    def redate(self, record: RecordRow, time_s: int, dated: bool) -> None:
        own = (records.c.journal_id == record.journal_id, records.c.seq == record.seq)
        self._db.change(records.update().where(*own), time_s=time_s, dated=dated)

    def last_sample(self, journal_id: int) -> RecordRow | None:
        rows = self._db.rows(_LAST_SAMPLE, journal=journal_id)
        return RecordRow(*rows[0]) if rows else None

    def count_samples(self, station_id: int) -> int:
        """How many sample records are stored, whatever their number of channels."""
        query = select(func.count()).select_from(records.join(journals).join(loggers))
        return int(
            self._db.value(
                query.where(loggers.c.station_id == station_id, records.c.kind == SAMPLE)
            )
        )

    def reckon_samples(self, station_id: int) -> int:
        """The same without reading them all: what comes before `next_wanted` is stored or lost."""
        total = 0
        for journal_id, wanted, _ in self._db.rows(_OF_STATION, station=station_id):
            spans = self.spans(journal_id)
            total += wanted - sum(max(min(one.end_seq, wanted) - one.first_seq, 0) for one in spans)
            total += self._db.value(_COUNT_RECORDS_FROM, journal=journal_id, first=wanted)
            total -= self._db.value(_COUNT_EVENTS, journal=journal_id)
        return total

    def add_event(self, journal_id: int, seq: int, name: str, fields: Mapping[str, Any]) -> None:
        self._db.add_rows(events, [(journal_id, seq, name, json.dumps(fields))])

    def events_after(self, journal_id: int, seq: int, name: str) -> dict[int, dict[str, Any]]:
        """The fields of each later event of that name, by its sequence number and in order."""
        query = select(events.c.seq, events.c.fields).where(
            events.c.journal_id == journal_id, events.c.seq > seq, events.c.name == name
        )
        return {at: json.loads(text) for at, text in self._db.rows(query.order_by(events.c.seq))}

    def events(self, station_id: int, limit: int = 20) -> list[Event]:
        """The last ones, newest first. A journal at a time, so that only those are read."""
        found: list[Event] = []
        for journal_id, _, logger in self._db.rows(_OF_STATION, station=station_id):
            for row in self._db.rows(_LAST_EVENTS, journal=journal_id, limit=limit - len(found)):
                found.append(Event(logger, *row)._replace(fields=json.loads(row[-1])))
            if len(found) == limit:
                break
        return found

    def spans(self, journal_id: int) -> list[Span]:
        return [Span(*row) for row in self._db.rows(_SPANS, journal=journal_id)]

    def set_spans(self, journal_id: int, spans: Iterable[Span]) -> None:
        with self._db.transaction():
            self._db.change(gaps.delete().where(gaps.c.journal_id == journal_id))
            self._db.add_rows(gaps, [(journal_id, *span) for span in spans])

    def gaps(self, station_id: int) -> list[Gap]:
        return [Gap(*row) for row in self._db.rows(_GAPS, station=station_id)]
