"""The peak of an outburst flood, before it has begun. The formulas are as Lawson (1993) reviews."""

import math
from dataclasses import dataclass
from typing import Annotated

from cryogauge.models.glacier.lake import MOST_M3
from cryogauge.models.method import Quantity, checked

CLAGUE_MATHEWS = 75.0

_ICE_KG_M3, _WATER_KG_M3, _GRAVITY_M_S2 = 900.0, 1000.0, 9.81
_FUSION_J_KG, _WATER_J_KG_K = 333_700.0, 4217.0
_VISCOSITY_PA_S, _CONDUCTIVITY_W_M_K = 1.787e-3, 0.56
_HEAT_TRANSFER = 0.205
_NEWTON_STEPS = 7


@dataclass(frozen=True)
class Peak:
    peak_m3s: float
    note: str = (
        "This is no upper bound, and one lake's floods can differ from it fivefold. "
        "It is not for moraine dams, or for ice that collapses."
    )


@checked
def outburst_peak(
    volume_m3: Annotated[float, Quantity("That drains from the lake.", 0, MOST_M3)],
    coefficient: Annotated[
        float, Quantity("A site's own: its peak in m³/s for a million m³.", 0.01, 10_000)
    ] = CLAGUE_MATHEWS,
) -> Peak:
    """The peak flow when an ice-dammed lake drains through a tunnel.

    Clague and Mathews (1973), as Lawson (1993) gives it: 75 (V / 1,000,000)^0.67.

    Example: cryogauge calc outburst-peak --volume-m3 6.2e6
    """
    return Peak(volume_law_m3s(volume_m3, coefficient))


def volume_law_m3s(volume_m3: float, coefficient: float = CLAGUE_MATHEWS) -> float:
    return coefficient * math.pow(volume_m3 / 1e6, 0.67)


@dataclass(frozen=True)
class TunnelPeak:
    peak_m3s: float
    friction_only_m3s: float
    lake_heat_only_m3s: float
    clague_mathews_m3s: float
    note: str = (
        "Each source of heat alone runs low: never warn from one. The head is held constant, and "
        "the tunnel does not creep shut. Compare with Clague and Mathews, and plan for the higher."
    )


@checked
def outburst_tunnel(
    volume_m3: Annotated[float, Quantity("That drains from the lake.", 1000, MOST_M3)],
    drop_m: Annotated[float, Quantity("From the lake's surface to the outlet.", 1, 5000)],
    length_m: Annotated[float, Quantity("Of the tunnel.", 10, 500_000)],
    water_temp_c: Annotated[float, Quantity("Of the lake; the ice is at 0 °C.", 0, 30)],
    manning_n: Annotated[float, Quantity("Of the tunnel.", 0.005, 1)] = 0.105,
) -> TunnelPeak:
    """The peak flow of an outburst, from the heat that melts its tunnel wider.

    Clarke (1982). Lawson (1993) prints its two limits garbled, so they were derived anew from
    Manning flow and wall melting. The peak takes both sources of heat together.

    Example: cryogauge calc outburst-tunnel --volume-m3 20e6 --drop-m 400 --length-m 10000
    --water-temp-c 4
    """
    gradient_pa_m = _WATER_KG_M3 * _GRAVITY_M_S2 * drop_m / length_m
    roughness = math.pow(4 * math.pi, 2 / 3) * _WATER_KG_M3 * _GRAVITY_M_S2 * manning_n**2
    conveyance = math.sqrt(gradient_pa_m / roughness)
    melting_j_m3 = _ICE_KG_M3 * (_FUSION_J_KG + _WATER_J_KG_K * water_temp_c)
    # The lake gives a metre of tunnel this times the area to the power 2/3, in watts.
    reynolds = 2 * _WATER_KG_M3 * conveyance / (_VISCOSITY_PA_S * math.sqrt(math.pi))
    warmth = _HEAT_TRANSFER * _CONDUCTIVITY_W_M_K * water_temp_c * math.pow(reynolds, 0.8)

    cold_m2 = volume_m3 * gradient_pa_m / (_ICE_KG_M3 * _FUSION_J_KG)
    warm_m2 = math.pow(5 / 3 * warmth / conveyance * volume_m3 / melting_j_m3, 3 / 5)
    area_m2 = _melted_m2(volume_m3 * gradient_pa_m / melting_j_m3, warm_m2)
    both, cold, warm = (conveyance * math.pow(one, 4 / 3) for one in (area_m2, cold_m2, warm_m2))
    return TunnelPeak(both, cold, warm, volume_law_m3s(volume_m3))


def _melted_m2(friction_m2: float, lake_m2: float) -> float:
    """The area that both sources of heat melt, from what each would melt alone.

    With u its cube root, the law integrates to u^3 - 3 a^2 u + 3 a^3 atan(u / a) = `friction_m2`.
    """
    a_square = 0.6 * math.pow(lake_m2, 5 / 3) / friction_m2
    a, u = math.sqrt(a_square), math.cbrt(friction_m2 + lake_m2)
    for _ in range(_NEWTON_STEPS):
        if u < a / 20:  # The terms all but cancel there, so their series stands in.
            melted_m2 = u**5 / a_square * (3 / 5 - u**2 / a_square * (3 / 7 - u**2 / a_square / 3))
        else:
            melted_m2 = u**3 - 3 * a_square * (u - a * math.atan2(u, a))
        u -= (melted_m2 - friction_m2) * (u**2 + a_square) / (3 * u**4)
    return u**3
