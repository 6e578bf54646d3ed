"""Stations and alerts as plain text, in each station's local time."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, tzinfo

from cryogauge.archive import Archive
from cryogauge.archive.accounts import Token, User
from cryogauge.archive.alerts import Alert
from cryogauge.archive.journals import Gap
from cryogauge.core.flags import FLAG_NAMES
from cryogauge.core.times import local
from cryogauge.core.units import amount
from cryogauge.service.stations import Station, get_station, problems
from cryowire import topics

_SHOWN = 10

Rows = Iterable[Sequence[object]]


def table(rows: Rows, indent: str = "") -> Iterator[str]:
    cells = [[_printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        yield (indent + "  ".join(map(str.ljust, row, widths))).rstrip()


def _printable(cell: object) -> str:
    """Users' text must not be able to steer the terminal."""
    return "".join(one if one.isprintable() else " " for one in ("" if cell is None else str(cell)))


def _when(time_s: int | None, zone: tzinfo) -> str:
    return "never" if time_s is None else local(time_s, zone)


def stations_table(archive: Archive, stations: Iterable[Station]) -> Iterator[str]:
    rows = [
        (
            one.name,
            one.outline.kind,
            _when(one.row.fresh_s, one.outline.zone),
            len(archive.alerts.open(one.id)),
            (one.outline.title or "") + " (simulated)" * one.row.simulated,
        )
        for one in stations
    ]
    return table([("station", "kind", "last record", "open alerts", "title"), *rows])


def alerts_table(archive: Archive, alerts: Sequence[Alert], indent: str = "") -> Iterator[str]:
    stations = {name: get_station(archive, name) for name in {one.station for one in alerts}}
    zones = {name: station.outline.zone for name, station in stations.items()}
    rows = [
        (
            one.id,
            one.station + " (simulated)" * one.simulated,
            one.level,
            ("open" if one.cleared_s is None else "cleared")
            + ", acknowledged" * (one.acknowledged_s is not None)
            + ", shelved" * one.is_shelved(stations[one.station].now_s()),
            local(one.raised_s, zones[one.station]),
            "" if one.cleared_s is None else local(one.cleared_s, zones[one.station]),
            f"{one.title}. {one.message}.",
        )
        for one in alerts
    ]
    return table([("id", "station", "level", "state", "raised", "cleared", "alert"), *rows], indent)


def credentials_table(archive: Archive, station: Station) -> Iterator[str]:
    rows = [
        (
            one.name,
            "(revoked)" if one.is_revoked else one.password,
            topics.up(one.name, topics.RECORDS),
        )
        for one in archive.stations.loggers(station.id)
    ]
    return table([("username", "password", "topic"), *rows])


def users_table(users: Iterable[User]) -> Iterator[str]:
    rows = [(one.name, one.role, local(one.added_s, UTC)) for one in users]
    return table([("user", "role", "added"), *rows])


def tokens_table(tokens: Iterable[Token]) -> Iterator[str]:
    rows = [(one.id, one.user, one.role, _when(one.expires_s, UTC), one.label) for one in tokens]
    return table([("id", "user", "role", "expires", "label"), *rows])


def station_report(archive: Archive, station: Station) -> Iterator[str]:
    settings, zone = station.outline, station.outline.zone
    position = settings.latitude is not None and f"{settings.latitude}, {settings.longitude}"
    facts = {
        "Station": station.name + " (simulated)" * station.row.simulated,
        "Title": settings.title,
        "Note": settings.note,
        "Kind": settings.kind,
        "Position": position or "not given",
        "Time zone": settings.timezone,
        "Replay clock": station.row.clock_s is not None and _when(station.row.clock_s, zone),
        "Last record": _when(station.row.fresh_s, zone),
        "Samples": str(archive.journals.reckon_samples(station.id)),
    }
    yield from table((name, fact) for name, fact in facts.items() if fact)
    for heading, rows in _sections(archive, station, zone).items():
        yield from _section(heading, list(table(rows, "  ")))
    alerts = archive.alerts.open(station.id)
    yield from _section("Open alerts", list(alerts_table(archive, alerts, "  ")) if alerts else [])


def _section(heading: str, lines: list[str]) -> list[str]:
    return ["", heading, *lines] if lines else ["", f"{heading}: none"]


def _sections(archive: Archive, station: Station, zone: tzinfo) -> dict[str, Rows]:
    id_ = station.id
    gaps, rejects = archive.journals.gaps(id_), archive.rejects.of(id_)
    return {
        "Loggers": _loggers(archive, station),
        "Latest values": [
            (
                name,
                "" if one.value is None else amount(one.value, name),
                local(one.time_s, zone),
                FLAG_NAMES[one.flag] + (f" ({one.reason})" if one.reason else ""),
            )
            for name, one in sorted(archive.series.latest(id_).items())
        ],
        "Alert rules": [(rule.level, rule.title) for rule in station.outline.rules],
        _counted("Gaps", gaps): [_gap(gap, zone) for gap in gaps[::-1][:_SHOWN]],
        _counted("Rejects", rejects): [
            (local(one.time_s, zone), one.logger, f"{one.kind} ×{one.times}", one.reason)
            for one in rejects[:_SHOWN]
        ],
        "Events": [
            (
                local(one.time_s, zone) + " (time in doubt)" * (not one.dated),
                one.logger,
                one.name,
                " ".join(f"{field}={value}" for field, value in one.fields.items()),
            )
            for one in archive.journals.events(id_, _SHOWN)
        ],
        "Field readings": [
            (local(one.time_s, zone), one.variable, f"{one.value:g}", one.method, one.note)
            for one in archive.readings.of(id_)[::-1][:_SHOWN]
        ],
        "Problems": problems(archive, station).items(),
    }


def _counted(heading: str, items: Sequence[object]) -> str:
    return f"{heading} (the last {_SHOWN} of {len(items)})" if len(items) > _SHOWN else heading


def _loggers(archive: Archive, station: Station) -> Iterator[tuple[str, str]]:
    for logger in archive.stations.loggers(station.id):
        journals = archive.journals.of(logger.id)
        if not journals:
            yield logger.name, "has not reported"
        for one in journals:
            waiting = f", but {one.end_seq - 1} has come" * (one.next_wanted < one.end_seq)
            room = f"; room for {one.room} more" if one.room else ""
            yield (
                logger.name,
                f"journal {one.number}: next is record {one.next_wanted}{waiting}{room}",
            )


def _gap(gap: Gap, zone: tzinfo) -> tuple[str, ...]:
    sides = (("after", gap.after_s), ("before", gap.before_s))
    between = ", ".join(f"{side} {local(at_s, zone)}" for side, at_s in sides if at_s is not None)
    return gap.logger, f"{gap.lost} from record {gap.first_seq}", gap.cause, between
