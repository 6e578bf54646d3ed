"""What ICECAL was calibrated by, with the values that its report adopts for the Susitna."""

from typing import NamedTuple

from cryogauge.models.river.constants import ICE_MANNING_N


class Coefficients(NamedTuple):
    """docs/hydrologist/river-winter.md explains each."""

    heat_wm2_k: float = 20.0
    wind_heat_wm2_k_ms: float = 2.0
    cohesion_pa: float = 700.0
    friction: float = 1.28
    critical_froude: float = 0.095
    deposit_ms: float = 0.9
    border_m_day: float = 0.1
    border_exponent: float = 2.8
    porosity: float = 0.5
    ice_n: float = ICE_MANNING_N
    floe_m: float = 0.15
    floe_porosity: float = 0.6
    petukhov_weight: float = 0.0


LIMITS = {
    "heat_wm2_k": (1.0, 100.0),
    "wind_heat_wm2_k_ms": (0.0, 20.0),
    "cohesion_pa": (0.0, 10_000.0),
    "friction": (0.5, 3.0),
    "critical_froude": (0.01, 0.1088),  # Above this, no thickness is stable at the edge.
    "deposit_ms": (0.1, 3.0),
    "border_m_day": (0.0, 5.0),
    "border_exponent": (0.0, 5.0),
    "porosity": (0.05, 0.9),
    "ice_n": (0.005, 0.2),
    "floe_m": (0.01, 1.0),
    "floe_porosity": (0.0, 0.95),
    "petukhov_weight": (0.0, 1.0),
}
