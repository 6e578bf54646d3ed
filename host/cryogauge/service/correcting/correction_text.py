"""Corrections as people type and read them."""

import tomllib
from collections.abc import Iterator, Sequence
from datetime import timedelta

from cryogauge.archive import Archive
from cryogauge.core.errors import InputError
from cryogauge.core.flags import FAIL, FLAG_NAMES, PASS, SUSPECT
from cryogauge.core.times import local, parse_time, to_datetime, to_seconds
from cryogauge.formats.text import quoted
from cryogauge.service.correcting.logbook import change_log
from cryogauge.service.correcting.overrides import list_overrides
from cryogauge.service.report import table
from cryogauge.service.stations import Station


def parse_flag(text: str) -> int:
    for flag in (PASS, SUSPECT, FAIL):
        if text.lower() in (FLAG_NAMES[flag], str(flag)):
            return flag
    raise InputError(f"{quoted(text)} is not a flag that can be given. Use pass, suspect or fail.")


def parse_period(station: Station, start: str, end: str | None) -> tuple[int, int]:
    """People include the end that they name: all of its day, or all of its minute."""
    zone = station.settings.zone
    start_s = parse_time(start, zone, "--from")
    if end is None:
        return start_s, max(station.now_s(), start_s) + 1
    end_s = parse_time(end, zone, "--to")
    if len(end.strip()) <= len("2024-01-31"):
        return start_s, to_seconds(to_datetime(end_s, zone).date() + timedelta(1), zone)
    return start_s, end_s - end_s % 60 + 60


def parse_settings(pairs: Sequence[str]) -> dict[str, object]:
    """Values are written as in the station file, but text needs no quotes."""
    settings: dict[str, object] = {}
    for pair in pairs:
        name, _, value = (part.strip() for part in pair.partition("="))
        if not name or not value or name in settings:
            raise InputError(
                f"{quoted(pair)} is not a new setting. Give each once, like at_20_ma=10.2."
            )
        try:
            settings[name] = tomllib.loads(f"value = {value}")["value"]
        except (ValueError, RecursionError):
            settings[name] = value
    return settings


def overrides_table(archive: Archive, station: Station) -> Iterator[str]:
    zone = station.outline.zone
    rows = [
        (
            *(one.id, one.channel, FLAG_NAMES[one.flag]),
            *(local(one.start_s, zone), local(one.end_s - 1, zone)),
            *(one.who, one.undone_by, one.reason),
        )
        for one in list_overrides(archive, station)
    ]
    header = ("id", "channel", "flag", "from", "to", "by", "undone by", "reason")
    return table([header, *rows]) if rows else iter(["No overrides."])


def checks_table(archive: Archive, station: Station) -> Iterator[str]:
    settings = station.settings
    names = {row.name for row in archive.series.channels(station.id)}
    names |= {name for name, _ in settings.logger.layout} if settings.logger else set()
    names |= {*settings.chain.outputs, *(check.channel for check in settings.checks)}
    rows = [("channel", "check", "settings")]
    for name in sorted(names):
        checks = settings.chain.checks_of(name)
        for check in checks:
            fields = check.model_dump(exclude={"kind", "channel", "enabled"}, exclude_none=True)
            rows.append((name, check.kind, " ".join(f"{k}={v}" for k, v in fields.items())))
        rows += [] if checks else [(name, "none", "")]
    return table(rows)


def change_lines(archive: Archive, station: Station) -> Iterator[str]:
    rows: list[tuple[str, str, str]] = []
    for one in reversed(change_log(archive, station, limit=None)):
        rows.append((local(one.time_s, station.outline.zone), one.who, one.summary))
        rows += [("", "", f"  {line}") for line in one.detail.splitlines()]
    return table(rows) if rows else iter(["No changes."])
