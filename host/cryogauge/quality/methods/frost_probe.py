"""Depths that people probed, as channels, so that rules watch them and exports hold them.

A channel has values only where there are records, so each probing goes on the next one.
"""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from typing import ClassVar, Literal, NamedTuple

from cryogauge.core.flags import FieldReading
from cryogauge.core.settings import Channel
from cryogauge.core.times import DAY_S
from cryogauge.models.ground.frost import FrostSeason
from cryogauge.quality.calibration import (
    Calibration,
    State,
    Step,
    Stepper,
    Tenure,
    Value,
)

FROST, THAW = "frost_depth_cm", "thaw_depth_cm"

_NEXT_RECORD_WITHIN_S = DAY_S


class Probing(NamedTuple):
    time_s: int
    frost_cm: float | None
    thaw_cm: float | None
    from_below_pct: float | None


def probings_of(readings: Sequence[FieldReading]) -> list[Probing]:
    visits: dict[int, dict[str, float]] = {}
    for one in readings:
        if one.variable in (FROST, THAW):
            visits.setdefault(one.time_s, {})[one.variable] = one.value
    season, probings = FrostSeason(), []
    for time_s, read in sorted(visits.items()):
        split = season.follow(read.get(FROST), read.get(THAW))
        below_pct = split.from_below_pct if split else None
        probings.append(Probing(time_s, read.get(FROST), read.get(THAW), below_pct))
    return probings


class FrostProbe(Calibration):
    units: ClassVar[Mapping[str, tuple[str, ...]]] = {
        "output": ("cm",),
        "thaw_output": ("cm",),
        "split_output": ("pct",),
    }

    method: Literal["frost_probe"]
    output: Channel = "probed_frost_cm"
    thaw_output: Channel = "probed_thaw_cm"
    split_output: Channel = "probed_from_below_pct"

    def inputs(self) -> tuple[str, ...]:
        return ()

    def outputs(self) -> tuple[str, ...]:
        return (self.output, self.thaw_output, self.split_output)

    def signals(self) -> tuple[str, ...]:
        return self.outputs()

    def takes(self, record: Step) -> bool:
        return record.dated

    def stepper(self, tenure: Tenure, readings: Sequence[FieldReading]) -> Stepper:
        probings = probings_of(readings)
        times_s = [one.time_s for one in probings]

        def step(state: State, record: Step) -> dict[str, Value]:
            since_s = record.time_s - _NEXT_RECORD_WITHIN_S
            start = bisect_right(times_s, max(since_s, state.get("shown_s", since_s)))
            values: dict[str, Value] = {}
            for one in probings[start : bisect_right(times_s, record.time_s)]:
                state["shown_s"] = one.time_s
                found = zip(self.outputs(), one[1:], strict=True)
                values |= {name: Value(number) for name, number in found if number is not None}
            return values

        return step
