"""Stations, their loggers, and the work that is waiting for each."""

from typing import Any, NamedTuple

from sqlalchemy import bindparam, func, or_, select

from cryogauge.archive.database import Database
from cryogauge.archive.schema import channels, loggers, problems, samples, stations

# Goes before a password that nobody is given, so that code which forgets to look lets nobody in.
REVOKED = "revoked:"


class StationRow(NamedTuple):
    id: int
    name: str
    file: str
    simulated: bool
    added_s: int
    clock_s: int | None  # A replayed station's own "now".
    heard_s: int | None  # When a new record last arrived.
    fresh_s: int | None  # When the newest sample was taken, as well as that is known.
    newest_s: int | None  # The time on the logger's last sample, right or wrong.
    in_backlog: bool
    changed: bool  # Something has happened since the alert rules were last judged.
    derive_from_s: int | None
    undated_from_s: int | None
    undated_until_s: int | None
    judge_from_s: int | None
    judged_s: int | None
    edition: int  # Counts changes of the file and of the field readings.
    live_from_s: int | None  # The earliest of what is still to be judged that came over a link.
    history_from_s: int | None  # Imports wait to be checked from here on, behind the logger's news.


class Waiting(NamedTuple):
    """Enough of a StationRow to tell how urgent its work is."""

    id: int
    fresh_s: int | None
    newest_s: int | None
    in_backlog: bool
    derive_from_s: int | None
    judged_s: int | None
    edition: int


class Logger(NamedTuple):
    """`name` is also the MQTT user name."""

    id: int
    station_id: int
    name: str
    password: str

    @property
    def is_revoked(self) -> bool:
        return self.password.startswith(REVOKED)


def earliest(*times_s: int | None) -> int | None:
    return min((time_s for time_s in times_s if time_s is not None), default=None)


def latest(*times_s: int | None) -> int | None:
    return max((time_s for time_s in times_s if time_s is not None), default=None)


_BY_ID = select(stations).where(stations.c.id == bindparam("station"))
_BY_NAME = select(stations).where(stations.c.name == bindparam("name"))
_UPDATE = stations.update().where(stations.c.id == bindparam("station"))
_LOGGER = select(loggers).where(loggers.c.name == bindparam("name"))
_LOGGERS = (
    select(loggers).where(loggers.c.station_id == bindparam("station")).order_by(loggers.c.id)
)
_PASSWORDS = (
    select(loggers.c.name, loggers.c.password)
    .join_from(loggers, stations)
    .where(stations.c.clock_s.is_(None))
    .order_by(loggers.c.id)
)
_ALL = select(stations).order_by(stations.c.id)
_LIVE = _ALL.where(stations.c.clock_s.is_(None))
_WAITING = _LIVE.where(or_(stations.c.changed, stations.c.derive_from_s.is_not(None)))
_LIVE_IDS = _LIVE.with_only_columns(stations.c.id)
_WAITING_IN_BRIEF = _WAITING.with_only_columns(*stations.c[Waiting._fields])
_MENTIONING = _ALL.where(stations.c.file.like(bindparam("pattern")))
_PROBLEMS = (
    select(problems.c.part, problems.c.message)
    .where(problems.c.station_id == bindparam("station"))
    .order_by(problems.c.part)
)


class Stations:
    def __init__(self, database: Database) -> None:
        self._db = database

    def add(
        self, name: str, file: str, now_s: int, simulated: bool = False, clock_s: int | None = None
    ) -> int:
        return self._db.add(
            stations,
            name=name,
            file=file,
            simulated=simulated,
            added_s=now_s,
            clock_s=clock_s,
            in_backlog=False,
            changed=True,
            edition=0,
        )

    def get(self, station_id: int) -> StationRow:
        return StationRow(*self._db.rows(_BY_ID, station=station_id)[0])

    def find(self, name: str) -> StationRow | None:
        return next((StationRow(*row) for row in self._db.rows(_BY_NAME, name=name)), None)

    def page(self, after: str = "", limit: int | None = None) -> list[StationRow]:
        query = select(stations).where(stations.c.name > after).order_by(stations.c.name)
        return [StationRow(*row) for row in self._db.rows(query.limit(limit))]

    def live(self, only_waiting: bool = False) -> list[StationRow]:
        """Those that run by the wall clock."""
        return [StationRow(*row) for row in self._db.rows(_WAITING if only_waiting else _LIVE)]

    def live_ids(self) -> list[int]:
        return [station_id for (station_id,) in self._db.rows(_LIVE_IDS)]

    def waiting(self) -> list[Waiting]:
        """The live ones that have something to derive or to judge."""
        return list(map(Waiting._make, self._db.rows(_WAITING_IN_BRIEF)))

    def mentioning(self, name: str) -> list[StationRow]:
        """Those whose file may name that station: a quick first cut, which can hold others."""
        return [StationRow(*row) for row in self._db.rows(_MENTIONING, pattern=f"%stream%{name}%")]

    def update(self, station_id: int, **fields: Any) -> None:
        self._db.check_locked(station_id)
        self._db.change(_UPDATE, station=station_id, **fields)

    def delete(self, station_id: int) -> None:
        """The station and everything that belongs to it."""
        own = select(channels.c.id).where(channels.c.station_id == station_id)
        with self._db.transaction():
            self._db.change(samples.delete().where(samples.c.channel_id.in_(own)))
            self._db.change(stations.delete().where(stations.c.id == station_id))

    def name_like(self, name: str) -> str | None:
        """The name of a station that differs from `name` by no more than its capitals."""
        query = select(stations.c.name).where(func.lower(stations.c.name) == name.lower())
        return self._db.value(query)  # type: ignore[no-any-return]

    def add_logger(self, station_id: int, name: str, password: str) -> None:
        self._db.add(loggers, station_id=station_id, name=name, password=password)

    def logger(self, name: str) -> Logger | None:
        return next((Logger(*row) for row in self._db.rows(_LOGGER, name=name)), None)

    def loggers(self, station_id: int) -> list[Logger]:
        return [Logger(*row) for row in self._db.rows(_LOGGERS, station=station_id)]

    def set_password(self, logger_id: int, password: str) -> None:
        self._db.change(loggers.update().where(loggers.c.id == logger_id), password=password)

    def passwords(self) -> dict[str, str]:
        """Of the loggers that may report to the live host, by name."""
        rows = self._db.rows(_PASSWORDS)
        return {name: password for name, password in rows if not password.startswith(REVOKED)}

    def problems(self, station_id: int) -> dict[str, str]:
        """What the host last failed to do for this station, by the part that failed."""
        return dict(self._db.rows(_PROBLEMS, station=station_id))

    def set_problem(self, station_id: int, part: str, message: str | None) -> None:
        with self._db.transaction([station_id]):
            self._db.change(
                problems.delete().where(
                    problems.c.station_id == station_id, problems.c.part == part
                )
            )
            if message is not None:
                self._db.add_rows(problems, [(station_id, part, message)])
