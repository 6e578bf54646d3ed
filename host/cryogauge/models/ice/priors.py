"""Default parameters of the ice model, and how far a fit or an ensemble member may stray."""

from dataclasses import replace
from functools import partial

from cryogauge.core.errors import InputError
from cryogauge.core.site import Site
from cryogauge.models.ice.freeze_over import FREEZE_AIR_C, FREEZE_WATER_C, FREEZE_WIND_MS
from cryogauge.models.model import Prior

_USUAL_DEPTH_M = 8.0
_STORE_PER_DEPTH = 1.3


_ratio = partial(Prior, relative=True)


_LAKE = {
    "air_offset_c": Prior(0, 0.7, -6, 6, wander=1.0, memory_days=15),
    "loss_factor": _ratio(1.0, 0.3, 0.1, 3),
    "transfer_factor": _ratio(0.45, 0.3, 0.2, 4),
    "least_thaw_wm2_k": _ratio(10, 0, 0, 60, wander=0.3, memory_days=20),
    "sun_factor": _ratio(0.9, 0.15, 0.3, 2, wander=0.1),
    "daily_swing_c": _ratio(5, 0.4, 0, 15),
    "store_depth_m": _ratio(_USUAL_DEPTH_M, 0.5, 0.1, 300, wander=0.12),
    "water_offset_c": Prior(0, 1.5, -10, 10, wander=0.7),
    "freeze_water_c": Prior(FREEZE_WATER_C, 1, 0, 6),
    "freeze_air_c": Prior(FREEZE_AIR_C, 2, -20, -0.5),
    "freeze_wind_ms": _ratio(FREEZE_WIND_MS, 0.3, 1, 30),
    "frazil_m": Prior(0, 0, 0, 5),
    "snow_catch": _ratio(0.95, 0.35, 0.02, 4, wander=0.3, memory_days=30),
    "snow_steadiness": Prior(0.5, 0.2, 0, 1),
    "usual_snow_mm": _ratio(1.2, 0.3, 0, 20),
    "ungauged_snow": _ratio(0.7, 0.6, 0, 10, wander=0.6),
    "fresh_snow_kg_m3": _ratio(150, 0.2, 50, 350),
    "settling_per_day": _ratio(0.08, 0.5, 0, 1),
    "blow_off_per_day": _ratio(0.015, 0.8, 0, 0.5),
    "snow_w_m_k": _ratio(0.16, 0.3, 0.05, 1, wander=0.2, memory_days=20),
    "overload": _ratio(1.1, 0.2, 0.5, 5, wander=0.15),
    "flooded_share": _ratio(0.4, 0.5, 0.02, 1),
    "soaking_share": Prior(0.5, 0.3, 0, 1),
    "snow_albedo": Prior(0.8, 0.04, 0.5, 0.95),
    "ice_albedo": Prior(0.3, 0.08, 0.05, 0.7),
    "penetration": Prior(0.4, 0.15, 0, 0.9),
    "most_porosity": _ratio(0.3, 0.3, 0.03, 0.7),
    "break_up_m": _ratio(0.06, 0.5, 0, 2, wander=0.3),
    "water_heat_wm2": _ratio(2, 0.7, 0, 200, wander=0.4, memory_days=1500),
    "thaw_heat_wm2_k": _ratio(1, 1, 0, 100),
    "rival_weight": Prior(0.4, 0, 0, 0.9),
    "rival_growth_cm2_k_d": _ratio(4.3, 0.4, 0, 40, wander=0.15),
    "rival_insulation_cm_mm": _ratio(0.3, 0.8, 0, 5, wander=0.3),
    "rival_snow_ice_cm_mm": _ratio(0.09, 0.6, 0, 1, wander=0.4, memory_days=30),
    "rival_melt_cm_k_d": _ratio(0.4, 0.5, 0, 5, wander=0.2),
    "drift_cm_day": Prior(0, 0, -3, 3, wander=0.2, memory_days=3),
}
RIVER = _LAKE | {
    # A river closes when its ice front arrives, which local weather hardly foretells.
    "water_offset_c": Prior(0, 1.5, -15, 15, wander=3),
    "freeze_air_c": Prior(FREEZE_AIR_C, 2, -20, -0.5, wander=2),
    "snow_steadiness": Prior(0.3, 0.2, 0, 1),
    "rival_weight": Prior(0, 0, 0, 0.9),
    "freeze_wind_ms": Prior(30, 0, 1, 30),
    "frazil_m": _ratio(0.2, 1, 0, 5, wander=0.7),
    "break_up_m": _ratio(0.3, 0.5, 0, 2, wander=0.3),
    "water_heat_wm2": _ratio(4, 0.8, 0, 200, wander=0.5),
    "thaw_heat_wm2_k": _ratio(3, 1, 0, 100),
}


def priors(site: Site) -> dict[str, Prior]:
    if site.kind == "land":
        raise InputError(f'{site.name} is not a lake or a river: give it kind = "lake" or "river"')
    usual = RIVER if site.kind == "river" else _LAKE
    store = usual["store_depth_m"]
    depth_m = min(
        max(_STORE_PER_DEPTH * (site.mean_depth_m or _USUAL_DEPTH_M), store.low), store.high
    )
    return usual | {"store_depth_m": replace(store, centre=depth_m)}
