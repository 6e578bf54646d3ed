"""Any table with a column of times: a column for each series, or a row for each value."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import islice

from cryogauge.core.units import unit_of
from cryogauge.formats.datafile import Column, DataFile, Head, ReadOptions
from cryogauge.formats.readers.clocks import AT_MIDNIGHT, When
from cryogauge.formats.readers.codes import meaning_of
from cryogauge.formats.readers.kinds import find_when, is_amount, mostly, sample
from cryogauge.formats.readers.layout import (
    Field,
    Key,
    Layout,
    about_station,
    first_batch,
    read_layout,
)
from cryogauge.formats.readers.own import own_table
from cryogauge.formats.tables.cells import is_missing, name_key, unit_in
from cryogauge.formats.tables.header import above_dates
from cryogauge.formats.tables.numbers import unit_beside
from cryogauge.formats.tables.rows import Batch, Rows
from cryogauge.formats.text import quoted, warn

_COUNTER = re.compile(r"(|no|nr|id|index|row|record|rec|unnamed\d+)")
_STATION = re.compile(
    r"(station|site|location|lake|river|gauge|well|hole)(id|no|name|number|code)?"
)
_SERIES = re.compile(r"(channel|column|variable|parameter|param|series|element|sensor)(name|id)?")
_VALUE = re.compile(r"(value|result|reading|measurement|valeur|wert)")
_UNIT = re.compile(".*units?|uom")
_DEPTH = re.compile("(sensor)?(depth|height)(c?m)?")
_NOTE = re.compile("(note|comment|remark|observer|method|description)s?|simulated")
_QUALIFIER = re.compile(r"(.*?)(flags?|qualifiers?|quality|qc|qa|symbol|qcflag|qualitycode)")
_FLAG = re.compile(f"{_QUALIFIER.pattern}|approval|grade")
_CODES = {
    **{word: word for word in ("ice", "estimated", "suspect", "provisional", "approved")},
    "estimate": "estimated",
    "est": "estimated",
    "e": "estimated",
    "bad": "erroneous",
}


def recognises(head: Head) -> bool:
    return True


def read(head: Head, options: ReadOptions) -> DataFile:
    rows = Rows(head.whole, head.source, above_dates)
    first = first_batch(rows.batches, len(rows.names))
    when, taken = find_when(rows, first, options.time_column)
    keys = [name_key(re.sub(r"(?<=.)[(\[].*", "", name)) for name in rows.names]

    def places(pattern: re.Pattern[str]) -> list[int]:
        return [at for at, key in enumerate(keys) if at not in taken and pattern.fullmatch(key)]

    stations = [(rows.names[at], at) for at in places(_STATION) if _is_label(rows, first, at)]
    layout = Layout(
        "table",
        head.source,
        rows.batches,
        _warning_of_empty_clocks(when, head.source),
        [],
        stations,
        meaning=meaning_of(_CODES),
        about=about_station(first, stations),
    )
    units = [at for at in places(_UNIT) if not mostly(first.columns[at], is_amount)]
    counters = [at for at in places(_COUNTER) if rows.names[at] or at == 0]
    left = {*taken, *(at for _, at in stations), *counters, *places(_NOTE), *units}
    if own := own_table(layout, rows.names, first):
        layout = own
    elif len(values := places(_VALUE)) == 1 and (series := places(_SERIES)):
        field = Field(values[0], _column(rows, first, values[0]), places(_FLAG))
        layout = replace(layout, fields=[field])
        layout = _long(layout, rows.names, series, units[:1], places(_DEPTH))
        used = {*left, *values, *field.qualifiers, *(at for _, at in layout.keys)}
        _warn_of_others(rows, first, used)
    else:
        fields = _wide_fields(rows, _filled(first, rows), left)
        layout = _with_units(replace(layout, fields=fields), units)
    if not layout.fields:
        raise rows.error(rows.header_line, "has no column of numbers beside its times. Add one")
    if _is_by_day(layout, first):
        fields = [replace(one, column=replace(one.column, daily=True)) for one in layout.fields]
        layout = replace(layout, fields=fields)
    return read_layout(layout, options)


def _is_label(rows: Rows, first: Batch, at: int) -> bool:
    """`Gauge (m)`, or a `River` of 1.25, is a reading."""
    has_fractions = any(re.fullmatch(r"-?\d*[.,]\d+", cell) for cell in sample(first.columns[at]))
    return not (has_fractions or _column(rows, first, at).unit)


def _warning_of_empty_clocks(when: When, source: str) -> When:
    reported = False

    def cells(batch: Batch) -> Sequence[str]:
        nonlocal reported
        clocks = () if reported or when.clock_place is None else batch.columns[when.clock_place]
        if 0 < sum(empty := list(map(is_missing, clocks))) < len(empty):
            reported = True
            warn(
                f"{source}, line {batch.lines[empty.index(True)]}: has no time of day. "
                "This row and any like it were dated 00:00."
            )
        return when.cells(batch)

    return replace(when, cells=cells)


def _filled(first: Batch, rows: Rows) -> Batch:
    """What a column holds is judged by its first cells, however far down those are."""
    columns = list(first.columns)
    empty = [at for at, name in enumerate(rows.names) if name and not sample(columns[at])]
    for batch in islice(rows.batches() if empty else (), 1, None):
        for at in empty:
            columns[at] = sample(batch.columns[at])
        if not (empty := [at for at in empty if not columns[at]]):
            break
    return replace(first, columns=columns)


def _long(
    layout: Layout, names: Sequence[str], series: list[int], unit: list[int], depth: list[int]
) -> Layout:
    def named(column: Column, key: Key) -> Column:
        name = " ".join(filter(None, key[: len(series)])) or column.name
        stated = key[len(series)] if unit else ""
        return Column(name, stated or column.unit or _unit_in_name(name), daily=column.daily)

    keys = [(names[at], at) for at in series + unit + depth]
    return replace(layout, keys=[*keys, *layout.keys], series=named)


def _warn_of_others(rows: Rows, first: Batch, used: Collection[int]) -> None:
    for at, name in enumerate(rows.names):
        if at not in used and mostly(first.columns[at], is_amount):
            warn(
                f"{rows.source}, line {rows.header_line}: left out the column {quoted(name)}, "
                "since this table has a row for each value."
            )


def _with_units(layout: Layout, places: list[int]) -> Layout:
    """A column of units belongs to the numbers before it."""
    owners = [
        next((one.column.name for one in layout.fields[::-1] if one.place < at), None)
        for at in places
    ]

    def measured(column: Column, key: Key) -> Column:
        stated = key[owners.index(column.name)] if column.name in owners else ""
        return replace(column, unit=stated or column.unit)

    keys = [("unit", at) for at in places]
    return replace(layout, keys=[*keys, *layout.keys], series=measured)


def _wide_fields(rows: Rows, first: Batch, left: Collection[int]) -> list[Field]:
    keys = list(map(name_key, rows.names))
    beside = {
        at: found[1]
        for at, key in enumerate(keys)
        if at not in left and (found := _QUALIFIER.fullmatch(key))
    }
    numeric = [
        at
        for at in range(len(rows.names))
        if at not in left and at not in beside and _has_numbers(rows, first, at)
    ]
    owners = {at: _owners(keys, numeric, at, stem, len(beside)) for at, stem in beside.items()}
    # What qualifies no other column, such as `Water quality`, is a series if it has numbers.
    numeric += [at for at in beside if not owners[at] and _has_numbers(rows, first, at)]
    return [
        Field(at, _column(rows, first, at), [flag for flag in beside if at in owners[flag]])
        for at in sorted(numeric)
    ]


def _owners(keys: Sequence[str], numeric: list[int], at: int, stem: str, count: int) -> list[int]:
    """`Ice flag` qualifies `Ice (cm)`, and `Flag` the column before it, or alone and last, all."""
    before = [place for place in numeric if place < at][-1:]
    if not stem:
        return numeric if count == 1 and before == numeric[-1:] else before
    alike = [place for place in numeric if keys[place].startswith(stem)]
    return [place for place in before if place in alike] or alike[:1]


def _has_numbers(rows: Rows, first: Batch, at: int) -> bool:
    name, cells = rows.names[at], sample(first.columns[at])
    if not cells:
        return bool(name)
    has_some = any(map(is_amount, cells))
    if mostly(cells, is_amount) or (has_some and _column(rows, first, at).unit):
        return True
    if has_some or _column(rows, first, at).unit:
        warn(
            f"{rows.source}, line {rows.header_line}: left out the column {quoted(name)}, "
            "since most of its cells are text."
        )
    return False


def _column(rows: Rows, first: Batch, at: int) -> Column:
    name = " ".join(rows.names[at].split()) or f"column {at + 1}"
    below = rows.units[at].strip("()[] ")
    beside = next(filter(None, map(unit_beside, sample(first.columns[at]))), "")
    return Column(name, _unit_in_name(name) or below.removeprefix("-") or beside)


def _unit_in_name(name: str) -> str:
    is_incoming = re.search(r"(wave|[sl]w|rad|par|flow|temp)_in$", name.lower())
    return unit_in(name) or ("" if is_incoming else unit_of(name.lower()))


def _is_by_day(layout: Layout, first: Batch) -> bool:
    """Spreadsheets and pandas write a plain date with a time of 00:00."""
    cells = layout.when.cells(first)
    at_midnight = all(map(AT_MIDNIGHT.search, cells))
    return len(cells) > 1 and at_midnight and layout.when.offset_s is None
