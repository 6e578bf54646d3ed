"""Station files as text: what differs between two, and one with a calibration added."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from typing import Any

from cryogauge.core.errors import InputError
from cryogauge.core.times import to_datetime
from cryogauge.formats.text import quoted, warn
from cryogauge.formats.toml_values import as_toml
from cryogauge.service.stations import Station

# These tables hold no password, key or address. Of any other, only the settings' names are told.
_OPEN_TABLES = ("calibrations", "checks", "alerts")


def differences(old: str, new: str) -> list[str]:
    """A line for each setting that differs, fit for anyone to read. Comments are left out."""
    before, after = _tables(old), _tables(new)
    lines = []
    for name in dict.fromkeys([*before, *after]):
        was, now = before.get(name), after.get(name)
        if name in _OPEN_TABLES:
            was, now = (one if isinstance(one, list) else [] for one in (was, now))
            lines += [f"removed from {name}: {as_toml(one)}" for one in was if one not in now]
            lines += [f"added to {name}: {as_toml(one)}" for one in now if one not in was]
        elif isinstance(was, dict | list) or isinstance(now, dict | list):
            was, now = dict(_leaves(name, was)), dict(_leaves(name, now))
            lines += [f"changed {key}" for key in was | now if was.get(key) != now.get(key)]
        elif was != now:
            was, now = ("none" if one is None else as_toml(one) for one in (was, now))
            lines.append(f"{name}: {was} -> {now}")
    return lines


def with_calibration(
    station: Station, method: str, since_s: int, settings: Mapping[str, object], comment: str
) -> str:
    """The station's file with one more table at its end, and all else as it was."""
    text = station.row.file
    for name in settings:
        if name in ("method", "since") or not re.fullmatch(r"[a-z0-9_]+", name):
            raise InputError(f"{quoted(name)} cannot be set here. Give a setting of the method.")
    table = {"method": method, **_carried_over(station, method, since_s, settings), **settings}
    table["since"] = to_datetime(since_s, station.settings.zone)
    if table["since"].utcoffset().seconds % 60:  # Local mean time, which TOML cannot write.
        table["since"] = to_datetime(since_s)
    lines = [f"{name} = {as_toml(value)}" for name, value in table.items()]
    lines = [*[""] * (1 if text.endswith("\n") else 2), f"# {comment}", "[[calibrations]]", *lines]
    longer = text + ("\r\n" if "\r\n" in text else "\n").join([*lines, ""])
    if not _tables(longer):
        raise InputError(
            f"The file of station {station.name} has its calibrations in one inline list, which "
            "cannot be added to. Write each under a [[calibrations]] heading."
        )
    return longer


def _carried_over(
    station: Station, method: str, since_s: int, settings: Mapping[str, object]
) -> dict[str, Any]:
    """The table that the new one follows, as it was written. Empty for a new instrument."""
    file = station.settings
    naming = next((name for name in ("output", "input") if name in settings), None)
    tables = _tables(station.row.file).get("calibrations", [])
    same = [
        (one.since_s(file.zone), one.output, one.carried_over(table, settings))
        for one, table in zip(file.calibrations, tables, strict=True)
        if one.method == method and (not naming or getattr(one, naming, None) == settings[naming])
    ]
    outputs = sorted({output for _, output, _ in same})
    if len(outputs) > 1:
        raise InputError(
            f"Station {station.name} has {method} calibrations for {' and '.join(outputs)}. "
            f"Say which, as output={outputs[0]}."
        )
    same.sort(key=lambda found: found[0])
    earlier = [found for found in same if found[0] <= since_s]
    if len(earlier) < len(same):
        warn(f"a later calibration of {outputs[0]} takes over from this one at its own date")
    return dict((earlier or same[:1])[-1][2]) if same else {}


def _tables(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(re.sub("\r\n?", "\n", text.removeprefix("\ufeff")))
    except tomllib.TOMLDecodeError:
        return {}


def _leaves(key: str, value: object) -> Iterator[tuple[str, object]]:
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _leaves(f"{key}.{name}", inner)
    elif isinstance(value, list):
        for place, inner in enumerate(value, 1):
            yield from _leaves(f"{key}.{place}", inner)
    elif value is not None:
        yield key, value
