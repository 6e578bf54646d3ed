"""Calibrations, station files and field readings that people enter, each with who did."""

import re
from collections.abc import Mapping

from cryogauge.archive import Archive
from cryogauge.core.errors import InputError
from cryogauge.core.times import MINUTE_S, local, wall_clock_s
from cryogauge.formats.text import warn
from cryogauge.quality.derive import ALL_TIME, derive_again
from cryogauge.quality.methods.rating import StageRating
from cryogauge.service.correcting.file_changes import differences, with_calibration
from cryogauge.service.correcting.gaugings import Notes, rating_remarks
from cryogauge.service.correcting.logbook import (
    check_time,
    checked_name,
    follow_through,
    log_change,
)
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
    who = checked_name(who)
    check_time(since_s)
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
        log_change(
            archive, station, who, "calibration", summary, differences(station.row.file, text)
        )
    station = get_station(archive, station.name)
    follow_through(archive, station)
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
    who = checked_name(who)
    with archive.transaction():
        old = get_station(archive, parse_station_file(text, source).name).row.file
        station = update_station(archive, text, source)
        if text != old:
            lines = differences(old, text) or ["no setting changed"]
            log_change(archive, station, who, "station_file", "Updated the station file", lines)
    follow_through(archive, station)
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
    who, time_s = checked_name(who), visit_time_s(station, time, "--time")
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
        log_change(archive, station, who, "reading", stored, replaced)
    follow_through(archive, station)
    remarks = (
        "ice_cm" in values and beside_probe(archive, station, time_s),
        notes and notes.gauging.note,
        "discharge_m3s" in values and rating_remarks(archive, station, time_s),
        "sediment_mgl" in values and curve_remarks(archive, station, time_s),
    )
    return " ".join([f"{stored}.", *(remark for remark in remarks if remark)])


def withdraw_readings(archive: Archive, station: Station, time: str, *, who: str) -> str:
    """Take back all that was entered for one minute. The log keeps the numbers."""
    who, time_s, zone = (
        checked_name(who),
        visit_time_s(station, time, "--time"),
        station.settings.zone,
    )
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
        log_change(
            archive, station, who, "reading", summary, [f"hole {tuple(one)}" for one in holes]
        )
    follow_through(archive, station)
    return f"{summary}."
