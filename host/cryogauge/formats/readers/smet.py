"""SMET, of MeteoIO and SNOWPACK (Bavay, format specification for SMET 1.1)."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial

import numpy as np

from cryogauge.core.errors import InputError
from cryogauge.core.times import DAY_S, HOUR_S
from cryogauge.formats.datafile import Block, Column, DataFile, Head, ReadOptions
from cryogauge.formats.readers.clocks import When, when_in
from cryogauge.formats.readers.layout import Field, Layout, read_layout
from cryogauge.formats.readers.own import as_own, own_fields
from cryogauge.formats.tables.header import Header
from cryogauge.formats.tables.lines import pages
from cryogauge.formats.tables.rows import Batch, Rows
from cryogauge.formats.text import quoted

_SIGNATURE = re.compile(r"\s*SMET[ \t]+(\d+\.?\d*)[ \t]+(ASCII|BINARY)")
_COMMENT = re.compile(r"[#;].*")
_JULIAN_DAY_OF_1970 = 2_440_587.5
_ABOUT = {
    "station": "station_id",
    "latitude": "latitude",
    "longitude": "longitude",
    "elevation_m": "altitude",
}

# Each standard field's unit and quantity.
_FIELDS = {
    "TA": ("K", "air_temp"),
    "TSS": ("K", "surface_temp"),
    "TSG": ("K", "ground_temp"),
    "RH": ("1", "rh"),
    "VW": ("m/s", "wind"),
    "VW_MAX": ("m/s", "wind_gust"),
    "DW": ("deg", "wind_dir"),
    "ISWR": ("W/m2", "shortwave_in"),
    "RSWR": ("W/m2", "shortwave_out"),
    "OSWR": ("W/m2", "shortwave_out"),
    "ILWR": ("W/m2", "longwave_in"),
    "OLWR": ("W/m2", "longwave_out"),
    "P": ("Pa", "air_pressure"),
    "PINT": ("mm/h", None),
    "PSUM": ("mm", "precip"),
    "HS": ("m", "snow_depth"),
    "RHO_HN": ("kg/m3", None),
}
# A standard unit with a multiplier and an offset, where that is another known unit.
_UNITS = {
    ("K", 1, 273.15): "°C",
    ("m", 0.01, 0): "cm",
    ("m", 0.001, 0): "mm",
    ("m", 0.0254, 0): "in",
    ("mm", 25.4, 0): "in",
    ("1", 0.01, 0): "%",
    ("Pa", 100, 0): "hPa",
    ("Pa", 1000, 0): "kPa",
}


def recognises(head: Head) -> bool:
    return bool(_SIGNATURE.match(head.text))


def read(head: Head, options: ReadOptions) -> DataFile:
    version, kind = _SIGNATURE.findall(head.text)[0]
    if kind == "BINARY":
        raise InputError(f"{head.source}: is binary SMET. Have MeteoIO write it as ASCII.")
    rows = Rows(partial(_without_comments, head), head.source, _find_data)
    header = _settings(rows.title)
    (nodata,) = _numbers(rows, header, "nodata", [-999])
    (hours,) = _numbers(rows, header, "tz", [0])
    if abs(hours) > 14:
        raise InputError(f"{head.source}: tz is {hours:g}. Give it in hours east of UTC.")
    # Without a tz the format means UTC.
    is_stated = "tz" in header or not (options.as_written or options.zone)
    layout = Layout(
        "SMET",
        head.source,
        rows.batches,
        replace(_when(rows), offset_s=round(hours * HOUR_S) if is_stated else None),
        [],
        missing=[repr(nodata)],
        about={
            ours: header[key]
            for ours, key in _ABOUT.items()
            if key in header and header[key] != header.get("nodata")
        },
    )
    if len(own := header.get("cryogauge_columns", "").split()) == len(rows.names):
        simulated = header.get("source", "").endswith("simulated")
        return read_layout(as_own(replace(layout, fields=own_fields(own)), simulated), options)
    factors = _numbers(rows, header, "units_multiplier", [1] * len(rows.names))
    offsets = _numbers(rows, header, "units_offset", [0] * len(rows.names))
    if float(version) < 1.1:
        offsets = [offset * factor for factor, offset in zip(factors, offsets, strict=True)]
    stated = header.get("units", header.get("plot_unit", "")).split()
    fields, scales = [], []
    for at, name in enumerate(rows.names):
        # A multiplier of 0 is the format's way to switch a column off.
        if name.lower() not in ("timestamp", "julian") and (factors[at] or offsets[at] != nodata):
            unit = stated[at] if len(stated) == len(rows.names) and stated[at] != "-" else ""
            column, scale = _column(name, unit, factors[at], offsets[at], options.as_written)
            fields.append(Field(at, column))
            scales.append(scale)
    file = read_layout(replace(layout, fields=fields), options)
    return replace(file, blocks=partial(_scaled, file, scales))


def _column(
    name: str, stated: str, factor: float, offset: float, as_written: bool
) -> tuple[Column, tuple[float, float]]:
    """The column, and the multiplier and offset that its numbers still need."""
    unit, quantity = _FIELDS.get(name, ("K" if re.fullmatch(r"TS\d+", name) else stated, None))
    if (factor, offset) == (1, 0) or (unit, factor, offset) in _UNITS:
        return Column(name, _UNITS.get((unit, factor, offset), unit), quantity), (1, 0)
    if not as_written:
        return Column(name, unit, quantity), (factor, offset)
    formula = f"×{factor:g}" * (factor != 1) + f" {offset:+g}" * (offset != 0)
    return Column(name, f"{unit} after {formula.strip()}".strip(), quantity), (1, 0)


def _scaled(file: DataFile, scales: Sequence[tuple[float, float]]) -> Iterator[Block]:
    factors, offsets = np.array(scales, float).reshape(-1, 2).T
    for block in file.blocks():
        yield replace(block, values=block.values * factors[block.columns] + offsets[block.columns])


def _without_comments(head: Head) -> Iterator[str]:
    # SMET 1.2 may part its columns with semicolons.
    is_separator = re.search(r"(?m)^\s*column_delimiter\s*=\s*;", head.text)
    for _, text in pages(head.whole(), head.source):
        yield re.sub("#.*", "", text) if is_separator else _COMMENT.sub("", text)


def _settings(lines: Sequence[str]) -> dict[str, str]:
    pairs = (line.partition("=") for line in lines)
    return {key.strip().lower(): value.strip() for key, equals, value in pairs if equals}


def _find_data(top: list[str], source: str) -> Header:
    marks = [line.strip().upper() for line in top]
    start = marks.index("[DATA]") + 1 if "[DATA]" in marks else 0
    header = _settings(top[:start])
    separator = header.get("column_delimiter", "")[:1] or " "
    names = header.get("fields", "").replace(separator, " ").split()
    if separator not in " ,;|" or not names:
        raise InputError(f"{source}: lacks `fields` or [DATA] below its [HEADER]. Add them.")
    return Header(start, separator, names)


def _numbers(rows: Rows, header: dict[str, str], key: str, usual: list[float]) -> list[float]:
    if key not in header:
        return usual
    try:
        numbers = [float(text) for text in header[key].replace(rows.separator, " ").split()]
    except ValueError:
        numbers = []
    if len(numbers) != len(usual) or not all(map(math.isfinite, numbers)):
        line = next(at for at, text in enumerate(rows.title, 1) if key in _settings([text]))
        count = "one number" if len(usual) == 1 else f"{len(usual)} numbers, one for each field"
        raise rows.error(line, f"{key} is {quoted(header[key])}. Give {count}")
    return numbers


def _when(rows: Rows) -> When:
    names = [name.lower() for name in rows.names]
    if "timestamp" in names:
        return when_in("timestamp", names.index("timestamp"))
    if "julian" not in names:
        raise InputError(f"{rows.source}: has neither timestamp nor julian in `fields`. Add one.")

    def cells(batch: Batch) -> list[str]:
        return list(map(_from_julian, batch.columns[names.index("julian")]))

    return When("julian", cells)


def _from_julian(cell: str) -> str:
    try:
        elapsed = timedelta(seconds=round((float(cell) - _JULIAN_DAY_OF_1970) * DAY_S))
        return (datetime.fromisoformat("1970-01-01") + elapsed).isoformat()
    except (ValueError, OverflowError):
        return cell
