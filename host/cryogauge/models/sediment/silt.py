"""Glacial silt in a lake: how deep light reaches through it, and how fast it settles."""

import math
from dataclasses import dataclass
from typing import Annotated

from cryogauge.core.times import DAY_S
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.sediment.quantities import MOST_TURBIDITY

# What Koenings and others ascribe to silt. In clearer water, stain and algae decide.
SILT_NTU = (5, 60)
# The relation has no limit at zero. Here it gives 78 m, as in the clearest of lakes.
LEAST_NTU = 0.1
_GRAVITY_M_S2 = 9.81
_WATER_KG_M3 = 1000.0
_STOKES_REYNOLDS = 0.5


def light_depth_m(turbidity_ntu: float) -> float:
    return float(10**1.23 * turbidity_ntu**-0.66)


@dataclass(frozen=True, slots=True)
class LightDepth:
    light_depth_m: float
    extinction: float
    glacial: bool
    lit_volume_m3: float | None
    lit_pct: float | None
    note: str = "the relation is that of Alaskan lakes, and knows nothing of organic stain."


@checked
def light_depth(
    turbidity_ntu: Annotated[
        float, Quantity("Near the surface.", LEAST_NTU, MOST_TURBIDITY, SILT_NTU)
    ],
    area_m2: Annotated[float | None, Quantity("The lake's area.", 1, 4e11)] = None,
    volume_m3: Annotated[float | None, Quantity("The lake's volume.", 1, 1e14)] = None,
) -> LightDepth:
    """The depth that 1% of the light reaches in a silty lake, and the volume above it.

    Koenings and others (1986): log10 depth = 1.23 - 0.66 log10 NTU. The extinction is per metre.

    Example: cryogauge calc light-depth --turbidity-ntu 10 --area-m2 14e6 --volume-m3 512e6
    """
    depth_m = light_depth_m(turbidity_ntu)
    lit_m3 = area_m2 and min(area_m2 * depth_m, volume_m3 or math.inf)
    share_pct = 100 * lit_m3 / volume_m3 if lit_m3 and volume_m3 else None
    is_glacial = turbidity_ntu > SILT_NTU[0]
    return LightDepth(depth_m, math.log(100) / depth_m, is_glacial, lit_m3, share_pct)


@dataclass(frozen=True, slots=True)
class SiltSettling:
    settling_ms: float
    days: float | None


@checked
def silt_settling(
    diameter_um: Annotated[float, Quantity("Of the grain, in micrometres.", 0.01, 2000)],
    water_temp_c: Annotated[float, Quantity("Water temperature.", 0, 40)] = 4,
    specific_gravity: Annotated[float, Quantity("Of the grain.", 1.01, 8)] = 2.6,
    depth_m: Annotated[float | None, Quantity("Gives the days to sink so far.", 0, 2000)] = None,
) -> SiltSettling:
    """How fast a grain of silt sinks in still water.

    Stokes' law, as Wei and Hamblin (1986) use it. Flat grains of rock flour sink more slowly.

    Example: cryogauge calc silt-settling --diameter-um 8.5 --depth-m 30
    """
    # Poiseuille's formula for the viscosity of water.
    viscosity_pa_s = 1.79e-3 / (1 + 0.03368 * water_temp_c + 0.000221 * water_temp_c**2)
    diameter_m, excess_kg_m3 = diameter_um * 1e-6, (specific_gravity - 1) * _WATER_KG_M3
    settling_ms = excess_kg_m3 * _GRAVITY_M_S2 * diameter_m**2 / (18 * viscosity_pa_s)
    if _WATER_KG_M3 * settling_ms * diameter_m / viscosity_pa_s > _STOKES_REYNOLDS:
        caution(f"a grain of {diameter_um:g} µm is too coarse for Stokes' law, and sinks slower.")
    return SiltSettling(settling_ms, None if depth_m is None else depth_m / settling_ms / DAY_S)
