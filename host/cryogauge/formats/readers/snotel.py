"""SNOTEL and SCAN stations of the NRCS: the Report Generator's CSV, and the older site export."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from cryogauge.formats.datafile import Block, Column, DataFile, Head, ReadOptions
from cryogauge.formats.readers.codes import meaning_of
from cryogauge.formats.readers.kinds import find_when, is_text
from cryogauge.formats.readers.layout import Field, Layout, about_station, first_batch, read_layout
from cryogauge.formats.tables.cells import name_key, unit_in
from cryogauge.formats.tables.header import above_dates
from cryogauge.formats.tables.rows import Rows

_SIGNS = re.compile(
    r"(?m)\A.*NRCS National Water and Climate Center"
    r'|^"?#.*(Natural Resources? Conservation Service|SNOTEL \d+:)'
    r"|\) Start of (Day|Month) Values|\b(WTEQ|PREC|TOBS|SNWD)\.I-\d"
)
_STATION = re.compile("siteid|stationid|stationname")
_ABOUT = re.compile(
    "(site|station|state|network|county|huc|elevation|latitude|longitude|wateryear).*"
)
_QUANTITIES = {
    r"WTEQ\.|Snow Water Equivalent": "swe",
    r"SNWD\.|Snow Depth": "snow_depth",
    r"PREC\.|Precipitation Accumulation": "precip_accum",
    r"PRCP\.|Precipitation Increment \(": "precip",
    r"TAVG\.|Air Temperature Average": "air_temp",
    r"TOBS\.|Air Temperature Observed": "air_temp_observed",
    r"TMAX\.|Air Temperature Maximum": "air_temp_max",
    r"TMIN\.|Air Temperature Minimum": "air_temp_min",
}
_STATISTIC = re.compile(r"(?i)median|normal|change in|% of|\baverage \(\d|\(\d{4}-\d{4}\)")
_CODES = {
    "V": "validated",
    "E": "edited",
    **dict.fromkeys("BKX", "estimated"),
    "S": "suspect",
    **dict.fromkeys("RP", "provisional"),
    "A": "approved",
}


def recognises(head: Head) -> bool:
    return bool(_SIGNS.search(head.text))


def read(head: Head, options: ReadOptions) -> DataFile:
    rows = Rows(head.whole, head.source, above_dates)
    first = first_batch(rows.batches, len(rows.names))
    when, taken = find_when(rows, first, options.time_column)
    keys = list(map(name_key, rows.names))
    stations = [(rows.names[at], at) for at, key in enumerate(keys) if _STATION.fullmatch(key)]
    fields: list[Field] = []
    for at, (name, key) in enumerate(zip(rows.names, keys, strict=True)):
        if re.search("q[ac]flag", key) and fields:
            fields[-1] = replace(fields[-1], qualifiers=[*fields[-1].qualifiers, at])
        elif name and not (at in taken or is_text(first.columns[at]) or _ABOUT.fullmatch(key)):
            fields.append(Field(at, _column(name)))
    site = re.search(r"SNOTEL (\d+):", "".join(rows.title))
    about = {"station": site[1]} if site else about_station(first, stations)
    layout = Layout(
        "SNOTEL",
        head.source,
        rows.batches,
        when,
        fields,
        stations[:1],
        meaning=meaning_of(_CODES),
        missing=["-99.9"],
        about=about,
    )
    file = read_layout(layout, options)
    is_summary = [bool(re.match(r"\w+\.D-", column.name)) for column in file.columns]
    if options.as_written or not any(is_summary):
        return file
    columns = [
        replace(c, daily=c.daily or s) for c, s in zip(file.columns, is_summary, strict=True)
    ]
    return replace(file, columns=tuple(columns), blocks=partial(_day_before, file, is_summary))


def _column(name: str) -> Column:
    found = (quantity for words, quantity in _QUANTITIES.items() if re.search(words, name))
    in_brackets = re.findall(r"\(([^()]*[a-zA-Z][^()]*)\)", name)
    unit = unit_in(name) or next(reversed(in_brackets), "")
    return Column(name, unit, None if _STATISTIC.search(name) else next(found, None))


def _day_before(file: DataFile, is_summary: list[bool]) -> Iterator[Block]:
    """In the site export, a day's extremes and mean are on the row of the midnight that ends it."""
    for block in file.blocks():
        days = (block.clocks - np.timedelta64(1, "s")).astype("datetime64[D]")
        yield replace(
            block, clocks=np.where(np.array(is_summary)[block.columns], days, block.clocks)
        )
