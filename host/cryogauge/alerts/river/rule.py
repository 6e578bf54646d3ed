"""What the rules of river ice share."""

from collections.abc import Iterable, Sequence
from typing import ClassVar, Self

from pydantic import Field

from cryogauge.alerts.evidence import Evidence
from cryogauge.alerts.movement import reach_of
from cryogauge.alerts.phrases import metres, sentence
from cryogauge.alerts.reasoned import ReasonedRule
from cryogauge.alerts.river.cover import Covers
from cryogauge.alerts.river.hydrograph import Hydrograph, Limits
from cryogauge.alerts.rule import LEVELS, Level, Rule, Verdict
from cryogauge.core.settings import Channel
from cryogauge.core.times import DAY_S, HOUR_S


class RiverRule(ReasonedRule):
    air_temp: Channel = "air_temp_c"
    freeze_degree_days: float = Field(30, gt=0, le=2000, description="Frost that makes a cover.")
    melt_degree_days: float = Field(150, gt=0, le=2000, description="Thaw that leaves none.")

    def covers(self, evidence: Evidence) -> Covers:
        return evidence.once(Covers, self.air_temp, self.freeze_degree_days, self.melt_degree_days)


class StageRule(RiverRule):
    """It stands for several steps of one event. Each has its own alert, and so calls anew."""

    # A step's level, unless the rule's own is lower.
    step_level: ClassVar[Level]

    level: Level = Field("critical", description="No step is raised above it.")
    channel: Channel = "stage_m"
    rise_m: float = Field(0.3, ge=0.01, le=100)
    fall_m: float = Field(0.3, ge=0.01, le=100)
    within_hours: float = Field(1, ge=1 / 60, le=48)
    stands_days: float = Field(7, ge=1, le=30, description="How long a jam is taken to stand.")

    @property
    def limits(self) -> Limits:
        window_s, stands_s = round(self.within_hours * HOUR_S), round(self.stands_days * DAY_S)
        return Limits(self.channel, self.rise_m, self.fall_m, window_s, stands_s)

    @property
    def reach_s(self) -> int:
        return reach_of(self.limits.window_s)

    def identity(self) -> str:
        return f"{self.step}|{self.channel}|{self.rise_m}|{self.fall_m}|{self.limits.window_s}"

    def as_steps(self, *steps: type[Self]) -> Sequence[Rule]:
        given = self.model_dump(exclude_unset=True)
        return [
            step(**given | {"level": min(step.step_level, self.level, key=LEVELS.index)})
            for step in steps
        ]

    def breach(
        self,
        time_s: int,
        here: Hydrograph,
        excess: float,
        reasons: Iterable[str],
        briefs: Iterable[str],
    ) -> Verdict:
        brief = f"{self.step}: {'; '.join(briefs)}"
        return Verdict(time_s, True, sentence(reasons), here.stage_m(time_s), excess, brief)

    def ending(self, time_s: int, here: Hydrograph, why: str) -> Verdict:
        if (stage_m := here.stage_m(time_s)) is not None:
            why += f", stage {metres(stage_m)}"
        return Verdict(time_s, False, why, brief=f"{self.step}: {why}")
