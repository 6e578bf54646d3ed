"""A band's day above the ground: snow as in HBV, in three classes of depth, and glacier ice."""

from cryogauge.models.compiling import HALF, ONE, ZERO, physics, single
from cryogauge.models.runoff.energy import MM_PER_WATT_DAY
from cryogauge.models.runoff.ground import chilled
from cryogauge.models.runoff.records import (
    Air,
    Aloft,
    Band,
    Pack,
    Parameters,
    Seal,
    Slice,
    Snow,
    Surface,
    Totals,
    Weather,
)

_THIRD, _QUARTER = single(1 / 3), single(0.25)
_LEAST_PRECIP_SHARE, _MOST_PRECIP_SHARE = single(0.2), single(4)
_DEMAND_PER_K, _MOST_DEMAND_SHARE = single(0.06), single(2)
_MELTING_SNOW_ALBEDO = single(0.7)
_LAST_PATCHES = single(0.1)
# Where snow outlasts the summers it would pile up without end.
_DEEPEST_MM = single(5000)
_MELT = single(MM_PER_WATT_DAY)


@physics
def thaw_k_d(mean_c: float, swing_c: float) -> float:
    """Degree-days above zero in a day spread evenly over `mean_c` +- `swing_c`."""
    within_c = min(max(mean_c + swing_c, ZERO), swing_c + swing_c)
    return within_c * within_c * (_QUARTER / swing_c) + max(mean_c - swing_c, ZERO)


@physics
def carry_weather(now: Slice, p: Parameters, weather: Weather) -> Slice:
    """From the site's elevation to the band's."""
    place = now.band.place
    warmer_c = p.air_offset_c - p.lapse_c_100m * place.rise_100m
    air_c = weather.air_c + warmer_c
    wetter = ONE + p.precip_per_100m * place.rise_100m
    wetter = min(max(wetter, _LEAST_PRECIP_SHARE), _MOST_PRECIP_SHARE)
    precip_mm = p.precip_factor * wetter * weather.precip_mm
    snowy = min(max(HALF + (p.snow_below_c - air_c) / p.mixed_range_c, ZERO), ONE)
    snow_mm, rain_mm = p.snow_factor * snowy * precip_mm, (ONE - snowy) * precip_mm

    thaw = thaw_k_d(air_c - p.melt_above_c, p.daily_swing_c)
    melt_mm = (p.melt_mm_k_d + p.sun_melt_mm_k_d * weather.sunniness) * thaw * p.melt_factor
    freeze_mm = p.refreezing * p.melt_mm_k_d * (thaw - (air_c - p.melt_above_c))
    thirst = min(max(ONE + _DEMAND_PER_K * warmer_c, ZERO), _MOST_DEMAND_SHARE)
    demand_mm = p.evaporation_factor * weather.pet_mm * thirst
    air = Air(air_c, snow_mm, rain_mm, melt_mm, freeze_mm, p.ice_melt_ratio * melt_mm, demand_mm)
    return Slice(now.band, air, now.surface, now.seal, now.totals)


@physics
def melts_by_energy(now: Slice, p: Parameters) -> bool:
    return min(p.energy_balance, now.band.place.glacier) > ZERO


@physics
def balance_energy(now: Slice, p: Parameters, weather: Weather) -> Slice:
    """On the glacier, and so for the glacier's share of the band's snow."""
    place = now.band.place
    air_c, snow_mm, rain_mm, melt_mm, freeze_mm, ice_mm, demand_mm = now.air
    gain_wm2 = weather.sun_wm2 + weather.heat_wm2 + weather.heat_wm2_k * (air_c - weather.air_c)
    of_ice_wm2 = max(gain_wm2 - p.ice_albedo * weather.sun_wm2, ZERO)
    of_snow_wm2 = max(gain_wm2 - _MELTING_SNOW_ALBEDO * weather.sun_wm2, ZERO)
    mm_per_wm2, icy = _MELT * p.energy_factor, place.glacier / (place.land + place.glacier)
    ice_mm += p.energy_balance * (mm_per_wm2 * of_ice_wm2 - ice_mm)
    melt_mm += p.energy_balance * icy * (mm_per_wm2 * of_snow_wm2 - melt_mm)
    air = Air(air_c, snow_mm, rain_mm, melt_mm, freeze_mm, ice_mm, demand_mm)
    return Slice(now.band, air, now.surface, now.seal, now.totals)


@physics
def _pack_day(pack: Pack, p: Parameters, air: Air, drift_mm: float) -> tuple[Pack, Surface]:
    solid_mm = pack.solid_mm + air.snow_mm + drift_mm
    cover = min(solid_mm * (ONE / p.patchy_mm), ONE)
    melted_mm = min(air.melt_mm * max(cover, _LAST_PATCHES), solid_mm)
    melted_mm -= min(air.freeze_mm, pack.liquid_mm)
    solid_mm -= melted_mm
    liquid_mm = pack.liquid_mm + melted_mm + air.rain_mm
    kept = Pack(min(solid_mm, _DEEPEST_MM), min(liquid_mm, p.holding * solid_mm))
    return kept, Surface(liquid_mm - kept.liquid_mm, solid_mm - kept.solid_mm, ONE - cover)


@physics
def melt_snow(now: Slice, p: Parameters, weather: Weather) -> Slice:
    (place, snow, ground), drift_mm = now.band, p.unevenness * now.air.snow_mm
    thin, a = _pack_day(snow.thin, p, now.air, -drift_mm)
    even, b = _pack_day(snow.even, p, now.air, ZERO)
    deep, c = _pack_day(snow.deep, p, now.air, drift_mm)
    surface = Surface(
        _THIRD * (a.water_mm + b.water_mm + c.water_mm),
        _THIRD * (a.buried_mm + b.buried_mm + c.buried_mm),
        min(_THIRD * (a.bare + b.bare + c.bare), ONE),
    )
    return Slice(
        Band(place, Snow(thin, even, deep), ground), now.air, surface, now.seal, now.totals
    )


@physics
def pass_on(now: Slice, p: Parameters, weather: Weather) -> Slice:
    """Water goes to the glacier's three zones, and the air's cold to the ground."""
    (place, snow, ground), air, (water_mm, buried_mm, bare), _, (so_far, below) = now
    solid_mm = snow.thin.solid_mm + snow.even.solid_mm + snow.deep.solid_mm
    liquid_mm = snow.thin.liquid_mm + snow.even.liquid_mm + snow.deep.liquid_mm
    swe_mm, ice_mm = _THIRD * (solid_mm + liquid_mm), bare * air.ice_melt_mm
    area, tongue = place.land + place.glacier, place.glacier - place.firn
    aloft = Aloft(
        so_far.precip_mm + area * (air.snow_mm + air.rain_mm),
        so_far.swe_mm + area * swe_mm,
        so_far.ice_melt_mm + place.glacier * ice_mm,
        so_far.buried_mm + area * buried_mm,
        so_far.from_ice_mm + tongue * (ice_mm + bare * water_mm),
        so_far.from_snow_mm + tongue * (ONE - bare) * water_mm,
        so_far.from_firn_mm + place.firn * (ice_mm + water_mm),
        so_far.glacier + place.glacier,
    )
    ground, frozen = chilled(ground, air.air_c, swe_mm)
    band = Band(place, snow, ground)
    return Slice(band, air, now.surface, Seal(frozen, ZERO), Totals(aloft, below))
