"""The one reader of tables: columns by name, with the file and line in every message."""

import re
from array import array
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from functools import cached_property
from io import BytesIO
from itertools import chain, islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from cryogauge.core.errors import InputError, RowError
from cryogauge.formats.tables.cells import is_missing, name_key, unit_suffix
from cryogauge.formats.tables.dates import Stamp, iso_times, parse_stamps
from cryogauge.formats.tables.header import named
from cryogauge.formats.tables.numbers import parse_numbers, plain_numbers
from cryogauge.formats.tables.rows import Rows
from cryogauge.formats.tables.workbook import is_workbook, sheet_text
from cryogauge.formats.text import (
    MAX_BYTES,
    check_size,
    closest,
    decode,
    listed,
    quoted,
    read_bytes,
    read_head,
    streamed,
    warn,
)

MAX_ROWS = 1_000_000
MAX_CELLS = 20_000_000
MAX_TABLE_BYTES = 160_000_000

# No text that was read holds this, so it can part the cells of a column.
_BETWEEN = "\x00"
# Without these, a point can only be a decimal mark.
_SIGN_OF_GROUPS = re.compile(r",|\.\d{3}\.")
_MOST_NEIGHBOURS = 100_000


def read_table(path: Path, expect: Sequence[str]) -> "Table":
    """A table that has at least one of the `expect`ed columns, by which its header is found."""
    source = str(path)
    if not path.is_file() or is_workbook(read_head(path, source)[0]):
        return parse_table(table_text(path), source, expect)
    check_size(path.stat().st_size, MAX_TABLE_BYTES, source)
    return Table(Rows(streamed(path, source), source, named(expect)))


def table_text(path: Path, max_bytes: int = MAX_BYTES) -> str:
    """As `read_text`, but a workbook gives its table as CSV."""
    data, source = read_bytes(path, max_bytes), str(path)
    if not is_workbook(data):
        return decode(data, source)
    return "".join(sheet_text(BytesIO(data), source, max_unpacked_bytes=4 * max_bytes)())


def parse_table(text: str, source: str, expect: Sequence[str]) -> "Table":
    if _BETWEEN in text:
        raise InputError(f"{source}: holds binary data, not text. Save it as UTF-8.")
    return Table(Rows(lambda: [text], source, named(expect)))


