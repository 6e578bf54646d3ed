"""Where the sun stands, by the low-precision formulas of the Astronomical Almanac."""

import math
from datetime import tzinfo

from cryogauge.core.times import DAY_S, to_datetime

SOLAR_CONSTANT_WM2 = 1361.0

Position = tuple[float, float]  # degrees north and east

_J2000_S = 946_728_000


def elevation_deg(time_s: int, position: Position) -> float:
    """Above a level horizon, without refraction."""
    declination, hour_angle = _place(time_s, position[1])
    north = math.radians(position[0])
    height = math.sin(north) * math.sin(declination)
    height += math.cos(north) * math.cos(declination) * math.cos(hour_angle)
    return math.degrees(math.asin(max(-1.0, min(height, 1.0))))


def solar_hour(time_s: int, position: Position) -> float:
    """From 0 to 24, with the sun highest at 12."""
    return (12 + math.degrees(_place(time_s, position[1])[1]) / 15) % 24


def hour_of_day(time_s: int, position: Position | None, zone: tzinfo) -> float:
    """By the sun, or with no position by the clock."""
    if position:
        return solar_hour(time_s, position)
    clock = to_datetime(time_s, zone)
    return clock.hour + clock.minute / 60


def _place(time_s: int, longitude: float) -> tuple[float, float]:
    """Declination and hour angle, in radians."""
    days = (time_s - _J2000_S) / DAY_S
    anomaly = math.radians(357.528 + 0.9856003 * days)
    mean_deg = 280.460 + 0.9856474 * days
    along = math.radians(mean_deg + 1.915 * math.sin(anomaly) + 0.020 * math.sin(2 * anomaly))
    tilt = math.radians(23.439 - 4e-7 * days)
    ascension = math.atan2(math.cos(tilt) * math.sin(along), math.cos(along))
    sidereal = math.radians(mean_deg + 360 * days + longitude)
    return math.asin(math.sin(tilt) * math.sin(along)), sidereal - ascension
