"""Sediment with its gaps estimated from the flow since the last measurement or sample."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from typing import ClassVar, Literal

from pydantic import Field

from cryogauge.core.flags import SUSPECT, FieldReading
from cryogauge.core.settings import Channel
from cryogauge.core.times import HOUR_S
from cryogauge.models.river.discharge.curve import Curve
from cryogauge.models.sediment.transfer import (
    LONGEST_FLOW_GAP_S,
    MOST_GAIN,
    MOST_LAG_HOURS,
    transferred_mgl,
)
from cryogauge.quality.calibration import (
    Calibration,
    State,
    Step,
    Stepper,
    Tenure,
    Value,
    no_value,
)
from cryogauge.quality.methods.sediment import SEDIMENT

Flows = list[list[float]]  # times and discharges


class SedimentTransfer(Calibration):
    units: ClassVar[Mapping[str, tuple[str, ...]]] = {
        "input": ("mgl",),
        "discharge": ("m3s",),
        "output": ("mgl",),
    }

    method: Literal["sediment_transfer"]
    input: Channel = SEDIMENT
    discharge: Channel = "discharge_m3s"
    output: Channel = "sediment_filled_mgl"
    gain: float = Field(ge=-MOST_GAIN, le=MOST_GAIN, description="mg/L for each m³/s.")
    lag_hours: float = Field(ge=0, le=MOST_LAG_HOURS)
    longest_hours: float = Field(48, gt=0, le=8784)

    def inputs(self) -> tuple[str, ...]:
        return (self.discharge,)

    def hints(self) -> tuple[str, ...]:
        return (self.input,)

    def signals(self) -> tuple[str, ...]:
        return ()

    def takes(self, record: Step) -> bool:
        return self.discharge in record.values or self.input in record.values

    def stepper(self, tenure: Tenure, readings: Sequence[FieldReading]) -> Stepper:
        samples = [(one.time_s, one.value) for one in readings if one.variable == SEDIMENT]

        def step(state: State, record: Step) -> dict[str, Value]:
            is_measured = record.number(self.input) is not None
            value = record.values[self.input] if is_measured else no_value("no recent measurement")
            if record.dated:
                self._follow(state, record, samples)
                value = value if is_measured else self._estimate(state, record.time_s) or value
            return {self.output: self.in_range(value)}

        return step

    def _follow(self, state: State, record: Step, samples: list[tuple[int, float]]) -> None:
        time_s, flows = record.time_s, state.setdefault("flows", [])
        if (flow_m3s := record.number(self.discharge)) is not None:
            if flows and not 0 < time_s - flows[-1][0] <= LONGEST_FLOW_GAP_S:
                flows.clear()
            flows.append([time_s, flow_m3s])
            while time_s - flows[0][0] > self.lag_hours * HOUR_S + 2 * LONGEST_FLOW_GAP_S:
                del flows[0]
        news = samples[: bisect_right(samples, (time_s, float("inf")))][-1:]
        if (sediment_mgl := record.number(self.input)) is not None:
            news = [(time_s, sediment_mgl)]
        for at_s, sediment_mgl in news:
            if "measured" not in state or at_s > state["measured"][0]:
                state["measured"] = [at_s, sediment_mgl, self._lagged_m3s(flows, at_s)]

    def _estimate(self, state: State, time_s: int) -> Value | None:
        at_s, sediment_mgl, then_m3s = state.get("measured", (time_s, 0.0, None))
        now_m3s = self._lagged_m3s(state["flows"], time_s)
        if then_m3s is None or now_m3s is None or time_s - at_s > self.longest_hours * HOUR_S:
            return None
        estimate_mgl = float(transferred_mgl(sediment_mgl, self.gain, now_m3s - then_m3s))
        return Value(estimate_mgl, SUSPECT, "from_the_flow")

    def _lagged_m3s(self, flows: Flows, time_s: int) -> float | None:
        wanted_s = time_s - self.lag_hours * HOUR_S
        if not flows or not flows[0][0] <= wanted_s <= flows[-1][0]:
            return None
        return Curve(*zip(*flows, strict=True)).at(wanted_s) if flows[1:] else flows[0][1]
