"""A table's columns as the typed arguments of a method, in metric or US units."""

import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from pathlib import Path
from typing import Any, Generic

import numpy as np

from cryogauge.core.errors import InputError, RowError
from cryogauge.core.us_units import us_unit
from cryogauge.formats.tables.cells import is_missing, name_key
from cryogauge.formats.tables.table import Table, parse_table, read_table
from cryogauge.formats.text import quoted
from cryogauge.models.method import Argument, arguments_of, refuse_impossible
from cryogauge.models.tables import Cells, Columns, Row, packed

_TIME_NAMES = ("time", "date", "datetime", "timestamp")
_CLOCK = re.compile(r"\d\d?:\d\d")
_SWITCH = dict.fromkeys(("true", "yes", "y", "x", "1"), True)
_SWITCH |= dict.fromkeys(("false", "no", "n", "0"), False)


class TypedRows(Generic[Row]):
    """A table as named tuples, whose fields are annotated as `models.method` describes."""

    def __init__(self, table: Table, kind: Any) -> None:
        fields = arguments_of(kind)
        require_rows(table)
        table.warn_of_unused(all_names(fields))
        self._source, self._lines = table.source, table.lines
        # A type of their own tells these rows from equal ones in another table.
        self._kind: Any = type(kind.__name__, (kind,), {"__slots__": ()})
        self.rows: Sequence[Row] = Columns(self._kind, {f.name: _filled(table, f) for f in fields})

    @classmethod
    def read(cls, path: Path, kind: type[Row]) -> "TypedRows[Row]":
        return cls(read_table(path, _column_names(kind)), kind)

    @classmethod
    def parse(cls, text: str, source: str, kind: type[Row]) -> "TypedRows[Row]":
        return cls(parse_table(text, source, _column_names(kind)), kind)

    @contextmanager
    def naming_lines(self) -> Iterator[None]:
        """Add the file and the line to an error about one of these rows."""
        try:
            yield
        except RowError as error:
            if not isinstance(error.row, self._kind):
                raise
            lines = (n for n, row in zip(self._lines, self.rows, strict=True) if row == error.row)
            line, twin = next(lines, None), next(lines, None)
            if line is None:
                raise
            problem = str(error).removesuffix(".") + f". Line {twin} is the same" * bool(twin)
            raise InputError(f"{self._source}, line {line}: {problem}.") from None


def read_rows(path: str | Path, kind: type[Row]) -> Sequence[Row]:
    """A CSV file or a workbook as a method's table, read as `cryogauge calc` reads it."""
    table = TypedRows.read(Path(path), kind)
    with table.naming_lines():
        refuse_impossible(table.rows, kind)
    return table.rows


def _column_names(kind: Any) -> list[str]:
    return all_names(arguments_of(kind))


def _filled(table: Table, field: Argument) -> Cells:
    name = name_in(table, field)
    if name is None and not field.is_required:
        return np.broadcast_to(packed([field.default]), len(table))
    cells = cells_in(table, field, name or field.name)
    is_empty = np.isnan(cells) if field.kind is float else np.equal(cells, np.array(None))
    if field.is_required and is_empty.any():
        raise table.error(int(is_empty.argmax()), f"{name} is empty. Fill it in, or remove the row")
    if not field.is_required:
        cells[is_empty] = field.default
    return cells


def require_rows(table: Table) -> None:
    if not len(table):
        raise table.error(None, "has no rows of numbers below it. Add them")


def all_names(arguments: Sequence[Argument]) -> list[str]:
    return [name for argument in arguments for name in _names(argument)]


def name_in(table: Table, argument: Argument) -> str | None:
    found = [name for name in _names(argument) if name in table]
    if len(found) > 1 and argument.kind is float:
        raise table.error(None, f"has both {found[0]} and {found[1]}. Keep one")
    return next(iter(found), None)


def cells_in(table: Table, argument: Argument, name: str) -> Cells:
    """Numbers in metric units. An empty cell is NaN among numbers, and otherwise None."""
    if argument.kind is float:
        us = us_unit(argument.name) if name != argument.name else None
        numbers = table.numbers(name)
        return (numbers - us.zero) * us.size if us else numbers
    read = _moments if argument.kind in (date, datetime) else _words
    return np.fromiter(read(table, argument, name), object, len(table))


def _words(table: Table, argument: Argument, name: str) -> list[Any]:
    if argument.kind is str:
        return [sys.intern(cell) or None for cell in table.cells(name)]
    words = {name_key(choice): choice for choice in argument.choices} or _SWITCH
    cells = table.texts(name)
    meanings = {cell: words.get(name_key(cell)) for cell in dict.fromkeys(cells)}
    for cell, meaning in meanings.items():
        if meaning is None and not is_missing(cell):
            allowed = ", ".join(argument.choices or ("yes", "no"))
            raise table.error(cells.index(cell), f"{name} cannot be {quoted(cell)}. Use {allowed}")
    return [meanings[cell] for cell in cells]


def _names(argument: Argument) -> list[str]:
    if argument.kind in (date, datetime):
        return list(dict.fromkeys((argument.name, *_TIME_NAMES)))
    us = us_unit(argument.name)
    return [argument.name, us.name] if us else [argument.name]


def _moments(table: Table, argument: Argument, name: str) -> list[Any]:
    if argument.kind is date:
        return table.dates(name)
    is_split = name == "time" and "date" in table and _CLOCK.match(next(table.cells(name)))
    times = table.times("date", clock=name) if is_split else table.times(name)
    for place, time in enumerate(times):
        if (time.tzinfo is None) != (times[0].tzinfo is None):
            raise table.error(place, "only some times have an offset. Give it to all, or to none")
    return times
