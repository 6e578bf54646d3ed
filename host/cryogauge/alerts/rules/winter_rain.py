"""Rain on snow or on frozen ground, which runs off where rain on thawed soil would soak in.

The classes are Zuzel's (1986), whose floods came from as little as 5 mm. The rest is ours.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import ClassVar, Literal

from pydantic import Field

from cryogauge.alerts.evidence import Evidence
from cryogauge.alerts.melt.rule import MeltRule
from cryogauge.alerts.phrases import day_name
from cryogauge.alerts.rule import Rule, Verdict
from cryogauge.alerts.track import Track, moments, running_days
from cryogauge.core.flags import Sample
from cryogauge.core.settings import Channel
from cryogauge.core.times import DAY_S, HOUR_S
from cryogauge.core.units import amount


class WinterRain(MeltRule):
    step: ClassVar[str] = "rain on snow or frozen ground"

    kind: Literal["winter_rain"]
    rain: Channel = "rain_mm"
    rain_mm: float = Field(5, gt=0, le=1000, description="In 24 hours.")
    rain_above_c: float = Field(1, ge=-20, le=10, description="In colder air it is snow.")
    runoff_hours: float = Field(24, ge=1, le=240, description="How long the rain goes on counting.")

    def identity(self) -> str:
        return f"{self.step}|{self.rain}|{float(self.rain_mm)}"

    @property
    def subject(self) -> str:
        return self.rain

    @property
    def lull_s(self) -> int:
        return round(self.runoff_hours * HOUR_S)

    def channels(self) -> dict[str, str]:
        return {"rain": self.rain} | super().channels()

    def steps(self) -> Sequence[Rule]:
        return self.with_step_ahead(WinterRainAhead)

    def verdicts(self, evidence: Evidence) -> Iterator[Verdict]:
        reach_s = self.lull_s + 2 * DAY_S
        gauge, air = (Track(evidence, one, reach_s) for one in (self.rain, self.air_temp))
        falls = [self._as_rain(one, air.at(one.time_s)) for one in gauge.samples]
        wet = {
            time_s: (total_mm, doubt)
            for time_s, total_mm, _, doubt in running_days(falls)
            if round(total_mm, 6) >= self.rain_mm
        }
        wet_s = list(wet)
        for time_s in moments(evidence, gauge.times_s):
            place = bisect_right(wet_s, time_s)
            if time_s in wet:
                total_mm, doubt = wet[time_s]
                words = f"{_depth(total_mm)}{doubt} in 24 h"
                if verdict := self._on_the_ground(evidence, time_s, total_mm, words):
                    yield verdict
            elif gauge.was_watched(DAY_S, time_s) and (
                not place or time_s - wet_s[place - 1] >= self.lull_s
            ):
                yield self.ending(time_s, f"the rain is under {_depth(self.rain_mm)} in 24 h")

    def _as_rain(self, caught: Sample, air: Sample | None) -> Sample:
        """Only an unflagged thermometer can say that it was snow."""
        is_snow = air is not None and air.trusted and (air.value or 0.0) <= self.rain_above_c
        if caught.usable is None:
            return caught
        return caught._replace(value=0.0 if is_snow else max(caught.usable, 0))

    def _on_the_ground(
        self, evidence: Evidence, time_s: int, rain_mm: float, words: str
    ) -> Verdict | None:
        ground = self.ground(evidence)
        snow, frost = ground.snow(time_s), ground.frost(time_s)
        states = {"snow": snow, "frozen ground": frost}
        known = " over ".join(name for name, one in states.items() if one.present)
        if not (on := known or " or ".join(name for name, one in states.items() if one.possible)):
            return None
        event = f"rain {'' if known else 'perhaps '}on {on}"
        reasons = [f"{event}: {words} (limit {_depth(self.rain_mm)})", snow.words, frost.words]
        return self.breach(time_s, rain_mm, rain_mm - self.rain_mm, reasons, f"{event}: {words}")


class WinterRainAhead(WinterRain):
    step: ClassVar[str] = "rain forecast on snow or frozen ground"

    def verdicts(self, evidence: Evidence) -> Iterator[Verdict]:
        for ahead in self.weather_ahead(evidence):
            rains = [
                (day.precip_mm, day_name(day.date))
                for day in ahead.days
                if day.precip_mm is not None
                and day.precip_mm >= self.rain_mm
                and (day.air_c is None or day.air_c > self.rain_above_c)
            ]
            verdict = None
            if rains:
                rain_mm, when = max(rains)
                words = f"{_depth(rain_mm)} forecast for {when}{ahead.doubt}"
                verdict = self._on_the_ground(evidence, ahead.time_s, rain_mm, words)
            if verdict:
                yield verdict
            elif rains:
                ground = self.ground(evidence)
                if all(one(ahead.time_s).surely_absent for one in (ground.snow, ground.frost)):
                    yield self.ending(ahead.time_s, "the ground is bare and thawed")
            elif ahead.knows("air_c", "precip_mm"):
                yield self.ending(ahead.time_s, "no such rain is forecast")


def _depth(rain_mm: float) -> str:
    return amount(round(rain_mm, 1), "rain_mm")
