"""A measurement past a limit: thin ice, high water, a low battery."""

from collections.abc import Iterator
from typing import ClassVar, Literal

from pydantic import Field

from cryogauge.alerts.evidence import Evidence
from cryogauge.alerts.hold import HeldRule
from cryogauge.alerts.phrases import caveat, doubt
from cryogauge.alerts.rule import LimitRule, Verdict
from cryogauge.core.times import DAY_S
from cryogauge.core.units import amount, label_of

_DEFAULT_HYSTERESIS = {"ice_cm": 2.0, "stage_m": 0.05, "battery_v": 0.1}


class Threshold(HeldRule, LimitRule):
    shows_trend: ClassVar[bool] = True

    kind: Literal["threshold"]
    hysteresis: float | None = Field(None, ge=0, description="How far back it must go to clear.")

    def describe(self) -> str:
        return f"{label_of(self.channel)} {self.limit_text}"

    @property
    def lull_s(self) -> int:
        return 2 * DAY_S  # Longer than any logger's sampling, or a daily swing about the limit.

    def verdicts(self, evidence: Evidence) -> Iterator[Verdict]:
        margin = self.hysteresis
        if margin is None:
            margin = _DEFAULT_HYSTERESIS.get(self.channel, 0.0)
        limit, sign = self.limit, 1 if self.side == "above" else -1
        bound = amount(limit, self.channel)
        untold = f", {self.side} the limit of {bound}" if self.name else ""
        for sample in evidence.samples(self.channel):
            if (value := sample.usable) is None:
                continue
            excess = round(sign * (value - limit), 9)
            if excess > 0:
                found = amount(value, self.channel)
                message = f"Measured {found}{caveat(sample)}{untold}"
                brief = f"{found}{doubt(sample)}, {self.side} limit {bound}"
                yield Verdict(sample.time_s, True, message, value, excess, brief)
            elif sample.trusted and excess <= -margin:
                found = amount(value, self.channel)
                brief = f"{found}, limit {bound}"
                yield Verdict(sample.time_s, False, f"measured {found}", brief=brief)
