"""What the ice model's daily step takes and gives."""

from typing import NamedTuple

from cryogauge.models.ice.cover import Cover


class Snow(NamedTuple):
    depth_m: float
    mass_kg_m2: float


class Hidden(NamedTuple):
    """What a drill hole does not show."""

    rot_m: float  # Ice that sunshine has melted inside the cover.
    water_c: float  # The mean of the water column.
    surface_gain_m: float  # Ice gained at the top, less ice lost there, which no probe sees.


class Budget(NamedTuple):
    """The day's heat, which one process after another spends."""

    melt_kg_m2: float
    frost_k_d: float
    above_m2k_w: float  # The resistance between the air and where ice is forming.
    light_wm2: float


class Rival(NamedTuple):
    """A simple model that runs beside the layered one."""

    ice_cm: float
    snow_mm: float
    excess_m: float  # How much the blend of the two is thicker than the layers.


class State(NamedTuple):
    snow: Snow
    cover: Cover
    hidden: Hidden
    budget: Budget
    rival: Rival


class Parameters(NamedTuple):
    """docs/hydrologist/ice-model.md explains each."""

    air_offset_c: float
    loss_factor: float
    transfer_factor: float
    least_thaw_wm2_k: float
    sun_factor: float
    daily_swing_c: float
    store_depth_m: float
    water_offset_c: float
    freeze_water_c: float
    freeze_air_c: float
    freeze_wind_ms: float
    frazil_m: float
    snow_catch: float
    snow_steadiness: float
    usual_snow_mm: float
    ungauged_snow: float
    fresh_snow_kg_m3: float
    settling_per_day: float
    blow_off_per_day: float
    snow_w_m_k: float
    overload: float
    flooded_share: float
    soaking_share: float
    snow_albedo: float
    ice_albedo: float
    penetration: float
    most_porosity: float
    break_up_m: float
    water_heat_wm2: float
    thaw_heat_wm2_k: float
    rival_weight: float
    rival_growth_cm2_k_d: float
    rival_insulation_cm_mm: float
    rival_snow_ice_cm_mm: float
    rival_melt_cm_k_d: float
    drift_cm_day: float


class Weather(NamedTuple):
    air_c: float
    snow_mm: float  # As water. Negative where it is not known.
    rain_mm: float
    sun_wm2: float
    albedo: float  # Negative where it is not measured.
    wind_ms: float
    snow_loss_wm2: float
    snow_transfer_wm2_k: float
    ice_loss_wm2: float
    ice_transfer_wm2_k: float
    water_heat_wm2: float


class Outputs(NamedTuple):
    ice_cm: float
    black_ice_cm: float
    white_ice_cm: float
    slush_cm: float
    snow_cm: float
    rot_pct: float
    surface_gain_cm: float
