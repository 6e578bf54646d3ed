"""The loop of a concentration against discharge. Each period's comes with the next one's start."""

from typing import Literal

from pydantic import Field

from cryogauge.core.flags import SUSPECT
from cryogauge.core.settings import Channel
from cryogauge.core.times import DAY_S, HOUR_S, to_datetime
from cryogauge.models.sediment.loops import LONGEST_BREAK, Loop
from cryogauge.quality.calibration import Calibration, State, Step, Value, no_value


class Hysteresis(Calibration):
    method: Literal["hysteresis"]
    input: Channel = "sediment_mgl"
    discharge: Channel = "discharge_m3s"
    output: Channel = "sediment_loop"
    days: int = Field(1, ge=1, le=366)
    day_starts_hour: int = Field(6, ge=0, le=23, description="Best at the day's lowest flow.")

    def inputs(self) -> tuple[str, ...]:
        return (self.input, self.discharge)

    def signals(self) -> tuple[str, ...]:
        return ()

    def convert(self, *numbers: float) -> Value:
        return Value(numbers[0])

    def step(self, state: State, record: Step) -> dict[str, Value]:
        if not record.dated:
            return {}
        day = to_datetime(record.time_s - self.day_starts_hour * HOUR_S, record.zone).toordinal()
        period, values = day // self.days, {}
        if state.get("period") != period:
            if state.get("period") == period - 1:
                values[self.output] = self.in_range(self._closed(state))
            state.clear()
            state.update(period=period, loop={}, time_s=None, covered_s=0, doubt=None)
        if (value := self.converted(record)) and value.number is not None:
            loop = Loop(**state["loop"])
            loop.add(record.number(self.discharge) or 0.0, value.number)
            step_s = record.time_s - (state["time_s"] or record.time_s)
            state["covered_s"] += step_s * (step_s <= LONGEST_BREAK * self.days * DAY_S)
            state.update(
                loop=vars(loop), time_s=record.time_s, doubt=state["doubt"] or value.reason
            )
        return values

    def _closed(self, state: State) -> Value:
        loop = Loop(**state["loop"])
        if loop.index is None:
            return no_value("too few values")
        if not loop.has_limbs:
            return no_value("steady flow")
        if state["covered_s"] < (1 - LONGEST_BREAK) * self.days * DAY_S:
            return Value(loop.index, SUSPECT, "incomplete")
        return Value(loop.index, SUSPECT, state["doubt"]) if state["doubt"] else Value(loop.index)
