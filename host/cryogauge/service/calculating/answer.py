"""What a method gave, as lines, as CSV or as JSON."""

import json
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import islice
from typing import Any, TextIO

from cryogauge.core.us_units import UsUnit, us_unit
from cryogauge.formats.output import csv_cell, write_csv

# Each is read once, as it is written.
Series = Mapping[str, Iterable[Any]]

_VALUES_AT_ONCE = 4096


@dataclass(frozen=True)
class Answer:
    """Unless it `is_table`, each column has one value. `given` are the columns of its cases."""

    results: Series
    is_table: bool
    given: Series = field(default_factory=dict)

    def in_us_units(self) -> "Answer":
        results: dict[str, Iterable[Any]] = {}
        for name, values in self.results.items():
            if us := us_unit(name):
                results[us.name] = _converted(values, us)
            else:
                results[name] = values
        return replace(self, results=results)

    def write(self, file: TextIO, as_json: bool) -> None:
        given = {f"given_{n}" if n in self.results else n: v for n, v in self.given.items()}
        columns = {name: _tidy(values) for name, values in {**given, **self.results}.items()}
        if as_json and self.is_table:
            file.writelines(_json_lists(columns))
        elif as_json:
            whole = {name: next(values) for name, values in columns.items()}
            print(json.dumps(whole, default=csv_cell), file=file)
        elif self.is_table:
            write_csv(file, list(columns), zip(*columns.values(), strict=True))
        else:
            for name, (value,) in columns.items():
                if value is not None:
                    shown = csv_cell(value) if isinstance(value, bool | date) else value
                    print(f"{name}: {shown}", file=file)


def _json_lists(columns: Mapping[str, Iterator[Any]]) -> Iterator[str]:
    """One object, a piece at a time."""
    for place, (name, values) in enumerate(columns.items()):
        yield f"{', ' if place else '{'}{json.dumps(name)}: ["
        separator = ""
        while some := list(islice(values, _VALUES_AT_ONCE)):
            yield separator + json.dumps(some, default=csv_cell)[1:-1]
            separator = ", "
        yield "]"
    yield "}\n"


def _converted(values: Iterable[Any], us: UsUnit) -> Iterator[Any]:
    return (None if value is None else us.from_metric(value) for value in values)


def _tidy(values: Iterable[Any]) -> Iterator[Any]:
    """Drops the last digits, which are only the rounding of binary fractions."""
    for value in values:
        if isinstance(value, float):
            value = float(f"{value:.12g}") if math.isfinite(value) else None
        yield value
