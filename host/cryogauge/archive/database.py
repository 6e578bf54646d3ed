"""Connections and transactions, the same on every engine."""

import threading
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, Executable, Table, any_, bindparam, inspect, select

from cryogauge.archive import schema
from cryogauge.archive.engines import ArchiveError as ArchiveError
from cryogauge.archive.engines import Engine, run
from cryogauge.archive.engines.sqlite import Sqlite
from cryogauge.archive.prepared import Statements
from cryogauge.core.errors import InputError

# In order of id, so that two writers cannot each hold what the other waits for.
_ID = schema.stations.c.id
_LOCK = select(_ID).order_by(_ID).with_for_update(key_share=True, of=schema.stations)
_LOCK_STATIONS = _LOCK.where(any_(bindparam("ids")) == _ID)
_LOCK_LOGGERS = _LOCK.join(schema.loggers).where(schema.loggers.c.name == any_(bindparam("names")))


class _Thread(threading.local):
    connection: Connection | None = None
    # What its transaction has locked: stations' ids and loggers' names. None is everything.
    scope: set[int | str] | None = None


class Database:
    """Safe to share between threads. A thread's calls join the transaction that it has open.

    `place` is an SQLite file or the address of a PostgreSQL database. Its tables are made, or
    brought up to `revision`. Before any that exist are changed, `before_upgrade` is called with
    this database and its revision, while other writers are kept out. With no `revision`, it is
    left as it is.
    """

    def __init__(
        self,
        place: Path | str,
        *,
        create: bool = True,
        revision: str | None = schema.REVISION,
        before_upgrade: Callable[["Database", str], object] = lambda *_: None,
    ) -> None:
        self.engine = Sqlite(place) if isinstance(place, Path) else _postgres(place)
        self.place = self.engine.place
        self._statements = Statements(self.engine.pool.dialect)
        self._thread = _Thread()
        self.last_failure: ArchiveError | None = None
        try:
            self._migrate(revision, create, before_upgrade)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self.engine.close()

    @contextmanager
    def transaction(
        self, stations: Collection[int] | None = None, loggers: Collection[str] | None = None
    ) -> Iterator[Connection]:
        """All or nothing, and on disk by the time that the outermost block ends.

        It keeps out all other writers, or at least those of the `stations` and the `loggers`'.
        """
        thread, engine = self._thread, self.engine
        if joined := thread.connection:
            if thread.scope is not None:
                self._lock(thread.scope, stations, loggers)
            yield joined
            return
        alone = not engine.is_shared or (stations is None and loggers is None)
        with engine.turn(), self._connect() as connection:
            engine.begin_writing(connection, alone)
            thread.connection = connection
            try:
                if not alone:
                    thread.scope = set()
                    self._lock(thread.scope, stations, loggers)
                yield connection
                engine.commit(connection)
            finally:
                thread.connection = thread.scope = None

    @contextmanager
    def attempt(self) -> Iterator[None]:
        with self.transaction() as connection:
            scope = self._thread.scope
            locked = None if scope is None else set(scope)
            run(connection, "SAVEPOINT attempt")
            try:
                yield
                run(connection, "RELEASE attempt")
            except Exception as error:
                if unusable := self.engine.explain(error):
                    # The whole transaction may have ended, so the caller must not go on.
                    raise unusable from error
                run(connection, "ROLLBACK TO attempt")
                run(connection, "RELEASE attempt")
                self._thread.scope = locked  # Locks go back with the rest.
                raise

    @contextmanager
    def snapshot(self) -> Iterator[Connection]:
        """For long reading: all of it sees one moment, and no writer waits for it."""
        if joined := self._thread.connection:
            self.engine.allow_long_work(joined)
            yield joined
            return
        with self._connect() as connection:
            self.engine.begin_snapshot(connection)
            self.engine.allow_long_work(connection)
            yield connection

    def check_locked(self, station_id: int) -> None:
        """A write outside the transaction's own stations could undo another writer's."""
        if (scope := self._thread.scope) is not None and station_id not in scope:
            raise RuntimeError(f"station {station_id} is not among this transaction's own")

    def rows(self, query: Executable, **values: Any) -> Sequence[Any]:
        if joined := self._thread.connection:
            return self._rows(joined, query, values)
        with self._connect() as connection:
            return self._rows(connection, query, values)

    def value(self, query: Executable, **values: Any) -> Any:
        """The first column of the first row, or None."""
        rows = self.rows(query, **values)
        return rows[0][0] if rows else None

    def change(self, statement: Executable, **values: Any) -> int:
        """Gives the number of rows changed."""
        with self.transaction() as connection:
            if prepared := self._statements.prepared(statement, values):
                return int(run(connection, prepared.sql, prepared.arguments(values)).rowcount)
            return connection.execute(statement, values).rowcount

    def change_each(self, statement: Executable, rows: Sequence[dict[str, Any]]) -> None:
        """The same statement for each of `rows`, which all have the same names."""
        with self.transaction() as connection:
            if prepared := self._statements.prepared(statement, rows[0]):
                arguments = list(map(prepared.arguments, rows))
                connection.connection.cursor().executemany(prepared.sql, arguments)
            else:
                connection.execute(statement, rows)

    def add(self, table: Table, **values: Any) -> int:
        """Gives the new row's id."""
        with self.transaction() as connection:
            return int(self._rows(connection, _insert(table), values)[0][0])

    def add_rows(self, table: Table, rows: list[tuple[Any, ...]]) -> None:
        """Whole rows in the table's order, straight to the driver."""
        if rows:
            with self.transaction() as connection:
                self.engine.add_rows(connection, table.name, table.c.keys(), rows)

    def add_columns(
        self, table: Table, shared: Mapping[str, Any], columns: Mapping[str, Sequence[Any]]
    ) -> None:
        """Rows that all have the `shared` values."""
        with self.transaction() as connection:
            self.engine.add_columns(connection, table.name, shared, columns)

    def size_bytes(self) -> int:
        with self._connect() as connection:
            return self.engine.size_bytes(connection)

    def cautions(self) -> list[str]:
        with self._connect() as connection:
            return self.engine.cautions(connection)

    def check_integrity(self) -> None:
        """It reads all of an SQLite file, and keeps no writer waiting."""
        with self._connect() as connection:
            self.engine.check_integrity(connection)

    def mend(self, *, rescue: bool = True) -> None:
        """Raises while the archive's file is lost. The host is to `rescue` what that held."""
        try:
            self.engine.mend(rescue)
        except Exception as error:
            raise self.engine.explain(error) or error from None

    def is_current(self) -> bool:
        with self._connect() as connection:
            return self.revision(connection) == schema.REVISION

    def others(self) -> int:
        with self._connect() as connection:
            return self.engine.others(connection)

    def revision(self, connection: Connection) -> str | None:
        """None if it has no tables."""
        tables = inspect(connection).get_table_names()
        if "alembic_version" in tables:
            return connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()
        if tables:
            raise InputError(
                f"{self.place}: is not a cryogauge archive. {self.engine.choose_another}"
            )
        return None

    def _lock(
        self,
        scope: set[int | str],
        stations: Collection[int] | None,
        loggers: Collection[str] | None,
    ) -> None:
        if stations and not scope.issuperset(stations):
            self.rows(_LOCK_STATIONS, ids=list(stations))
            scope.update(stations)
        if loggers and not scope.issuperset(loggers):
            scope.update(loggers, (id_ for (id_,) in self.rows(_LOCK_LOGGERS, names=list(loggers))))

    def _rows(
        self, connection: Connection, query: Executable, values: dict[str, Any]
    ) -> Sequence[Any]:
        if prepared := self._statements.prepared(query, values):
            cursor = run(connection, prepared.sql, prepared.arguments(values))
            return prepared.rows(cursor.fetchall())
        return connection.execute(query, values).all()

    @contextmanager
    def _connect(self) -> Iterator[Connection]:
        try:
            with self.engine.connect() as connection:
                try:
                    yield connection
                except BaseException:
                    self.engine.after_failure(connection)
                    raise
        except Exception as error:
            unusable = self.engine.explain(error)
            if failure := unusable or (error if isinstance(error, ArchiveError) else None):
                # A copy, which holds on to no traceback.
                self.last_failure = ArchiveError(str(failure), failure.is_damage)
            if unusable:
                raise unusable from error
            raise

    def _migrate(
        self, wanted: str | None, create: bool, before_upgrade: Callable[["Database", str], object]
    ) -> None:
        with self._connect() as connection:
            found = self.revision(connection)
        if found == (wanted or schema.REVISION):
            return
        if found is None and not create:
            raise InputError(
                f"{self.place}: holds no archive. Make one with `cryogauge init`, or if one was "
                "lost, run `cryogauge restore`."
            )
        from cryogauge.archive import migrations  # Alembic is slow to import, and seldom needed.

        if found is not None and found not in migrations.revisions():
            raise InputError(
                f"{self.place}: this archive has format {found}, from a newer cryogauge; "
                f"this one reads up to {schema.REVISION}. Upgrade cryogauge."
            )
        if wanted is None:
            return
        with self.transaction() as connection:
            self.engine.allow_long_work(connection)
            found = self.revision(connection)  # Another process may have been quicker.
            if found not in (None, wanted):
                before_upgrade(self, str(found))
            migrations.upgrade(connection, wanted)


def _postgres(url: str) -> Engine:
    try:
        import psycopg  # noqa: F401
    except ImportError:
        raise InputError(
            "An archive in PostgreSQL needs the package psycopg. "
            "Install it with `pip install 'cryogauge[postgres]'`."
        ) from None
    from cryogauge.archive.engines.postgres import Postgres

    return Postgres(url)


@cache
def _insert(table: Table) -> Executable:
    return table.insert().returning(table.c.id)
