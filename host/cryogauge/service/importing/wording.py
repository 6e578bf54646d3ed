"""Imports as plain text, in the station's local time."""

from collections.abc import Iterator, Sequence
from datetime import UTC, tzinfo

from cryogauge.core.times import local, parse_time, to_datetime
from cryogauge.service.importing.report import Conflict, Import, Mapped, Report
from cryogauge.service.report import table

_CONFLICTS_SHOWN = 10


def outcome(report: Report) -> str:
    if report.weather_ahead:
        return "a weather forecast"
    counts = f"{report.total('added')} new, {report.total('repeated')} already there"
    return f"{counts}, {report.total('conflicting')} conflicting"


def report_lines(one: Import, zone: tzinfo, dry_run: bool) -> Iterator[str]:
    yield from table([[f"{one.file}: {one.file_format}{_period(one, zone, ', ')}"]])
    if settled := one.reading.model_dump(exclude_defaults=True) | _barometer(one):
        flags = (
            f"--{name.replace('_', '-')} {value}"
            for name, given in settled.items()
            for value in (given if isinstance(given, list) else [given])
        )
        yield from table([[f"Read with {' '.join(flags)}"]], "  ")
    filled = [column for column in one.columns if column.values]
    if rows := [_mapping_row(column, bool(one.problems)) for column in filled]:
        heads = ("Column", "Unit", "Channel", "New", "Already there", "Conflicting", "")
        yield from table([heads, *rows], "  ")
    if one.conflicts:
        shown = one.conflicts[:_CONFLICTS_SHOWN]
        yield f"  Conflicts, not imported ({len(shown)} of {one.total('conflicting')}):"
        heads = ("Time", "Channel", "Line", "In this file", "Kept", "From", "")
        yield from table([heads, *(_conflict_row(each, zone) for each in shown)], "    ")
    if not one.problems:
        yield _verdict(one, dry_run)


def _barometer(one: Report) -> dict[str, str]:
    return {"barometer": one.barometer} if one.barometer else {}


def _verdict(one: Import, dry_run: bool) -> str:
    what = outcome(one)
    if one.weather_ahead:
        what += ", for the station's forecasts and not as measurements"
    if dry_run:
        return f"Dry run: {what}. Nothing was stored."
    return f"Import {one.id}: {what}." if one.id else f"Nothing new to store: {what}."


def _mapping_row(one: Mapped, is_unsettled: bool) -> Sequence[object]:
    counts = (one.added, one.repeated, one.conflicting)
    return (
        one.column,
        one.unit or "-",
        one.channel or "(left out)",
        *(count if one.channel and not is_unsettled else "" for count in counts),
        {"remembered": "as last time", "barometer": "from the barometer"}.get(one.by),
    )


def _conflict_row(one: Conflict, zone: tzinfo) -> Sequence[object]:
    def shown(value: float | None, reason: str | None) -> str:
        return ("no number" if value is None else f"{value:.12g}") + f", {reason}" * bool(reason)

    values = shown(one.value, one.reason), shown(one.kept_value, one.kept_reason)
    time = f"{to_datetime(parse_time(one.time, UTC, 'time'), zone):%Y-%m-%d %H:%M:%S %Z}"
    return (time, one.channel, one.line, *values, one.kept_from, "")


def imports_table(imports: Sequence[Import], zone: tzinfo) -> Iterator[str]:
    rows = [
        (
            one.id,
            one.file,
            _period(one, zone),
            "forecast" if one.weather_ahead else one.total("added"),
            one.total("conflicting"),
            f"{_local(one.time, zone)} by {one.who}",
            one.undone and f"{_local(one.undone, zone)} by {one.undone_by}",
        )
        for one in imports
    ]
    heads = ("Id", "File", "Period", "Added", "Conflicting", "Imported", "Undone")
    return table([heads, *rows] if rows else [["Nothing has been imported."]])


def _period(one: Report, zone: tzinfo, lead: str = "") -> str:
    return f"{lead}{_local(one.first, zone)} to {_local(one.last, zone)}" if one.first else ""


def _local(time: str | None, zone: tzinfo) -> str:
    return local(parse_time(time, UTC, "time"), zone) if time else ""


def warning_lines(one: Import) -> Iterator[str]:
    warnings = list(one.warnings)
    if count := one.total("conflicting"):
        warnings.append(
            f"{count} value(s) conflict with others of the same time, which were kept. To replace "
            "an earlier file's, undo its import and import this one again."
        )
    return table([f"{one.file}: {warning}"] for warning in warnings)
