"""The share of sunlight that the surface reflects.

Field practice is to read it from 10:00 to 14:00, under a clear or a fully overcast sky. The day's
value follows that practice; the limits that stand for it are our own.
"""

import math
from typing import Literal

from pydantic import Field

from cryogauge.core.flags import SUSPECT
from cryogauge.core.settings import Channel
from cryogauge.core.times import HOUR_S
from cryogauge.quality.calibration import Calibration, State, Step, Value
from cryogauge.quality.sun import elevation_deg, hour_of_day

_FIRST_HOUR, _LAST_HOUR = 10, 14
# Sun over the sine of its height is steady under a clear or an overcast sky, and not between.
_STEADY_SKY_RATIO = 2.0


class Albedo(Calibration):
    method: Literal["albedo"]
    incoming: Channel = "shortwave_in_wm2"
    reflected: Channel = "shortwave_out_wm2"
    output: Channel = "albedo"
    noon_output: Channel | None = Field(None, description="A channel for one value a day.")
    min_incoming_wm2: float = Field(50, gt=0)
    min_sun_deg: float = Field(10, ge=0, lt=90)
    max_albedo: float = Field(0.98, gt=0, le=1, description="Brighter than fresh snow.")

    def inputs(self) -> tuple[str, ...]:
        return (self.incoming, self.reflected)

    def outputs(self) -> tuple[str, ...]:
        return (self.output, self.noon_output) if self.noon_output else (self.output,)

    def signals(self) -> tuple[str, ...]:
        return (self.reflected,)

    def convert(self, *numbers: float) -> Value | None:
        incoming_wm2, reflected_wm2 = numbers
        if incoming_wm2 < self.min_incoming_wm2:
            return None
        albedo = reflected_wm2 / incoming_wm2
        if albedo > self.max_albedo:
            return Value(albedo, SUSPECT, "upper_dome_covered")
        return Value(albedo) if albedo >= 0 else Value(albedo, SUSPECT, "out_of_range")

    def step(self, state: State, record: Step) -> dict[str, Value]:
        values = super().step(state, record)
        if not record.dated:
            return values
        sun_deg = elevation_deg(record.time_s, record.position) if record.position else 90.0
        if values and sun_deg <= self.min_sun_deg:
            values[self.output] = values[self.output].flagged(SUSPECT, "low_sun")
        if self.noon_output and (noon := self._noon(state, record, values, sun_deg)):
            values[self.noon_output] = noon
        return values

    def _noon(
        self, state: State, record: Step, values: dict[str, Value], sun_deg: float
    ) -> Value | None:
        """A ratio of sums, given with the first record after the window."""
        if state and record.time_s - state["time_s"] > 12 * HOUR_S:
            state.clear()
        if _FIRST_HOUR <= hour_of_day(record.time_s, record.position, record.zone) <= _LAST_HOUR:
            value = values.get(self.output)
            if value and value.number is not None:
                _add(state, record, record.number(self.incoming) or 0.0, value, sun_deg)
            return None
        if not state:
            return None
        noon = Value(state["reflected"] / state["incoming"])
        if state["doubt"]:
            noon = noon.flagged(SUSPECT, state["doubt"])
        if state["brightest"] > _STEADY_SKY_RATIO * state["darkest"]:
            noon = noon.flagged(SUSPECT, "changing_sky")
        state.clear()
        return noon


def _add(state: State, record: Step, incoming_wm2: float, albedo: Value, sun_deg: float) -> None:
    sky = incoming_wm2 / math.sin(math.radians(max(sun_deg, 1)))
    state.update(
        time_s=record.time_s,
        incoming=state.get("incoming", 0) + incoming_wm2,
        reflected=state.get("reflected", 0) + incoming_wm2 * (albedo.number or 0),
        brightest=max(state.get("brightest", sky), sky),
        darkest=min(state.get("darkest", sky), sky),
        doubt=state.get("doubt") or albedo.reason,
    )
