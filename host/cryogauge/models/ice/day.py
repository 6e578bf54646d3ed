"""One day of a lake or river, as a list of processes in the order in which they act."""

import math

from cryogauge.models.compiling import HALF, ONE, ZERO, physics, single
from cryogauge.models.ice import cover as layers
from cryogauge.models.ice.constants import (
    BLACK_ICE_W_M_K,
    ICE_KG_M3,
    KG_PER_WATT_DAY,
    SLUSH_WATER_SHARE,
    WATER_KG_M3,
)
from cryogauge.models.ice.cover import slush_m, solid_m, white_m
from cryogauge.models.ice.records import Budget, Hidden, Outputs, Parameters, State, Weather
from cryogauge.models.ice.rival import second_opinion
from cryogauge.models.ice.snow import accumulate, density_kg_m3, remove
from cryogauge.models.ice.surface import SPRING_SUN_WM2, balance
from cryogauge.models.ice.water import THINNEST_COVER_M, cool_or_warm, fresh_state
from cryogauge.models.stepping import Process, Stepper

_HUNDRED = single(100)
_WATER_AT_SPRING_ICE_OFF_C = single(3)
_QUARTER_EXTINCTION = single(1.36 / 4)
_SIXTH = single(1 / 6)


@physics
def snow_and_flood(state: State, p: Parameters, weather: Weather) -> State:
    snow = accumulate(state.snow, p, weather)
    snow_kg_m3 = density_kg_m3(snow)
    excess_kg_m2 = snow.mass_kg_m2 - p.overload * layers.buoyancy_kg_m2(state.cover)
    flooded_m = p.flooded_share * layers.flooded_snow_m(excess_kg_m2, snow.depth_m, snow_kg_m3)
    cover = layers.add_slush(state.cover, flooded_m)
    return State(
        remove(snow, flooded_m, snow_kg_m3), cover, state.hidden, state.budget, state.rival
    )


@physics
def melt_top(state: State, p: Parameters, weather: Weather) -> State:
    """Snow melts first (eq. 10). Some of its water, and of the rain, soaks the rest to slush."""
    snow, cover, (rot_m, water_c, gain_m), budget, _ = state
    snow_kg_m3 = density_kg_m3(snow)
    snowmelt_kg_m2 = min(budget.melt_kg_m2, snow.mass_kg_m2)
    snow = remove(snow, snowmelt_kg_m2 / snow_kg_m3, snow_kg_m3)
    soaking_kg_m2 = p.soaking_share * (snowmelt_kg_m2 + weather.rain_mm)
    soaked_m = min(soaking_kg_m2 / (SLUSH_WATER_SHARE * WATER_KG_M3), snow.depth_m)
    after = layers.add_slush(cover, soaked_m)
    after = layers.melt_from_above(after, budget.melt_kg_m2 - snowmelt_kg_m2)
    hidden = Hidden(rot_m, water_c, gain_m + solid_m(after) - solid_m(cover))
    return State(remove(snow, soaked_m, snow_kg_m3), after, hidden, budget, state.rival)


@physics
def transmitted_share(ice_m: float) -> float:
    """Of light inside bare ice, exp(-1.36 sqrt(h)) passes (Gosink and LaPerriere, 1986)."""
    x = _QUARTER_EXTINCTION * math.sqrt(ice_m)
    root = ONE + x * (ONE + x * (HALF + x * _SIXTH))  # `exp` would not vectorise.
    return ONE / (root * root * root * root)


@physics
def rot(state: State, p: Parameters, weather: Weather) -> State:
    """Light melts the cover from within, and frost must heal that before any ice can grow."""
    snow, cover, (rot_m, water_c, gain_m), budget, _ = state
    melt_kg_m2, frost_k_d, above_m2k_w, light_wm2 = budget
    ice_m = solid_m(cover)
    through_wm2 = light_wm2 * transmitted_share(ice_m)
    rot_m += (light_wm2 - through_wm2) * (KG_PER_WATT_DAY / ICE_KG_M3)
    within_m2k_w = above_m2k_w + HALF * ice_m / BLACK_ICE_W_M_K
    healed_m, frost_k_d = layers.freeze_layer(rot_m, ONE, BLACK_ICE_W_M_K, within_m2k_w, frost_k_d)
    budget = Budget(melt_kg_m2, frost_k_d, above_m2k_w, through_wm2)
    return State(snow, cover, Hidden(rot_m - healed_m, water_c, gain_m), budget, state.rival)


@physics
def grow_white_ice(state: State, p: Parameters, weather: Weather) -> State:
    snow, cover, (rot_m, water_c, gain_m), budget, _ = state
    melt_kg_m2, frost_k_d, above_m2k_w, light_wm2 = budget
    after, frost_k_d = layers.freeze_slush(cover, above_m2k_w, frost_k_d)
    hidden = Hidden(rot_m, water_c, gain_m + white_m(after) - white_m(cover))
    return State(
        snow, after, hidden, Budget(melt_kg_m2, frost_k_d, above_m2k_w, light_wm2), state.rival
    )


