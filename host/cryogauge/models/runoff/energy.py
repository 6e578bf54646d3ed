"""The heat that reaches a melting surface (Lawson, 1993, CRREL Monograph 93-2, eqs 1-8).

Fluxes are in W/m² towards the surface, which is at 0 °C. The air is taken as neutral.
"""

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64] | float

FUSION_J_KG = 333_700.0
MM_PER_WATT_DAY = 86_400 / FUSION_J_KG
MELTING_K = 273.15
STEFAN_BOLTZMANN = 5.67e-8
WATER_J_KG_K = 4186.8
ICE_MM_K_D = 7.6
"""The degree-day factor of bare ice in West Greenland (Braithwaite and Olesen, 1986)."""

_EMISSIVITY, _KARMAN = 0.99, 0.4
_AIR_J_KG_K, _DRY_AIR_J_KG_K, _VAPORISATION_J_KG = 1005.0, 287.05, 2.501e6
_MELTING_PA = 611.0


def saturation_pa(air_c: Values) -> Values:
    return _MELTING_PA * np.exp(17.62 * air_c / (243.12 + air_c))


def net_longwave_wm2(incoming_wm2: Values) -> Values:
    return incoming_wm2 - _EMISSIVITY * STEFAN_BOLTZMANN * MELTING_K**4


def turbulent_wm2(
    air_c: Values,
    vapour_pa: Values,
    wind_ms: Values,
    pressure_pa: Values,
    height_m: float,
    roughness_m: float,
) -> tuple[Values, Values]:
    """Sensible and latent heat."""
    mixing = mixing_kg_m2_s(air_c, wind_ms, pressure_pa, height_m / roughness_m)
    return carried_wm2(mixing, air_c, (vapour_pa - _MELTING_PA) / pressure_pa)


def mixing_kg_m2_s(
    air_c: Values, faster_ms: Values, pressure_pa: Values, height_ratio: float
) -> Values:
    """Between two heights. At that of the roughness, the air is still."""
    air_kg_m3 = pressure_pa / (_DRY_AIR_J_KG_K * (air_c + MELTING_K))
    return air_kg_m3 * faster_ms * (_KARMAN / float(np.log(height_ratio))) ** 2


def carried_wm2(mixing: Values, warmer_k: Values, moister_share: Values) -> tuple[Values, Values]:
    """`moister_share` is the difference in vapour pressure, over the air's pressure."""
    return mixing * _AIR_J_KG_K * warmer_k, mixing * _VAPORISATION_J_KG * (0.622 * moister_share)
