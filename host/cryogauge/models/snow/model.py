"""Snow on land as a `Model`."""

from collections.abc import Mapping
from datetime import date, timedelta
from types import MappingProxyType
from typing import Any

import numpy as np

from cryogauge.core.site import Site
from cryogauge.models.model import Array, Model, Treatment
from cryogauge.models.packing import field_names
from cryogauge.models.seasons import first_true, season_around
from cryogauge.models.snow import readings
from cryogauge.models.snow.conduction import SOIL_J_M3_K
from cryogauge.models.snow.forcing import SUN, USUAL_WIND_MS, has_sunshine, prepare
from cryogauge.models.snow.hour import STEPPER
from cryogauge.models.snow.priors import priors
from cryogauge.models.snow.readings import ALBEDO, DEPTH, SWE
from cryogauge.models.snow.records import Outputs, Place, State, rows_of
from cryogauge.models.stepping import Floats

_FIRST_DAYS = 5
_TRACE = 3.0
_GONE = 0.5
_ESTIMATED = ("precip_mm", SUN, "longwave_wm2", "rh_pct", "wind_ms")


class SnowModel(Model):
    name = "snow"
    stepper = STEPPER
    treatment = Treatment(
        automatic_every_days=3,
        tail_degrees=30,
        rounds=24,
        usual_weight=0,
        block_days=2,
        band_years=8,
        band_leads_days=(1, 3, 10),
    )
    outputs = Outputs._fields
    shown = Outputs._fields
    fitted_on = MappingProxyType({SWE: 0.5, DEPTH: 0.5, ALBEDO: 0.1})

    priors = staticmethod(priors)
    forcing = staticmethod(prepare)
    reading_error = staticmethod(readings.reading_error)
    seen = staticmethod(readings.seen)
    quantities = staticmethod(readings.quantities)
    expected = staticmethod(readings.expected)
    admit = staticmethod(readings.admit)
    impose = staticmethod(readings.impose)

    def __init__(self, target: str) -> None:
        self.target = target

    def initial_state(self, site: Site, members: int) -> Floats:
        """Bare, thawed ground, as warm as the first days' air."""
        state, rows = np.zeros((len(field_names(State)), members), np.float32), rows_of(State)
        state[[*rows.soil]] = SOIL_J_M3_K * max(_first_air_c(site), 0)
        exposure = site.exposure
        place = Place(
            by_index=not has_sunshine(site),
            gives_means=site.hours is not None,
            leaf_area_index=exposure.leaf_area_index,
            canopy_cover=exposure.canopy_cover,
            fetch_m=exposure.fetch_m or 0,
            unevenness=exposure.snow_variation,
        )
        state[[*rows.place]] = np.array(place)[:, None]
        return state

    def first_reliable_day(self, site: Site) -> date:
        start = site.weather.start
        first = [
            reading.value
            for reading in site.observed
            if reading.variable in (SWE, DEPTH) and 0 <= (reading.date - start).days < _FIRST_DAYS
        ]
        is_bare = min(first) <= _TRACE if first else _first_air_c(site) > 0
        return start if is_bare else season_around(start, site.latitude)[1] + timedelta(1)

    def caveats(self, site: Site, forcing: Floats) -> list[str]:
        absent = np.full(len(site.weather), np.nan)
        lacking = {
            name: int(np.isnan(site.weather.columns.get(name, absent)).sum()) for name in _ESTIMATED
        }
        found = []
        if days := lacking.pop("precip_mm"):
            found.append(f"no precipitation is known on {days} day(s), so no snow falls on them")
        if not has_sunshine(site):
            found.append("with no record of sunshine, snow melts by a temperature index")
        elif names := [f"{name} on {days} day(s)" for name, days in lacking.items() if days]:
            found.append(f"the energy balance had to estimate {', '.join(names)}")
        if (site.exposure.gauge or site.exposure.fetch_m) and lacking["wind_ms"]:
            found.append(f"undercatch and drift take a missing wind as {USUAL_WIND_MS:g} m/s")
        if site.exposure.fetch_m and not site.hours:
            found.append("daily winds understate blowing snow, which needs hourly ones")
        return found

    def events(self, target: Floats, settings: Any) -> Mapping[str, Array]:
        """The first day on which the snow that lies now is gone."""
        bare = target < _GONE
        return {"snow_gone": first_true(bare & ~bare[0])}


def _first_air_c(site: Site) -> float:
    return float(np.mean(site.weather.columns["air_temp_c"][:_FIRST_DAYS]))


MODEL = SnowModel(SWE)
OTHER_TARGETS = (SnowModel(DEPTH),)
