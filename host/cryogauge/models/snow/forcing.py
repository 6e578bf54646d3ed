"""Turns whatever weather a site has into the hours that the snow model needs."""

from collections.abc import Mapping
from datetime import date

import numpy as np

from cryogauge.core.site import Site
from cryogauge.models import sun
from cryogauge.models.model import Array
from cryogauge.models.snow.constants import (
    AIR_GAS_J_KG_K,
    GRAVITY_M_S2,
    HOURS,
    KELVIN,
    STEFAN_BOLTZMANN,
)
from cryogauge.models.snow.gauge import catch_share
from cryogauge.models.snow.records import Weather
from cryogauge.models.stepping import Floats
from cryogauge.models.weather import known_or, stacked_fields

SUN = "shortwave_wm2"
USUAL_WIND_MS, USUAL_RH_PCT = 2.0, 75.0

_UNKNOWN = -1.0
_TEMPERATURE_HEIGHT_M, _WIND_HEIGHT_M, _GAUGE_HEIGHT_M = 2.0, 10.0, 2.0
_ROUGHNESS_M, _HEAT_ROUGHNESS_M, _KARMAN = 1e-3, 1e-4, 0.4
_STALLED_MS = 0.5
_DRY_CLOUD, _WET_CLOUD, _HALF_WET_MM = 0.6, 0.95, 1.0
_WET_RH_PCT, _WET_SWING = 95.0, 0.4
_DARKEST, _BRIGHTEST = 0.05, 0.95
_WARMEST_AFTER_NOON_H = 2.5
_CANOPY_EXTINCTION, _CANOPY_SHELTER = 0.5, 0.45


def has_sunshine(site: Site) -> bool:
    """Whether it is known on most days, which is what the energy balance needs."""
    known = ~np.isnan(site.weather.columns.get(SUN, np.full(1, np.nan)))
    return bool(known.mean() > 0.5)


def prepare(site: Site, start: date, columns: Mapping[str, Array]) -> Floats:
    """From columns of [day, trace] to [day, hour, field, trace]. Only the air must be complete."""
    weather, exposure = _Sources(site, start, columns), site.exposure
    daily_mm = weather.daily("precip_mm", 0)
    wetness = daily_mm / (daily_mm + _HALF_WET_MM)
    air_c = weather.hourly("air_temp_c", np.nan)
    precip_mm = weather.own_hours("precip_mm", daily_mm / HOURS)
    rh_pct = weather.hourly("rh_pct", USUAL_RH_PCT + wetness * (_WET_RH_PCT - USUAL_RH_PCT))
    standard_hpa = 1013.25 * (1 - 2.2558e-5 * (site.elevation_m or 0)) ** 5.2559

    from_noon_h = (np.arange(HOURS) + 0.5 - _noon_h(site))[:, None]
    cycle = np.cos(2 * np.pi * (from_noon_h - _WARMEST_AFTER_NOON_H) / HOURS)
    has_cycle = ~np.isnan(weather.own_hours("air_temp_c", np.nan))
    sun_wm2, cloud = _sunshine(weather, wetness, from_noon_h)
    longwave_wm2 = weather.hourly("longwave_wm2", _sky_wm2(air_c, rh_pct, cloud))
    open_sky = np.exp(-_CANOPY_EXTINCTION * exposure.leaf_area_index)

    air_m = site.temperature_height_m or _TEMPERATURE_HEIGHT_M
    wind_m = site.wind_height_m or _WIND_HEIGHT_M
    wind_ms = weather.hourly("wind_ms", USUAL_WIND_MS) / np.log(wind_m / _ROUGHNESS_M)
    sheltered_ms = wind_ms * np.exp(-_CANOPY_SHELTER * exposure.leaf_area_index)
    level_ms = np.maximum(_at_height(sheltered_ms, air_m), _STALLED_MS)
    profile = np.log(air_m / _ROUGHNESS_M) * np.log(air_m / _HEAT_ROUGHNESS_M)
    gauge_ms = _at_height(wind_ms, _GAUGE_HEIGHT_M)
    air_k = KELVIN + air_c
    fields = {
        "air_c": air_c,
        "swing": ~has_cycle * cycle * (1 - (1 - _WET_SWING) * wetness),
        "precip_mm": precip_mm,
        "snow_share": _snow_share(weather, precip_mm, daily_mm),
        "undercatch": 1 / catch_share(exposure.gauge, gauge_ms, air_c) if exposure.gauge else 1,
        "sun_wm2": open_sky * sun_wm2,
        "albedo": _measured_albedo(weather),
        "longwave_wm2": open_sky * longwave_wm2 + (1 - open_sky) * STEFAN_BOLTZMANN * air_k**4,
        "humidity": rh_pct / 100,
        "wind_ms": _at_height(sheltered_ms, _WIND_HEIGHT_M),
        "neutral_ms": _KARMAN**2 / profile * level_ms,
        "richardson_k": GRAVITY_M_S2 * air_m / (air_k * level_ms**2),
        "air_kg_m3": 100 * weather.hourly("pressure_hpa", standard_hpa) / (AIR_GAS_J_KG_K * air_k),
    }
    return stacked_fields(fields, Weather._fields)


