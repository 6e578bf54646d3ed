"""Solinst Leveloggers and Barologgers, as their software exports them to CSV."""

import re
from collections.abc import Sequence
from dataclasses import replace

from cryogauge.formats.datafile import Column, DataFile, Head, ReadOptions
from cryogauge.formats.readers.clocks import When
from cryogauge.formats.readers.kinds import find_when
from cryogauge.formats.readers.layout import Field, Layout, first_batch, read_layout
from cryogauge.formats.tables.cells import name_key, unit_in
from cryogauge.formats.tables.header import named
from cryogauge.formats.tables.rows import Batch, Rows

FORMAT = "Solinst"

_START = re.compile(r"\W*serial[ _]number\W*\n.*\n\W*(project id|location)", re.IGNORECASE)
_MS_IN = {"ms": 1, "100ms": 100}


def recognises(head: Head) -> bool:
    return bool(_START.match(re.sub("\n+", "\n", head.text[:2000])))


def read(head: Head, options: ReadOptions) -> DataFile:
    rows = Rows(head.whole, head.source, named(["date", "time", "ms", "level", "temperature"]))
    when, taken = find_when(rows, first_batch(rows.batches, len(rows.names)), options.time_column)
    notes = [text for line in rows.title if (text := line.strip(' \t\n",;'))]
    fields = []
    for at, name in enumerate(rows.names):
        if name_key(name) in _MS_IN:
            when = with_milliseconds(when, at, _MS_IN[name_key(name)])
        elif name and at not in taken and not re.match(r"ET\b", name):
            fields.append(Field(at, Column(name, _unit(name, notes, rows.names) or unit_in(name))))
    about = {"serial": _after("serialnumber", notes), "station": _after("location", notes)}
    layout = Layout(FORMAT, head.source, rows.batches, when, fields, ungrouped=True, about=about)
    return read_layout(layout, options)


def with_milliseconds(when: When, place: int, factor: int) -> When:
    def cell(text: str, fraction: str) -> str:
        if fraction == "0" or not re.fullmatch(r"\d{1,3}", fraction):
            return text
        return re.sub(r"\d:\d\d:\d\d(?![.,]\d)", rf"\g<0>.{int(fraction) * factor:03}", text)

    def cells(batch: Batch) -> list[str]:
        return list(map(cell, when.cells(batch), batch.columns[place]))

    return replace(when, cells=cells)


def _after(key: str, notes: Sequence[str]) -> str:
    keys = list(map(name_key, notes[:-1]))
    return notes[keys.index(key) + 1] if key in keys else ""


def _unit(name: str, notes: Sequence[str], names: Sequence[str]) -> str:
    """Below a channel's name comes `UNIT: m`, or `Unit` and then `m`, or only an offset in `m`."""
    keys, others = list(map(name_key, notes)), set(map(name_key, names))
    if name_key(name) not in keys:
        return ""
    start = len(keys) - keys[::-1].index(name_key(name))
    end = next((at for at in range(start, len(keys)) if keys[at] in others), len(keys))
    text = "\n".join(notes[start:end])
    found = re.search(r"(?im)^unit\b[:\s]*(.+)", text) or re.search(
        r"(?im)^(?:offset|reference)\b[:\s]*[-\d.,]+ *(.+)", text
    )
    return found[1].strip() if found else ""
