"""Reading options, from the words that a person typed."""

import codecs
from collections.abc import Iterable, Mapping

from cryogauge.core.errors import InputError
from cryogauge.formats.datafile import ReadOptions
from cryogauge.formats.text import quoted
from cryogauge.formats.zones import parse_zone

_ORDERS = {order: order for order in ("dmy", "mdy", "ymd")}
_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}


def read_options(
    zone: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    time_column: str | None = None,
    missing: Iterable[str] = (),
    encoding: str | None = None,
) -> ReadOptions:
    return ReadOptions(
        parse_zone(zone) if zone else None,
        _choice("--date-order", date_order, _ORDERS, "dmy, mdy or ymd"),
        _choice("--decimal", decimal, _MARKS, "point or comma"),
        sheet or None,
        time_column or None,
        (missing,) if isinstance(missing, str) else tuple(missing),
        _encoding(encoding) if encoding else None,
    )


def _choice(flag: str, word: str | None, choices: Mapping[str, str], cure: str) -> str | None:
    if word and word.lower() not in choices:
        raise InputError(f"{flag}: {quoted(word)} is not a choice. Give {cure}.")
    return choices[word.lower()] if word else None


def _encoding(name: str) -> str:
    try:
        b"text".decode(name, "replace")
        return codecs.lookup(name).name
    except (LookupError, ValueError):
        raise InputError(
            f"--encoding: {quoted(name)} is not known. Give one such as cp1251 or shift_jis."
        ) from None