class Table:
    """Rows in the file's order. Names match whatever their letter case, spaces and brackets."""

    def __init__(self, rows: Rows) -> None:
        self.source = rows.source
        self.names = rows.names
        self._units = rows.units
        self._header_line = rows.header_line
        limit = min(MAX_ROWS, MAX_CELLS // len(rows.names))
        self.lines = array("q")
        # For each column, a text for each batch of rows. A string a cell would take too much room.
        self._pieces: list[list[str]] = [[] for _ in rows.names]
        for batch in rows.batches():
            self.lines.extend(batch.lines)
            if len(self) > limit:
                raise self.error(limit, f"is past the limit of {limit} rows. Shorten the table")
            for pieces, cells in zip(self._pieces, batch.columns, strict=True):
                pieces.append(_BETWEEN.join(cells))

    def __len__(self) -> int:
        return len(self.lines)

    def __contains__(self, name: str) -> bool:
        return bool(self._places(name))

    def line(self, row: int) -> int:
        return self.lines[row]

    def error(self, row: int | None, problem: str) -> InputError:
        """An error about a row, or with None about the header."""
        line = self._header_line if row is None else self.line(row)
        return InputError(f"{self.source}, line {line}: {problem}.")

    def texts(self, name: str) -> list[str]:
        return list(self.cells(name))

    def cells(self, name: str) -> Iterator[str]:
        return self._column(self._place(name))

    def numbers(self, name: str) -> NDArray[np.float64]:
        """NaN where missing. A unit beside the numbers or below the name must be the name's."""
        unit = unit_suffix(name.rpartition("_")[2])
        stated = self._units[self._place(name)]
        if unit and unit_suffix(stated) not in (None, unit):
            raise self.error(None, f"{name} has the unit {quoted(stated)} below it. Convert it")
        cells = self.texts(name)
        if not self._may_have_groups and (values := plain_numbers(cells, ".")) is not None:
            return values
        with self._naming(name):
            rows = zip(*map(self._column, range(len(self.names))), strict=True)
            return parse_numbers(cells, unit, islice(chain.from_iterable(rows), _MOST_NEIGHBOURS))

    def stamps(self, name: str, *, clock: str | None = None, daily: bool = False) -> list[Stamp]:
        """The date and time of every row, where `clock` names a separate column of times."""
        stamps = self._stamps(name, list(self._with_clock(name, clock)), daily)
        if None in stamps:
            raise self.error(stamps.index(None), f"{name} is empty. Fill it in, or remove the row")
        return [stamp for stamp in stamps if stamp]

    def times(self, name: str, *, clock: str | None = None) -> list[datetime]:
        """With a zone where the cell states one."""
        return iso_times(self._with_clock(name, clock)) or [
            stamp.time for stamp in self.stamps(name, clock=clock)
        ]

    def dates(self, name: str) -> list[date]:
        if times := iso_times(self.cells(name)):
            return [time.date() for time in times]
        return [stamp.day for stamp in self.stamps(name)]

    def optional_dates(self, name: str) -> list[date | None]:
        return [stamp.day if stamp else None for stamp in self._stamps(name, self.texts(name))]

    def warn_of_unused(self, used: Collection[str]) -> None:
        """Reports other columns of numbers, since a misspelt name would otherwise lose data."""
        known = {place for name in used for place in self._places(name)}
        for place, name in enumerate(self.names):
            if place in known or not name:
                continue
            if any(re.match(r"-?\d", cell) for cell in self._column(place)):
                meant = closest(name, (name for name in used if name not in self))
                hint = f" If it is {meant}, name it so and use that unit." if meant else ""
                warn(
                    f"{self.source}, line {self._header_line}: "
                    f"left out the unknown column {quoted(name)}.{hint}"
                )

    def _with_clock(self, name: str, clock: str | None) -> Iterator[str]:
        if not clock:
            return self.cells(name)
        pairs = zip(self.cells(name), self.cells(clock), strict=True)
        return (" ".join(pair).strip() for pair in pairs)

    def _stamps(self, name: str, cells: list[str], daily: bool = False) -> list[Stamp | None]:
        with self._naming(name):
            stamps = parse_stamps(cells, daily=daily)
        if assumed := [stamp.day for stamp in stamps if stamp and stamp.century_assumed]:
            warn(
                f"{self.source}: {name} has two-digit years, read as {min(assumed)} to "
                f"{max(assumed)}. If that is wrong, write dates as 2024-01-31."
            )
        return stamps

    @cached_property
    def _may_have_groups(self) -> bool:
        return any(map(_SIGN_OF_GROUPS.search, chain.from_iterable(self._pieces)))

    def _column(self, place: int) -> Iterator[str]:
        return chain.from_iterable(piece.split(_BETWEEN) for piece in self._pieces[place])

    def _places(self, name: str) -> list[int]:
        key = name_key(name)
        return [
            place
            for place, (own, unit) in enumerate(zip(self.names, self._units, strict=True))
            if key in (name_key(own), name_key(own) + (unit_suffix(unit) or ""))
        ]

    def _place(self, name: str) -> int:
        places = self._places(name)
        if not places:
            found = listed([quoted(own) for own in self.names if own])
            raise self.error(
                None,
                f"has no column {name}, only {found}. "
                "Add it, or rename the column that holds it and convert to that unit",
            )
        filled = [place for place in places if not all(map(is_missing, self._column(place)))]
        if len({tuple(self._pieces[place]) for place in filled}) > 1:
            raise self.error(None, f"has {len(filled)} columns named {name}. Keep one")
        return (filled or places)[0]

    @contextmanager
    def _naming(self, name: str) -> Iterator[None]:
        try:
            yield
        except RowError as error:
            raise self.error(error.row, f"{name} {error}") from None
