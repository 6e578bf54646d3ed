"""Files of measurements. A new format is a module shaped like `Reader`, and a line in READERS."""

import importlib
from pathlib import Path
from typing import Protocol, cast

from cryogauge.core.errors import InputError
from cryogauge.formats.datafile import DataFile, Head, ReadOptions
from cryogauge.formats.tables.workbook import is_workbook, sheet_text
from cryogauge.formats.text import read_head, streamed
from cryogauge.formats.zones import NO_ZONE, in_zone

# The first that recognises a file reads it. Each is imported only when its turn comes.
READERS = (
    "readers.parquet",
    "readers.netcdf",
    "readers.pi_xml",
    "readers.forecasts",
    "readers.toa5",
    "readers.smet",
    "readers.solinst_xle",
    "readers.solinst_lev",
    "readers.solinst",
    "readers.usgs",
    "readers.wsc",
    "readers.eccc",
    "readers.snotel",
    "readers.hobo",
    "readers.ordinary",
)


class Reader(Protocol):
    def recognises(self, head: Head) -> bool: ...

    def read(self, head: Head, options: ReadOptions) -> DataFile: ...


def open_file(
    path: Path, options: ReadOptions | None = None, source: str | None = None
) -> DataFile:
    """Any supported file, recognised by its content. Messages call it `source`, or by its path."""
    options, source = options or ReadOptions(), source or str(path)
    head = _head(path, source, options)
    readers = (cast(Reader, importlib.import_module(f"cryogauge.formats.{n}")) for n in READERS)
    file = next(reader for reader in readers if reader.recognises(head)).read(head, options)
    return in_zone(file, options.zone) if options.zone else file


def open_dated(
    path: Path, options: ReadOptions | None = None, source: str | None = None
) -> DataFile:
    """As `open_file`, but every block has `times_s`, or else the file is refused."""
    file = open_file(path, options, source)
    if not file.states_zone and not (options and options.zone):
        raise InputError(f"{file.source}: {NO_ZONE}")
    return file


def _head(path: Path, source: str, options: ReadOptions) -> Head:
    data, text = read_head(path, source, options.encoding)
    if not is_workbook(data):
        return Head(path, source, data, text, streamed(path, source, options.encoding))
    whole = sheet_text(path, source, options.sheet)
    return Head(path, source, data, next(iter(whole())), whole)
