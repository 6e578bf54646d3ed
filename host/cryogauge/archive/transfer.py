"""Copies a whole archive from one database to another, of either engine, and proves the copy."""

from collections.abc import Callable, Iterator
from contextlib import closing
from itertools import zip_longest
from pathlib import Path
from typing import Any, NamedTuple

from sqlalchemy import Boolean, Connection, Integer, MetaData, Table, cast, func, select

from cryogauge.archive.database import ArchiveError, Database
from cryogauge.archive.engines import Engine, Rows
from cryogauge.core.errors import InputError

Progress = Callable[[int, int, str], object]  # how much is done, of how much, and the table

_ROWS_A_PIECE = 5000
# A row with one of these may hold a whole file or forecast.
_WIDE_COLUMNS = {"body", "detail", "file", "payload", "state"}
_WIDE_ROWS_A_PIECE = 50


class _Side(NamedTuple):
    engine: Engine
    connection: Connection

    def pieces(self, table: Table) -> Iterator[Rows]:
        """The same rows give equal pieces on either engine."""
        columns: list[Any] = [
            cast(one, Integer) if isinstance(one.type, Boolean) else one for one in table.c
        ]
        most = _ROWS_A_PIECE if _WIDE_COLUMNS.isdisjoint(table.c.keys()) else _WIDE_ROWS_A_PIECE
        query = select(*columns).order_by(*table.primary_key)
        return self.engine.stream(self.connection, query, most)

    def value(self, what: Any, table: Table) -> int:
        return self.connection.scalar(select(what).select_from(table).limit(1)) or 0


def copy_to_file(source: Database, path: Path) -> dict[str, int]:
    """To a new SQLite file, in the source's own format. Gives each table's number of rows."""
    with source.snapshot() as reading:
        revision = str(source.revision(reading))
    with closing(Database(path, revision=revision)) as target:
        return copy_tables(source, target)


def copy_tables(
    source: Database,
    target: Database,
    *,
    replace: bool = False,
    progress: Progress = lambda *_: None,
) -> dict[str, int]:
    """All of one moment or nothing, in bounded memory. Gives each table's number of rows.

    Unless it is to `replace` them, the target may hold no rows, or else exactly the source's.
    """
    with target.transaction() as writing, source.snapshot() as reading:
        old, new = _Side(source.engine, reading), _Side(target.engine, writing)
        target.engine.allow_long_work(writing)
        if source.revision(reading) != target.revision(writing):
            raise InputError(
                f"{source.place}: has another format than {target.place}. "
                "Open both with this release first."
            )
        tables = _tables(reading)
        if replace:
            target.engine.empty(writing, tables)
        was_empty = not any(new.value(1, table) for table in tables)
        counts = {table.name: old.value(func.count(), table) for table in tables}
        done, total = 0, sum(counts.values()) * (1 + was_empty)
        for table in tables:
            for count in _copy(old, new, table, was_empty):
                progress(done := done + count, total, table.name)
        target.engine.after_filling(writing, tables)
    return counts


def is_empty(database: Database) -> bool:
    """Whether no table has a row, whatever its format."""
    with database.snapshot() as reading:
        firsts = (select(1).select_from(one).limit(1) for one in _tables(reading))
        return not any(map(reading.scalar, firsts))


def holds_data(engine: Engine) -> InputError:
    return InputError(f"{engine.place}: already holds data. {engine.choose_another}")


def _copy(old: _Side, new: _Side, table: Table, is_empty: bool) -> Iterator[int]:
    """Gives the size of each piece as it is written, and again as it is read back."""
    for rows in old.pieces(table) if is_empty else ():
        _write(old, new, table, rows)
        yield len(rows)
    for given, held in zip_longest(old.pieces(table), new.pieces(table)):
        if given != held and is_empty:
            raise ArchiveError(
                f"{new.engine.place}: the table {table.name} did not read back as it was written, "
                "so nothing was kept. Run `cryogauge doctor`, and check both disks."
            )
        if given != held:
            raise holds_data(new.engine)
        yield len(given)
    if "id" in table.c:
        # The id of what was deleted may still be in someone's message or bookmark.
        last_id = max(
            new.value(func.max(table.c.id), table), old.engine.last_id(old.connection, table)
        )
        new.engine.go_on_after(new.connection, table, last_id)


def _write(old: _Side, new: _Side, table: Table, rows: Rows) -> None:
    try:
        new.engine.add_rows(new.connection, table.name, table.c.keys(), rows)
    except new.connection.dialect.loaded_dbapi.Error as error:
        raise new.engine.explain(error) or InputError(
            f"{old.engine.place}: the table {table.name} has a row that it should not "
            f"({str(error).splitlines()[0]}), so nothing was copied. Correct or remove that row."
        ) from None


def _tables(connection: Connection) -> list[Table]:
    """As they are, which need not be today's. Each comes after those that it refers to."""
    found = MetaData()
    found.reflect(connection)
    return [table for table in found.sorted_tables if table.name != "alembic_version"]
