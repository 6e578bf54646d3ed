"""Imported files and their values. A range of time includes its start and leaves out its end."""

from collections.abc import Sequence
from itertools import groupby
from operator import attrgetter
from typing import Any, NamedTuple

from sqlalchemy import bindparam, case, exists, func, select

from cryogauge.archive.database import Database
from cryogauge.archive.schema import channels, imports, problems, repeats, samples, stations
from cryogauge.archive.series import DAILY_SEQ, WITH_FIRSTS, first_flags
from cryogauge.archive.stations import StationRow
from cryogauge.core.flags import PASS, Sample
from cryogauge.core.times import EARLIEST_S, LATEST_S

STORING = "storing"
STORED = "stored"
UNDOING = "undoing"
UNDONE = "undone"

# The layout of an import that holds weather ahead, and no values.
FORECAST = "forecast"
# What a failure to check them is called among a station's problems.
PART = "imports"


class ImportRow(NamedTuple):
    id: int
    station_id: int
    state: str
    file: str
    layout: str  # What files that can share a mapping have in common.
    first_s: int
    last_s: int
    body: str
    who: str
    made_s: int
    undone_s: int | None
    undone_by: str | None


class Held(NamedTuple):
    """A stored value, with the reason that it arrived with."""

    time_s: int
    value: float | None
    reason: str | None
    channel_id: int
    journal_id: int


_IN_TIME = samples.c["time_s", "channel_id", "journal_id", "seq"]
_FIRST_REASON = case((first_flags.c.flag.is_(None), samples.c.reason), else_=first_flags.c.reason)
_OF_STATION = channels.c.station_id == bindparam("station")
_NAMED = select(channels.c.id).where(_OF_STATION, channels.c.name == bindparam("name"))
_OF_NAME = (samples.c.channel_id.in_(_NAMED), samples.c.dated)


def _in_range(table: Any) -> Any:
    return (table.c.time_s >= bindparam("start")) & (table.c.time_s < bindparam("end"))


def _in_stretch(table: Any) -> Any:
    return (table.c.channel_id == bindparam("channel")) & _in_range(table)


_HELD = (
    select(*samples.c["time_s", "value"], _FIRST_REASON, *samples.c["channel_id", "journal_id"])
    .select_from(WITH_FIRSTS)
    .where(*_OF_NAME)
)
_HELD_WITHIN = _HELD.where(_in_range(samples)).limit(bindparam("limit"))
_HELD_AT = _HELD.where(samples.c.time_s.in_(bindparam("times", expanding=True)))
_IMPORTED = (*_OF_NAME, _in_range(samples), samples.c.journal_id < 0)
_VALUES = select(*samples.c["time_s", "value", "flag", "reason"]).where(*_IMPORTED)
_TIMED_BY_FILE = (
    _VALUES.add_columns(samples.c.journal_id)
    .where(samples.c.seq != DAILY_SEQ)
    .order_by(samples.c.journal_id.desc(), samples.c.time_s)
)
_OWN = imports.c.station_id == bindparam("station")
_FAILED = select(problems.c.station_id).where(problems.c.part == PART)
_WAITING = (
    select(stations)
    .where(stations.c.history_from_s.is_not(None) | stations.c.id.in_(_FAILED))
    .order_by(stations.c.id)
)
_LAST_OF_LAYOUTS = (
    select(func.max(imports.c.id)).where(_OWN, imports.c.state == STORED).group_by(imports.c.layout)
)


def _heir(table: Any) -> Any:
    same = (repeats.c.channel_id == table.c.channel_id, repeats.c.time_s == table.c.time_s)
    return select(-func.min(repeats.c.import_id)).where(*same).scalar_subquery()


