"""A measurement that moves fast, such as the stage behind an ice jam."""

from collections.abc import Iterator
from typing import Literal, Self

from pydantic import Field, model_validator

from cryogauge.alerts.evidence import Evidence
from cryogauge.alerts.hold import HeldRule
from cryogauge.alerts.movement import DOWN, UP, Movements, reach_of
from cryogauge.alerts.phrases import caveat, doubt
from cryogauge.alerts.rule import Verdict
from cryogauge.core.settings import Channel
from cryogauge.core.times import HOUR_S, duration
from cryogauge.core.units import amount, label_of


class Rate(HeldRule):
    kind: Literal["rate"]
    channel: Channel = "stage_m"
    rise: float | None = Field(None, gt=0)
    fall: float | None = Field(None, gt=0)
    within_hours: float = Field(1, ge=1 / 60, le=240)
    hysteresis: float | None = Field(None, ge=0, description="Default: half of the change.")

    @model_validator(mode="after")
    def _has_one_direction(self) -> Self:
        if (self.rise is None) == (self.fall is None):
            raise ValueError("it needs one direction. Give either `rise` or `fall`")
        if (self.hysteresis or 0) >= self._change:
            raise ValueError("it could never clear. Make hysteresis less than the change")
        return self

    @property
    def _change(self) -> float:
        return self.rise or self.fall or 0.0

    @property
    def _window_s(self) -> int:
        return round(self.within_hours * HOUR_S)

    @property
    def reach_s(self) -> int:
        return reach_of(self._window_s)

    def describe(self) -> str:
        return (
            f"{label_of(self.channel)} {'rising' if self.rise else 'falling'} by "
            f"{amount(self._change, self.channel)} within {duration(self._window_s)}"
        )

    def identity(self) -> str:
        return f"{self.channel}|{self.rise}|{self.fall}|{self._window_s}"

    def verdicts(self, evidence: Evidence) -> Iterator[Verdict]:
        news = evidence.samples(self.channel)
        if not news:
            return
        window_s, limit = self._window_s, amount(self._change, self.channel)
        margin = self._change / 2 if self.hysteresis is None else self.hysteresis
        samples = [*evidence.before(self.channel, news[0].time_s, self.reach_s), *news]
        movements = Movements(samples, window_s, UP if self.rise else DOWN)
        for moved in movements.between(news[0].time_s):
            time_s, value, change, sample = moved.time_s, moved.value, moved.size, moved.worse_end
            if change >= self._change:
                message = (
                    f"{'Rose' if self.rise else 'Fell'} {amount(change, self.channel)} within "
                    f"{duration(window_s)}, to {amount(value, self.channel)}{caveat(sample)}"
                )
                way = "up" if self.rise else "down"
                brief = (
                    f"{amount(value, self.channel)}{doubt(sample)}, {way} "
                    f"{amount(change, self.channel)} in {duration(window_s)}, limit {limit}"
                )
                yield Verdict(time_s, True, message, value, change, brief)
            elif moved.sure and change <= self._change - margin:
                slowed = f"slowed, at {amount(value, self.channel)}"
                brief = f"{slowed}, limit {limit} in {duration(window_s)}"
                yield Verdict(time_s, False, slowed, brief=brief)
