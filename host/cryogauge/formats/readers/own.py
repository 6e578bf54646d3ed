"""What our own exports share: `NAME_flag` and `NAME_reason` beside each channel."""

from collections.abc import Sequence
from dataclasses import replace

from cryogauge.core.units import unit_of
from cryogauge.formats import own_flags
from cryogauge.formats.datafile import Column
from cryogauge.formats.readers.layout import Field, Key, Layout
from cryogauge.formats.tables.rows import Batch

_LONG = ["time", "station", "channel", "value", "unit", "flag"]
_BESIDE_WIDE = {"time", "time_utc", "station", "simulated", "local_day"}


def own_table(layout: Layout, names: Sequence[str], first: Batch) -> Layout | None:
    """The layout of a CSV or a sheet that is exactly one of ours, long or wide."""
    if list(names[: len(_LONG)]) == _LONG and {*names[len(_LONG) :]} <= {"reason", "source"}:
        _, station, channel, value, unit, flag = range(len(_LONG))
        beside = [flag, *(at for at, name in enumerate(names) if name == "reason")]
        keys = [("channel", channel), ("unit", unit), ("station", station)]
        fields = [Field(value, Column("value"), beside)]
        layout = replace(
            layout, fields=fields, keys=keys, series=lambda _, key: Column(key[0], key[1])
        )
    else:
        layout = replace(layout, fields=own_fields(names))
        used = {at for one in layout.fields for at in (one.place, *one.qualifiers)}
        others = {name for at, name in enumerate(names) if at not in used}
        if not (used and "station" in others and others <= _BESIDE_WIDE):
            return None
    flags = {cell for one in layout.fields for cell in first.columns[one.qualifiers[0]]}
    is_ours = all(_qualifier((flag, "")) for flag in flags - {""})
    return as_own(layout, "simulated" in names) if is_ours else None


def own_fields(names: Sequence[str]) -> list[Field]:
    places = {name: place for place, name in enumerate(names)}
    return [
        Field(
            place,
            Column(name, unit_of(name)),
            [places[beside] for beside in (f"{name}_flag", f"{name}_reason") if beside in places],
        )
        for name, place in places.items()
        if f"{name}_flag" in places
    ]


def as_own(layout: Layout, simulated: bool) -> Layout:
    about = {**layout.about, "simulated": "true" * simulated}
    return replace(
        layout, spell=_qualifier, meaning=own_flags.meaning, keep_words=False, about=about
    )


def _qualifier(cells: Key) -> str:
    flag, reason = cells[:2]
    # An apostrophe was put before what a spreadsheet would run.
    reason = reason[1:] if reason[:2] in ("'=", "'+", "'-", "'@") else reason
    return str(own_flags.qualifiers([flag.removesuffix(".0")], [reason])[0])
