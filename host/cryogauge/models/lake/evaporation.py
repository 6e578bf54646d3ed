"""Evaporation from a shallow lake by Priestley and Taylor's equation, as Marsh (1986) uses it."""

import math
from dataclasses import dataclass
from typing import Annotated

from cryogauge.models.method import Quantity, checked

Air = Annotated[float, Quantity("The mean air temperature.", -95, 57)]
Radiation = Annotated[float, Quantity("The mean net radiation, positive downward.", -400, 1200)]
Stored = Annotated[float, Quantity("The heat going into the water and the bed.", -1500, 1500)]

_SATURATED_SURFACE = 1.26
_PSYCHROMETER_KPA_K = 0.0665


@dataclass(frozen=True, slots=True)
class Evaporation:
    evaporation_mm: float


def saturation_kpa(temp_c: float) -> tuple[float, float]:
    """The vapour pressure over water, and its rise per degree."""
    pressure_kpa = 0.6108 * math.exp(17.27 * temp_c / (temp_c + 237.3))
    return pressure_kpa, 4098 * pressure_kpa / (temp_c + 237.3) ** 2


def evaporation_mm_s(air_c: float, available_wm2: float) -> float:
    """Negative for dew."""
    slope = saturation_kpa(air_c)[1]
    share = _SATURATED_SURFACE * slope / (slope + _PSYCHROMETER_KPA_K)
    return share * available_wm2 / (2.501e6 - 2361 * air_c)


@checked
def lake_evaporation(
    air_temp_c: Annotated[float, Quantity("The mean air temperature.", -95, 57, usual=(0, 35))],
    net_radiation_wm2: Radiation,
    stored_heat_wm2: Stored = 0,
    hours: Annotated[float, Quantity("The length of the period.", 0, 8784)] = 24,
) -> Evaporation:
    """Evaporation from the open water of a shallow lake. Negative is dew.

    Priestley and Taylor's equation with 1.26, which Marsh (1986) found within 10% over a month on
    a lake 0.9 m deep. Stored heat was 3% of a summer's energy there, but matters for a single day.

    Example: cryogauge calc lake-evaporation --air-temp-c 10 --net-radiation-wm2 100
    """
    available_wm2 = net_radiation_wm2 - stored_heat_wm2
    return Evaporation(3600 * hours * evaporation_mm_s(air_temp_c, available_wm2))
