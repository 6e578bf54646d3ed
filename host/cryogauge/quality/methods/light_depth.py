"""The depth that 1% of the light reaches in a silty lake."""

from collections.abc import Mapping
from typing import ClassVar, Literal

from cryogauge.core.flags import SUSPECT
from cryogauge.core.settings import Channel
from cryogauge.models.sediment.silt import LEAST_NTU, SILT_NTU, light_depth_m
from cryogauge.quality.calibration import Calibration, Value, no_value


class LightDepth(Calibration):
    units: ClassVar[Mapping[str, tuple[str, ...]]] = {"input": ("ntu", "fnu"), "output": ("m",)}

    method: Literal["light_depth"]
    input: Channel = "turbidity_ntu"
    output: Channel = "light_depth_m"

    def inputs(self) -> tuple[str, ...]:
        return (self.input,)

    def signals(self) -> tuple[str, ...]:
        return ()

    def convert(self, *numbers: float) -> Value:
        (turbidity_ntu,) = numbers
        if turbidity_ntu < LEAST_NTU:
            return no_value("water too clear")
        value = Value(light_depth_m(turbidity_ntu))
        is_silty = SILT_NTU[0] <= turbidity_ntu <= SILT_NTU[1]
        return value if is_silty else value.flagged(SUSPECT, "beyond_silt_range")
