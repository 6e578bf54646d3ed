"""Spots weather whose values are each possible, but together point to a wrong unit.

What no climate could give is refused. What a rare climate could give gets a warning.
"""

import numpy as np

from cryogauge.core.errors import InputError
from cryogauge.core.site import Daily
from cryogauge.formats.tables.limits import Values
from cryogauge.formats.text import warn

# A few degrees above the mildest midwinter at each latitude.
_LATITUDES = (30, 40, 50, 60, 70)
_MILDEST_MIDWINTER_C = (27, 19, 14, 11, 8)
_HOTTEST_DAY_C = 49
_SUNNIEST_DAY_WM2 = 600


def check_weather_units(weather: Daily, source: str, latitude: float | None) -> None:
    known = {name: values[~np.isnan(values)] for name, values in weather.columns.items()}
    none = np.empty(0)
    if (hottest := known.get("air_temp_c", none).max(initial=0)) > _HOTTEST_DAY_C:
        raise InputError(
            f"{source}: air_temp_c reaches a daily mean of {hottest:g}, which looks like "
            "Fahrenheit. Convert it to °C."
        )
    if latitude is not None and "air_temp_c" in known:
        _check_winter_warmth(weather, source, latitude)
    _check_precipitation(known.get("precip_mm", none), source)
    if 0 < known.get("rh_pct", none).max(initial=0) <= 1.1:
        raise InputError(f"{source}: rh_pct looks like a fraction. Multiply it by 100.")
    sunshine = known.get("shortwave_wm2", none)
    brightest = sunshine.max(initial=0)
    if brightest > _SUNNIEST_DAY_WM2 or (len(sunshine) >= 300 and 0 < brightest < 45):
        raise InputError(
            f"{source}: shortwave_wm2 peaks at {brightest:g}, which looks like a daily sum or a "
            "noon value. Give the mean over 24 hours in W/m²: 1 MJ/m² a day is 11.57 W/m²."
        )
    wind = known.get("wind_ms", none)
    if len(wind) >= 30 and wind.mean() > 12:
        warn(f"{source}: wind_ms averages {wind.mean():.0f}. If that is km/h, divide it by 3.6.")


def _check_winter_warmth(weather: Daily, source: str, latitude: float) -> None:
    """A record of winter alone stays within the limits of Celsius even in Fahrenheit."""
    if abs(latitude) < _LATITUDES[0]:
        return
    months = np.array([day.month for day in weather.dates])
    air_c = weather.columns["air_temp_c"]
    midwinter = air_c[np.isin(months, (12, 1, 2) if latitude > 0 else (6, 7, 8)) & ~np.isnan(air_c)]
    mildest = np.interp(abs(latitude), _LATITUDES, _MILDEST_MIDWINTER_C)
    is_mild = len(midwinter) >= 10 and np.median(midwinter) > mildest
    if is_mild or (midwinter > mildest + 12).any():
        warn(
            f"{source}: air_temp_c reaches {midwinter.max():g} in midwinter, which is very warm "
            f"for latitude {latitude:g}. If it is in Fahrenheit, convert it to °C."
        )


def _check_precipitation(precip_mm: Values, source: str) -> None:
    wet = precip_mm[precip_mm > 0]
    if len(wet) >= 30 and wet.max() < 0.2 and len(np.unique(wet)) >= 10:
        raise InputError(
            f"{source}: precip_mm never exceeds {wet.max():g}, which looks like metres. "
            "Multiply it by 1000."
        )
    if len(wet) >= 20 and wet.mean() < 0.4 and wet.max() < 8:
        warn(
            f"{source}: precip_mm averages {wet.mean():.2f} on wet days. Unless this is a desert, "
            "it is in inches or another large unit: convert it to mm."
        )
    elif len(precip_mm) >= 365 and not len(wet):
        warn(f"{source}: precip_mm is always 0. The models then have no snow: check it.")
    elif len(precip_mm) >= 180 and precip_mm.mean() > 18:
        warn(
            f"{source}: precip_mm averages {precip_mm.mean():.0f} a day. If it is a running total "
            "or in tenths, give each day's amount in mm."
        )
