"""Finds a table's header and separator among the lines at the top of a text."""

import _csv
import csv
import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from cryogauge.core.errors import InputError
from cryogauge.formats.tables.cells import name_key, plain, unit_suffix
from cryogauge.formats.tables.dates import reading_of

MAX_COLUMNS = 2_000

COMMENT = re.compile(r"#(?![A-Z/0]+[!?]$|N/A$|\d+$|##+$)|```")

_SEPARATORS = ",;\t| "
_STARTS_AS_NUMBER = re.compile(r"[-+]?[.,]?\d")
_TIME_WORD = re.compile(
    r"date|time|^(day|year|yr|month|when|jour|année|mois|pvm|päivä\w*|aika|tid|zeit|fecha|dag|дата"
    r"|vuosi|jahr|år)\b|dat(um|o)\b|tidspunkt",
    re.IGNORECASE,
)
_ROWS_BELOW = 4


class Header(NamedTuple):
    """`start` counts the lines above it, and `below` its further rows, where a format fixes them.

    Given `names`, the data begin at `start`.
    """

    start: int
    separator: str
    names: Sequence[str] | None = None
    below: int | None = None


# Given the top lines, and the file's name for messages.
Finder = Callable[[list[str], str], Header]


def named(expect: Sequence[str], below: int | None = None) -> Finder:
    """The header is the line that has the most of the `expect`ed names."""
    keys = set(map(name_key, expect))

    def find(top: list[str], source: str) -> Header:
        best, found = (0, False, 0), None
        texts = (
            name_key("".join(top[at : at + (4 if line.count('"') % 2 else 1)]))
            for at, line in enumerate(top)
        )
        starts = [at for at, text in enumerate(texts) if any(key in text for key in keys)]
        for separator in _SEPARATORS:
            # Spaces also part the words of a title, which may well name the columns.
            if separator == " " and (best[0] > 1 or best[2] > 1):
                break
            for start, row in _rows(top, separator, starts):
                cells = list(filter(None, row))
                matches = len(keys.intersection(map(name_key, cells)))
                score = (matches, not has_number(cells), len(cells))
                if matches and score > best:
                    best, found = score, Header(start, separator, below=below)
        if found is None:
            raise InputError(
                f"{source}, line 1: found no header. "
                f"Name the columns in a line above the data, from: {', '.join(expect)}."
            )
        return found

    return find


def above_dates(top: list[str], source: str) -> Header:
    """The header of a table whose names are unknown: the likeliest line above rows with dates."""
    scores: dict[Header, tuple[int, ...]] = {}
    for separator in _SEPARATORS:
        if separator == " " and any(score[0] for score in scores.values()):
            break
        rows = [(start, row) for start, row in _rows(top, separator, range(len(top))) if any(row)]
        data = [(start, row, _date_place(row)) for start, row in rows if not _is_comment(row)]
        starts = [start for start, _, _ in data]
        for start, row in rows:
            if sum(map(bool, row)) + (not row[0]) > 1 and _date_place(row) is None:
                at = bisect_right(starts, start)
                below = [(cells, place) for _, cells, place in data[at : at + _ROWS_BELOW]]
                if score := _likeness(row, below):
                    scores[Header(start, separator)] = score
    if not scores:
        raise InputError(
            f"{source}, line 1: is not a format that cryogauge reads, nor a table with dates. "
            "A table needs a line of names, and below it a column of dates such as 2024-01-31."
        )
    return max(scores, key=scores.__getitem__)


def is_time_name(name: str) -> bool:
    return bool(_TIME_WORD.search(plain(name).replace("_", " ")))


def cell_reader(lines: Iterable[str], separator: str) -> "_csv.Reader":
    if separator == " ":
        lines = (line.strip().replace("\t", " ") + "\n" for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def has_number(cells: Iterable[str]) -> bool:
    return any(_STARTS_AS_NUMBER.match(plain(cell)) for cell in cells)


def is_units(cells: Sequence[str]) -> bool:
    return not has_number(cells) and any(unit_suffix(c) or "yy" in c.lower() for c in cells)


def _rows(top: list[str], separator: str, starts: Iterable[int]) -> Iterator[tuple[int, list[str]]]:
    for start in starts:
        # A name may be wrapped over lines, inside quotes.
        try:
            row = next(cell_reader(top[start : start + 4], separator))
        except csv.Error:
            continue
        yield start, [cell.strip() for cell in row[: MAX_COLUMNS + 1]]


def _is_comment(row: list[str]) -> bool:
    return bool(COMMENT.match(row[0])) and (row[0] != "#" or len(row) == 1)


def _date_place(row: list[str]) -> int | None:
    if len(row) < 2:
        return None
    dates = (at for at, cell in enumerate(row) if len(cell) > 5 and reading_of(cell, months=True))
    return next(dates, None)


def _likeness(row: list[str], below: list[tuple[list[str], int | None]]) -> tuple[int, ...]:
    """How like a header the row is, given the next rows and where each has a date."""
    is_text, count = not has_number(row), sum(map(bool, row))
    names_time = any(is_time_name(cell) and not cell.endswith(":") for cell in row)
    dated = [(cells, place) for cells, place in below if place is not None]
    if not dated:
        # The dates may be in parts, as year, month and day.
        fits = any(len(cells) == len(row) and has_number(cells) for cells, _ in below)
        return (fits, False, is_text, False, False, count) if names_time else ()
    if _is_comment(row) and not names_time:
        return ()
    cells, place = dated[-1]
    fits = not any(cells[len(row) :])
    names_dates = place < len(row) and is_time_name(row[place])
    return fits, names_dates, is_text, True, not is_units(row), count
