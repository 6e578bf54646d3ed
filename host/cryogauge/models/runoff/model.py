"""A basin's runoff as a `Model`."""

from datetime import date
from types import MappingProxyType

import numpy as np

from cryogauge.core.site import Site
from cryogauge.models.model import Model, Treatment
from cryogauge.models.packing import field_names
from cryogauge.models.runoff import readings
from cryogauge.models.runoff.day import BAND_ROWS, BASIN_ROWS, STEPPER
from cryogauge.models.runoff.forcing import prepare, weather_elevation_m
from cryogauge.models.runoff.priors import priors
from cryogauge.models.runoff.records import Band, Outputs, Place
from cryogauge.models.runoff.supply import M3S_PER_MM_KM2, caveats
from cryogauge.models.stepping import Floats

_FIRST_STORES_MM = {"soil_mm": 150.0, "lower_mm": 30.0, "routing_mm": 40.0}
_FIRST_SOIL_MM = 120.0
_FIRN_SHARE = 0.5


class RunoffModel(Model):
    name = "runoff"
    stepper = STEPPER
    treatment = Treatment(
        warm_up_days=365,
        automatic_every_days=1,
        shared_error=0,
        size_power=0.3,
        tail_degrees=100,
        temper=0.25,
        rounds=32,
        usual_weight=0,
        block_days=1,
        band_years=2,
        band_leads_days=(1, 6),
        band_learning=0.02,
        decimals=4,
    )
    outputs = Outputs._fields
    shown = Outputs._fields
    target = readings.TARGET
    fitted_on = MappingProxyType({readings.TARGET: 1})
    gauges = (readings.GAUGE,)

    priors = staticmethod(priors)
    forcing = staticmethod(prepare)
    caveats = staticmethod(caveats)
    reading_error = staticmethod(readings.reading_error)
    seen = staticmethod(readings.seen)
    quantities = staticmethod(readings.quantities)
    expected = staticmethod(readings.expected)
    admit = staticmethod(readings.admit)
    impose = staticmethod(readings.impose)

    def initial_state(self, site: Site, members: int) -> Floats:
        """No snow, and stores that are about half full."""
        basin, bands = np.zeros(BASIN_ROWS), np.zeros((len(site.bands), BAND_ROWS))
        for name, water_mm in _FIRST_STORES_MM.items():
            basin[readings.ROW[name]] = water_mm
        basin[readings.ROW["m3s_per_mm"]] = M3S_PER_MM_KM2 * site.area_km2
        bands[:, : len(Place._fields)] = _places(site)
        bands[:, field_names(Band).index("soil_mm")] = _FIRST_SOIL_MM
        return np.repeat(np.append(basin, bands).astype(np.float32)[:, None], members, axis=1)

    def first_reliable_day(self, site: Site) -> date:
        return site.weather.start


def _places(site: Site) -> list[Place]:
    """The upper half of the glaciers' area is firn."""
    firn_left = _FIRN_SHARE * sum(band.glacier_km2 for band in site.bands) / site.area_km2
    places = []
    for band in sorted(site.bands, key=lambda band: -band.elevation_m):
        area, glacier = band.area_km2 / site.area_km2, band.glacier_km2 / site.area_km2
        firn = min(glacier, firn_left)
        firn_left -= firn
        rise_100m = (band.elevation_m - weather_elevation_m(site)) / 100
        places.append(Place(rise_100m, area - glacier, glacier, firn))
    return places


MODEL = RunoffModel()
