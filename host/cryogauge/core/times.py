"""Times are whole UTC seconds. They may be negative, which not every C library can convert."""

import time
from datetime import UTC, date, datetime, timedelta, tzinfo

from cryogauge.core.errors import InputError

MINUTE_S = 60
HOUR_S = 3600
DAY_S = 86400

# Before and after every time that can be stored.
EARLIEST_S = -(1 << 35)
LATEST_S = 1 << 37

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def wall_clock_s() -> int:
    return int(time.time())


def to_datetime(time_s: int, zone: tzinfo = UTC) -> datetime:
    return (_EPOCH + timedelta(seconds=time_s)).astimezone(zone)


def to_seconds(moment: date, zone: tzinfo = UTC) -> int:
    """A date counts from its midnight, and a time without an offset is in `zone`."""
    if not isinstance(moment, datetime):
        moment = datetime(moment.year, moment.month, moment.day, tzinfo=zone)
    elif moment.tzinfo is None:
        moment = moment.replace(tzinfo=zone)
    return (moment - _EPOCH) // timedelta(seconds=1)


def iso(time_s: int) -> str:
    return (_EPOCH + timedelta(seconds=time_s)).isoformat().replace("+00:00", "Z")


def file_stamp(time_s: int) -> str:
    """For a file's name, on any system."""
    return iso(time_s).replace("-", "").replace(":", "")


def local(time_s: int, zone: tzinfo) -> str:
    return f"{to_datetime(time_s, zone):%Y-%m-%d %H:%M %Z}"


def parse_time(text: str, zone: tzinfo, what: str) -> int:
    """A time as a person typed it. One that a change of the clocks makes unclear is refused."""
    try:
        moment = datetime.fromisoformat(text.strip())
    except ValueError:
        raise InputError(
            f"{what}: {text[:40]!r} is not a time. Write it as 2024-01-31 or 2024-01-31T14:30."
        ) from None
    time_s = to_seconds(moment, zone)
    if ":" in text and time_s != to_seconds(moment.replace(fold=1), zone):
        raise InputError(
            f"{what}: the clocks changed around {text} in {zone}. Add the offset, such as -08:00."
        )
    if not EARLIEST_S <= time_s < LATEST_S:
        raise InputError(f"{what}: the year {moment.year} is out of range. Check the date.")
    return time_s


def interval(seconds: int) -> str:
    """As `duration`, for a setting, whose seconds must not be rounded away."""
    return f"{seconds} s" if seconds % MINUTE_S else duration(seconds)


def duration(seconds: float) -> str:
    if seconds < 2 * HOUR_S and seconds != HOUR_S:
        return f"{round(seconds / MINUTE_S)} min"
    if seconds < 2 * DAY_S:
        return f"{round(seconds / HOUR_S, 1):g} h"
    return f"{round(seconds / DAY_S, 1):g} days"
