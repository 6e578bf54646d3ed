"""Spots readings of ice and snow that disagree with each other, or with the weather, by a unit."""

from collections.abc import Sequence
from datetime import date

import numpy as np

from cryogauge.core.errors import InputError
from cryogauge.core.site import Daily, Observation
from cryogauge.formats.tables.limits import Values
from cryogauge.formats.text import warn

_SWE, _DEPTH = "swe_mm", "snow_depth_cm"
_FEWEST = 5
_MOST_DAYS_MISSED = 92
_ENOUGH_SNOW_MM = 40
_USUAL_KG_M3, _DEEPEST_M = 300, 6


def check_ice_units(
    observed: Sequence[Observation], weather: Daily, latitude: float, source: str
) -> None:
    """By Stefan's law, even bare ice grows only about 3.5 cm per root of a degree-day of frost."""
    readings = [each for each in observed if each.variable == "ice_cm" and each.value > 0]
    frost = np.cumsum(np.maximum(-weather.columns["air_temp_c"], 0))
    growth = [
        reading.value / np.sqrt(degree_days)
        for reading in readings
        if (degree_days := _since_summer(frost, weather.start, reading.date, latitude)) > 100
    ]
    if len(growth) < 3:
        if len(readings) >= 3 and max(reading.value for reading in readings) < 2:
            warn(f"{source}: ice_cm is always below 2. If it is in metres, convert it to cm.")
        return
    typical = np.median(growth)
    # Where summers stay near freezing, ice outlasts them and is older than one winter's frost.
    is_perennial = np.percentile(weather.columns["air_temp_c"], 90) < 5
    if typical < 0.05 or (typical > 8 and not is_perennial):
        size, unit = ("thin", "metres") if typical < 1 else ("thick", "millimetres")
        raise InputError(
            f"{source}: ice_cm is far too {size} for the frost in the weather, and looks like "
            f"{unit}. Convert it to cm."
        )
    if typical < 0.9:
        warn(f"{source}: ice_cm is thin for so much frost. If it is in inches, convert it to cm.")
    elif typical > 4.5:
        warn(f"{source}: ice_cm is thicker than one winter's frost can grow. Check its unit.")


def check_snow_units(
    observed: Sequence[Observation], weather: Daily, latitude: float, source: str
) -> None:
    swe, depth = (
        {each.date: each.value for each in observed if each.variable == name and each.value > 0}
        for name in (_SWE, _DEPTH)
    )
    both = swe.keys() & depth.keys()
    if len(both) >= _FEWEST:
        density = np.median([100 * swe[day] / depth[day] for day in both])
        if not 60 <= density <= 917:
            raise InputError(
                f"{source}: {_SWE} and {_DEPTH} give snow of {density:.0f} kg/m³, so one is in "
                "another unit. Give the water in mm and the depth in cm."
            )
    for name, unit, mm_each, readings in (
        (_SWE, "mm", 1, swe),
        (_DEPTH, "cm", _USUAL_KG_M3 / 100, depth),
    ):
        share = mm_each * _per_mm_fallen(readings, weather, latitude)
        if share < 0.035 and max(readings.values()) < _DEEPEST_M:
            raise InputError(
                f"{source}: {name} is far too small for the snowfall in the weather, and looks "
                f"like metres. Convert it to {unit}."
            )
        if share < 0.2:
            warn(f"{source}: {name} is small for so much snowfall. Check that it is in {unit}.")
        elif share > 4:
            warn(
                f"{source}: {name} is {share:.0f} times what the weather's snowfall can supply. "
                f"Unless this is a drift, check that it is in {unit}, and precip_mm in mm."
            )


def _per_mm_fallen(readings: dict[date, float], weather: Daily, latitude: float) -> float:
    """The larger readings, over what has fallen on cold days since summer. NaN if too few."""
    fallen_mm = np.cumsum(weather.columns["precip_mm"] * (weather.columns["air_temp_c"] < 1))
    shares = [
        value / since_mm
        for day, value in readings.items()
        if (since_mm := _since_summer(fallen_mm, weather.start, day, latitude)) > _ENOUGH_SNOW_MM
    ]
    return float(np.percentile(shares, 80)) if len(shares) >= _FEWEST else np.nan


def _since_summer(running: Values, start: date, day: date, latitude: float) -> float:
    """What a running sum from `start` has gained by `day`. NaN if it misses much of the season."""
    month = 8 if latitude >= 0 else 2
    summer = date(day.year - (day.month < month), month, 1)
    first, last = (summer - start).days, (day - start).days
    if first <= -_MOST_DAYS_MISSED or not 0 <= last < len(running):
        return np.nan
    return float(running[last] - running[max(first, 0)])
