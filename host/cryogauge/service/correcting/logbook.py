"""What every change by a person shares: it is checked, logged and followed through."""

from collections.abc import Sequence

from cryogauge.archive import Archive
from cryogauge.archive.changes import Change
from cryogauge.core.errors import InputError
from cryogauge.core.times import EARLIEST_S, wall_clock_s
from cryogauge.service.stations import Station
from cryogauge.service.upkeep import catch_up, judge_station

_MAX_NAME_LENGTH = 100
# A reason is stored with every value that it covers.
_MAX_REASON_LENGTH = 200
_YEAR_9999_S = 253_370_764_800


def change_log(
    archive: Archive, station: Station, before_id: int | None = None, limit: int | None = 100
) -> list[Change]:
    """Newest first. It holds no secret of the station file."""
    return archive.changes.page(station.id, before_id, limit)


def log_change(
    archive: Archive, station: Station, who: str, kind: str, summary: str, lines: Sequence[str] = ()
) -> None:
    archive.changes.log(station.id, wall_clock_s(), who, kind, summary, "\n".join(lines))


def log_with_reason(
    archive: Archive, station: Station, who: str, kind: str, summary: str, reason: str
) -> None:
    """For a change that is made elsewhere. The reason may be empty."""
    why = f": {checked_reason(reason)}" if reason else ""
    log_change(archive, station, checked_name(who), kind, summary + why)


def follow_through(archive: Archive, station: Station) -> None:
    """If this is cut short, the work is still noted in the archive and the host finishes it."""
    catch_up(archive, station)
    now_s = station.now_s()
    # The host may be stopped, and then a logger's silence is no news.
    judge_station(archive, station.id, now_s, listening_s=now_s)


def checked_name(who: str) -> str:
    return _one_line(who, "The name of whoever makes the change", _MAX_NAME_LENGTH)


def checked_reason(reason: str) -> str:
    return _one_line(reason, "The reason", _MAX_REASON_LENGTH)


def _one_line(text: str, what: str, most: int) -> str:
    text = " ".join(text.split())
    if not text or len(text) > most or not text.isprintable():
        raise InputError(f"{what} is needed, as 1 to {most} printable characters.")
    return text


def check_time(time_s: int) -> None:
    if not EARLIEST_S <= time_s < _YEAR_9999_S:
        raise InputError("That time is out of range. Check its year.")
