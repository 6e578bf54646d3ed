"""A page of plain rows, kept as bytes.

Making a string and then a float of every cell is most of the cost of reading a logger's file.
Here whole pages are worked on as arrays, and strings are made only when they are asked for.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import overload

import numpy as np
from numpy.typing import NDArray

# Up to here the digits and the power of ten are exact, so their quotient is correctly rounded.
_MAX_DIGITS = 15
_MAX_LENGTH = _MAX_DIGITS + len("-.")
_POWERS = 10.0 ** np.arange(256)
_NAN = np.frombuffer(b"\0NAN", np.uint8)[:, None]
_MARGIN = "\n" * (_MAX_LENGTH + 3)

Places = NDArray[np.intp]
Parsed = tuple[NDArray[np.float64], NDArray[np.bool_]]


class Grid:
    """`starts` and `ends` are indexed by row, then by column, and leave out enclosing quotes."""

    def __init__(self, text: str, data: NDArray[np.uint8], starts: Places, ends: Places) -> None:
        self.text, self.bytes, self.starts, self.ends = text, data, starts, ends
        self._numbers: dict[str, Parsed] = {}

    @staticmethod
    def of(page: str, separator: str, width: int) -> "Grid | None":
        """None unless the page is ASCII, its rows are full, and quotes only enclose whole cells."""
        if not (page.isascii() and page.endswith("\n")):
            return None
        text = _MARGIN + page
        data = np.frombuffer(text.encode(), np.uint8)
        is_line_end = data == ord("\n")
        edges = np.flatnonzero(is_line_end | (data == ord(separator)))[len(_MARGIN) - 1 :]
        starts, ends = edges[:-1] + 1, edges[1:]
        count = np.count_nonzero(is_line_end) - len(_MARGIN)
        if len(ends) != count * width or not is_line_end[ends[width - 1 :: width]].all():
            return None
        if '"' in page:
            is_quote = data == ord('"')
            quoted = np.flatnonzero(is_quote.take(starts))
            is_closed = is_quote[ends[quoted] - 1] & (ends[quoted] - starts[quoted] > 1)
            if not is_closed.all() or np.count_nonzero(is_quote) != 2 * len(quoted):
                return None
            starts[quoted] += 1
            ends[quoted] -= 1
        return Grid(text, data, starts.reshape(-1, width), ends.reshape(-1, width))

    def numbers(self, mark: str) -> Parsed:
        """Those of the cells that are only digits, a minus and the decimal mark, and NaN elsewhere.

        With them comes whether each cell holds something else, other than nothing or `NAN`.
        """
        if mark not in self._numbers:
            values, is_other = self._parse(mark)
            shape = self.starts.shape
            self._numbers[mark] = values.reshape(shape), is_other.reshape(shape)
        return self._numbers[mark]

    def _parse(self, mark: str) -> Parsed:
        starts, ends = self.starts.ravel(), self.ends.ravel()
        spans = ends - starts
        lengths = spans.astype(np.uint8) * (spans <= _MAX_LENGTH)
        width = 4 * max(math.ceil(lengths.max() / 4), 1)
        # A row for each place, counted back from the end of the cell.
        back = np.arange(width - 1, -1, -1, dtype=np.uint8)[:, None]
        characters = _windows(self.bytes, ends - width, width).T.copy()
        characters *= back < lengths
        digits = characters - np.uint8(ord("0"))
        is_digit, is_mark = digits < 10, characters == ord(mark)
        digits *= is_digit
        values = _joined(digits, is_digit * np.uint8(9) + np.uint8(1))
        values /= _POWERS.take((is_mark * back).sum(0, np.uint8))
        is_negative = self.bytes.take(starts) == ord("-")
        count, marks = is_digit.sum(0, np.uint8), is_mark.sum(0, np.uint8)
        is_plain = (count + marks + is_negative == lengths) & (marks <= 1)
        is_plain &= (count > 0) & (count <= _MAX_DIGITS)
        values *= 1 - 2 * is_negative.view(np.int8)
        np.putmask(values, ~is_plain, np.nan)
        is_nan = (characters[-4:] == _NAN).all(0) & (lengths == 3)
        return values, ~(is_plain | is_nan | (spans == 0))


class Cells(Sequence[str]):
    """One column of a grid."""

    def __init__(self, grid: Grid, place: int) -> None:
        self._grid, self._place = grid, place
        self._starts, self._ends = grid.starts[:, place], grid.ends[:, place]

    def __len__(self) -> int:
        return len(self._starts)

    @overload
    def __getitem__(self, row: int) -> str: ...

    @overload
    def __getitem__(self, row: slice) -> list[str]: ...

    def __getitem__(self, row: int | slice) -> str | list[str]:
        if isinstance(row, slice):
            return self.texts(row)
        return self._grid.text[self._starts[row] : self._ends[row]].strip()

    def __iter__(self) -> Iterator[str]:
        return iter(self._all)

    def texts(self, rows: slice | Places) -> list[str]:
        text, starts, ends = self._grid.text, self._starts[rows].tolist(), self._ends[rows].tolist()
        return [text[start:end].strip() for start, end in zip(starts, ends, strict=True)]

    def filled(self) -> Places:
        """The rows that are neither empty nor `NAN`."""
        values, is_other = (array[:, self._place] for array in self._grid.numbers("."))
        return np.flatnonzero(is_other | ~np.isnan(values))

    def begin_with_digits(self) -> bool:
        return bool((self._grid.bytes[self._starts] - np.uint8(ord("0")) < 10).all())

    def numbers(self, mark: str) -> tuple[NDArray[np.float64], Places]:
        """The plain numbers, and the rows that hold anything else."""
        values, is_other = (array[:, self._place] for array in self._grid.numbers(mark))
        return values.astype(np.float64), np.flatnonzero(is_other)

    def characters(self) -> NDArray[np.uint8] | None:
        """A row of bytes for each cell, if all are of one length."""
        lengths = self._ends - self._starts
        if not lengths[0] or (lengths != lengths[0]).any():
            return None
        return _windows(self._grid.bytes, self._starts, int(lengths[0]))

    @cached_property
    def _all(self) -> list[str]:
        return self.texts(slice(None))


def _windows(data: NDArray[np.uint8], starts: Places, width: int) -> NDArray[np.uint8]:
    """A row of `width` bytes from each start. As single items they are copied far quicker."""
    items: NDArray[np.void] = np.ndarray(len(data) - width + 1, f"V{width}", data, strides=(1,))
    return items[starts].view(np.uint8).reshape(-1, width)


def _joined(digits: NDArray[np.uint8], factors: NDArray[np.uint8]) -> NDArray[np.float64]:
    """Horner's rule down each column. Rows are paired twice first, while small integers serve."""
    pairs = (digits[::2] * factors[1::2] + digits[1::2]).astype(np.uint16)
    scales = (factors[::2] * factors[1::2]).astype(np.uint16)
    values = np.zeros(digits.shape[1])
    for four, scale in zip(
        pairs[::2] * scales[1::2] + pairs[1::2], scales[::2] * scales[1::2], strict=True
    ):
        values *= scale
        values += four
    return values
