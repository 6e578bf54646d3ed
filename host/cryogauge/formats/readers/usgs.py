"""The US Geological Survey's tab-separated RDB: daily, instantaneous and peak values."""

import html
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from cryogauge.core.errors import InputError
from cryogauge.formats.datafile import Block, Column, DataFile, Head, ReadOptions
from cryogauge.formats.readers.clocks import When, when_in, with_zones
from cryogauge.formats.readers.codes import meaning_of
from cryogauge.formats.readers.kinds import find_when
from cryogauge.formats.readers.layout import (
    Field,
    Key,
    Layout,
    about_station,
    distinct,
    first_batch,
    read_layout,
)
from cryogauge.formats.tables.cells import plain
from cryogauge.formats.tables.header import named
from cryogauge.formats.tables.lines import pages
from cryogauge.formats.tables.rows import Batch, Rows

MAX_SITES = 200

_HEADER = re.compile(r'(?im)^"?agency_cd"?[\t,;]')
_WIDTH = re.compile(r"\d*[sdn]")
_DESCRIPTION = re.compile(r'"?#\s+(\d+)\s+(\d{5})\s+(?:(\d{5})\s+)?(\S.*)')
_SERIES = re.compile(r"\d+_(\d{5})(?:_(\d{5}))?")
_UNIT_WORDS = re.compile(r"(?i)\b(per|feet|ft|meters|inches|degrees (c|f)\w+|units|percent)\b")
_MEASURED = {
    "peak_va": Column("peak_va", implied_unit="ft3/s", quantity="peak_discharge"),
    "gage_ht": Column("gage_ht", implied_unit="ft", quantity="peak_stage"),
    "discharge_va": Column("discharge_va", implied_unit="ft3/s", quantity="gauged_discharge"),
    "gage_height_va": Column("gage_height_va", implied_unit="ft", quantity="stage"),
}
_QUALIFIERS = {"peak_va": "peak_cd", "discharge_va": "control_type_cd"}
# By parameter code: the quantity and its unit.
_PARAMETERS = {
    "00010": ("water_temp", "degC"),
    "00011": ("water_temp", "degF"),
    "00020": ("air_temp", "degC"),
    "00021": ("air_temp", "degF"),
    "00045": ("precip", "in"),
    "00060": ("discharge", "ft3/s"),
    "00065": ("stage", "ft"),
    "00076": ("turbidity", "NTU"),
    "30207": ("stage", "m"),
    "30208": ("discharge", "m3/s"),
    "63680": ("turbidity", "FNU"),
    "80154": ("sediment", "mg/L"),
    "80155": ("sediment_load", "tons/day"),
}
_STATISTICS = {None: "", "00003": "", "00006": "", "00001": "_max", "00002": "_min"}
_CODES = {
    "A": "approved",
    "P": "provisional",
    "R": "revised",
    "e": "estimated",
    "~": "estimated",
    "<": "less than",
    ">": "greater than",
    "&": "suspect",
    "X": "erroneous",
    **dict.fromkeys(("ice", "icecover", "iceshore", "iceanchor"), "ice"),
    "bkw": "backwater",
    "eqp": "equipment fault",
    "fld": "flood damage",
    "dis": "discontinued",
    "ssn": "seasonal",
    "mnt": "maintenance",
    "rat": "missing, rating in revision",
    "dry": "dry",
    "zfl": "zero flow",
    "***": "missing",
}
_PEAK_CODES = {"2": "estimated", "4": "less than", "8": "greater than", "stage=1": "backwater"}


def recognises(head: Head) -> bool:
    is_survey = re.match(r"(?s)\W*#.{0,1000}(U\.S\. Geological Survey|USGS)", head.text)
    only_comments = all(line[:1] in '#"' for line in head.text.split("\n"))
    return bool(_HEADER.search(head.text) or (is_survey and only_comments))


def read(head: Head, options: ReadOptions) -> DataFile:
    files = [_section(head, options, first, last) for first, last in _sections(head)]
    if len(files) == 1:
        return files[0]
    counts = Counter(column.name for file in files for column in file.columns)
    columns = [
        replace(column, name=f"{column.name} (site_no {file.about.get('station')})")
        if counts[column.name] > 1
        else column
        for file in files
        for column in file.columns
    ]

    def blocks() -> Iterator[Block]:
        before = 0
        for file in files:
            yield from (replace(block, columns=block.columns + before) for block in file.blocks())
            before += len(file.columns)

    states_zone = all(file.states_zone for file in files if file.columns)
    return replace(
        files[0], columns=distinct(columns), blocks=blocks, states_zone=states_zone, about={}
    )


