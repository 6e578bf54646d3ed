"""Flags that people give a period's values, in place of those of the checks."""

from cryogauge.archive import Archive
from cryogauge.core.errors import InputError
from cryogauge.core.flags import FAIL, FLAG_NAMES, PASS, SUSPECT, Override
from cryogauge.core.times import local, wall_clock_s
from cryogauge.formats.text import closest, quoted, warn
from cryogauge.quality.derive import derive_again
from cryogauge.service.correcting.logbook import (
    check_time,
    checked_name,
    checked_reason,
    follow_through,
    log_change,
)
from cryogauge.service.stations import Station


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
    who = checked_name(who)
    reason = checked_reason(reason)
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
    follow_through(archive, station)
    if not archive.series.read(station.id, channel, start_s, end_s, limit=1):
        warn(f"{channel} has no values in that period; the override holds for any that arrive")
    return made


def undo_override(archive: Archive, station: Station, override_id: int, *, who: str) -> Override:
    """Give the values back to the checks, or to an earlier override."""
    who, now_s = checked_name(who), wall_clock_s()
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
    follow_through(archive, station)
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


def _checked_end(station: Station, start_s: int, end_s: int, flag: int) -> int:
    check_time(start_s)
    check_time(end_s)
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


def _note_override(
    archive: Archive, station: Station, override: Override, who: str, kind: str
) -> None:
    what = "Undid override" if kind == "undo" else "Override"
    summary = f"{what} {override.id}: {describe_override(station, override)}"
    log_change(archive, station, who, kind, summary)
    derive_again(archive, station.id, override.start_s, range(override.start_s, override.end_s))
    archive.stations.update(station.id, edition=archive.stations.get(station.id).edition + 1)
