"""What calibrations of a chain of thermometers share, in ice or in the ground."""

from typing import Self

from pydantic import Field, model_validator

from cryogauge.core.settings import Channel
from cryogauge.quality.calibration import Calibration


class Thermometers(Calibration):
    channels: tuple[Channel, ...] = Field(min_length=3, max_length=64)
    depths_cm: tuple[float, ...] = Field(description="Below the surface.")
    zeros_c: tuple[float, ...] | None = Field(None, description="What each reads in an ice bath.")

    @model_validator(mode="after")
    def _is_one_chain(self) -> Self:
        count = len(self.channels)
        if len(self.depths_cm) != count or len(self.zeros_c or self.channels) != count:
            raise ValueError(f"it has {count} channels. Give as many depths_cm, and zeros_c if any")
        if len(set(self.channels)) < count or len(set(self.depths_cm)) < count:
            raise ValueError("a channel or a depth is given twice. Give each sensor once")
        if not all(name.endswith("_c") for name in self.channels):
            raise ValueError("its channels must be in °C. End their names in _c")
        if sum(depth_cm >= 0 for depth_cm in self.depths_cm) < 3:
            raise ValueError("it needs three sensors below the surface. Give depths as positive")
        return self

    def inputs(self) -> tuple[str, ...]:
        return self.channels

    def buried(self) -> list[tuple[str, float, float]]:
        """Channel, depth and zero from the top down, without those in the snow and air."""
        zeros_c = self.zeros_c or [0.0] * len(self.channels)
        sensors = zip(self.channels, self.depths_cm, zeros_c, strict=True)
        return sorted((one for one in sensors if one[1] >= 0), key=lambda one: one[1])