@physics
def grow_black_ice(state: State, p: Parameters, weather: Weather) -> State:
    snow, cover, hidden, budget, _ = state
    after = layers.freeze_base(cover, budget.above_m2k_w, budget.frost_k_d)
    return State(snow, after, hidden, budget, state.rival)


@physics
def melt_base(state: State, p: Parameters, weather: Weather) -> State:
    """Heat from the water. Drift is what the model cannot explain: members differ in it."""
    snow, cover, hidden, budget, _ = state
    thaw_wm2 = p.thaw_heat_wm2_k * max(weather.air_c + p.air_offset_c, ZERO)
    heat_wm2 = weather.water_heat_wm2 + p.water_heat_wm2 + thaw_wm2 + budget.light_wm2
    drift_m = p.drift_cm_day / _HUNDRED
    melt_kg_m2 = KG_PER_WATT_DAY * heat_wm2 - ICE_KG_M3 * min(drift_m, ZERO)
    cover = layers.with_base(cover, cover.black_m + max(drift_m, ZERO), cover.frazil_m)
    return State(snow, layers.melt_from_below(cover, melt_kg_m2), hidden, budget, state.rival)


@physics
def crumble(state: State, p: Parameters, weather: Weather) -> State:
    """Ice too rotten to hold together falls in from the top. No mass is lost by that."""
    snow, cover, (rot_m, water_c, gain_m), budget, _ = state
    ice_m = solid_m(cover)
    fallen_m = min(max(rot_m - p.most_porosity * ice_m, ZERO) / (ONE - p.most_porosity), ice_m)
    after = layers.melt_from_above(cover, ICE_KG_M3 * fallen_m)
    return State(
        snow, after, Hidden(rot_m - fallen_m, water_c, gain_m - fallen_m), budget, state.rival
    )


@physics
def clear(state: State, p: Parameters, weather: Weather) -> State:
    """Wind or current takes the last of a rotten cover."""
    ice_m = solid_m(state.cover)
    rottenness = state.hidden.rot_m / (p.most_porosity * max(ice_m, THINNEST_COVER_M))
    if ice_m < THINNEST_COVER_M + p.break_up_m * min(rottenness, ONE):
        sunned_c = _WATER_AT_SPRING_ICE_OFF_C * min(weather.sun_wm2 / SPRING_SUN_WM2, ONE)
        return fresh_state(max(state.hidden.water_c, sunned_c), ZERO, ZERO)
    return state


@physics
def is_covered(state: State) -> bool:
    return solid_m(state.cover) > ZERO


@physics
def was_covered(state: State) -> bool:
    """At dawn: only a cover has a budget."""
    return state.budget.above_m2k_w > ZERO


@physics
def is_open(state: State) -> bool:
    return solid_m(state.cover) <= ZERO


@physics
def is_thawing(state: State) -> bool:
    return state.budget.melt_kg_m2 > ZERO


@physics
def is_lit_or_rotten(state: State) -> bool:
    return state.budget.light_wm2 + state.hidden.rot_m > ZERO


@physics
def is_rotten(state: State) -> bool:
    return state.hidden.rot_m > ZERO


@physics
def is_freezing(state: State) -> bool:
    return state.budget.frost_k_d > ZERO


@physics
def has_freezing_slush(state: State) -> bool:
    return min(state.budget.frost_k_d, slush_m(state.cover)) > ZERO


@physics
def report(state: State) -> Outputs:
    ice_m = solid_m(state.cover)
    blended_cm_m = _HUNDRED * (ONE + state.rival.excess_m / max(ice_m, THINNEST_COVER_M))
    return Outputs(
        blended_cm_m * ice_m,
        blended_cm_m * state.cover.black_m,
        blended_cm_m * white_m(state.cover),
        _HUNDRED * slush_m(state.cover),
        _HUNDRED * state.snow.depth_m,
        _HUNDRED * state.hidden.rot_m / max(ice_m, THINNEST_COVER_M),
        _HUNDRED * state.hidden.surface_gain_m,
    )


DAY = (
    Process(is_covered, snow_and_flood),
    Process(is_covered, balance),
    Process(is_thawing, melt_top),
    Process(is_lit_or_rotten, rot),
    Process(has_freezing_slush, grow_white_ice),
    Process(is_freezing, grow_black_ice),
    Process(is_rotten, crumble),
    Process(is_covered, melt_base),
    Process(was_covered, clear),
    Process(is_covered, second_opinion),
    Process(is_open, cool_or_warm),
)
STEPPER = Stepper("ice", DAY, report)
