"""Channels and their values. Every range of time includes its start and leaves out its end."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from sqlalchemy import (
    BigInteger,
    Column,
    ForeignKey,
    Integer,
    Select,
    SmallInteger,
    Table,
    Text,
    and_,
    bindparam,
    case,
    func,
    or_,
    select,
)

from cryogauge.archive.database import Database
from cryogauge.archive.journals import RecordRow
from cryogauge.archive.schema import channels, metadata, samples
from cryogauge.core.flags import FAIL, PASS, STUCK, UNCHECKED, Sample
from cryogauge.core.times import EARLIEST_S, LATEST_S

# channel id, time_s, journal id, seq, value, flag, reason, dated
SampleRow = tuple[int, int, int, int, float | None, int, str | None, int]

# The same key and value; flag and reason on arrival, and now; whether `first_flags` has a row
RawRow = tuple[int, int, int, int, float | None, int, str | None, int, str | None, bool]

# The number of an imported value that stands for a whole day. Other imported values have 0.
DAILY_SEQ = 1

_KEY = ("channel_id", "time_s", "journal_id", "seq")

# The flag that a raw value arrived with, once it has another. A plain pass needs no row here.
first_flags = Table(
    "first_flags",
    metadata,
    Column("channel_id", Integer, ForeignKey("channels.id", ondelete="CASCADE"), primary_key=True),
    Column("time_s", BigInteger, primary_key=True),
    Column("journal_id", Integer, primary_key=True),
    Column("seq", BigInteger, primary_key=True),
    Column("flag", SmallInteger, nullable=False),
    Column("reason", Text),
    sqlite_with_rowid=False,
)
WITH_FIRSTS = samples.outerjoin(
    first_flags, and_(*(samples.c[name] == first_flags.c[name] for name in _KEY))
)


class ChannelRow(NamedTuple):
    """A name may be both raw and derived, as after a change of sensor. Readers see one series."""

    id: int
    name: str
    derived: bool


_OWN = channels.c.station_id == bindparam("station")
_NAMED = channels.c.name == bindparam("name")
_IN_RANGE = (samples.c.time_s >= bindparam("start")) & (samples.c.time_s < bindparam("end"))
_SAMPLE = samples.c["time_s", "value", "flag", "reason", "dated"]
_ORDER = samples.c["time_s", "journal_id", "seq"]
_RECORD_BY_RECORD = (*_ORDER, samples.c.channel_id)
_BACKWARDS = [column.desc() for column in _ORDER]
_ONE_CHANNEL = samples.c.channel_id == bindparam("channel")
_IS_DATED = samples.c.dated == bindparam("is_dated")
_IS_SEEN = samples.c.journal_id >= bindparam("least_journal")


def _of_channels(*where: Any) -> Any:
    return samples.c.channel_id.in_(select(channels.c.id).where(_OWN, *where))


def _edge_s(which: Any, *where: Any) -> Select[Any]:
    """For each channel, its first or last time in the range: one step into the index each."""
    inner = select(samples.c.time_s).where(samples.c.channel_id == channels.c.id, _IN_RANGE, *where)
    edge = inner.order_by(which(samples.c.time_s)).limit(1).scalar_subquery()
    return select(channels.c.id, channels.c.name, edge.label("edge_s")).where(_OWN)


_CHANNELS = select(*channels.c["id", "name", "derived"]).where(_OWN).order_by(channels.c.id)
_IDS = select(channels.c.id).where(_OWN, _NAMED).order_by(channels.c.derived)
_SEEN = select(*_SAMPLE).where(_IN_RANGE, _IS_SEEN)
_READ = _SEEN.where(_of_channels(_NAMED)).order_by(*_RECORD_BY_RECORD)
_FIRST = _SEEN.where(_ONE_CHANNEL).order_by(*_ORDER).limit(bindparam("limit"))
_LAST = _SEEN.where(_ONE_CHANNEL, samples.c.dated).order_by(*_BACKWARDS).limit(bindparam("limit"))
_ALL = (
    select(channels.c.name, *_SAMPLE)
    .join(samples, samples.c.channel_id == channels.c.id)
    .where(_OWN, _IN_RANGE)
    .order_by(*_ORDER, channels.c.id)
)
_HAS_FAILED = or_(samples.c.flag >= FAIL, *(samples.c.reason == one for one in sorted(STUCK)))
# Not EXISTS, which PostgreSQL may answer by reading every station's samples.
_FAILURES = _edge_s(lambda time: time, _IS_SEEN, samples.c.dated, _HAS_FAILED).subquery()
_FAILED = select(_FAILURES.c.name).where(_FAILURES.c.edge_s.is_not(None)).order_by(_FAILURES.c.id)
_UNDATED = _ALL.where(~samples.c.dated)
_SOME_CHANNELS = samples.c.channel_id.in_(bindparam("channels", expanding=True))
_ROWS = select(samples).where(_SOME_CHANNELS, _IN_RANGE, _IS_DATED).order_by(*_RECORD_BY_RECORD)
_IS_KEPT = first_flags.c.flag.is_not(None)
_RAW_ROWS = (
    select(
        *samples.c[(*_KEY, "value")],
        case(
            (_IS_KEPT, first_flags.c.flag),
            (samples.c.flag == PASS, UNCHECKED),
            else_=samples.c.flag,
        ),
        case((_IS_KEPT, first_flags.c.reason), else_=samples.c.reason).label("first_reason"),
        *samples.c["flag", "reason"],
        _IS_KEPT,
    )
    .select_from(WITH_FIRSTS)
    .where(_of_channels(~channels.c.derived), _IN_RANGE, _IS_DATED)
    .order_by(*_RECORD_BY_RECORD)
)
_REFLAG = samples.update().where(*(samples.c[name] == bindparam(f"its_{name}") for name in _KEY))
_REFLAG_NAMES = (*(f"its_{name}" for name in _KEY), "flag", "reason")
_PASS_ALL = (
    samples.update()
    .where(_ONE_CHANNEL, _IN_RANGE, _IS_DATED)
    .where(samples.c.flag == UNCHECKED, samples.c.reason.is_(None))
    .values(flag=PASS)
)
_NEXT = select(func.min(_edge_s(lambda time: time).subquery().c.edge_s))
_NEXT_DATED = select(func.min(_edge_s(lambda time: time, samples.c.dated).subquery().c.edge_s))
_NTH = select(samples.c.time_s).where(samples.c.channel_id == channels.c.id, _IN_RANGE)
_NTH = _NTH.order_by(samples.c.time_s).limit(1).offset(bindparam("skip"))
_CROWDED = select(func.min(_NTH.correlate(channels).scalar_subquery())).where(_OWN)
_ENDS = _edge_s(lambda time: time.desc(), samples.c.dated).subquery()
_LAST_TIMES = (
    select(_ENDS.c.name, _ENDS.c.edge_s).where(_ENDS.c.edge_s.is_not(None)).order_by(_ENDS.c.id)
)
_LATEST = (
    select(_ENDS.c.name, *_SAMPLE)
    .join(samples, (samples.c.channel_id == _ENDS.c.id) & (samples.c.time_s == _ENDS.c.edge_s))
    .where(samples.c.dated)
    .order_by(*_ORDER, _ENDS.c.id)
)
_DERIVED = _of_channels(channels.c.derived)
_FORGET = samples.delete().where(_DERIVED, _IN_RANGE, _IS_DATED)
_OF_RECORD = (
    (samples.c.time_s == bindparam("old_s"))
    & (samples.c.journal_id == bindparam("journal"))
    & (samples.c.seq == bindparam("number"))
)
_FORGET_RECORD = samples.delete().where(_DERIVED, _OF_RECORD)
_FORGET_FIRST_FLAGS = first_flags.delete().where(
    first_flags.c.channel_id.in_(select(channels.c.id).where(_OWN)),
    first_flags.c.time_s == bindparam("old_s"),
    first_flags.c.journal_id == bindparam("journal"),
    first_flags.c.seq == bindparam("number"),
)
_IS_FAULT = samples.c.value.is_(None)
_MOVE = (
    samples.update()
    .where(_of_channels(), _OF_RECORD)
    .values(
        flag=case((_IS_FAULT, samples.c.flag), else_=bindparam("new_flag")),
        reason=case((_IS_FAULT, samples.c.reason), else_=bindparam("new_reason")),
    )
)


class Series:
    """If `logged_only`, then `read`, `last` and `failed_since` pass over imported values."""

    def __init__(self, database: Database, logged_only: bool = False) -> None:
        self._db = database
        self._seen = {"least_journal": 0 if logged_only else -(1 << 31)}

    def channels(self, station_id: int) -> list[ChannelRow]:
        return [ChannelRow(*row) for row in self._db.rows(_CHANNELS, station=station_id)]

    def ids(self, station_id: int, names: Sequence[str], derived: bool = False) -> list[int]:
        """The ids of those channels, which are made if they are new."""
        known = {row.name: row.id for row in self.channels(station_id) if row.derived == derived}
        return [
            known.get(name)
            or self._db.add(channels, station_id=station_id, name=name, derived=derived)
            for name in names
        ]

    def add(self, rows: list[SampleRow]) -> None:
        if rows:
            columns = zip(samples.c.keys(), zip(*rows, strict=True), strict=True)
            self._db.add_columns(samples, {}, dict(columns))

    def read(
        self,
        station_id: int,
        channel: str,
        start_s: int = EARLIEST_S,
        end_s: int = LATEST_S,
        limit: int | None = None,
    ) -> list[Sample]:
        """In order of time, flagged ones included."""
        if limit is not None:
            return self._merged(_FIRST, station_id, channel, start_s, end_s, limit)[:limit]
        span = {"start": start_s, "end": end_s, **self._seen}
        rows = self._db.rows(_READ, station=station_id, name=channel, **span)
        return list(map(Sample._make, rows))

    def last(
        self, station_id: int, channel: str, count: int = 1, end_s: int = LATEST_S
    ) -> list[Sample]:
        """The last dated ones, in order of time."""
        return self._merged(_LAST, station_id, channel, EARLIEST_S, end_s, count)[-count:]

    def latest(self, station_id: int) -> dict[str, Sample]:
        """Each channel's last dated sample."""
        rows = self._db.rows(_LATEST, station=station_id, start=EARLIEST_S, end=LATEST_S)
        return {row[0]: Sample(*row[1:]) for row in rows}

    def read_all(self, station_id: int, start_s: int, end_s: int) -> list[tuple[str, Sample]]:
        """Every channel, record by record."""
        rows = self._db.rows(_ALL, station=station_id, start=start_s, end=end_s)
        return [(row[0], Sample(*row[1:])) for row in rows]

    def undated_at(self, station_id: int, time_s: int) -> dict[str, Sample]:
        rows = self._db.rows(_UNDATED, station=station_id, start=time_s, end=time_s + 1)
        return {row[0]: Sample(*row[1:]) for row in rows}

    def failed_since(self, station_id: int, start_s: int) -> list[str]:
        """The channels that have had a failed, missing or stuck value."""
        rows = self._db.rows(_FAILED, station=station_id, start=start_s, end=LATEST_S, **self._seen)
        return [name for (name,) in rows]

    def next_time(self, station_id: int, start_s: int, dated: bool = False) -> int | None:
        """The first time from `start_s` on that has a sample, or that has a `dated` one."""
        query = _NEXT_DATED if dated else _NEXT
        found: int | None = self._db.value(query, station=station_id, start=start_s, end=LATEST_S)
        return found

    def stretch_end(self, station_id: int, start_s: int, end_s: int, most: int) -> int:
        """`end_s`, or an earlier time if a channel has more than `most` samples before it."""
        span = {"start": start_s, "end": end_s, "skip": most}
        crowded_s: int | None = self._db.value(_CROWDED, station=station_id, **span)
        return end_s if crowded_s is None else max(crowded_s, start_s + 1)

    def rows(
        self, channel_ids: Collection[int], start_s: int, end_s: int, dated: bool
    ) -> Sequence[SampleRow]:
        """Those channels, record by record."""
        values = {"channels": list(channel_ids), "start": start_s, "end": end_s, "is_dated": dated}
        return self._db.rows(_ROWS, **values)

    def last_times(self, station_id: int, start_s: int, end_s: int) -> Sequence[tuple[str, int]]:
        """For each channel that has one in the range, the time of its last dated sample."""
        return self._db.rows(_LAST_TIMES, station=station_id, start=start_s, end=end_s)

    def raw_rows(self, station_id: int, start_s: int, end_s: int, dated: bool) -> Sequence[RawRow]:
        """The channels that are not derived, record by record."""
        values = {"station": station_id, "start": start_s, "end": end_s, "is_dated": dated}
        return self._db.rows(_RAW_ROWS, **values)

    def reflag(self, changes: Sequence[tuple[RawRow, int, str | None]]) -> None:
        """Give raw values a new flag and reason, so that the first ones can be had again."""
        if not changes:
            return
        firsts = [
            (*row[:4], *row[5:7])
            for row, flag, reason in changes
            if not row[9] and (row[5] != UNCHECKED or flag > UNCHECKED or reason != row[6])
        ]
        new = [
            dict(zip(_REFLAG_NAMES, (*row[:4], flag, reason), strict=True))
            for row, flag, reason in changes
        ]
        with self._db.transaction():
            self._db.add_rows(first_flags, firsts)
            self._db.change_each(_REFLAG, new)

    def pass_unchecked(self, channel_id: int, start_s: int, end_s: int, dated: bool) -> None:
        """As `reflag` would, for every value in the range that has neither flag nor reason."""
        self._db.change(_PASS_ALL, channel=channel_id, start=start_s, end=end_s, is_dated=dated)

    def forget_derived(self, station_id: int, start_s: int, end_s: int, dated: bool) -> None:
        self._db.change(_FORGET, station=station_id, start=start_s, end=end_s, is_dated=dated)

    def redate(self, station_id: int, record: RecordRow, to: Sample) -> None:
        """Give a record's raw values the time and flag of `to`, and drop its derived ones."""
        own = {"old_s": record.time_s, "journal": record.journal_id, "number": record.seq}
        self._db.change(_FORGET_RECORD, station=station_id, **own)
        self._db.change(_FORGET_FIRST_FLAGS, station=station_id, **own)
        new = {"time_s": to.time_s, "dated": to.dated, "new_flag": to.flag, "new_reason": to.reason}
        self._db.change(_MOVE, station=station_id, **own, **new)

    def _merged(
        self, query: Any, station_id: int, channel: str, start_s: int, end_s: int, limit: int
    ) -> list[Sample]:
        """Asks each channel of that name apart, so that the limit cuts the work short."""
        found: list[Sample] = []
        span = {"start": start_s, "end": end_s, "limit": limit, **self._seen}
        for (channel_id,) in self._db.rows(_IDS, station=station_id, name=channel):
            found += map(Sample._make, self._db.rows(query, channel=channel_id, **span))
        return sorted(found, key=lambda sample: sample.time_s)
