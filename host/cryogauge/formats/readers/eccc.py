"""Environment Canada's climate data, in English or French, from the website or from GeoMet."""

import re
from collections.abc import Iterator

from cryogauge.formats.datafile import Column, DataFile, Head, ReadOptions
from cryogauge.formats.readers.clocks import when_in
from cryogauge.formats.readers.codes import meaning_of
from cryogauge.formats.readers.layout import Field, Key, Layout, first_batch, read_layout
from cryogauge.formats.tables.cells import name_key
from cryogauge.formats.tables.header import named
from cryogauge.formats.tables.rows import Rows
from cryogauge.formats.text import mended

_SIGNS = re.compile(
    r"(?im)^(?=.*(Date/Time|Date/Heure|LOCAL_DATE))(?=.*(Temp|Pr[eé]cip))(?=.*(Flag|Indicateur))"
    r"(?=.*(Climate.?Id|ID climat|Data Quality|Qualité des|Heat Deg|Snow on Grnd|LOCAL_DATE))"
)
_TIMES = (
    "Date/Time (UTC)",
    "Date/Heure (UTC)",
    "Date/Time",
    "Date/Heure",
    "Date/Time (LST)",
    "Date/Heure (HNL)",
    "LOCAL_DATE",
)
_FLAG = re.compile(".*flag$|.*indicateur")
_ABOUT = {
    "station": "climateid|climateidentifier|idclimatologique|identificationclimat",
    "latitude": "latitudey?|y",
    "longitude": "longitudex?|x",
    "elevation_m": "elevation|altitude",
}
# How a name begins, in each of the three layouts, and its quantity and unit.
_QUANTITIES = {
    "meantemp|tempmoy|tempc?$": ("air_temp", "°C"),
    "maxtemp|tempmax": ("air_temp_max", "°C"),
    "mintemp|tempmin": ("air_temp_min", "°C"),
    "totalrain|pluietot": ("rain", "mm"),
    "totalsnow|neigetot": ("new_snow", "cm"),
    "totalprecip|préciptot|precipamount": ("precip", "mm"),
    "snowongr|neigeausol": ("snow_depth", "cm"),
    "relhum|relativehumidity|humrel": ("rh", "%"),
    "windspd|windspeed|vitduvent": ("wind", "km/h"),
    "stnpress|stationpressure|pressionàlastation": ("air_pressure", "kPa"),
}
_CODES = {
    "A": "accumulated",
    "B": "estimated",
    "C": "uncertain",
    "D": "suspect",
    "E": "estimated",
    "F": "accumulated, estimated",
    "L": "uncertain",
    "M": "missing",
    "N": "missing, above freezing",
    "Y": "missing, below freezing",
    "S": "more than once",
    "T": "trace",
    "^": "suspect, incomplete",
    **dict.fromkeys(("*", "**", "†", "‡"), "provisional"),
}


def recognises(head: Head) -> bool:
    return bool(_SIGNS.search(head.text[:8000]))


def read(head: Head, options: ReadOptions) -> DataFile:
    rows = Rows(head.whole, head.source, named(_TIMES))
    keys = list(map(name_key, rows.names))
    time = next(keys.index(key) for key in map(name_key, _TIMES) if key in keys)
    quality = [at for at, key in enumerate(keys) if re.match("dataquality|qualitédes", key)]
    is_daily = "localdate" in keys and "localhour" not in keys
    fields = [
        Field(at, _column(rows.names[at], is_daily), [flag, *quality])
        for at, flag in _flagged(keys)
        if at != time
    ]
    stations = [at for at, key in enumerate(keys) if re.fullmatch(_ABOUT["station"], key)]
    first = first_batch(rows.batches, len(keys))
    facts = {name_key(row[0]): row[1] for row in rows.title_rows() if len(row) > 1}
    facts |= {key: cells[0] for key, cells in zip(keys, first.columns, strict=True) if cells}
    layout = Layout(
        "Environment Canada climate",
        head.source,
        rows.batches,
        when_in(rows.names[time], time, offset_s=0 if keys[time].endswith("utc") else None),
        fields,
        [(rows.names[at], at) for at in stations],
        spell=_qualifier,
        meaning=meaning_of(_CODES),
        keep_words=True,
        ungrouped=True,
        about={
            name: text
            for name, pattern in _ABOUT.items()
            for key, text in facts.items()
            if re.fullmatch(pattern, key)
        },
    )
    return read_layout(layout, options)


def _flagged(keys: list[str]) -> Iterator[tuple[int, int]]:
    """The places of a column of values and of its flag, which has its name or follows it."""
    for flag, key in enumerate(keys):
        if _FLAG.match(key):
            stem = key.removesuffix("flag")
            at = keys.index(stem) if stem != key and stem in keys else flag - 1
            if at >= 0 and not re.match("time|heure", keys[at]):
                yield at, flag


def _column(name: str, is_daily: bool) -> Column:
    found = (value for start, value in _QUANTITIES.items() if re.match(start, name_key(name)))
    quantity, usual_unit = next(found, (None, ""))
    unit = re.search(r"\(([^()]*)\)$", name)
    return Column(name, unit[1] if unit else "", quantity, usual_unit, is_daily)


def _qualifier(cells: Key) -> str:
    # A gust too weak to report is written as `<31`, in place of a number.
    return " ".join(map(_mended_mark, filter(None, cells)))


def _mended_mark(cell: str) -> str:
    """A dagger encoded twice ends in a no-break space, which is lost with the cell's padding."""
    return mended(cell) if cell.isascii() or mended(cell) != cell else mended(f"{cell}\xa0").strip()
