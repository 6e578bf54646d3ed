"""A table's numbers as arrays, batch by batch."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from cryogauge.core.errors import RowError
from cryogauge.formats.tables.cells import is_missing
from cryogauge.formats.tables.grid import Cells
from cryogauge.formats.tables.numbers import (
    is_ambiguous,
    is_number,
    marks_in,
    parse_number,
    plain_numbers,
)
from cryogauge.formats.tables.rows import Batch
from cryogauge.formats.text import quoted

_FIRST_ROWS = 30


class Amounts:
    """`units` has the columns of numbers by place, each with the unit that its cells may repeat.

    `mark` is the decimal mark, if it is known. An `ungrouped` format never writes 1,000.
    A RowError from here has the line in place of the row.
    """

    def __init__(
        self,
        units: Mapping[int, str | None],
        batches: Callable[[], Iterator[Batch]],
        missing: Sequence[str],
        mark: str | None,
        ungrouped: bool,
    ) -> None:
        self._units, self._batches = units, batches
        self._mark, self._ungrouped = mark, ungrouped
        self._missing_words = {text.casefold() for text in missing}
        self._missing_numbers = [
            parse_number(0, text, None, {mark or "."}) for text in missing if is_number(text)
        ]

    def of(
        self, batch: Batch, place: int, keep_words: bool
    ) -> tuple[NDArray[np.float64], dict[int, str]]:
        """The numbers, and by row any words that stand in place of one."""
        cells, marks = batch.columns[place], self._marks[place]
        mark = "," if marks == {","} else "."
        if isinstance(cells, Cells) and len(marks) < 2:
            values, rows = cells.numbers(mark)
            texts: Sequence[str] = cells.texts(rows)
        else:
            values, rows, texts = np.empty(len(cells)), np.arange(len(cells)), cells
        words: dict[int, str] = {}
        if not (texts or self._missing_numbers):
            return values, words
        others = plain_numbers(texts, mark) if len(marks) < 2 else None
        if others is None:
            known: dict[str, float] = {}
            for row, cell in zip(rows.tolist(), texts, strict=True):
                if cell in known:
                    continue
                if is_missing(cell) or cell.casefold() in self._missing_words:
                    known[cell] = np.nan
                elif keep_words and not is_number(cell, self._units[place]):
                    words[row] = cell
                else:
                    known[cell] = self._number(batch.lines[row], cell, place)
            others = np.array([known.get(cell, np.nan) for cell in texts], np.float64)
        values[rows] = others
        if self._missing_numbers:
            values[np.isin(values, self._missing_numbers)] = np.nan
        return values, words

    def _number(self, line: int, cell: str, place: int) -> float:
        unit = self._units[place]
        if not self._marks[place] and "," in cell and marks_in([cell], unit) == {","}:
            raise RowError(
                line,
                f"{quoted(cell)} has a decimal comma, but the numbers above have points. "
                "Give --decimal point or --decimal comma, for those such as 1.234",
            )
        try:
            return parse_number(line, cell, unit, self._marks[place])
        except RowError as error:
            cure = (
                "give --decimal point or comma"
                if is_ambiguous(cell, unit)
                else "name it with --missing"
            )
            raise RowError(line, f"{error}, or {cure}") from None

    @cached_property
    def _marks(self) -> dict[int, set[str]]:
        """A column's own marks, or else those of the others. Reads ahead until one shows."""
        if self._mark:
            return {place: {self._mark} for place in self._units}
        has_commas = False
        for batch in self._batches():
            # Most files show their mark within their first few numbers.
            for rows in (slice(_FIRST_ROWS), slice(None)):
                columns = {place: batch.columns[place][rows] for place in self._units}
                own = {at: marks_in(cells, self._units[at]) for at, cells in columns.items()}
                text = "".join(map("".join, columns.values()))
                has_commas = has_commas or "," in text
                if shown := set().union(*own.values()):
                    return {place: marks or shown for place, marks in own.items()}
            if "." in text and not has_commas:
                break
        return {place: {","} if has_commas and self._ungrouped else set() for place in self._units}
