"""Campbell Scientific's TOA5: lines for the logger, the names, the units and the processing."""

import re
from dataclasses import replace

from cryogauge.core.errors import InputError
from cryogauge.formats.datafile import Column, DataFile, Head, ReadOptions
from cryogauge.formats.readers.clocks import when_in
from cryogauge.formats.readers.codes import meaning_of
from cryogauge.formats.readers.kinds import is_text
from cryogauge.formats.readers.layout import Field, Layout, first_batch, read_layout
from cryogauge.formats.readers.own import as_own, own_fields
from cryogauge.formats.tables.cells import name_key
from cryogauge.formats.tables.dates import reading_of
from cryogauge.formats.tables.header import named
from cryogauge.formats.tables.rows import Rows

_SIGNATURE = re.compile(r'\s*"?(TOA5|TOACI1|TOB[123])\b', re.IGNORECASE)
_TIMES = ("timestamp", "tmstamp")
_COUNTERS = ("record", "recnbr")
_CODES = {"inf": "out of range", "+inf": "out of range", "-inf": "out of range"}


def recognises(head: Head) -> bool:
    return bool(_SIGNATURE.match(head.text))


def read(head: Head, options: ReadOptions) -> DataFile:
    kind = head.text.lstrip('" \n')[:4].upper()
    if kind.startswith("TOB"):
        raise InputError(
            f"{head.source}: is a logger's binary {kind} file. Convert it to TOA5 with CardConvert."
        )
    # The older TOACI1 has neither units nor processing.
    header = named(_TIMES, below=2 if kind == "TOA5" else 0)
    rows = Rows(head.whole, head.source, header, whole_rows=True)
    if any(map(reading_of, (cell for row in rows.below for cell in row))):
        raise rows.error(
            rows.header_line,
            "lacks the lines of units and processing below the names. Restore them, or remove "
            "the first line to have it read as an ordinary table",
        )
    _, station, model, serial, _, program, *_ = [*next(iter(rows.title_rows()), []), *[""] * 6]
    keys = list(map(name_key, rows.names))
    time = next(place for place, key in enumerate(keys) if key in _TIMES)
    first = first_batch(rows.batches, len(keys))
    fields = [
        Field(place, Column(name, rows.units[place]))
        for place, name in enumerate(rows.names)
        if name and keys[place] not in _TIMES + _COUNTERS and not is_text(first.columns[place])
    ]
    layout = Layout(
        "Campbell TOA5",
        head.source,
        rows.batches,
        when_in(rows.names[time], time),
        fields,
        meaning=meaning_of(_CODES),
        keep_words=True,
        ungrouped=True,
        about={"station": station, "serial": serial},
    )
    if model == "cryogauge":
        in_utc = replace(layout.when, offset_s=0)
        layout = replace(layout, when=in_utc, fields=own_fields(rows.names))
        layout = as_own(layout, program == "simulated")
    return read_layout(layout, options)