def _sections(head: Head) -> list[tuple[int, int | None]]:
    """Each site has comments and a header of its own, from its first line to its last."""
    firsts: list[int] = []
    last_row = 0
    for line, text in pages(head.whole(), head.source):
        if "#" not in text and not _HEADER.search(text):
            last_row = line + text.count("\n") - 1
            continue
        for number, row in enumerate(text.split("\n"), line):
            if _HEADER.match(row):
                firsts.append(last_row + 1)
            if row.strip() and not row.startswith(("#", '"#')):
                last_row = number
        if len(firsts) > MAX_SITES:
            raise InputError(f"{head.source}: holds over {MAX_SITES} sites. Download fewer.")
    if not firsts:
        raise InputError(f"{head.source}: holds no data. Download it again for another period.")
    return list(zip(firsts, [*(first - 1 for first in firsts[1:]), None], strict=True))


def _section(head: Head, options: ReadOptions, start: int, end: int | None) -> DataFile:
    rows = Rows(head.whole, head.source, named(["agency_cd", "site_no"], below=1), start, end)
    if not all(_WIDTH.fullmatch(cell.lower()) for cell in rows.units if cell):
        rows = Rows(head.whole, head.source, named(["agency_cd", "site_no"]), start, end)
    names = [name.lower() for name in rows.names]
    first = first_batch(rows.batches, len(names))
    units = _units(rows.title)
    fields = [
        Field(at, column, [names.index(code)] if code in names else [])
        for at, name in enumerate(names)
        if (column := _column(name, units))
        for code in [_QUALIFIERS.get(name, f"{name}_cd")]
    ]
    if first.lines and not fields:
        raise rows.error(
            rows.header_line, "has no series. Download daily, instantaneous or peak values"
        )
    site = [("site_no", names.index("site_no"))] if "site_no" in names else []
    layout = Layout(
        "USGS RDB",
        head.source,
        partial(_batches, rows, names),
        _when(rows, names, first) if first.lines else When("datetime", lambda batch: []),
        fields,
        site,
        spell=_qualifier,
        meaning=meaning_of(_PEAK_CODES if "peak_va" in names else _CODES),
        keep_words=True,
        about=about_station(first, site),
    )
    return read_layout(layout, options)


def _batches(rows: Rows, names: list[str]) -> Iterator[Batch]:
    """A peak's stage and its discharge use the same digits for different codes."""
    for batch in rows.batches():
        columns = [
            [re.sub(r"\d", r"stage=\g<0>", cell) for cell in cells]
            if name == "gage_ht_cd"
            else cells
            for name, cells in zip(names, batch.columns, strict=True)
        ]
        yield replace(batch, columns=columns)


def _units(comments: Sequence[str]) -> dict[str, str]:
    """By column, from a line such as `# 01 00060 00003 Discharge, cubic feet per second (Mean)`."""
    units = {}
    for found in filter(None, map(_DESCRIPTION.match, comments)):
        text = re.sub(r"\([^()]*\)|\[[^][]*\]", "", plain(html.unescape(found[4]))).strip('\t ,;"')
        parts = [part.strip() for part in text.split(",")]
        unit = next((part for part in parts[1:] if _UNIT_WORDS.search(part)), parts[-1])
        units["_".join(filter(None, found.groups()[:3]))] = unit if parts[1:] else ""
    return units


def _column(name: str, units: dict[str, str]) -> Column | None:
    if not (found := _SERIES.fullmatch(name)):
        return _MEASURED.get(name)
    quantity, usual_unit = _PARAMETERS.get(found[1], (None, ""))
    ending = _STATISTICS.get(found[2])
    quantity = quantity + ending if quantity and ending is not None else None
    return Column(name, units.get(name, ""), quantity, usual_unit)


def _when(rows: Rows, names: list[str], first: Batch) -> When:
    day = next((name for name in ("datetime", "peak_dt", "measurement_dt") if name in names), None)
    if not day:
        return find_when(rows, first)[0]
    when = when_in(day, names.index(day))
    return with_zones(when, names.index("tz_cd"), rows) if "tz_cd" in names else when


def _qualifier(cells: Key) -> str:
    return ":".join(dict.fromkeys(filter(None, cells)))
