"""Solinst's XLE files. They are XML, but often in an undeclared code page and with a bare `&`."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import islice, takewhile

from cryogauge.core.errors import InputError
from cryogauge.formats.datafile import Column, DataFile, Head, ReadOptions
from cryogauge.formats.readers.clocks import when_in
from cryogauge.formats.readers.layout import Field, Layout, read_layout
from cryogauge.formats.readers.solinst import FORMAT, with_milliseconds
from cryogauge.formats.tables.rows import Batch, Row
from cryogauge.formats.text import mended
from cryogauge.formats.xml_elements import Element, elements_in

_MAX_SETTINGS = 2_000
_BATCH_ROWS = 2_000
_BARE_AMPERSAND = re.compile(r"&(?!#?\w+;|#?\w*\Z)")
_TIME_TAGS = ("date", "time", "ms")


def recognises(head: Head) -> bool:
    return head.text.lstrip().startswith("<") and "body_xle" in head.text.lower()


def read(head: Head, options: ReadOptions) -> DataFile:
    top = takewhile(lambda one: one.parent.lower() != "data", _elements(head))
    settings = {(e.parent.lower(), e.name.lower()): e.text for e in islice(top, _MAX_SETTINGS)}
    channels = {
        found[1]: Column(name or found[1], mended(settings.get((section, "unit"), "")))
        for (section, tag), name in settings.items()
        if tag == "identification" and (found := re.fullmatch(r"(ch\d+)_data_header", section))
    }
    if not channels:
        raise InputError(f"{head.source}: describes no channel. Export it again.")
    layout = Layout(
        FORMAT,
        head.source,
        partial(_batches, head, [*_TIME_TAGS, *channels]),
        with_milliseconds(when_in("Date", 0, 1), 2, 1),
        [Field(at, column) for at, column in enumerate(channels.values(), len(_TIME_TAGS))],
        ungrouped=True,
        about={
            "serial": settings.get(("instrument_info", "serial_number"), ""),
            "station": settings.get(("instrument_info_data_header", "location"), ""),
        },
    )
    return read_layout(layout, options)


def _elements(head: Head) -> Iterator[Element]:
    pieces = (
        _BARE_AMPERSAND.sub("&amp;", text if number else text.lstrip()).encode()
        for number, text in enumerate(head.whole())
    )
    return elements_in(pieces, head.source, "utf-8")


def _batches(head: Head, tags: list[str]) -> Iterator[Batch]:
    rows = _logs(head, tags)
    while some := list(islice(rows, _BATCH_ROWS)):
        yield Batch.of(some)


def _logs(head: Head, tags: list[str]) -> Iterator[Row]:
    cells = dict.fromkeys(tags, "")
    for element in _elements(head):
        parent, name = element.parent.lower(), element.name.lower()
        if parent == "data":
            yield element.line, list(cells.values())
        if parent in ("data", "body_xle"):
            cells = dict.fromkeys(tags, "")
        elif name in cells:
            cells[name] = element.text
