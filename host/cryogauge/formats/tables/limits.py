"""What a site's columns can hold anywhere on Earth, and the usual reasons for a value outside."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cryogauge.core.errors import RowError
from cryogauge.formats.tables.cells import MARKERS
from cryogauge.formats.tables.table import Table

Values = NDArray[np.float64]


@dataclass(frozen=True)
class Limits:
    """`slack` is how far an instrument may stray outside, to be brought back without a word."""

    low: float
    high: float
    unit: str
    slack: float = 0.0
    is_total: bool = False
    # Each is another unit, with the range in which a column's highest value would then lie.
    mistaken_for: tuple[tuple[str, float, float], ...] = ()


_IN_MILLIMETRES = (("millimetres", 0, 30_000),)
_ICE = Limits(0, 700, "cm", mistaken_for=_IN_MILLIMETRES)

WEATHER = {
    "air_temp_c": Limits(
        -95,
        57,
        "°C",
        mistaken_for=(("Fahrenheit", 45, 135), ("kelvin or tenths of a degree", 180, 450)),
    ),
    "precip_mm": Limits(0, 1900, "mm", slack=0.05, is_total=True),
    "snowfall_mm": Limits(0, 500, "mm of water", slack=0.05, is_total=True),
    "shortwave_wm2": Limits(0, 1600, "W/m²", slack=20, mistaken_for=(("joules", 1600, 1e9),)),
    "longwave_wm2": Limits(30, 700, "W/m²", mistaken_for=(("MJ/m²", 3, 60), ("joules", 1000, 1e9))),
    "wind_ms": Limits(0, 75, "m/s", mistaken_for=(("km/h", 75, 300),)),
    "rh_pct": Limits(0, 100, "%", slack=10),
    "pressure_hpa": Limits(
        300,
        1100,
        "hPa",
        mistaken_for=(("Pa", 30_000, 110_000), ("kPa", 33, 110), ("inches of mercury", 15, 33)),
    ),
    "pet_mm": Limits(0, 30, "mm", slack=1, is_total=True),
}
OBSERVED = {
    "ice_cm": _ICE,
    "black_ice_cm": _ICE,
    "white_ice_cm": _ICE,
    "slush_cm": Limits(0, 300, "cm", mistaken_for=_IN_MILLIMETRES),
    "snow_cm": Limits(0, 400, "cm", mistaken_for=_IN_MILLIMETRES),
    "snow_depth_cm": Limits(0, 1500, "cm", mistaken_for=_IN_MILLIMETRES),
    "swe_mm": Limits(0, 8000, "mm"),
    "albedo": Limits(0, 1, "(a fraction)", mistaken_for=(("percent", 2, 100),)),
    "runoff_mm": Limits(0, 1900, "mm"),
    "discharge_m3s": Limits(0, 400_000, "m³/s"),
}
_LOW_MARKERS = (-99, -99.9, -99.99, *MARKERS)
_HIGH_MARKERS = (99.9, 999, 999.9, 6999, 7999, 9999, 9999.9, 99999)


def within(values: Values, name: str, limits: Limits) -> Values:
    """The values, or a RowError for the first impossible one."""
    outside = (values < limits.low - limits.slack) | (values > limits.high + limits.slack)
    if limits.is_total:
        outside |= np.isin(values, (999, 999.9))
    if not outside.any():
        return np.clip(values, limits.low, limits.high)
    row = int(outside.argmax())
    value, highest = values[row], np.nanmax(values)
    if value in _LOW_MARKERS or (value in _HIGH_MARKERS and np.nanmedian(values) < value / 2):
        raise RowError(
            row, f"{name} {value:g} looks like a marker for missing data. Leave such cells empty"
        )
    # One stray value is a slip of the hand, not a unit.
    units = [unit for unit, low, high in limits.mistaken_for if low <= highest <= high]
    is_common = value >= 0 and outside.sum() > min(1, len(values) - 1)
    cure = (
        f"The column looks like {units[0]}: convert it to {limits.unit}"
        if units and is_common
        else "Correct it and check the unit, or leave the cell empty"
    )
    span = f"{limits.low:g} to {limits.high:g} {limits.unit}"
    raise RowError(row, f"{name} {value:g} is outside the possible {span}. {cure}")


def checked_numbers(table: Table, name: str, limits: Limits) -> Values:
    try:
        return within(table.numbers(name), name, limits)
    except RowError as error:
        raise table.error(error.row, str(error)) from None
