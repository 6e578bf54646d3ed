"""PostgreSQL: a server that many processes write to at once."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from itertools import repeat
from typing import Any

import psycopg
from psycopg import errors
from psycopg.pq import TransactionStatus
from sqlalchemy import Connection, Select, Table, create_engine, event, exc

from cryogauge.archive.engines import ArchiveError, Engine, Rows, cause_of, run
from cryogauge.archive.engines.postgres_lease import Lease
from cryogauge.archive.engines.postgres_server import AT_LONG_WORK, Server, Session
from cryogauge.archive.engines.postgres_values import DIALECT_URL
from cryogauge.core.errors import InputError

# Every writer takes this advisory lock: alone, or shared with those that lock their own stations.
_WRITERS = int.from_bytes(b"cryogaug")
# Each statement sees what was committed before it, and so all that the lock's last holder wrote.
_BEGIN = "BEGIN ISOLATION LEVEL READ COMMITTED"
_BEGIN_ALONE = f"{_BEGIN}; SELECT pg_advisory_xact_lock({_WRITERS})"
_BEGIN_BESIDE = f"{_BEGIN}; SELECT pg_advisory_xact_lock_shared({_WRITERS})"
_UNLIMITED = (
    "SET LOCAL statement_timeout = 0; SET LOCAL idle_in_transaction_session_timeout = 0;"
    " SET LOCAL enable_seqscan = on"
)
_OLDEST_VERSION = 14
_UNUSABLE = (
    psycopg.OperationalError,
    errors.DataCorrupted,
    errors.IdleInTransactionSessionTimeout,
    errors.IndexCorrupted,
    errors.InsufficientPrivilege,
    errors.InvalidSchemaName,
    errors.ReadOnlySqlTransaction,
    errors.UndefinedTable,
)


class Postgres(Engine):
    is_shared = True
    choose_another = "Give the address of an empty database."

    def __init__(self, url: str) -> None:
        self.server = Server(url)
        self.place = self.server.place
        self.pool = create_engine(
            DIALECT_URL,
            creator=self._connect,
            paramstyle="numeric_dollar",
            use_native_hstore=False,
            pool_size=6,
            max_overflow=14,
            pool_use_lifo=True,
            hide_parameters=True,
        )
        event.listen(self.pool, "checkout", _replace_if_cut_off)

    def turn(self) -> AbstractContextManager[object]:
        return nullcontext()  # The server's own queue is fair.

    def begin_writing(self, connection: Connection, alone: bool) -> None:
        connection.exec_driver_sql(_BEGIN_ALONE if alone else _BEGIN_BESIDE).close()

    def begin_snapshot(self, connection: Connection) -> None:
        connection.exec_driver_sql("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")

    def commit(self, connection: Connection) -> None:
        # After a failed statement, the server would answer COMMIT by quietly undoing everything.
        if _session(connection).info.transaction_status != TransactionStatus.INTRANS:
            raise ArchiveError(f"{self.place}: a step failed, so nothing was stored. Try again.")
        connection.commit()

    def after_failure(self, connection: Connection) -> None:
        if not connection.invalidated and _session(connection).is_cut_off():
            connection.invalidate()

    def allow_long_work(self, connection: Connection) -> None:
        name = self.server.client_name + AT_LONG_WORK
        run(connection, f"{_UNLIMITED}; SET LOCAL application_name = '{name}'")

    def add_rows(
        self,
        connection: Connection,
        table: str,
        names: Sequence[str],
        rows: Iterable[tuple[Any, ...]],
    ) -> None:
        quoted = ", ".join(f'"{name}"' for name in names)
        with _session(connection).cursor().copy(f"COPY {table} ({quoted}) FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)

    def add_columns(
        self,
        connection: Connection,
        table: str,
        shared: Mapping[str, Any],
        columns: Mapping[str, Sequence[Any]],
    ) -> None:
        if count := len(next(iter(columns.values()))):
            same = (repeat(value, count) for value in shared.values())
            rows = zip(*same, *columns.values(), strict=True)
            self.add_rows(connection, table, (*shared, *columns), rows)

    def stream(self, connection: Connection, query: Select[Any], most: int) -> Iterator[Rows]:
        run(connection, f"DECLARE streamed NO SCROLL CURSOR FOR {query.compile(connection)}")
        fetch = f"FETCH {most} FROM streamed"
        while rows := _session(connection).execute(fetch, prepare=False).fetchall():
            yield rows
        run(connection, "CLOSE streamed")

    def empty(self, connection: Connection, tables: Sequence[Table]) -> None:
        run(connection, f"TRUNCATE {', '.join(table.name for table in tables)}")

    def last_id(self, connection: Connection, table: Table) -> int:
        sql = "SELECT pg_sequence_last_value(pg_get_serial_sequence($1, 'id'))"
        return int(run(connection, sql, [table.name]).fetchone()[0] or 0)

    def go_on_after(self, connection: Connection, table: Table, last_id: int) -> None:
        # Unlike setval, this is undone with the transaction.
        run(connection, f"ALTER SEQUENCE {table.name}_id_seq RESTART WITH {last_id + 1}")
        if last_id:
            run(connection, f"SELECT setval('{table.name}_id_seq', {last_id})")

    def after_filling(self, connection: Connection, tables: Sequence[Table]) -> None:
        run(connection, f"ANALYZE {', '.join(table.name for table in tables)}")

    def explain(self, error: Exception) -> ArchiveError | None:
        cause = cause_of(error)
        if isinstance(cause, _UNUSABLE):
            return self.server.unusable(cause)
        if isinstance(error, exc.PendingRollbackError):
            return self.server.unusable(OSError("the connection was lost"))
        if isinstance(error, exc.TimeoutError):
            return self.server.unusable(OSError("all connections are busy"))
        return None

    def size_bytes(self, connection: Connection) -> int:
        return int(run(connection, "SELECT pg_database_size(current_database())").fetchone()[0])

    def cautions(self, connection: Connection) -> list[str]:
        risks = {
            "fsync": "a power cut can take back records that were confirmed",
            "autovacuum": "the archive grows and slows without end",
        }
        return [
            f"{self.place}: the server has {name} off, so {risk}. Turn it on in postgresql.conf."
            for name, risk in risks.items()
            if run(connection, f"SHOW {name}").fetchone()[0] == "off"
        ]

    def others(self, connection: Connection) -> int:
        sql = (
            "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database()"
            " AND application_name LIKE 'cryogauge%' AND NOT starts_with(application_name, $1)"
        )
        return int(run(connection, sql, [self.server.client_name]).fetchone()[0])

    def lease(self, name: str, lapse_s: float) -> Lease:
        return Lease(self.server, name, lapse_s)

    def _connect(self) -> Session:
        session = self.server.connect()
        version = session.info.server_version // 10_000
        encoding = session.info.parameter_status("server_encoding")
        if version < _OLDEST_VERSION:
            fault = f"is PostgreSQL {version}. Use version {_OLDEST_VERSION} or later."
        elif encoding not in ("UTF8", "SQL_ASCII"):
            fault = (
                f"has the encoding {encoding}, which cannot hold every name. "
                "Make it with `createdb --template template0 --encoding UTF8`."
            )
        else:
            return session
        session.close()
        raise InputError(f"{self.place}: {fault}")


def _session(connection: Connection) -> Session:
    return connection.connection.driver_connection  # type: ignore[return-value]


def _replace_if_cut_off(session: Session, *_: object) -> None:
    if session.is_cut_off():
        raise exc.InvalidatePoolError
