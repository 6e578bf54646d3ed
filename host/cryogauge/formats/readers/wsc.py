"""The Water Survey of Canada: Wateroffice downloads and services, the Datamart, and GeoMet."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

from cryogauge.formats.datafile import Column, DataFile, Head, ReadOptions
from cryogauge.formats.readers.clocks import When, when_in
from cryogauge.formats.readers.codes import meaning_of
from cryogauge.formats.readers.kinds import day_of_year, find_when
from cryogauge.formats.readers.layout import (
    Field,
    Key,
    Layout,
    about_station,
    first_batch,
    read_layout,
)
from cryogauge.formats.tables.cells import name_key, unit_in
from cryogauge.formats.tables.header import named
from cryogauge.formats.tables.rows import Batch, Rows

_SIGNS = re.compile(
    r'(?im)^[ "]*ID"?[,;\t] ?"?(PARAM\b|Date"?[,;\t] ?"?(Water Level /|Parameter/))'
    r'|^"?Date \([^)\n]+\)"?[,;\t] ?"?Param|DISCHARGE_SYMBOL_EN'
)
_HEADER = named(
    ["id", "param", "date", "year", "value", "sym", "parameter", "paramètre", "station_number"]
)
_VALUE = re.compile("value|valeur|flow|level|waterlevel|discharge|débit|niveau")
_QUALIFIER = re.compile("sym|qualif|grade|qaqc|approv|approb|classif")
_DISCHARGE, _STAGE = ("discharge", "m3/s"), ("stage", "m")
# By parameter. 1 and 2 are those of the daily archive, and the rest those of real-time data.
_DAILY_PARAMETERS = {"1": _DISCHARGE, "2": _STAGE}
_PARAMETERS = {
    "3": _STAGE,
    "5": ("water_temp", "degC"),
    "6": _DISCHARGE,
    "46": _STAGE,
    "47": _DISCHARGE,
}
_CODES = {
    "A": "partial day",
    "B": "ice",
    "D": "dry",
    "E": "estimated",
    "R": "revised",
    "S": "sampled",
    **{word: word for word in ("ice", "estimated", "dry", "revised", "provisional", "approved")},
    "partial": "partial day",
    "final": "approved",
    "qa/qc=1": "provisional",
    "qa/qc=4": "approved",
    "qualifier=10": "ice",
    "qualifier=20": "estimated",
}


def recognises(head: Head) -> bool:
    return bool(_SIGNS.search(head.text))


def read(head: Head, options: ReadOptions) -> DataFile:
    rows = Rows(head.whole, head.source, _HEADER)
    keys = list(map(name_key, rows.names))
    first = first_batch(rows.batches, len(keys))
    station = [
        (rows.names[at], at) for at, key in enumerate(keys) if key in ("id", "stationnumber")
    ]
    parameter = [(rows.names[at], at) for at, key in enumerate(keys) if key.startswith("param")]
    batches = rows.batches
    if "jan" in keys and "dd" in keys:
        batches = partial(_by_month, rows, keys)
        day, value, symbol = range(len(keys), len(keys) + 3)
        when, fields = when_in("Date", day), [Field(value, Column("Value"), [symbol])]
    else:
        when, fields = _when(rows, keys, first, options), _fields(rows, keys)
    if not fields:
        raise rows.error(
            rows.header_line, "has no column of values. Download daily or real-time data"
        )
    # A number says nothing by itself, so it gets its column's name.
    labels = [rows.names[at] if at < len(keys) else "" for at in fields[0].qualifiers]
    known = _DAILY_PARAMETERS if "param" in keys else _PARAMETERS
    layout = Layout(
        "Water Survey of Canada",
        head.source,
        batches,
        when,
        fields,
        parameter[:1] + station,
        series=partial(_series, known, _stated_units(rows), bool(parameter)),
        spell=partial(_qualifier, labels),
        meaning=lambda text: meaning_of(_CODES)(re.sub("(?<!QA)/", " ", text)),
        ungrouped=rows.separator == ";",
        about=about_station(first, station),
    )
    return read_layout(layout, options)


def _when(rows: Rows, keys: list[str], first: Batch, options: ReadOptions) -> When:
    if "year" in keys and not {"date", "mm", "month"} & set(keys) and "value" in keys:
        # The Julian layout has the day of the year between the year and the value.
        year, day = keys.index("year"), keys.index("year") + 1
        if day < keys.index("value"):
            return When("YEAR", lambda b: list(map(day_of_year, b.columns[year], b.columns[day])))
    return find_when(rows, first, options.time_column, american=True)[0]


def _fields(rows: Rows, keys: list[str]) -> list[Field]:
    """A value's qualifiers follow it, or else are named after it."""
    places = [at for at, key in enumerate(keys) if _VALUE.match(key) and "symbol" not in key]
    fields = []
    for at, end in zip(places, [*places[1:], len(keys)], strict=False):
        beside = [place for place in range(at + 1, end) if _QUALIFIER.match(keys[place])]
        beside += [place for place, key in enumerate(keys) if key == f"{keys[at]}symbolen"]
        fields.append(Field(at, Column(rows.names[at], unit_in(rows.names[at])), beside))
    return fields


def _by_month(rows: Rows, keys: list[str]) -> Iterator[Batch]:
    """The layout with a column for each month, as rows that end in a date, a value and a symbol."""
    months = [at for at in range(keys.index("jan"), len(keys) - 1) if keys[at + 1] == "sym"][:12]
    year_at, day_at = (keys.index(key if key in keys else "dd") for key in ("year", "dd"))
    for batch in rows.batches():
        days = [
            (line, [*row, f"{row[year_at]}-{month:02}-{row[day_at]:0>2}", row[at], row[at + 1]])
            for line, *row in zip(batch.lines, *batch.columns, strict=True)
            for month, at in enumerate(months, 1)
            if row[at]
        ]
        if days:
            yield Batch.of(sorted(days, key=lambda day: (day[1][:2], day[1][-3])))


def _stated_units(rows: Rows) -> dict[str, str]:
    """By parameter, from `Discharge (m3/s) (PARAM = 1)` or `47,Discharge,m3/s` above the table."""
    found = re.findall(r"\(([^()]+)\) *\(PARAM ?= ?(\d+)\)", "".join(rows.title))
    listed = {row[0]: row[2] for row in rows.title_rows() if len(row) > 2 and row[0].isdecimal()}
    return {parameter: unit for unit, parameter in found} | listed


def _series(
    known: Mapping[str, tuple[str, str]],
    units: Mapping[str, str],
    has_parameter: bool,
    column: Column,
    key: Key,
) -> Column:
    parameter = key[0] if has_parameter else ""
    words = name_key(parameter or column.name)
    by_name = _DISCHARGE if re.match("discharge|flow|débit", words) else None
    by_name = _STAGE if re.match("(water)?level|niveau", words) else by_name
    quantity, usual = known.get(parameter) or by_name or (None, "")
    unit = units.get(parameter) or column.unit
    return replace(column, unit=unit, quantity=quantity, implied_unit=usual)


def _qualifier(labels: list[str], cells: Key) -> str:
    texts = (
        f"{re.sub('(?<!QA)/.*| .*', '', label)}={cell}" if cell.lstrip("-").isdecimal() else cell
        for label, cell in zip(labels, cells, strict=False)
    )
    return " ".join(filter(None, texts))
