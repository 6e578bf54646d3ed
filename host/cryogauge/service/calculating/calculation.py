"""Runs a method once, or on each row of a file of cases."""

import dataclasses
import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from itertools import chain, islice
from operator import attrgetter
from pathlib import Path
from typing import Any

from cryogauge.core.errors import InputError, RowError
from cryogauge.core.us_units import us_unit
from cryogauge.formats.tables.cells import name_key
from cryogauge.formats.tables.table import Table, read_table
from cryogauge.formats.text import closest, quoted, warn
from cryogauge.models.method import Argument, arguments_of, result_type
from cryogauge.models.tables import Cells, packed, unpacked
from cryogauge.service.calculating.answer import Answer, Series
from cryogauge.service.calculating.cautions import said_once
from cryogauge.service.calculating.columns import (
    TypedRows,
    all_names,
    cells_in,
    name_in,
    require_rows,
)

_CASES_AT_ONCE = 4096


def calculate(
    method: Callable[..., Any], given: Mapping[str, Any], cases: Path | None = None
) -> Answer:
    """`given` has arguments by their metric or US names, and a table as the path of its file."""
    arguments = arguments_of(method)
    values = {one.name: v for one in arguments if (v := _in_metric(one, given)) is not None}
    with said_once(), ExitStack() as files:
        for one in arguments:
            if one.is_table and one.name in values:
                read = TypedRows.read(values[one.name], one.kind)
                files.enter_context(read.naming_lines())
                values[one.name] = read.rows
        if cases:
            return _each_case(method, values, cases)
        _require(arguments, values, "")
        result = method(**values)
    results = result if isinstance(result, list) else [result]
    columns = {name: map(attrgetter(name), results) for name in _result_names(method)}
    return Answer(columns, is_table=isinstance(result, list))


def _in_metric(argument: Argument, given: Mapping[str, Any]) -> Any:
    value, us = given.get(argument.name), us_unit(argument.name)
    if us is None or given.get(us.name) is None:
        return value
    if value is not None:
        raise InputError(f"Both {argument.flag} and its US twin are given. Keep one.")
    return us.to_metric(given[us.name])


def _require(arguments: Sequence[Argument], known: Mapping[str, Any], otherwise: str) -> None:
    for one in arguments:
        if one.is_required and one.name not in known:
            cure = "" if one.is_table else otherwise.format(one.name)
            raise InputError(f"{one.flag} is missing. Give it{cure}. ({one.quantity.help})")


def _result_names(method: Callable[..., Any]) -> list[str]:
    return [field.name for field in dataclasses.fields(result_type(method))]


def _each_case(method: Callable[..., Any], fixed: dict[str, Any], path: Path) -> Answer:
    """The file's own columns, and then the results. A row that lacks a number gets none."""
    arguments = arguments_of(method)
    scalars = [one for one in arguments if not one.is_table]
    table = read_table(path, all_names(scalars))
    require_rows(table)
    varying = {one: name for one in scalars if (name := name_in(table, one))}
    for one, name in varying.items():
        if one.name in fixed:
            raise table.error(None, f"{name} is also given as an option. Keep one of the two")
    _require(arguments, fixed | {one.name: one for one in varying}, ", or a column {}")
    for one in arguments:
        if one.name in fixed:
            one.check(fixed[one.name])
    own = _own_columns(table, varying, [one.name for one in scalars if one not in varying])

    # Nothing is printed until every row is known to be right, so results are kept, packed tight.
    parts: dict[str, list[Cells]] = {name: [] for name in _result_names(method)}
    results = _results(inspect.unwrap(method), fixed, table, varying)
    while batch := list(islice(results, _CASES_AT_ONCE)):
        for name, part in parts.items():
            part.append(packed([one and getattr(one, name) for one in batch]))
    found = {name: chain.from_iterable(map(unpacked, part)) for name, part in parts.items()}
    for note in filter(None, dict.fromkeys(found.pop("note", ()))):
        warn(note)
    return Answer(found, is_table=True, given=own)


def _results(
    unchecked: Callable[..., Any], fixed: dict[str, Any], table: Table, names: dict[Argument, str]
) -> Iterator[Any]:
    columns = [unpacked(cells_in(table, one, name)) for one, name in names.items()]
    with said_once(lambda: f"{table.source}, line {table.line(row)}: "):
        for row, cells in enumerate(zip(*columns, strict=True)):
            try:
                yield _one_case(unchecked, fixed, zip(names, cells, strict=True))
            except RowError:
                raise
            except InputError as error:
                raise table.error(row, str(error).removesuffix(".")) from None


def _one_case(
    method: Callable[..., Any], fixed: dict[str, Any], cells: Iterator[tuple[Argument, Any]]
) -> Any:
    values = dict(fixed)
    for argument, value in cells:
        if value is not None:
            argument.check(value)
            values[argument.name] = value
        elif argument.is_required:
            warn(f"{argument.name} is empty, so the row has no result.")
            return None
    return method(**values)


def _own_columns(table: Table, varying: Mapping[Argument, str], absent: Sequence[str]) -> Series:
    """Numbers that the method takes are given back as they were read, and the rest as text."""
    headings, used = set(map(name_key, table.names)), {}
    for one, name in varying.items():
        # With its unit on a line of its own, a column's heading is only the start of its name.
        heading = name if name_key(name) in headings else name.rpartition("_")[0]
        used[name_key(heading)] = one, name
    columns = {}
    for own in filter(name_key, table.names):
        argument, name = used.get(name_key(own), (None, own))
        is_number = argument and argument.kind is float
        columns[name] = unpacked(table.numbers(name)) if is_number else table.cells(name)
        meant = None if argument else closest(own, absent)
        if meant:
            warn(f"{table.source}: {quoted(own)} is not used. If it is {meant}, name it so.")
    return columns