class _Sources:
    """Daily columns and the site's own hours, both as what broadcasts to [day, hour, trace]."""

    def __init__(self, site: Site, start: date, columns: Mapping[str, Array]) -> None:
        self.site, self.start, self._columns = site, start, columns
        self.days = len(columns["air_temp_c"])

    def daily(self, name: str, otherwise: Array | float) -> Array:
        return known_or(self._columns.get(name, np.full((1, 1), np.nan))[:, None], otherwise)

    def own_hours(self, name: str, otherwise: Array | float) -> Array:
        """A recorded day's hours say nothing of another day that stands in for it."""
        hours, weather = self.site.hours, self.site.weather
        if not (hours and name in hours.columns and name in weather.columns):
            return np.asarray(otherwise)
        recorded = self._on_these_days(weather.start, weather.columns[name])[:, None, None]
        is_same = np.isclose(self.daily(name, np.nan), recorded, rtol=0, equal_nan=True)
        own = self._on_these_days(hours.start, hours.columns[name])[..., None]
        return known_or(np.where(is_same, own, np.nan), otherwise)

    def hourly(self, name: str, otherwise: Array | float) -> Array:
        return self.own_hours(name, self.daily(name, otherwise))

    def _on_these_days(self, first: date, values: Array) -> Array:
        rows = (self.start - first).days + np.arange(self.days)
        inside = (rows >= 0) & (rows < len(values))
        result = np.full((self.days, *values.shape[1:]), np.nan)
        result[inside] = values[rows[inside]]
        return result


def _at_height(per_log_ms: Array, height_m: float) -> Array:
    return np.asarray(per_log_ms * np.log(height_m / _ROUGHNESS_M))


def _noon_h(site: Site) -> float:
    """A file's clock may be UTC or any other, so the sun is asked, or else the thermometer."""
    turn = np.exp(2j * np.pi * (np.arange(HOURS) + 0.5) / HOURS)
    for name, lag_h in ((SUN, 0), ("air_temp_c", _WARMEST_AFTER_NOON_H)):
        if site.hours and name in site.hours.columns:
            phase = np.nansum(site.hours.columns[name] @ turn)
            if abs(phase) > 1:
                return float(np.round(np.angle(phase) * HOURS / (2 * np.pi) - lag_h))
    return HOURS / 2


def _sunshine(weather: _Sources, wetness: Array, from_noon_h: Array) -> tuple[Array, Array]:
    """Each hour's, and the day's cloud."""
    latitude, start, days = weather.site.latitude, weather.start, weather.days
    clear_wm2 = sun.clear_sky_wm2(latitude, start, days)[:, None, None]
    cloud = _DRY_CLOUD + (_WET_CLOUD - _DRY_CLOUD) * wetness
    daily_wm2 = weather.daily(SUN, clear_wm2 * sun.share_through_cloud(cloud))
    course = sun.daily_course(latitude, start, days, from_noon_h[:, 0])[..., None]
    # A degree-day factor follows the season's sun, and not the hour's.
    own_wm2 = weather.own_hours(SUN, daily_wm2 * course)
    hourly_wm2 = np.maximum(own_wm2 if has_sunshine(weather.site) else daily_wm2, 0)
    return hourly_wm2, sun.cloud_shown(daily_wm2, clear_wm2, cloud)


def _sky_wm2(air_c: Array, rh_pct: Array, cloud: Array) -> Array:
    air_k = KELVIN + air_c
    clear = sun.clear_sky_emissivity(air_c, rh_pct)
    return (clear + cloud**2 * (sun.OVERCAST_EMISSIVITY - clear)) * STEFAN_BOLTZMANN * air_k**4


def _snow_share(weather: _Sources, precip_mm: Array, daily_mm: Array) -> Array:
    daily = weather.daily("snowfall_mm", np.nan) / np.maximum(daily_mm, 1e-9)
    own = weather.own_hours("snowfall_mm", np.nan) / np.maximum(precip_mm, 1e-9)
    return known_or(np.minimum(known_or(own, daily), 1), _UNKNOWN)


def _measured_albedo(weather: _Sources) -> Array:
    """A day's ratio of sums, unless the light was low or snow lay on the upper dome."""
    sun_wm2 = weather.daily(SUN, np.nan)
    lit_wm2 = np.where(sun_wm2 > sun.TELLING_WM2, sun_wm2, np.nan)
    albedo = weather.daily("albedo", weather.daily("reflected_wm2", np.nan) / lit_wm2)
    return np.where((albedo >= _DARKEST) & (albedo <= _BRIGHTEST), albedo, _UNKNOWN)
