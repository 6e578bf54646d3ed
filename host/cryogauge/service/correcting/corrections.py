"""What people change in a station's data. Each change is stored together with who made it."""

import re
from collections.abc import Mapping, Sequence

from cryogauge.archive import Archive
from cryogauge.archive.changes import Change
from cryogauge.core.errors import InputError
from cryogauge.core.flags import FAIL, FLAG_NAMES, PASS, SUSPECT, Override
from cryogauge.core.times import EARLIEST_S, MINUTE_S, local, wall_clock_s
from cryogauge.formats.text import closest, quoted, warn
from cryogauge.quality.derive import ALL_TIME, derive_again
from cryogauge.quality.methods.rating import StageRating
from cryogauge.service.correcting.file_changes import differences, with_calibration
from cryogauge.service.correcting.gaugings import Notes, rating_remarks
from cryogauge.service.correcting.readings import (
    add_readings,
    beside_probe,
    readings_of_visit,
    remove_readings,
    visit_time_s,
)
from cryogauge.service.correcting.samples import curve_remarks, with_sensor_values
from cryogauge.service.station_file import parse_station_file
from cryogauge.service.stations import Station, get_station, update_station
from cryogauge.service.upkeep import catch_up, judge_station

_MAX_NAME_LENGTH = 100
# A reason is stored with every value that it covers.
_MAX_REASON_LENGTH = 200
_YEAR_9999_S = 253_370_764_800


def override_flag(
    archive: Archive,
    station: Station,
    channel: str,
    start_s: int,
    end_s: int,
    flag: int,
    reason: str,
    *,
    who: str,
) -> Override:
    """Give a channel's values a flag of your own, from `start_s` until before `end_s`."""
    who = _name(who)
    reason = _one_line(reason, "The reason", _MAX_REASON_LENGTH)
    if flag not in (PASS, SUSPECT, FAIL):
        raise InputError(f"A value cannot be given flag {flag}. Use pass, suspect or fail.")
    known = [row.name for row in archive.series.channels(station.id)]
    if channel not in known:
        meant = closest(channel, known)
        cure = (
            f"Did you mean {meant}?" if meant else f"See `cryogauge station show {station.name}`."
        )
        raise InputError(f"Station {station.name} has no channel {quoted(channel)}. {cure}")
    end_s = _checked_end(station, start_s, end_s, flag)
    with archive.transaction():
        made = archive.changes.add_override(
            station.id,
            channel=channel,
            start_s=start_s,
            end_s=end_s,
            flag=flag,
            reason=reason,
            who=who,
            made_s=wall_clock_s(),
        )
        _note_override(archive, station, made, who, "override")
    _follow_through(archive, station)
    if not archive.series.read(station.id, channel, start_s, end_s, limit=1):
        warn(f"{channel} has no values in that period; the override holds for any that arrive")
    return made


def undo_override(archive: Archive, station: Station, override_id: int, *, who: str) -> Override:
    """Give the values back to the checks, or to an earlier override."""
    who, now_s = _name(who), wall_clock_s()
    with archive.transaction():
        found = {one.id: one for one in list_overrides(archive, station)}.get(override_id)
        if found is None:
            raise InputError(
                f"Station {station.name} has no override {override_id}. "
                f"See `cryogauge station overrides {station.name}`."
            )
        if found.undone_s is not None:
            raise InputError(
                f"Override {override_id} was already undone by {found.undone_by}. "
                "To have it back, make it again."
            )
        archive.changes.undo_override(found.id, now_s, who)
        _note_override(archive, station, found, who, "undo")
    _follow_through(archive, station)
    return found._replace(undone_s=now_s, undone_by=who)


def list_overrides(archive: Archive, station: Station) -> list[Override]:
    """Oldest first, with those that were undone."""
    return archive.changes.overrides(station.id)


def describe_override(station: Station, override: Override) -> str:
    zone = station.outline.zone
    return (
        f"{override.channel} is {FLAG_NAMES[override.flag]} from {local(override.start_s, zone)} "
        f"to {local(override.end_s - 1, zone)}: {override.reason}"
    )


def add_calibration(
    archive: Archive,
    station: Station,
    method: str,
    since_s: int,
    settings: Mapping[str, object],
    *,
    who: str,
) -> Station:
    """Append a calibration. What `settings` leaves out is as in the one that it follows."""
    who = _name(who)
    _check_time(since_s)
    with archive.transaction():
        station = get_station(archive, station.name)
        zone = station.settings.zone
        comment = f"Added by {who}, {local(wall_clock_s(), zone)}."
        text = with_calibration(station, method, since_s, settings, comment)
        try:
            added = parse_station_file(text, "").calibrations[-1]
        except InputError as error:
            # Whoever gave the settings has never seen these lines.
            problem = re.sub(r"^(, line \d+)?: ", "", str(error))
            raise InputError(f"The new calibration: {problem}") from None
        summary = f"Calibrated {added.output} ({method}) from {local(since_s, zone)}"
        archive.stations.update(station.id, file=text, edition=station.row.edition + 1)
        derive_again(archive, station.id, since_s, undated=ALL_TIME)
        _log(archive, station, who, "calibration", summary, differences(station.row.file, text))
    station = get_station(archive, station.name)
    _follow_through(archive, station)
    recorded = [row.name for row in archive.series.channels(station.id)]
    if recorded and (unmet := station.settings.unmet(recorded)):
        warn(unmet)
    if isinstance(added, StageRating) and (remarks := rating_remarks(archive, station, since_s)):
        warn(remarks)
    if station.settings.logger and station.settings.logger.alarms:
        warn("the logger's own alarms keep their old calibrations until the logger is updated")
    return station


