"""Copies a whole archive from one database to another, of either engine, and proves the copy."""

from collections.abc import Callable, Iterator
from contextlib import closing
from hashlib import blake2b
from pathlib import Path
from typing import Any

from sqlalchemy import Boolean, Connection, Integer, MetaData, Table, cast, func, select

from cryogauge.archive.database import ArchiveError, Database
from cryogauge.archive.engines import Rows
from cryogauge.core.errors import InputError

# Told of each piece as it is copied or checked: its table, and how many rows it has.
Progress = Callable[[str, int], object]

_ROWS_A_PIECE = 5000
# A row of these may hold a whole file or forecast.
_WIDE_COLUMNS = {"body", "detail", "file", "payload", "state"}
_WIDE_ROWS_A_PIECE = 50


def _unheeded(table: str, rows: int) -> None:
    pass


def copy_to_file(source: Database, path: Path) -> dict[str, int]:
    """To a new SQLite file, in the source's own format. Gives each table's number of rows."""
    with source.snapshot() as reading:
        revision = str(source.revision(reading))
    with closing(Database(path, revision=revision)) as target:
        return copy_tables(source, target)


def copy_tables(
    source: Database, target: Database, *, replace: bool = False, progress: Progress = _unheeded
) -> dict[str, int]:
    """All of one moment or nothing, in bounded memory. Gives each table's number of rows.

    Unless it is to `replace` them, the target may hold no rows, or else exactly the source's.
    """
    with target.transaction() as writing, source.snapshot() as reading:
        target.engine.allow_long_work(writing)
        if source.revision(reading) != target.revision(writing):
            raise InputError(
                f"{source.place}: has another format than {target.place}. "
                "Open both with this release first."
            )
        tables = _tables(reading)
        if replace:
            target.engine.empty(writing, tables)
        was_empty = not any(target.rows(select(1).select_from(one).limit(1)) for one in tables)
        counts = {}
        for table in tables:
            given = _Tally()
            for rows in _pieces(source, reading, table):
                if was_empty:
                    target.engine.add_rows(writing, table.name, table.c.keys(), rows)
                given.add(rows)
                progress(table.name, len(rows))
            held = _Tally()
            for rows in _pieces(target, writing, table):
                held.add(rows)
                progress(table.name, len(rows))
            if held.digest.digest() != given.digest.digest():
                raise _differs(target, table, was_empty)
            if "id" in table.c:
                highest = writing.scalar(select(func.max(table.c.id))) or 0
                last_id = max(highest, source.engine.last_id(reading, table))
                target.engine.go_on_after(writing, table, last_id)
            counts[table.name] = given.count
        target.engine.after_filling(writing, tables)
    return counts


class _Tally:
    def __init__(self) -> None:
        self.count = 0
        self.digest = blake2b()

    def add(self, rows: Rows) -> None:
        self.count += len(rows)
        self.digest.update(repr(rows).encode())


def _tables(connection: Connection) -> list[Table]:
    """As they are, which need not be today's. Each comes after those that it refers to."""
    found = MetaData()
    found.reflect(connection)
    return [table for table in found.sorted_tables if table.name != "alembic_version"]


def _pieces(database: Database, connection: Connection, table: Table) -> Iterator[Rows]:
    """The same rows give the same pieces on either engine."""
    columns: list[Any] = [
        cast(column, Integer) if isinstance(column.type, Boolean) else column for column in table.c
    ]
    most = _ROWS_A_PIECE if _WIDE_COLUMNS.isdisjoint(table.c.keys()) else _WIDE_ROWS_A_PIECE
    return database.engine.stream(connection, select(*columns).order_by(*table.primary_key), most)


def _differs(target: Database, table: Table, was_empty: bool) -> InputError:
    if was_empty:
        return ArchiveError(
            f"{target.place}: the table {table.name} did not read back as it was written, so "
            "nothing was kept. Run `cryogauge doctor`, and check both disks."
        )
    return InputError(f"{target.place}: already holds data. {target.engine.choose_another}")
