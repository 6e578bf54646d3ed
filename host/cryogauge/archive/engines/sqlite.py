"""SQLite: one file, and one writer at a time."""

import sqlite3
import time
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, cast

from sqlalchemy import URL, Connection, QueuePool, Select, Table, create_engine, event
from sqlalchemy.exc import DBAPIError

from cryogauge.archive.engines import WAIT_FOR_WRITER_S, ArchiveError, Engine, Rows, cause_of, run
from cryogauge.archive.engines.sqlite_file import SIZE_QUERY, HeldFile, copy_pages
from cryogauge.archive.turns import Turns

_ROWS_A_STATEMENT = 512
_ONE_TRY_MS = 8


class Sqlite(Engine):
    is_shared = False
    choose_another = "Choose another --home."

    def __init__(self, path: Path) -> None:
        self.place = str(path)
        self.pool = create_engine(
            URL.create("sqlite", database=str(path)),
            connect_args={
                "timeout": WAIT_FOR_WRITER_S,
                "isolation_level": None,
                "cached_statements": 512,
            },
            max_overflow=-1,
            hide_parameters=True,
        )
        self.file = HeldFile(path)
        event.listen(self.pool, "connect", _configure)
        event.listen(self.pool, "connect", lambda *_: self.file.hold())
        # SQLite makes a second writer sleep and poll; this lock hands over at once.
        self._writer = Turns()

    def connect(self) -> Connection:
        self.file.check()
        return self.pool.connect()

    def close(self) -> None:
        self.pool.dispose()
        self.file.close()

    def mend(self, rescue: bool) -> None:
        if self.file.forgive_vacuum():
            self.pool.dispose()
        if self.file.is_lost:
            with self._writer:
                self.file.mend(self._close_if_idle, rescue)

    def _close_if_idle(self) -> bool:
        if is_idle := not cast(QueuePool, self.pool.pool).checkedout():
            self.pool.dispose()
        return is_idle

    def copy_to(self, path: Path) -> None:
        """On a connection of its own, so also while this thread keeps writers out."""
        try:
            with self.connect() as connection:
                copy_pages(cast(sqlite3.Connection, connection.connection.driver_connection), path)
        except (DBAPIError, sqlite3.Error) as error:
            raise OSError(None, str(cause_of(error))) from error

    def check_integrity(self, connection: Connection) -> None:
        (verdict,) = run(connection, "PRAGMA quick_check(1)").fetchone()
        if verdict != "ok":
            raise sqlite3.DatabaseError(verdict.splitlines()[-1])

    def turn(self) -> Turns:
        return self._writer

    def begin_writing(self, connection: Connection, alone: bool) -> None:
        """Left alone, SQLite would soon look only every 0.1 s, and miss a busy host's pauses."""
        deadline = time.monotonic() + WAIT_FOR_WRITER_S
        run(connection, f"PRAGMA busy_timeout = {_ONE_TRY_MS}")
        try:
            while not _has_begun(connection, is_last_try=time.monotonic() > deadline):
                pass
        finally:
            run(connection, f"PRAGMA busy_timeout = {1000 * WAIT_FOR_WRITER_S}")

    def begin_snapshot(self, connection: Connection) -> None:
        connection.exec_driver_sql("BEGIN")

    def commit(self, connection: Connection) -> None:
        connection.commit()
        self.file.check()  # Before anything is confirmed.

    def after_failure(self, connection: Connection) -> None:
        """A connection to a file stays good."""

    def allow_long_work(self, connection: Connection) -> None:
        """There is no limit."""

    def add_rows(
        self, connection: Connection, table: str, names: Sequence[str], rows: Rows
    ) -> None:
        sql = f"INSERT INTO {table} ({', '.join(names)}) VALUES ({', '.join('?' * len(names))})"
        connection.connection.cursor().executemany(sql, rows)

    def add_columns(
        self,
        connection: Connection,
        table: str,
        shared: Mapping[str, Any],
        columns: Mapping[str, Sequence[Any]],
    ) -> None:
        """Many rows to a statement is about twice as fast."""
        width, left = len(columns), len(next(iter(columns.values())))
        flat: list[Any] = [None] * (width * left)
        for place, column in enumerate(columns.values()):
            flat[place::width] = column
        start, names = 0, (*shared, *columns)
        while left:
            # Few sizes, so that the driver has each statement prepared already.
            count = min(1 << left.bit_length() - 1, _ROWS_A_STATEMENT)
            sql = _insert_many(table, names, width, count)
            end = start + count * width
            run(connection, sql, [*shared.values(), *flat[start:end]])
            start, left = end, left - count

    def stream(self, connection: Connection, query: Select[Any], most: int) -> Iterator[Rows]:
        cursor = run(connection, str(query.compile(connection)))
        while rows := cursor.fetchmany(most):
            yield rows

    def empty(self, connection: Connection, tables: Sequence[Table]) -> None:
        for table in reversed(tables):
            connection.execute(table.delete())

    def last_id(self, connection: Connection, table: Table) -> int:
        sql = "SELECT coalesce(max(seq), 0) FROM sqlite_sequence WHERE name = ?"
        return int(run(connection, sql, [table.name]).fetchone()[0])

    def go_on_after(self, connection: Connection, table: Table, last_id: int) -> None:
        run(connection, "DELETE FROM sqlite_sequence WHERE name = ?", [table.name])
        run(connection, "INSERT INTO sqlite_sequence VALUES (?, ?)", [table.name, last_id])

    def after_filling(self, connection: Connection, tables: Sequence[Table]) -> None:
        """Its plans do not depend on the tables' sizes."""

    def explain(self, error: Exception) -> ArchiveError | None:
        cause = cause_of(error)
        if type(cause) not in (sqlite3.OperationalError, sqlite3.DatabaseError):
            return None
        return ArchiveError(
            f"{self.place}: the archive cannot be used ({cause}). Check the free space "
            "and the file's permissions; if the file is damaged, restore a backup.",
            is_damage=type(cause) is sqlite3.DatabaseError,
        )

    def size_bytes(self, connection: Connection) -> int:
        return int(run(connection, SIZE_QUERY).fetchone()[0])

    def cautions(self, connection: Connection) -> list[str]:
        return []


