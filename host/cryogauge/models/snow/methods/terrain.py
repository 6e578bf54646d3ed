"""Snow over an area: in patches, in trees and in the wind. The model uses the same functions."""

import math
from dataclasses import dataclass
from typing import Annotated

from cryogauge.models.method import Quantity, checked
from cryogauge.models.snow import canopy, drift, patches
from cryogauge.models.snow.air import humidity_over_ice

_COLD_AIR_KG_M3 = 1.3

Air = Annotated[float, Quantity("Of the air.", -60, 10)]
Humidity = Annotated[float, Quantity("Over water, as most sensors give it.", 0, 100)]
OverIce = Annotated[bool, Quantity("The humidity is over ice.")]


@dataclass(frozen=True)
class Cover:
    cover_pct: float
    left_mm: float


@checked
def snow_cover(
    swe_mm: Annotated[float, Quantity("The area's mean before the melt.", 0.1, 8000)],
    melt_mm: Annotated[float, Quantity("Since then, where snow has lasted.", 0, 20_000)],
    variation: Annotated[float, Quantity("The coefficient of variation of the snow.", 0, 3)] = 0.4,
    covariance: Annotated[float, Quantity("How much faster thin snow melts.", 0, 1, (0, 0.4))] = 0,
) -> Cover:
    """The share of an area that snow still covers, and the mean that is left.

    For log-normal snow (Gray and others) in one stand or on one slope. The covariance is ours.

    Example: cryogauge calc snow-cover --swe-mm 100 --melt-mm 80
    """
    cover, left_mm = patches.depleted(swe_mm, variation, melt_mm, covariance)
    return Cover(*_rounded(100 * cover, left_mm))


@dataclass(frozen=True)
class CanopySnow:
    capacity_mm: float
    caught_mm: float
    throughfall_mm: float
    sublimation_mm_per_h: float


@checked
def canopy_snow(
    snowfall_mm: Annotated[float, Quantity("Of the storm, as water.", 0, 500)],
    air_temp_c: Air,
    leaf_area_index: Annotated[float, Quantity("In winter.", 0.1, 12)],
    rh_pct: Humidity,
    wind_ms: Annotated[float, Quantity("Inside the canopy.", 0, 40)],
    canopy_cover: Annotated[float, Quantity("As a fraction.", 0, 1)] = 0.8,
    load_mm: Annotated[float, Quantity("On the branches before the storm.", 0, 100)] = 0,
    shortwave_wm2: Annotated[float, Quantity("Sunshine.", 0, 1600)] = 0,
    over_ice: OverIce = False,
) -> CanopySnow:
    """The snow that pines catch, and how fast it then sublimates.

    Hedstrom and Pomeroy (1998), and Pomeroy and others (1998).

    Example: cryogauge calc canopy-snow --snowfall-mm 10 --air-temp-c -10 --leaf-area-index 2.2
    --rh-pct 65 --wind-ms 1
    """
    most_mm = canopy.capacity_mm(air_temp_c, leaf_area_index)
    caught_mm = canopy.caught_mm(snowfall_mm, load_mm, most_mm, canopy_cover)
    humidity = _ice_humidity(rh_pct, air_temp_c, over_ice)
    per_s = canopy.grain_loss_per_s(air_temp_c, humidity, wind_ms, shortwave_wm2)
    lost_mm = canopy.sublimated_mm(load_mm + caught_mm, most_mm, per_s)
    return CanopySnow(*_rounded(most_mm, caught_mm, snowfall_mm - caught_mm, lost_mm))


@dataclass(frozen=True)
class BlowingSnow:
    """Only the loss allows for the chance that snow blows. Saltation is part of the transport."""

    threshold_ms: float
    chance: float
    transport_kg_m_s: float
    sublimation_mm_per_h: float
    loss_mm_per_h: float
    saltation_kg_m_s: float


@checked
def blowing_snow(
    wind_ms: Annotated[float, Quantity("At 10 m, over an hour or less.", 0, 75, (0, 25))],
    air_temp_c: Air,
    rh_pct: Humidity,
    age_h: Annotated[float, Quantity("Since the last snowfall.", 0, 10_000)] = 24,
    fetch_m: Annotated[float, Quantity("Of open ground upwind.", 300, 10_000)] = 1000,
    wet: Annotated[bool, Quantity("The snow is wet or crusted.")] = False,
    over_ice: OverIce = False,
) -> BlowingSnow:
    """Whether snow blows on open, level ground, and how much is lost.

    Li and Pomeroy (1997), and Essery, Li and Pomeroy (1999).

    Example: cryogauge calc blowing-snow --wind-ms 10 --air-temp-c -10 --rh-pct 75
    """
    chance = drift.chance(wind_ms, air_temp_c, age_h, wet)
    transport = drift.transport_kg_m_s(wind_ms, air_temp_c)
    humidity = _ice_humidity(rh_pct, air_temp_c, over_ice)
    to_air_mm = 3600 * drift.sublimation_kg_m2_s(wind_ms, air_temp_c, humidity)
    loss_mm = chance * (3600 * transport / fetch_m + to_air_mm)
    threshold_ms = drift.threshold_ms(air_temp_c, wet)
    saltation = _saltation_kg_m_s(wind_ms, threshold_ms)
    return BlowingSnow(*_rounded(threshold_ms, chance, transport, to_air_mm, loss_mm, saltation))


def _saltation_kg_m_s(wind_ms: float, threshold_ms: float) -> float:
    """Pomeroy and Gray (1990), with no plants above the snow."""
    friction_ms, least_ms = 0.02264 * math.pow(wind_ms, 1.295), 0.03697 * threshold_ms
    if friction_ms <= least_ms:
        return 0.0
    return 0.68 * _COLD_AIR_KG_M3 * least_ms * (friction_ms**2 - least_ms**2) / (9.81 * friction_ms)


def _ice_humidity(rh_pct: float, air_c: float, over_ice: bool) -> float:
    return rh_pct / 100 if over_ice else humidity_over_ice(rh_pct / 100, air_c)


def _rounded(*values: float) -> list[float]:
    """The model's arithmetic holds no more digits."""
    return [float(f"{value:.5g}") for value in values]
