"""What the rules of melt and winter rain share. Each has a step that looks ahead."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from typing import Any, NamedTuple, Self

from pydantic import Field

from cryogauge.alerts.evidence import Evidence
from cryogauge.alerts.melt.ground import Ground
from cryogauge.alerts.phrases import sentence
from cryogauge.alerts.reasoned import ReasonedRule
from cryogauge.alerts.rule import Rule, Verdict
from cryogauge.alerts.rules.forecast import STALE_AFTER_S
from cryogauge.core.settings import Channel
from cryogauge.core.times import to_datetime


class DayAhead(NamedTuple):
    date: date
    air_c: float | None
    precip_mm: float | None


class Ahead(NamedTuple):
    """The weather as foretold at `time_s`, from that day on. An old forecast clears nothing."""

    time_s: int
    days: list[DayAhead]
    is_fresh: bool

    def knows(self, *names: str) -> bool:
        """Today may already be left to the station's own records."""
        given = (getattr(day, name) for day in self.days[1:] for name in names)
        return self.is_fresh and None not in given

    @property
    def doubt(self) -> str:
        return "" if self.is_fresh else " (old forecast)"


class MeltRule(ReasonedRule):
    air_temp: Channel = "air_temp_c"
    snow: Channel = "snow_cm"
    snow_cm: float = Field(5, gt=0, le=500, description="Less is bare ground.")
    ground_temp: Channel = "ground_temp_c"
    melt_degree_days: float = Field(150, gt=0, le=2000, description="Thaw that leaves no snow.")
    within_days: int = Field(3, ge=0, le=7, description="How far it looks ahead.")

    def describe(self) -> str:
        return self.step.capitalize()

    def channels(self) -> dict[str, str]:
        named = sorted({"snow", "ground_temp"} & self.model_fields_set)
        return {"air_temp": self.air_temp} | {name: getattr(self, name) for name in named}

    def with_step_ahead(self, step: type[Self]) -> Sequence[Rule]:
        given = self.model_dump(exclude_unset=True) | {"level": "advisory"}
        return [self, step(**given)] if self.within_days else [self]

    def ground(self, evidence: Evidence) -> Ground:
        settings = (self.snow, self.snow_cm, self.ground_temp, self.air_temp)
        return evidence.once(Ground, *settings, self.melt_degree_days)

    def weather_ahead(self, evidence: Evidence) -> Iterator[Ahead]:
        """Only from a weather forecast: other years' weather is no reason to call anyone."""
        for time_s, forecast in evidence.forecasts():
            today = to_datetime(time_s, evidence.zone).date()
            dates = [today + timedelta(days) for days in range(self.within_days + 1)]
            inputs = next((p.inputs for p in forecast.parts if p.inputs.get("weather_ahead")), {})
            is_old = time_s - forecast.issued_s > STALE_AFTER_S
            is_fresh = not (is_old or inputs.get("weather_ahead_is_stale"))
            yield Ahead(time_s, _foretold(inputs, dates), is_fresh)

    def breach(
        self, time_s: int, value: float, excess: float, reasons: Iterable[str], brief: str
    ) -> Verdict:
        return Verdict(time_s, True, sentence(reasons), value, excess, brief)

    def ending(self, time_s: int, why: str) -> Verdict:
        return Verdict(time_s, False, why, brief=f"{self.step}: {why}")


def _foretold(inputs: Mapping[str, Any], dates: list[date]) -> list[DayAhead]:
    if not inputs:
        return [DayAhead(day, None, None) for day in dates]
    table, found = inputs["weather_ahead"], []
    air, precip = (dict(enumerate(table.get(name, ()))) for name in ("air_temp_c", "precip_mm"))
    for day in dates:
        place = (day - date.fromisoformat(table["start"])).days
        air_c = None if air.get(place) is None else air[place] - inputs.get("air_bias_c", 0)
        found.append(DayAhead(day, air_c, precip.get(place)))
    return found
