"""Rules that weigh days of measurements, and give their reasons."""

from typing import ClassVar

from pydantic import ValidationInfo, field_validator

from cryogauge.alerts.rule import NewsRule
from cryogauge.core.units import unit_of

# Of the settings that name a channel.
_UNITS = {
    "channel": "m",
    "air_temp": "degC",
    "water_temp": "degC",
    "ground_temp": "degC",
    "rain": "mm",
    "snow": "cm",
    "shortwave_in": "W/m2",
    "shortwave_out": "W/m2",
    "velocity": "m/s",
    "discharge": "m3/s",
}


class ReasonedRule(NewsRule):
    labelled: ClassVar[bool] = False
    # What this alert is called, where one table in the file sets up several.
    step: ClassVar[str] = ""

    @field_validator("*")
    @classmethod
    def _is_in_its_unit(cls, value: object, info: ValidationInfo) -> object:
        unit = _UNITS.get(info.field_name or "")
        if unit and isinstance(value, str) and unit_of(value) != unit:
            raise ValueError(
                f"the rule's limits are in {unit}, and {value} is not. "
                "Convert it with a linear calibration, and name that one's output"
            )
        return value

    @property
    def title(self) -> str:
        return f"{self.name}: {self.step}" if self.name and self.step else super().title
