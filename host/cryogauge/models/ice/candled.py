"""Water that the sun warms under candled spring ice (Gosink and LaPerriere, 1986)."""

import math
from dataclasses import dataclass
from typing import Annotated

from cryogauge.core.errors import InputError
from cryogauge.models.method import Quantity, caution, checked

_WATER_W_M_K, _WATER_J_M3_K, _FUSION_J_M3 = 0.56, 4.2e6, 917 * 334e3
_EXPANSION_PER_K, _GRAVITY_M_S2 = 3e-6, 9.81
_HARDING_LAKE_PER_M = 0.8
_WARMEST_SEEN_C = 8


@dataclass(frozen=True)
class CandledIce:
    """The water sinks no slower than `melt_ms`, and no faster than `convection_ms`."""

    under_ice_wm2: float
    water_temp_c: float
    warmest_c: float
    warmest_depth_m: float
    melt_ms: float
    convection_ms: float
    note: str = "For bare ice only. Warm water under it is a sign that the ice is weak."


@checked
def candled_ice(
    shortwave_wm2: Annotated[float, Quantity("The day's mean, less what is reflected.", 0, 600)],
    ice_cm: Annotated[float, Quantity("The ice's thickness.", 0, 500)],
    deep_temp_c: Annotated[float, Quantity("As measured at deep-m.", 0, 15)],
    deep_m: Annotated[float, Quantity("Below the ice's base.", 0.05, 50)] = 2,
    depth_m: Annotated[float, Quantity("Below it, where the result is wanted.", 0, 50)] = 1,
    extinction_per_m: Annotated[
        float, Quantity("Of light in the water.", 0.01, 20, (0.4, 1))
    ] = _HARDING_LAKE_PER_M,
    sinking_ms: Annotated[
        float, Quantity("Of the water; 1e-7 fitted below the top 20 cm.", 0, 0.01)
    ] = 1e-7,
) -> CandledIce:
    """The sunlight under candled ice, and the steady temperature of the water that it warms.

    Gosink and LaPerriere (1986), eqs 2, 6 and 7, as one layer below ice at 0 °C.

    Example: cryogauge calc candled-ice --shortwave-wm2 30 --ice-cm 50 --deep-temp-c 4
    """
    if depth_m > deep_m:
        raise InputError("depth_m is below deep_m. Give a depth between the ice and that one.")
    if extinction_per_m == _HARDING_LAKE_PER_M:
        caution("an extinction of 0.8 is that of Harding Lake, Alaska.")
    light_wm2, fading = shortwave_wm2 * math.exp(-1.36 * math.sqrt(ice_cm / 100)), extinction_per_m
    carried_per_m = max(sinking_ms * _WATER_J_M3_K / _WATER_W_M_K, 1e-9)
    sun_k = light_wm2 / _WATER_W_M_K / (fading + carried_per_m)
    excess_k = -sun_k * math.expm1(-fading * deep_m) - deep_temp_c
    whole = -math.expm1(-carried_per_m * deep_m)

    def temp_c(at_m: float) -> float:
        # Unlike the printed form, this one cannot overflow.
        share = -math.exp(carried_per_m * (at_m - deep_m)) * math.expm1(-carried_per_m * at_m)
        return -sun_k * math.expm1(-fading * at_m) - excess_k * share / whole

    warmest_m = deep_m
    if excess_k > 1e-12:
        ratio = sun_k * fading * whole / (excess_k * carried_per_m)
        warmest_m = min(
            (math.log(ratio) + carried_per_m * deep_m) / (carried_per_m + fading), deep_m
        )
    if temp_c(warmest_m) > _WARMEST_SEEN_C:
        caution("water so warm would overturn, so it must sink faster than sinking_ms says.")
    convection_ms = math.cbrt(light_wm2 * _EXPANSION_PER_K * _GRAVITY_M_S2 * deep_m / _WATER_J_M3_K)
    temps_c = temp_c(depth_m), temp_c(warmest_m)
    return CandledIce(light_wm2, *temps_c, warmest_m, light_wm2 / _FUSION_J_M3, convection_ms)
