"""Solinst's older LEV files: sections of settings, then rows without a header."""

import re
from collections.abc import Iterator
from functools import partial

from cryogauge.core.errors import InputError
from cryogauge.formats.datafile import Column, DataFile, Head, ReadOptions
from cryogauge.formats.readers.clocks import when_in
from cryogauge.formats.readers.layout import Field, Layout, read_layout
from cryogauge.formats.readers.solinst import FORMAT
from cryogauge.formats.tables.header import Header
from cryogauge.formats.tables.lines import pages
from cryogauge.formats.tables.rows import Rows

_CHANNEL = re.compile(r"(?is)\[channel (\d+)[^\]]*\](.*?)(?=\n\s*\[|\Z)")
_TRAILER = re.compile(r"(?m)^END OF DATA FILE.*")


def recognises(head: Head) -> bool:
    return head.text.lstrip().lower().startswith("data file for datalogger")


def read(head: Head, options: ReadOptions) -> DataFile:
    rows = Rows(partial(_without_trailer, head), head.source, _find_data)
    settings = "".join(rows.title)
    fields = [Field(at, column) for at, column in enumerate(_channels(settings), 2)]
    serial = re.search(r"\d{4,}", _setting("serial number", settings))
    about = {"serial": serial[0] if serial else "", "station": _setting("location", settings)}
    when = when_in("Date", 0, 1)
    layout = Layout(FORMAT, head.source, rows.batches, when, fields, ungrouped=True, about=about)
    return read_layout(layout, options)


def _without_trailer(head: Head) -> Iterator[str]:
    return (_TRAILER.sub("", text) for _, text in pages(head.whole(), head.source))


def _find_data(top: list[str], source: str) -> Header:
    marks = [line.strip().lower() for line in top]
    channels = _channels("".join(top))
    if "[data]" not in marks or not channels:
        raise InputError(f"{source}: lacks its channels or its [Data]. Export it again.")
    start = marks.index("[data]") + 1
    # The number of rows comes first.
    count = next((at for at in range(start, len(marks)) if marks[at]), None)
    start = count + 1 if count and marks[count].isdecimal() else start
    return Header(start, " ", ["Date", "Time", *(column.name for column in channels)])


def _channels(settings: str) -> list[Column]:
    """Each is described twice, and the data's own description comes last."""
    sections = dict(_CHANNEL.findall(settings))
    return [
        Column(
            _setting("identification", text) or f"Channel {number}",
            _setting("unit", text)
            or _setting("reference( level)?", text).lstrip("-+.,0123456789 "),
        )
        for number, text in sections.items()
    ]


def _setting(name: str, text: str) -> str:
    found = re.search(rf"(?im)^[ \t]*{name} *=(?P<value>.*)", text)
    return found["value"].strip() if found else ""
