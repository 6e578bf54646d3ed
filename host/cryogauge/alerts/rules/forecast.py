"""A forecast that gives too high a chance of passing a limit."""

from collections.abc import Iterator
from datetime import tzinfo
from typing import ClassVar, Literal

from pydantic import Field

from cryogauge.alerts.evidence import Evidence
from cryogauge.alerts.phrases import day_name
from cryogauge.alerts.rule import Level, LimitRule, Verdict
from cryogauge.core.forecast import Forecast
from cryogauge.core.settings import Channel
from cryogauge.core.times import DAY_S, to_datetime
from cryogauge.core.units import label_of

STALE_AFTER_S = 2 * DAY_S


class ForecastChance(LimitRule):
    measured: ClassVar[bool] = False

    kind: Literal["forecast"]
    level: Level = "advisory"
    channel: Channel = "ice_cm"
    chance_pct: float = Field(20, ge=1, le=100)
    within_days: int = Field(10, ge=1, le=60)
    hysteresis_pct: float | None = Field(None, ge=0, le=100, description="Default: half of it.")

    def describe(self) -> str:
        return f"{label_of(self.channel)} forecast {self.limit_text}"

    def identity(self) -> str:
        return f"{super().identity()}|{float(self.chance_pct)}|{self.within_days}"

    def verdicts(self, evidence: Evidence) -> Iterator[Verdict]:
        for time_s, forecast in evidence.forecasts():
            yield from self._verdict(forecast, time_s, evidence.zone)

    def _verdict(self, forecast: Forecast, now_s: int, zone: tzinfo) -> Iterator[Verdict]:
        if not (part := forecast.part_with(self.channel)):
            return
        band = part.variables[self.channel]
        chances = (band.chance_above if self.below is None else band.chance_below)(self.limit)
        today = to_datetime(now_s, zone).date()
        ahead = [
            (round(100 * chance, 6), day)
            for chance, day in zip(chances, part.dates, strict=True)
            if 0 <= (day - today).days <= self.within_days
        ]
        if not ahead:
            return
        highest_pct, worst_day = max(ahead, key=lambda pair: pair[0])
        trusted = part.trusted and now_s - forecast.issued_s <= STALE_AFTER_S
        margin = self.chance_pct / 2 if self.hysteresis_pct is None else self.hysteresis_pct
        if highest_pct >= self.chance_pct:
            # An ensemble of limited size cannot show certainty.
            chance = "Over 99" if highest_pct > 99 else f"{highest_pct:.0f}"
            limit = f"{self.limit_text} {'by' if self.channel.startswith('highest_') else 'on'}"
            message = f"{chance}% chance of being {limit} {worst_day}"
            doubt = "" if trusted else " (the forecast rests on old readings, or lacks an input)"
            brief = (
                f"{chance.lower()}% chance {limit} {day_name(worst_day)}"
                f"{'' if trusted else ' (old data)'}, limit {self.chance_pct:g}%"
            )
            yield Verdict(now_s, True, message + doubt, highest_pct, highest_pct, brief)
        elif trusted and highest_pct <= max(self.chance_pct - margin, 0):
            brief = f"{highest_pct:.0f}% chance {self.limit_text}, limit {self.chance_pct:g}%"
            yield Verdict(now_s, False, f"the chance fell to {highest_pct:.0f}%", brief=brief)
