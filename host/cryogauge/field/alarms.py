"""The `[[logger.alarms]]` tables: limits that a logger watches with no host involved."""

from collections.abc import Mapping
from typing import Any, Self

from pydantic import Field, model_validator

from cryogauge.core.settings import Channel, Formula, Settings
from cryogauge.core.times import HOUR_S

_DEFAULT_HYSTERESIS = {"ice_cm": 2.0, "stage_m": 0.05}


class LocalAlarm(Settings):
    channel: Channel
    above: float | None = None
    below: float | None = None
    rise: float | None = Field(None, gt=0)
    within_hours: float = Field(1, ge=1 / 60, le=48)
    hysteresis: float | None = Field(None, ge=0, description="How far back it must go to clear.")
    relay: bool = False

    @model_validator(mode="after")
    def _has_one_limit(self) -> Self:
        if [self.above, self.below, self.rise].count(None) != 2:
            raise ValueError("it needs one limit. Give one of `above`, `below` and `rise`")
        if self.rise is not None and (self.hysteresis or 0) >= self.rise:
            raise ValueError("it could never clear. Make hysteresis less than the rise")
        return self

    @property
    def within_s(self) -> int:
        return round(self.within_hours * HOUR_S)

    def entry(self, formulas: Mapping[str, Formula]) -> dict[str, Any]:
        """As the firmware's settings list it."""
        limits = {"above": self.above, "below": self.below, "rise": self.rise}
        kind, limit = next((kind, limit) for kind, limit in limits.items() if limit is not None)
        usual = limit / 2 if kind == "rise" else _DEFAULT_HYSTERESIS.get(self.channel, 0.0)
        return {
            "name": f"{self.channel} {kind} {limit:g}",
            "formula": formulas.get(self.channel, self.channel),
            "kind": kind,
            "limit": limit,
            "within_s": self.within_s,
            "hysteresis": usual if self.hysteresis is None else self.hysteresis,
            "relay": self.relay,
        }
