"""The load of suspended sediment. Its daily mean is the tonnes that passed that day."""

from collections.abc import Mapping
from typing import ClassVar, Literal

from cryogauge.core.settings import Channel
from cryogauge.models.sediment.load import load_of
from cryogauge.quality.calibration import Calibration, Value


class SedimentLoad(Calibration):
    units: ClassVar[Mapping[str, tuple[str, ...]]] = {
        "input": ("mgl",),
        "discharge": ("m3s",),
        "output": ("tday",),
    }

    method: Literal["sediment_load"]
    input: Channel = "sediment_mgl"
    discharge: Channel = "discharge_m3s"
    output: Channel = "sediment_load_tday"

    def inputs(self) -> tuple[str, ...]:
        return (self.input, self.discharge)

    def signals(self) -> tuple[str, ...]:
        return ()

    def convert(self, *numbers: float) -> Value:
        sediment_mgl, discharge_m3s = numbers
        return Value(load_of(discharge_m3s, sediment_mgl).load_tday)
