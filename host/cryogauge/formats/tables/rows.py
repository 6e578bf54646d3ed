"""Streams the rows of a table in a text, without its titles, comments and footer."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from cryogauge.core.errors import InputError
from cryogauge.formats.tables.cells import is_missing
from cryogauge.formats.tables.grid import Cells, Grid
from cryogauge.formats.tables.header import (
    COMMENT,
    MAX_COLUMNS,
    Finder,
    cell_reader,
    has_number,
    is_units,
)
from cryogauge.formats.tables.lines import Page, lines_of, pages
from cryogauge.formats.text import Text, mended, quoted, warner

MAX_TITLE_LINES = 200
MAX_TITLE_CHARACTERS = 1_000_000

Row = tuple[int, list[str]]

_MAX_COMMENT_LINES = 3_000
_MAX_FOOTER_LINES = 1_000
_MAX_BATCH_CELLS = 100_000
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_SUMMARY = re.compile(
    r"((grand )?totals?|sum|mean|average|avg|median|count|m(in|ax)(imum)?|std?\W*dev|sd)\W*$|.*:$",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Batch:
    """Some rows, as their line numbers and the cells of each column."""

    lines: Sequence[int]
    columns: Sequence[Sequence[str]]

    @staticmethod
    def of(rows: Sequence[Row]) -> "Batch":
        columns = zip(*(cells for _, cells in rows), strict=True)
        return Batch([line for line, _ in rows], list(columns))


class Rows:
    """Iterating gives each data row, as its line number and one cell for each of `names`.

    The table lies between the lines `first` and `last`. A logger writes only `whole_rows`, so there
    a short last row was cut off.
    """

    def __init__(
        self,
        text: Text,
        source: str,
        find: Finder,
        first: int = 1,
        last: int | None = None,
        *,
        whole_rows: bool = False,
    ) -> None:
        self.source = source
        self._text, self._last, self._whole_rows = text, last, whole_rows
        self._warn = warner()
        top = _top(pages(text(), source, first, last))
        if not any(line.strip() for line in top):
            raise InputError(f"{source}: is empty. Save or export it again.")
        header = find(top, source)
        self.separator = header.separator
        self.title = top[: header.start]
        self.header_line = self._body_line = first + header.start
        self.below: list[list[str]] = []
        self.names = list(header.names or self._read_header(top[header.start :], header.below))
        if len(self.names) > MAX_COLUMNS:
            raise self.error(self.header_line, f"has over {MAX_COLUMNS} columns. Remove some")
        self._named = max(place for place, name in enumerate(self.names, 1) if name)
        self.units = self._padded(self.below[0] if self.below else [])
        self._headings = [self.names, *self.below, *self.title_rows()[:1]]
        self.names, self.units = ([_tidy(cell) for cell in row] for row in (self.names, self.units))

    def __iter__(self) -> Iterator[Row]:
        for batch in self.batches():
            yield from zip(batch.lines, map(list, zip(*batch.columns, strict=True)), strict=True)

    def title_rows(self) -> list[list[str]]:
        """The lines above the header, as cells."""
        rows = (next(cell_reader([line], self.separator), []) for line in self.title)
        return [cells for row in rows if any(cells := [cell.strip() for cell in row])]

    def error(self, line: int, problem: str) -> InputError:
        return InputError(f"{self.source}, line {line}: {problem}.")

    def batches(self) -> Iterator[Batch]:
        """From the first row, each time. No batch is empty or large."""
        # A line that does not look like data is a footer only if no data follows it.
        held: list[Row] = []
        short: list[int] = []
        rest = pages(self._text(), self.source, self._body_line, self._last)
        for line, text in rest:
            if not text.strip(f" \n{self.separator}"):
                continue
            if not held and (batch := self._plain_batch(line, text)):
                yield batch
                continue
            rows: list[Row] = []
            for row in self._records(line, lines_of(text), rest):
                if self._is_aside(*row):
                    continue
                held.append(row)
                if _is_data(row[1]) or len(held) > _MAX_FOOTER_LINES:
                    rows += [self._fitted(*one, short, text) for one in held]
                    held = []
                if len(rows) * len(self.names) > _MAX_BATCH_CELLS:
                    yield Batch.of(rows)
                    rows = []
            if rows:
                yield Batch.of(rows)
        if held:
            text = quoted(next(filter(None, held[0][1])))
            self._warn(f"{self.source}, line {held[0][0]}: left out the footer, from {text} on.")
        if short:
            self._warn(
                f"{self.source}, line {short[0]}: has fewer cells than the header "
                f"({short[1]} such in all). The last columns were taken as empty."
            )

    def _read_header(self, lines: list[str], below: int | None) -> list[str]:
        rest = pages(self._text(), self.source, self.header_line + len(lines), self._last)
        records = self._records(self.header_line, lines, rest, blank=bool(below))
        (_, names), *after = islice(records, (1 if below is None else below) + 2)
        if below is None:
            below = int(bool(after) and is_units(after[0][1]))
        self.below = [cells for _, cells in after[:below]]
        self._body_line = after[below][0] if after[below:] else self.header_line + len(lines)
        return names

    def _plain_batch(self, line: int, text: str) -> Batch | None:
        """A page of nothing but full rows of data. None for any other."""
        width = len(self.names)
        if self.separator == " ":
            if '"' in text:
                return None
            text = "\n".join(" ".join(row.split()) for row in text.split("\n"))
        grid = None if "#" in text or "`" in text else Grid.of(text, self.separator, width)
        if not grid:
            return None
        columns = [Cells(grid, place) for place in range(width)]
        # A column of digits rules out notes, and any repeated heading that has no digit there.
        anchor = next((at for at, column in enumerate(columns) if column.begin_with_digits()), None)
        is_plain = (
            anchor is not None
            and _is_data([columns[at][-1] for at in range(anchor + 1)])
            and not any(row[0] in text for row in self._headings if has_number(row[anchor:][:1]))
        )
        return Batch(range(line, line + len(columns[0])), columns) if is_plain else None

    def _records(
        self, first: int, lines: list[str], rest: Iterator[Page], blank: bool = False
    ) -> Iterator[Row]:
        """The rows that begin in `lines`. A quoted cell may run on into the next page."""

        def run_on() -> Iterator[str]:
            yield from tuple(lines)
            for _, text in rest:
                more = lines_of(text)
                lines.extend(more)
                yield from more

        reader = cell_reader(run_on(), self.separator)
        unclosed = "has a quotation mark that is never closed. Close it or remove it"
        while reader.line_num < len(lines):
            start = reader.line_num
            try:
                cells = next(reader)
            except csv.Error:
                raise self.error(first + start, unclosed) from None
            if reader.line_num > start + 1 and self._swallows_rows(cells):
                raise self.error(first + start, unclosed)
            if any(cells := [cell.strip() for cell in cells]) or (blank and len(cells) > 1):
                yield first + start, cells

    def _is_aside(self, line: int, cells: list[str]) -> bool:
        if cells in self._headings or all(map(is_missing, cells)):
            return True
        if COMMENT.match(cells[0]) and has_number(cells[1:]):
            self._warn(f"{self.source}, line {line}: left out, since # starts a comment.")
        return bool(COMMENT.match(cells[0]))

    def _fitted(self, line: int, cells: list[str], short: list[int], page: str) -> Row:
        if not has_number(cells) and any(
            a and a == b for a, b in zip(cells, self.names, strict=False)
        ):
            raise self.error(line, "has a second header, unlike the first. Split the file there")
        if len(cells) > len(self.names) and any(cells[self._named :]):
            raise self.error(
                line,
                f"has {len(cells)} cells, but the header has {self._named}. Use decimal "
                "points, and put quotes around text that holds the separator",
            )
        if len(cells) < self._named:
            if self._whole_rows and not page.endswith("\n"):
                self._warn(f"{self.source}, line {line}: is cut short. Left out its last cell.")
                return line, self._padded(cells[:-1])
            if self.separator == " ":
                raise self.error(line, "has too few cells. Write NA for a missing value")
            short[:] = (short[0], short[1] + 1) if short else (line, 1)
        return line, self._padded(cells)

    def _padded(self, cells: list[str]) -> list[str]:
        width = len(self.names)
        return cells if len(cells) == width else (cells + [""] * width)[:width]

    def _swallows_rows(self, cells: list[str]) -> bool:
        inner = (line.split(self.separator) for cell in cells for line in cell.split("\n")[1:])
        return any(len(parts) >= max(len(cells), 2) and has_number(parts) for parts in inner)


def _top(all_pages: Iterator[Page]) -> list[str]:
    """Enough lines for a header and the first rows. Agencies write comments by the hundred."""
    top: list[str] = []
    others = size = 0
    for _, text in all_pages:
        for line in lines_of(text):
            top.append(line)
            others, size = others + (not line.startswith(("#", '"#'))), size + len(line)
            is_long = len(top) > _MAX_COMMENT_LINES or size > MAX_TITLE_CHARACTERS
            if others > MAX_TITLE_LINES or is_long:
                return top
    return top


def _tidy(name: str) -> str:
    return mended(name).translate(_FULL_WIDTH)


def _is_data(cells: list[str]) -> bool:
    return has_number(cells) and not _SUMMARY.match(next(filter(None, cells)))
