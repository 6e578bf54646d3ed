"""A lake's exchange of heat with the air. The papers give no formulas, so these are bulk ones."""

from collections.abc import Mapping
from datetime import date
from functools import partial
from typing import NamedTuple

import numpy as np

from cryogauge.models import sun
from cryogauge.models.lake.evaporation import saturation_kpa
from cryogauge.models.tables import Array
from cryogauge.models.weather import measured_or

COLUMNS = ("air_temp_c", "shortwave_wm2", "longwave_wm2", "wind_ms", "rh_pct")
AIR_KG_M3 = 1.25
WATER_ALBEDO = 0.08
_EMISSIVITY, _STEFAN_BOLTZMANN, _KELVIN = 0.97, 5.670e-8, 273.15
_AIR_J_KG_K, _VAPOUR_J_KG, _VAPOUR_PER_KPA = 1005.0, 2.48e6, 0.622 / 100
_TRANSFER = 1.3e-3
# In a calm, convection still carries heat away.
_LEAST_WIND_MS = 1.5
_USUAL_WIND_MS, _USUAL_RH_PCT, _USUAL_CLOUD = 3.5, 75.0, 0.7


class Weather(NamedTuple):
    """A day's means."""

    air_c: float
    shortwave_wm2: float
    longwave_wm2: float
    wind_ms: float
    rh_pct: float

    def radiated_wm2(self, surface_c: float) -> float:
        """The net gain of long waves."""
        return _EMISSIVITY * (self.longwave_wm2 - _STEFAN_BOLTZMANN * (surface_c + _KELVIN) ** 4)

    def exchange(self, surface_c: float) -> tuple[float, float]:
        """The gain without sunshine, in W/m², and how much it falls for each degree of warming."""
        air_kg_m2_s = AIR_KG_M3 * _TRANSFER * max(self.wind_ms, _LEAST_WIND_MS)
        sensible_wm2_k = air_kg_m2_s * _AIR_J_KG_K
        latent_wm2_kpa = air_kg_m2_s * _VAPOUR_J_KG * _VAPOUR_PER_KPA
        surface_kpa, slope_kpa_k = saturation_kpa(surface_c)
        air_kpa = self.rh_pct / 100 * saturation_kpa(self.air_c)[0]
        gain_wm2 = (
            self.radiated_wm2(surface_c)
            + sensible_wm2_k * (self.air_c - surface_c)
            + latent_wm2_kpa * (air_kpa - surface_kpa)
        )
        radiating_wm2_k = 4 * _EMISSIVITY * _STEFAN_BOLTZMANN * (surface_c + _KELVIN) ** 3
        return gain_wm2, radiating_wm2_k + sensible_wm2_k + latent_wm2_kpa * slope_kpa_k


def completed(latitude: float, start: date, columns: Mapping[str, Array]) -> Array:
    """[trace, day, field of `Weather`] from columns of [day, trace]. Only the air's is needed."""
    air_c = columns["air_temp_c"]
    measured = partial(measured_or, columns)

    rh_pct = measured("rh_pct", _USUAL_RH_PCT)
    clear_wm2 = sun.clear_sky_wm2(latitude, start, len(air_c))[:, None]
    sun_wm2 = measured("shortwave_wm2", clear_wm2 * sun.share_through_cloud(np.array(_USUAL_CLOUD)))
    cloud = sun.cloud_shown(sun_wm2, clear_wm2, _USUAL_CLOUD)
    clear = sun.clear_sky_emissivity(air_c, rh_pct)
    emissivity = clear + (sun.OVERCAST_EMISSIVITY - clear) * cloud**2
    sky_wm2 = measured("longwave_wm2", emissivity * _STEFAN_BOLTZMANN * (air_c + _KELVIN) ** 4)
    fields = (air_c, sun_wm2, sky_wm2, measured("wind_ms", _USUAL_WIND_MS), rh_pct)
    return np.stack(np.broadcast_arrays(*fields)).T
