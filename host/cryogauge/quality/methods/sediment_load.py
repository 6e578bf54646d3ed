"""The load of suspended sediment. Its daily mean is the tonnes that passed that day."""

from typing import Literal, Self

from pydantic import model_validator

from cryogauge.core.settings import Channel
from cryogauge.models.sediment.load import load_of
from cryogauge.quality.calibration import Calibration, Value, check_units


class SedimentLoad(Calibration):
    method: Literal["sediment_load"]
    input: Channel = "sediment_mgl"
    discharge: Channel = "discharge_m3s"
    output: Channel = "sediment_load_tday"

    @model_validator(mode="after")
    def _has_its_units(self) -> Self:
        check_units(
            input=(self.input, "mgl"),
            discharge=(self.discharge, "m3s"),
            output=(self.output, "tday"),
        )
        return self

    def inputs(self) -> tuple[str, ...]:
        return (self.input, self.discharge)

    def signals(self) -> tuple[str, ...]:
        return ()

    def convert(self, *numbers: float) -> Value:
        sediment_mgl, discharge_m3s = numbers
        return Value(load_of(discharge_m3s, sediment_mgl).load_tday)
