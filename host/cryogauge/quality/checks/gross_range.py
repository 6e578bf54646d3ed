"""QARTOD's gross range test: an unlikely value is suspect, and an impossible one fails."""

from typing import Any, ClassVar, Literal, Self

from pydantic import model_validator

from cryogauge.core.flags import FAIL, SUSPECT
from cryogauge.quality.calibration import State, Step
from cryogauge.quality.check import Check, Finding


class GrossRange(Check):
    timed = False
    # What an emergency drives (stage, ice, wind, rain, the battery) has no limit that fails it.
    defaults: ClassVar[dict[str, Any]] = {
        "*water_temp_c": {"min": -0.6, "max": 40, "fail_min": -100, "fail_max": 100},
        "*air_temp_c": {"min": -65, "max": 50, "fail_min": -95, "fail_max": 70},
        "*_c": {"min": -70, "max": 70, "fail_min": -273.15},
        "*rh_pct": {"min": 1, "max": 104, "fail_min": -5, "fail_max": 120},
        "shortwave*_wm2": {"min": -30, "max": 2000},
        "longwave_in*_wm2": {"min": 40, "max": 900},
        "longwave_out*_wm2": {"min": 40, "max": 900},
        "*ice_cm": {"min": 0, "max": 500},
        "snow*_cm": {"min": -10, "max": 1200},
        "*wind_ms": {"min": 0, "max": 75},
        "*rain_mm": {"min": 0},
        "*precip_mm": {"min": 0},
        "air*_hpa": {"min": 300, "max": 1090},
        "battery_v": {"min": 0, "max": 60},
        "*_uscm": {"min": 0},
        "*_ntu": {"min": -2},
        "*_fnu": {"min": -2},
        "*_mgl": {"min": 0},
        "*_lux": {"min": 0, "max": 200_000},
    }

    kind: Literal["range"] = "range"
    min: float | None = None
    max: float | None = None
    fail_min: float | None = None
    fail_max: float | None = None

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        limits = [x for x in (self.fail_min, self.min, self.max, self.fail_max) if x is not None]
        if limits != sorted(limits):
            raise ValueError("its limits are out of order. Make fail_min ≤ min ≤ max ≤ fail_max")
        if "stage" in self.channel.split("_") and self.fail_max is not None:
            raise ValueError(
                "a failed stage raises no alert, and an ice jam can pass any limit. "
                "Give max in place of fail_max"
            )
        if self.channel.endswith("ice_cm") and (self.fail_min or 0) > 0:
            raise ValueError("thin ice that fails raises no alert. Give min in place of fail_min")
        return self._needs("min", "max", "fail_min", "fail_max")

    def test(
        self, state: State, number: float, following: float | None, record: Step
    ) -> Finding | None:
        if _is_outside(number, self.fail_min, self.fail_max):
            return Finding(FAIL, "impossible")
        if _is_outside(number, self.min, self.max):
            return Finding(SUSPECT, "outside_valid_range")
        return None


def _is_outside(number: float, low: float | None, high: float | None) -> bool:
    return (low is not None and number < low) or (high is not None and number > high)
