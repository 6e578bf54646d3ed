"""Tables for methods, kept as columns: a million named tuples would take ten times the room."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import timedelta
from itertools import chain
from typing import Any, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from cryogauge.core.errors import RowError

Row = TypeVar("Row")
Array = NDArray[np.float64]
# Numbers with NaN for None, or else any objects.
Cells = NDArray[Any]

_ROWS_AT_ONCE = 4096


class Columns(Sequence[Row]):
    """Makes each row when it is asked for. `cells` are in the order of the row's fields."""

    def __init__(self, kind: Callable[..., Row], cells: Mapping[str, Cells]) -> None:
        self._kind, self.cells = kind, cells

    def __len__(self) -> int:
        return len(next(iter(self.cells.values())))

    def __iter__(self) -> Iterator[Row]:
        return map(self._kind, *map(unpacked, self.cells.values()))

    @overload
    def __getitem__(self, place: int) -> Row: ...

    @overload
    def __getitem__(self, place: slice | Cells) -> "Columns[Row]": ...

    def __getitem__(self, place: int | slice | Cells) -> "Row | Columns[Row]":
        if isinstance(place, slice | np.ndarray):
            return Columns(self._kind, {name: one[place] for name, one in self.cells.items()})
        values = (one.item(place) for one in self.cells.values())
        return self._kind(*(value if value == value else None for value in values))


def packed(values: Sequence[Any]) -> Cells:
    if set(map(type, values)) <= {float, type(None)}:
        return np.array(values, float)
    return np.fromiter(values, object, len(values))


def unpacked(cells: Cells) -> Iterator[Any]:
    def listed(start: int) -> Any:
        part = cells[start : start + _ROWS_AT_ONCE]
        return (part if (filled := part == part).all() else np.where(filled, part, None)).tolist()  # type: ignore[call-overload]

    return chain.from_iterable(map(listed, range(0, len(cells), _ROWS_AT_ONCE)))


def cells_of(rows: Sequence[Any], name: str) -> Cells:
    if isinstance(rows, Columns):
        return rows.cells[name]
    return packed([getattr(row, name) for row in rows])


def column(rows: Sequence[Any], name: str) -> Array:
    """A field as numbers, with NaN for None. It may be the table's own, so do not write to it."""
    return np.asarray(cells_of(rows, name), float)


def picked(rows: Sequence[Row], places: NDArray[np.intp]) -> Sequence[Row]:
    return rows[places] if isinstance(rows, Columns) else [rows[place] for place in places]


def filled(rows: Sequence[Row], name: str) -> Sequence[Row]:
    """The rows that have that number."""
    return picked(rows, np.flatnonzero(~np.isnan(column(rows, name))))


def refuse_rows(rows: Sequence[Any], is_wrong: NDArray[np.bool_], problem: str) -> None:
    """`is_wrong` may be shorter than the rows, as their differences are. Then it is of the last."""
    if is_wrong.any():
        raise RowError(rows[int(is_wrong.argmax()) + len(rows) - len(is_wrong)], problem)


def in_order(rows: Iterable[Row], name: str) -> Sequence[Row]:
    """By a field that no two may share."""
    table = rows if isinstance(rows, Columns) else list(rows)
    keys = cells_of(table, name)
    if (keys[:-1] < keys[1:]).all():
        return table
    order = keys.argsort(kind="stable")
    ordered, keys = picked(table, order), keys[order]
    same = f"another row has the same {name}. Keep one of the two."
    refuse_rows(ordered, keys[:-1] == keys[1:], same)
    return ordered


def every_day(rows: Iterable[Row]) -> Sequence[Row]:
    """In the order of their `date`, with none missing."""
    days = in_order(rows, "date")
    is_late = np.diff(cells_of(days, "date")) != np.array(timedelta(1), object)
    refuse_rows(days, is_late, "the day before it is missing. Add it.")
    return days


def even_steps(rows: Iterable[Row]) -> Sequence[Row]:
    """In the order of their `time`, which rises by the same step throughout."""
    steps = in_order(rows, "time")
    gaps = np.diff(cells_of(steps, "time"))
    for place in np.flatnonzero(gaps != gaps[:1])[:1]:
        problem = f"it is {gaps[place]} after the row before, unlike the first two rows"
        raise RowError(steps[place + 1], f"{problem}. Add the missing rows, with empty flows.")
    return steps


def groups_of(name: str, *tables: Sequence[Any]) -> tuple[list[str], list[NDArray[np.intp]]]:
    """The different texts in a field, and for each table's rows the place of their own."""
    places: dict[str, int] = {}
    found = [
        np.fromiter(
            (places.setdefault(text, len(places)) for text in cells_of(rows, name)), np.intp
        )
        for rows in tables
    ]
    return list(places), found
