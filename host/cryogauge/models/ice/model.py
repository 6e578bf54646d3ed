"""The ice cover as a `Model`."""

from collections.abc import Mapping
from datetime import date, timedelta
from types import MappingProxyType

import numpy as np

from cryogauge.core.site import Site
from cryogauge.models.ice import advice, readings
from cryogauge.models.ice.day import STEPPER
from cryogauge.models.ice.forcing import floored_days, prepare
from cryogauge.models.ice.priors import priors
from cryogauge.models.ice.records import Outputs
from cryogauge.models.model import Array, Milestone, Model, Treatment
from cryogauge.models.seasons import longest_spell, season_around
from cryogauge.models.stepping import Floats

_FIRST_DAYS = 5


class IceModel(Model):
    name = "ice"
    stepper = STEPPER
    treatment = Treatment()
    outputs = Outputs._fields
    shown = ("ice_cm", "black_ice_cm", "white_ice_cm", "snow_cm", "slush_cm")
    target = "ice_cm"
    fitted_on = MappingProxyType(
        {"ice_cm": 1, "white_ice_cm": 0.2, "snow_cm": 0.2, "ice_on": 1, "ice_off": 1}
    )
    gauges = (readings.PROBE, readings.TOTAL_PROBE)
    held_ahead = ("water_temp_c", "flow_ms")
    parts = ("black_ice_cm", "white_ice_cm")

    priors = staticmethod(priors)
    forcing = staticmethod(prepare)
    reading_error = staticmethod(readings.reading_error)
    seen = staticmethod(readings.seen)
    quantities = staticmethod(readings.quantities)
    expected = staticmethod(readings.expected)
    admit = staticmethod(readings.admit)
    impose = staticmethod(readings.impose)
    events = staticmethod(advice.events)
    guidance = staticmethod(advice.guidance)

    def initial_state(self, site: Site, members: int) -> Floats:
        """Open water, as warm as the first day's air."""
        state = np.zeros((len(readings.ROW), members), np.float32)
        state[readings.ROW["water_c"]] = max(site.weather.columns["air_temp_c"][0], 0)
        return state

    def first_reliable_day(self, site: Site) -> date:
        start = site.weather.start
        if np.mean(site.weather.columns["air_temp_c"][:_FIRST_DAYS]) > 0:
            return start
        return season_around(start, site.latitude)[1] + timedelta(1)

    def caveats(self, site: Site, forcing: Floats) -> list[str]:
        if days := floored_days(forcing):
            return [
                f"{days} days were so calm and cold that their heat exchange was set to a floor"
            ]
        return []

    def milestones(self, site: Site) -> list[Milestone]:
        return [
            Milestone(name, *season_around(day, site.latitude), day)
            for winter in site.cover_dates
            for name, day in (("ice_on", winter.ice_on), ("ice_off", winter.ice_off))
            if day is not None
        ]

    def milestone_days(self, target: Floats) -> Mapping[str, Array]:
        first, after = longest_spell(target > 0)
        return {"ice_on": first, "ice_off": after}


MODEL = IceModel()