def hold_file_alone(engine: Engine) -> None:
    """Until it is closed, nobody else can open the file. It must have only one connection."""
    with engine.pool.connect() as connection:
        cast(Sqlite, engine).file.close()
        try:
            run(connection, "PRAGMA busy_timeout = 1000")
            run(connection, "PRAGMA locking_mode = EXCLUSIVE")
            run(connection, "BEGIN EXCLUSIVE")
            run(connection, "COMMIT")
        except sqlite3.OperationalError as error:
            raise ArchiveError(
                f"{engine.place}: another program has it open ({error}). "
                "Let that end, or stop it, and try again."
            ) from None


def _has_begun(connection: Connection, is_last_try: bool) -> bool:
    try:
        connection.exec_driver_sql("BEGIN IMMEDIATE")
    except DBAPIError as error:
        if is_last_try or getattr(error.orig, "sqlite_errorcode", 0) & 0xFF != sqlite3.SQLITE_BUSY:
            raise
        return False
    return True


@cache
def _insert_many(table: str, names: tuple[str, ...], width: int, count: int) -> str:
    chosen = ["?"] * (len(names) - width) + [f"column{place + 1}" for place in range(width)]
    rows = ", ".join([f"({', '.join('?' * width)})"] * count)
    into = f"INSERT INTO {table} ({', '.join(names)})"
    return f"{into} SELECT {', '.join(chosen)} FROM (VALUES {rows}) AS given"


def _configure(connection: sqlite3.Connection, _: object) -> None:
    # With less than full sync, a power cut could take back a record that was already confirmed.
    for pragma in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
        connection.execute(f"PRAGMA {pragma}")
    # What a savepoint or a long statement would need in order to be undone is no use after a crash.
    connection.execute("PRAGMA temp_store = MEMORY")
