"""Sunshine and the sky's glow where there is no radiometer."""

from datetime import date

import numpy as np

from cryogauge.models.seasons import YEAR_DAYS
from cryogauge.models.tables import Array

OVERCAST_EMISSIVITY = 0.97
# Near the polar night, sunshine tells nothing of cloud or albedo.
TELLING_WM2 = 40.0
_SOLAR_CONSTANT_WM2 = 1361.0
_CLEAR_SKY_SHARE = 0.75
_OVERCAST_LOSS, _CLOUD_POWER = 0.75, 3.4


def clear_sky_wm2(latitude: float, start: date, days: int) -> Array:
    """The daily mean on level ground, from the sun's path. Zero in the polar night."""
    year, declination = _orbit(start, days)
    phi = np.radians(latitude)
    sunset = np.arccos(np.clip(-np.tan(phi) * np.tan(declination), -1, 1))
    height = sunset * np.sin(phi) * np.sin(declination)
    height += np.cos(phi) * np.cos(declination) * np.sin(sunset)
    nearness = 1 + 0.033 * np.cos(year)
    return np.asarray(_CLEAR_SKY_SHARE * _SOLAR_CONSTANT_WM2 / np.pi * nearness * height)


def above_air_wm2(latitude: float, start: date, days: int) -> Array:
    return clear_sky_wm2(latitude, start, days) / _CLEAR_SKY_SHARE


def daily_course(latitude: float, start: date, days: int, from_noon_h: Array) -> Array:
    """Sunshine as [day, hour] over its mean. Twilight alone is shared evenly."""
    declination, phi = _orbit(start, days)[1][:, None], np.radians(latitude)
    height = np.cos(phi) * np.cos(declination) * np.cos(np.pi * from_noon_h / 12)
    height = np.maximum(height + np.sin(phi) * np.sin(declination), 1e-9)
    return np.asarray(height / height.mean(axis=1, keepdims=True))


def _orbit(start: date, days: int) -> tuple[Array, Array]:
    """Each day's angle in the year, and the sun's declination."""
    year = 2 * np.pi * (start.timetuple().tm_yday + np.arange(days)) / YEAR_DAYS
    return year, 0.409 * np.sin(year - 1.39)


def clear_sky_emissivity(air_c: Array, rh_pct: Array) -> Array:
    vapour_pa = rh_pct / 100 * 611.2 * np.exp(17.62 * air_c / (243.12 + air_c))
    return np.minimum(0.23 + 0.484 * (vapour_pa / (air_c + 273.15)) ** (1 / 8), 0.9)


def share_through_cloud(cloud: Array) -> Array:
    """Sunshine as a share of that under a clear sky, for a cloud cover from 0 to 1."""
    return 1 - _OVERCAST_LOSS * cloud**_CLOUD_POWER


def cloud_shown(sun_wm2: Array, clear_wm2: Array, otherwise: Array | float) -> Array:
    """The cloud cover that lets so much through, on days when the sun is high enough to tell."""
    share = sun_wm2 / np.maximum(clear_wm2, 1)
    cloud = np.clip((1 - share) / _OVERCAST_LOSS, 0, 1) ** (1 / _CLOUD_POWER)
    return np.where(clear_wm2 > TELLING_WM2, cloud, otherwise)
