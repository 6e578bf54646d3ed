"""Columns of numbers, with either decimal mark."""

import math
import re
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from cryogauge.core.errors import RowError
from cryogauge.formats.tables.cells import is_missing, plain, unit_suffix
from cryogauge.formats.text import quoted

_SPELLINGS = {
    mark: re.compile(
        rf"[-+]?(\d+|[1-9]\d{{0,2}}([{groups} '\u2019]\d{{3}})+|(?=[{mark}]\d))"
        rf"([{mark}]\d*)?([eE][-+]?\d+)?"
    )
    for mark, groups in (".,", ",.")
}
_USUAL = re.compile(r"-?\d{1,15}(\.(\d\d?|\d{4,}))?")
_WITH_UNIT = re.compile(r"([-+]?[\d.,]+) ?([^\d.,].{0,12})")


def parse_numbers(
    cells: Sequence[str], unit: str | None = None, neighbours: Iterable[str] = ()
) -> NDArray[np.float64]:
    """NaN for what is missing. A cell may repeat the column's `unit`.

    Whether 1,234 is above a thousand is settled by the other cells, then by the `neighbours`.
    """
    values = np.full(len(cells), np.nan)
    marks: set[str] | None = None
    for row, cell in enumerate(cells):
        if _USUAL.fullmatch(cell):
            values[row] = float(cell)
        elif not is_missing(cell):
            if marks is None and is_ambiguous(cell, unit):
                marks = marks_in(cells, unit) or marks_in(neighbours)
            values[row] = parse_number(row, cell, unit, marks or set())
    return values


def parse_number(row: int, cell: str, unit: str | None, marks: set[str]) -> float:
    """`marks` are the decimal marks that other cells have shown."""
    readings = _readings(cell, unit)
    if not readings:
        raise RowError(row, _not_a_number(cell, unit))
    if len(set(readings.values())) == 1:
        return next(iter(readings.values()))
    if len(marks) == 1 or not (marks or "," in cell):
        return readings[next(iter(marks), ".")]
    raise RowError(
        row,
        f"{quoted(cell)} may have a decimal mark or a thousands separator. "
        "Write the column with decimal points and no separators",
    )


def plain_numbers(cells: Sequence[str], mark: str) -> NDArray[np.float64] | None:
    """Quickly, where every cell is empty, NaN or a bare number with that mark. Otherwise None."""
    text = "\x00".join(cells)
    if "_" in text or (mark == "," and "." in text):
        return None
    if mark == "," and cells:
        cells = text.replace(",", ".").split("\x00")
    if not all(cells):
        cells = [cell or "nan" for cell in cells]
    try:
        values = np.fromiter(map(float, cells), np.float64, len(cells))
    except ValueError:
        return None
    return None if np.isinf(values).any() else values


def is_number(cell: str, unit: str | None = None) -> bool:
    return bool(_USUAL.fullmatch(cell) or _readings(cell, unit))


def is_ambiguous(cell: str, unit: str | None = None) -> bool:
    return len(set(_readings(cell, unit).values())) > 1


def unit_beside(cell: str) -> str:
    """The `cm` of `12 cm`."""
    parts = _WITH_UNIT.fullmatch(plain(cell))
    return parts[2] if parts and unit_suffix(parts[2]) else ""


def marks_in(cells: Iterable[str], unit: str | None = None) -> set[str]:
    """The decimal marks of the cells that can be read in only one way."""
    distinct = set(cells)
    return {
        mark
        for mark, other in (".,", ",.")
        if any(
            _readings(cell, unit).keys() == {mark}
            for cell in distinct
            if mark in cell or (other in cell and cell.count(other) > 1)
        )
    }


def _readings(cell: str, unit: str | None) -> dict[str, float]:
    """The cell's value under each decimal mark that it can be read with."""
    cell = plain(cell)
    if unit and (parts := _WITH_UNIT.fullmatch(cell)) and unit_suffix(parts[2]) == unit:
        cell = parts[1]
    readings = {}
    for mark, spelling in _SPELLINGS.items():
        if spelling.fullmatch(cell):
            value = float(re.sub(rf"[^-+\deE{mark}]", "", cell).replace(",", "."))
            if math.isfinite(value):
                readings[mark] = value
    return readings


def _not_a_number(cell: str, unit: str | None) -> str:
    if unit and (parts := _WITH_UNIT.fullmatch(plain(cell))) and unit_suffix(parts[2]):
        return f"{quoted(cell)} is not in the column's unit. Convert it"
    cause = "is a spreadsheet error" if cell.startswith("#") else "is not a number"
    return f"{quoted(cell)} {cause}. Write a number, or leave the cell empty if it is unknown"