class Imports:
    def __init__(self, database: Database) -> None:
        self._db = database

    def add(self, station_id: int, **fields: Any) -> int:
        return self._db.add(imports, station_id=station_id, **fields)

    def update(self, import_id: int, **fields: Any) -> None:
        self._db.change(imports.update().where(imports.c.id == import_id), **fields)

    def forget(self, import_id: int) -> None:
        self._db.change(imports.delete().where(imports.c.id == import_id))

    def find(self, station_id: int, import_id: int) -> ImportRow | None:
        return next(iter(self._rows(_OWN, imports.c.id == import_id, station=station_id)), None)

    def page(
        self, station_id: int, before_id: int | None = None, limit: int | None = None
    ) -> list[ImportRow]:
        """Newest first, with those that were undone."""
        older = () if before_id is None else (imports.c.id < before_id,)
        return self._rows(_OWN, imports.c.state != STORING, *older, limit=limit, station=station_id)

    def last_of_each_layout(self, station_id: int) -> list[ImportRow]:
        """Newest first."""
        return self._rows(imports.c.id.in_(_LAST_OF_LAYOUTS), station=station_id)

    def forecasts(self, station_id: int, limit: int) -> list[ImportRow]:
        """Those that begin last come first."""
        query = select(imports).where(_OWN, imports.c.layout == FORECAST, imports.c.state == STORED)
        query = query.order_by(imports.c.first_s.desc(), imports.c.id.desc()).limit(limit)
        return [ImportRow(*row) for row in self._db.rows(query, station=station_id)]

    def unfinished(self) -> list[ImportRow]:
        """Of every station, newest first."""
        return self._rows(imports.c.state.in_((STORING, UNDOING)))

    def stations_waiting(self) -> list[StationRow]:
        """Those whose imports have yet to be checked, or failed to be."""
        return [StationRow(*row) for row in self._db.rows(_WAITING)]

    def files(self, station_id: int) -> dict[int, str]:
        """The name of each file, by the journal id that its values have."""
        query = select(-imports.c.id, imports.c.file).where(_OWN).order_by(imports.c.id)
        return dict(self._db.rows(query, station=station_id))

    def samples(
        self,
        station_id: int,
        channel: str,
        start_s: int = EARLIEST_S,
        end_s: int = LATEST_S,
        *,
        daily: bool | None = None,
    ) -> list[Sample]:
        """In order of time."""
        query = _VALUES
        if daily is not None:
            query = query.where(samples.c.seq == DAILY_SEQ * daily)
        span = {"station": station_id, "name": channel, "start": start_s, "end": end_s}
        return [Sample(*row) for row in self._db.rows(query.order_by(*_IN_TIME), **span)]

    def timed_by_file(
        self, station_id: int, channel: str, start_s: int, end_s: int
    ) -> list[list[Sample]]:
        """The values that are not a whole day's, from each import in the order they were made."""
        span = {"station": station_id, "name": channel, "start": start_s, "end": end_s}
        files = groupby(self._db.rows(_TIMED_BY_FILE, **span), lambda row: row[-1])
        return [[Sample(*row[:-1]) for row in rows] for _, rows in files]

    def held(self, station_id: int, channel: str, times_s: Sequence[int]) -> list[Held]:
        """What a channel has at those times, which are in order, from any source."""
        own, limit = {"station": station_id, "name": channel}, 2 * len(times_s)
        # Reading the range is quicker, unless it is much denser than the times.
        rows = self._db.rows(
            _HELD_WITHIN, **own, start=times_s[0], end=times_s[-1] + 1, limit=limit
        )
        if len(rows) == limit:
            rows = self._db.rows(_HELD_AT, **own, times=list(times_s))
        wanted_s = set(times_s)
        found = (Held._make(row) for row in rows if row[0] in wanted_s)
        return sorted(found, key=attrgetter("channel_id", "time_s", "journal_id"))

    def add_values(
        self,
        import_id: int,
        channel_id: int,
        daily: bool,
        flag: int,
        reason: str | None,
        times_s: Sequence[int],
        values: Sequence[float | None],
    ) -> None:
        key = {"channel_id": channel_id, "journal_id": -import_id, "seq": DAILY_SEQ * daily}
        shared = key | {"flag": flag, "reason": reason}
        self._db.add_columns(samples, shared | {"dated": 1}, {"time_s": times_s, "value": values})
        if flag == PASS:  # Or it would be taken for the work of our own checks.
            self._db.add_columns(first_flags, shared, {"time_s": times_s})

    def add_repeats(self, rows: list[tuple[int, int, int]]) -> None:
        """Each is a channel's id, a time, and the import that found the value there."""
        self._db.add_rows(repeats, rows)

    def remove_values(self, import_id: int, channel_id: int, start_s: int, end_s: int) -> None:
        """Those that another import repeated pass to it."""
        span = {"channel": channel_id, "start": start_s, "end": end_s}
        taken_up = exists().where(
            samples.c.channel_id == repeats.c.channel_id,
            samples.c.time_s == repeats.c.time_s,
            samples.c.journal_id == -repeats.c.import_id,
        )
        claims = repeats.delete().where(_in_stretch(repeats))
        with self._db.transaction():
            self._db.change(claims.where(repeats.c.import_id == import_id), **span)
            for table in (samples, first_flags):
                own = (_in_stretch(table), table.c.journal_id == -import_id)
                passing = table.update().where(*own, _heir(table).is_not(None))
                self._db.change(passing.values(journal_id=_heir(table)), **span)
                self._db.change(table.delete().where(*own), **span)
            self._db.change(claims.where(taken_up), **span)

    def drop_empty_channels(self, station_id: int) -> None:
        used = exists().where(samples.c.channel_id == channels.c.id)
        self._db.change(channels.delete().where(_OF_STATION, ~used), station=station_id)

    def _rows(self, *where: Any, limit: int | None = None, **values: Any) -> list[ImportRow]:
        query = select(imports).where(*where).order_by(imports.c.id.desc()).limit(limit)
        return [ImportRow(*row) for row in self._db.rows(query, **values)]
