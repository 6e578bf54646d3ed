"""Onset HOBO loggers, as HOBOware, HOBOmobile and HOBOconnect export them."""

import re

from cryogauge.formats.datafile import Column, DataFile, Head, ReadOptions
from cryogauge.formats.readers.kinds import find_when, is_text
from cryogauge.formats.readers.layout import Field, Layout, first_batch, read_layout
from cryogauge.formats.tables.cells import unit_in
from cryogauge.formats.tables.header import above_dates
from cryogauge.formats.tables.rows import Rows

_SIGNS = re.compile(
    r'\A\W*Plot Title:|LGR S/N|Time, GMT ?[-+]|^"?#"?[,;\t]"?Date-Time \(', re.MULTILINE
)
_EVENT = re.compile(
    r"coupler|host connect|end of file|eof\b|stopped|started|button|bad battery|good battery"
    r"|interval change|power (warn|reset)|water detect",
    re.IGNORECASE,
)
_SERIAL = re.compile(r"(?:LGR S/N|Serial Number): ?(\d+)")


def recognises(head: Head) -> bool:
    return bool(_SIGNS.search(head.text[:8000]))


def read(head: Head, options: ReadOptions) -> DataFile:
    rows = Rows(head.whole, head.source, above_dates)
    first = first_batch(rows.batches, len(rows.names))
    when, taken = find_when(rows, first, options.time_column)
    fields = [
        Field(at, Column(name, _unit(name)))
        for at, name in enumerate(rows.names)
        if at not in taken
        and name not in ("", "#")
        and not (_EVENT.match(name) or is_text(first.columns[at]))
    ]
    title = re.search(r'Plot Title: *([^",;\t\n]*)', head.text)
    serial = _SERIAL.search(head.text)
    about = {"station": title[1].strip() if title else "", "serial": serial[1] if serial else ""}
    layout = Layout(
        "Onset HOBO",
        head.source,
        rows.batches,
        when,
        fields,
        keep_words=True,
        ungrouped=True,
        about=about,
    )
    return read_layout(layout, options)


def _unit(name: str) -> str:
    """From `Temp, °C (LGR S/N: 1)`, `Temp, (*C)` or `Ch: 1 - Temperature (°C)`."""
    name = re.sub(r"\((LGR|SEN|LBL)\b.*", "", name).strip()
    after_comma = name.partition(",")[2].partition(",")[0].strip(" ()")
    in_brackets = re.search(r"\(([^()]*)\)$", name)
    return unit_in(name) or after_comma or (in_brackets[1] if in_brackets else "")