def replace_station_file(
    archive: Archive, text: str, source: str = "the station file", *, who: str
) -> Station:
    """Replace the file of the station that `text` names."""
    who = _name(who)
    with archive.transaction():
        old = get_station(archive, parse_station_file(text, source).name).row.file
        station = update_station(archive, text, source)
        if text != old:
            lines = differences(old, text) or ["no setting changed"]
            _log(archive, station, who, "station_file", "Updated the station file", lines)
    _follow_through(archive, station)
    return station


def enter_readings(
    archive: Archive,
    station: Station,
    values: Mapping[str, float],
    time: str | None = None,
    method: str = "auger",
    note: str = "",
    *,
    who: str,
    notes: Notes | None = None,
) -> str:
    """Store one visit's field readings, and say what they did. `notes` are those of a gauging."""
    who, time_s = _name(who), visit_time_s(station, time, "--time")
    values = notes.added_to(values) if notes else values
    values = with_sensor_values(archive, station, time_s, values)
    given = ", ".join(f"{name} = {value:g}" for name, value in values.items())
    stored = f"Stored {given} at {local(time_s, station.settings.zone)}"
    with archive.transaction():
        replaced = [
            f"replaces {one.variable} = {one.value:g}"
            for one in archive.readings.of(station.id)
            if one.time_s == time_s and one.variable in values
        ]
        readings = readings_of_visit(time_s, values, method, note)
        add_readings(archive, station, readings, notes.holes if notes else ())
        _log(archive, station, who, "reading", stored, replaced)
    _follow_through(archive, station)
    remarks = (
        "ice_cm" in values and beside_probe(archive, station, time_s),
        notes and notes.gauging.note,
        "discharge_m3s" in values and rating_remarks(archive, station, time_s),
        "sediment_mgl" in values and curve_remarks(archive, station, time_s),
    )
    return " ".join([f"{stored}.", *(remark for remark in remarks if remark)])


def withdraw_readings(archive: Archive, station: Station, time: str, *, who: str) -> str:
    """Take back all that was entered for one minute. The log keeps the numbers."""
    who, time_s, zone = _name(who), visit_time_s(station, time, "--time"), station.settings.zone
    with archive.transaction():
        stored = archive.readings.of(station.id)
        # The console names the second, and people the minute that they were shown.
        visit = [one for one in stored if one.time_s == time_s] or [
            one for one in stored if one.time_s // MINUTE_S == time_s // MINUTE_S
        ]
        if not visit:
            raise InputError(
                f"Station {station.name} has no reading at {local(time_s, zone)}. "
                f"See `cryogauge station changes {station.name}`."
            )
        given = ", ".join(f"{one.variable} = {one.value:g}" for one in visit)
        summary = f"Withdrew {given} at {local(time_s, zone)}"
        holes = archive.readings.holes(station.id, visit[0].time_s)
        remove_readings(archive, station, visit)
        _log(archive, station, who, "reading", summary, [f"hole {tuple(one)}" for one in holes])
    _follow_through(archive, station)
    return f"{summary}."


def change_log(
    archive: Archive, station: Station, before_id: int | None = None, limit: int | None = 100
) -> list[Change]:
    """Newest first. It holds no secret of the station file."""
    return archive.changes.page(station.id, before_id, limit)


def _checked_end(station: Station, start_s: int, end_s: int, flag: int) -> int:
    _check_time(start_s)
    _check_time(end_s)
    if end_s <= start_s:
        raise InputError("The period ends before it starts. Check the two times.")
    # A value that passes or fails before anybody has seen it could hide an emergency.
    now_s = station.now_s()
    if flag == SUSPECT or end_s <= now_s + 1:
        return end_s
    if start_s > now_s:
        raise InputError(
            f"Values that are still to come cannot {FLAG_NAMES[flag]}. Mark them suspect, "
            "which still lets them raise an alert."
        )
    warn("the override ends now; values that are still to come can only be marked suspect")
    return now_s + 1


def _check_time(time_s: int) -> None:
    if not EARLIEST_S <= time_s < _YEAR_9999_S:
        raise InputError("That time is out of range. Check its year.")


def _note_override(
    archive: Archive, station: Station, override: Override, who: str, kind: str
) -> None:
    what = "Undid override" if kind == "undo" else "Override"
    summary = f"{what} {override.id}: {describe_override(station, override)}"
    _log(archive, station, who, kind, summary)
    derive_again(archive, station.id, override.start_s, range(override.start_s, override.end_s))
    archive.stations.update(station.id, edition=archive.stations.get(station.id).edition + 1)


def log_with_reason(
    archive: Archive, station: Station, who: str, kind: str, summary: str, reason: str
) -> None:
    """For a change that is made elsewhere. The reason may be empty."""
    why = f": {_one_line(reason, 'A reason', _MAX_REASON_LENGTH)}" if reason else ""
    _log(archive, station, _name(who), kind, summary + why)


def _log(
    archive: Archive, station: Station, who: str, kind: str, summary: str, lines: Sequence[str] = ()
) -> None:
    archive.changes.log(station.id, wall_clock_s(), who, kind, summary, "\n".join(lines))


def _follow_through(archive: Archive, station: Station) -> None:
    """If this is cut short, the work is still noted in the archive and the host finishes it."""
    catch_up(archive, station)
    now_s = station.now_s()
    # The host may be stopped, and then a logger's silence is no news.
    judge_station(archive, station.id, now_s, listening_s=now_s)


def _name(who: str) -> str:
    return _one_line(who, "The name of whoever makes the change", _MAX_NAME_LENGTH)


def _one_line(text: str, what: str, most: int) -> str:
    text = " ".join(text.split())
    if not text or len(text) > most or not text.isprintable():
        raise InputError(f"{what} is needed, as 1 to {most} printable characters.")
    return text
