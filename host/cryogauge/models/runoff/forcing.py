"""Turns whatever weather a site has into what the runoff model needs."""

from collections.abc import Mapping
from datetime import date
from functools import partial

import numpy as np

from cryogauge.core.site import Site
from cryogauge.models import sun
from cryogauge.models.model import Array
from cryogauge.models.runoff import energy
from cryogauge.models.runoff.records import Weather
from cryogauge.models.stepping import Floats
from cryogauge.models.weather import measured_or, stacked_fields

_MIDSUMMER_WM2 = 300.0
_DRY_CLOUD, _WET_CLOUD, _HALF_WET_MM = 0.55, 0.95, 2.0
_USUAL_WIND_MS, _USUAL_RH_PCT, _USUAL_HEIGHT_M = 2.5, 75.0, 2.0
_ROUGHNESS_M = 0.001
_SEA_LEVEL_HPA, _SCALE_HEIGHT_M = 1013.0, 8200.0
# From sunshine under a clear sky to the water that sunshine above the air could evaporate.
_MM_PER_CLEAR_WM2 = 86_400 / 2.45e6 / 0.75


def weather_elevation_m(site: Site) -> float:
    """Without one, the weather is taken to be the basin's mean."""
    if site.elevation_m is not None:
        return site.elevation_m
    return sum(band.elevation_m * band.area_km2 for band in site.bands) / site.area_km2


def evaporation_mm(air_c: Array, clear_wm2: Array) -> Array:
    """Potential evaporation from temperature and the sun's path (Oudin and others, 2005)."""
    return _MM_PER_CLEAR_WM2 * clear_wm2 * np.maximum(air_c + 5, 0) / 100


def prepare(site: Site, start: date, columns: Mapping[str, Array]) -> Floats:
    """Columns are [day, trace] or broadcast to that. Only air temperature must be complete."""
    air_c = columns["air_temp_c"]
    measured = partial(measured_or, columns)

    precip_mm = measured("precip_mm", _usual_precip_mm(site))
    clear_wm2 = sun.clear_sky_wm2(site.latitude, start, len(air_c))[:, None]
    cloud = _DRY_CLOUD + (_WET_CLOUD - _DRY_CLOUD) * precip_mm / (precip_mm + _HALF_WET_MM)
    guessed_wm2 = clear_wm2 * sun.share_through_cloud(cloud)
    sun_wm2 = measured("shortwave_wm2", guessed_wm2)
    cloud = sun.cloud_shown(sun_wm2, clear_wm2, cloud)

    wind_ms, humidity = measured("wind_ms", _USUAL_WIND_MS), measured("rh_pct", _USUAL_RH_PCT) / 100
    usual_hpa = _SEA_LEVEL_HPA * np.exp(-weather_elevation_m(site) / _SCALE_HEIGHT_M)
    pressure_pa = 100 * measured("pressure_hpa", usual_hpa)
    air_k = air_c + energy.MELTING_K
    clear = 0.23 + 0.484 * (humidity * energy.saturation_pa(air_c) / air_k) ** (1 / 8)
    emissivity = clear + (0.97 - clear) * cloud**2
    sky_wm2 = measured("longwave_wm2", emissivity * energy.STEFAN_BOLTZMANN * air_k**4)

    def heat_wm2(warmer_c: float) -> Array:
        over_c, height_m = air_c + warmer_c, site.wind_height_m or _USUAL_HEIGHT_M
        sensible, latent = energy.turbulent_wm2(
            over_c,
            humidity * energy.saturation_pa(over_c),
            wind_ms,
            pressure_pa,
            max(height_m, 100 * _ROUGHNESS_M),
            _ROUGHNESS_M,
        )
        rain = energy.WATER_J_KG_K * precip_mm / 86_400 * np.maximum(over_c, 0)
        longwave = energy.net_longwave_wm2(sky_wm2 * (1 + warmer_c / air_k) ** 4)
        return np.asarray(longwave + sensible + latent + rain)

    here_wm2 = heat_wm2(0)
    fields = {
        "air_c": air_c,
        "precip_mm": precip_mm,
        "pet_mm": measured("pet_mm", evaporation_mm(air_c, clear_wm2)),
        "sunniness": sun_wm2 / _MIDSUMMER_WM2,
        "sun_wm2": sun_wm2,
        "heat_wm2": here_wm2,
        "heat_wm2_k": here_wm2 - heat_wm2(-1),
    }
    return stacked_fields(fields, Weather._fields)


def _usual_precip_mm(site: Site) -> float:
    """For a day that has none given, such as one of a forecast of temperature alone."""
    recorded = site.weather.columns.get("precip_mm", np.empty(0))
    known = recorded[~np.isnan(recorded)]
    return float(known.mean()) if len(known) else 0.0
