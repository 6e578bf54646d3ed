"""Turns whatever weather a site has into what the ice model needs."""

from collections.abc import Mapping
from datetime import date
from functools import partial

import numpy as np

from cryogauge.core.site import Site
from cryogauge.models import sun
from cryogauge.models.ice import flux
from cryogauge.models.ice.records import Weather
from cryogauge.models.stepping import Floats
from cryogauge.models.tables import Array
from cryogauge.models.weather import known_or, measured_or, stacked_fields

_UNKNOWN = -1.0
_USUAL_WIND_MS, _USUAL_RH_PCT = 3.5, 80.0
_DRY_CLOUD, _WET_CLOUD, _HALF_WET_MM = 0.68, 0.92, 1.0
_ALL_SNOW_C, _ALL_RAIN_C = -1.0, 2.0
_STEFAN_BOLTZMANN = 5.670e-8
_USUAL_RIVER_DEPTH_M = 2.0


def prepare(site: Site, start: date, columns: Mapping[str, Array]) -> Floats:
    """Columns are [day, trace] or broadcast to that. Only air temperature must be complete."""
    air_c = columns["air_temp_c"]
    measured = partial(measured_or, columns)

    precip_mm = measured("precip_mm", np.nan)
    snow_mm = measured("snowfall_mm", precip_mm * snow_share(air_c))
    wind_ms, rh_pct = measured("wind_ms", _USUAL_WIND_MS), measured("rh_pct", _USUAL_RH_PCT)
    clear_wm2 = sun.clear_sky_wm2(site.latitude, start, len(air_c))[:, None]

    wetness = np.nan_to_num(precip_mm / (precip_mm + _HALF_WET_MM), nan=0.3)
    cloud = _DRY_CLOUD + (_WET_CLOUD - _DRY_CLOUD) * wetness
    sun_wm2 = measured("shortwave_wm2", clear_wm2 * sun.share_through_cloud(cloud))
    cloud = sun.cloud_shown(sun_wm2, clear_wm2, cloud)
    from_sky = _cloud_from_longwave(measured("longwave_wm2", np.nan), air_c, rh_pct)
    cloud_tenths = 10 * known_or(from_sky, cloud)

    snow_loss, snow_transfer = flux.snow_exchange(air_c, wind_ms, rh_pct, cloud_tenths)
    ice_loss, ice_transfer = flux.ice_exchange(air_c, wind_ms, rh_pct, cloud_tenths)
    depth_m = site.mean_depth_m or _USUAL_RIVER_DEPTH_M
    water_transfer = flux.water_transfer_wm2_k(measured("flow_ms", 0), depth_m)
    fields = {
        "air_c": air_c,
        "snow_mm": np.nan_to_num(snow_mm, nan=_UNKNOWN),
        "rain_mm": np.maximum(np.nan_to_num(precip_mm - snow_mm), 0),
        "sun_wm2": np.maximum(sun_wm2, 0),
        "albedo": measured("albedo", _UNKNOWN),
        "wind_ms": wind_ms,
        "snow_loss_wm2": snow_loss,
        "snow_transfer_wm2_k": np.maximum(snow_transfer, flux.LEAST_TRANSFER_WM2_K),
        "ice_loss_wm2": ice_loss,
        "ice_transfer_wm2_k": np.maximum(ice_transfer, flux.LEAST_TRANSFER_WM2_K),
        "water_heat_wm2": water_transfer * np.maximum(measured("water_temp_c", 0), 0),
    }
    return stacked_fields(fields, Weather._fields)


def snow_share(air_c: Array) -> Array:
    """Of a day's precipitation."""
    return np.clip((_ALL_RAIN_C - air_c) / (_ALL_RAIN_C - _ALL_SNOW_C), 0, 1)


def floored_days(forcing: Floats) -> int:
    """Days so calm and cold that the surface exchange left the range of its regression."""
    transfer = forcing[:, Weather._fields.index("snow_transfer_wm2_k"), 0]
    return int(np.count_nonzero(transfer <= flux.LEAST_TRANSFER_WM2_K))


def _cloud_from_longwave(longwave_wm2: Array, air_c: Array, rh_pct: Array) -> Array:
    """Where the sky's emissivity lies between that of clear air and that of overcast."""
    clear = sun.clear_sky_emissivity(air_c, rh_pct)
    emissivity = longwave_wm2 / (_STEFAN_BOLTZMANN * (air_c + 273.15) ** 4)
    overcast = (emissivity - clear) / (sun.OVERCAST_EMISSIVITY - clear)
    return np.asarray(np.sqrt(np.clip(overcast, 0, 1)))
