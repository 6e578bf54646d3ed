"""A break-up jam, from the weather that brings one to the stages that betray it.

The sequence is Wege's (1986). He gives no trigger, so every number is ours.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import ClassVar, Literal, Self

from pydantic import Field, model_validator

from cryogauge.alerts.evidence import Evidence
from cryogauge.alerts.river.hydrograph import Backwater, Hydrograph
from cryogauge.alerts.river.rule import StageRule
from cryogauge.alerts.river.thaw import Thaw
from cryogauge.alerts.rule import Level, Rule, Verdict
from cryogauge.alerts.track import moments
from cryogauge.core.settings import Channel
from cryogauge.core.times import HOUR_S, duration


class Jam(StageRule):
    kind: Literal["jam"]
    upstream: str | None = Field(None, max_length=48, description="A station's name.")
    downstream: str | None = Field(None, max_length=48, description="A station's name.")
    fall_m: float = Field(0.15, ge=0.01, le=100)
    together_hours: float = Field(2, ge=0, le=48, description="Between the rise and the fall.")
    thaw_c: float = Field(2, ge=-10, le=30, description="The mean of 24 hours.")
    rain: Channel = "rain_mm"
    rain_mm: float = Field(10, gt=0, le=1000, description="In 24 hours.")
    runoff_hours: float = Field(48, ge=1, le=240, description="How long a thaw or rain counts.")

    @model_validator(mode="after")
    def _has_two_sides(self) -> Self:
        if self.upstream is not None and self.upstream == self.downstream:
            raise ValueError("upstream and downstream are the same station. Keep one")
        return self

    def describe(self) -> str:
        return (self.step or "ice jam").capitalize()

    def identity(self) -> str:
        return "|".join(map(str, [super().identity(), *self.neighbours().items()]))

    def steps(self) -> Sequence[Rule]:
        between_gauges = [JamSuspected] if self.neighbours() else []
        return self.as_steps(JamWatch, JamWarning, *between_gauges)

    def channels(self) -> dict[str, str]:
        rain = {"rain": self.rain} if {"rain", "rain_mm"} & self.model_fields_set else {}
        return {"channel": self.channel, "air_temp": self.air_temp} | rain

    def neighbours(self) -> dict[str, str]:
        sides = {"upstream": self.upstream, "downstream": self.downstream}
        return {side: name for side, name in sides.items() if name is not None}

    @property
    def _runoff_s(self) -> int:
        return round(self.runoff_hours * HOUR_S)

    def _thaw(self, evidence: Evidence) -> Thaw:
        settings = (self.air_temp, self.thaw_c, self.rain, self.rain_mm, self._runoff_s)
        return evidence.once(Thaw, *settings, self.limits.stands_s)

    def _gauge(self, evidence: Evidence, side: str = "") -> Hydrograph:
        source = evidence.once(Evidence.of, self.neighbours()[side]) if side else evidence
        reach_s = self.limits.stands_s + round(self.together_hours * HOUR_S)
        return source.once(Hydrograph, self.limits, reach_s, side)


class JamWatch(Jam):
    """A cover, and thaw or rain."""

    step: ClassVar[str] = "ice jam watch"
    step_level: ClassVar[Level] = "advisory"

    @property
    def lull_s(self) -> None:
        return None

    def identity(self) -> str:
        return f"{self.step}|{self.channel}|{float(self.thaw_c)}|{float(self.rain_mm)}"

    def neighbours(self) -> dict[str, str]:
        return {}

    def verdicts(self, evidence: Evidence) -> Iterator[Verdict]:
        covers, thaw, here = self.covers(evidence), self._thaw(evidence), self._gauge(evidence)
        for time_s in moments(evidence, thaw.times_s, covers.readings_s):
            cover, spells = covers.at(time_s), thaw.spells(time_s)
            if cover.present is False:
                yield self.ending(time_s, here, cover.words)
            elif spells:
                reasons = [cover.words, *(one.words for one in spells)]
                briefs = [*(one.brief for one in spells), cover.words]
                yield self.breach(time_s, here, sum(one.excess for one in spells), reasons, briefs)
            elif thaw.was_watched(time_s):
                yield self.ending(time_s, here, f"no thaw or rain in {duration(self._runoff_s)}")


class JamWarning(Jam):
    """The watch, and a fast rise here or upstream. A blind sensor cannot rule the watch out."""

    step: ClassVar[str] = "ice jam warning"
    step_level: ClassVar[Level] = "warning"

    def neighbours(self) -> dict[str, str]:
        return {} if self.upstream is None else {"upstream": self.upstream}

    def verdicts(self, evidence: Evidence) -> Iterator[Verdict]:
        here, *_ = gauges = [self._gauge(evidence, side) for side in ("", *self.neighbours())]
        news_s = moments(evidence, *(gauge.track.times_s for gauge in gauges))
        rises_s = {rise.time_s for gauge in gauges for rise in gauge.rises.fast}
        backwater = Backwater(self.limits.stands_s)
        for time_s in sorted({*rises_s, *news_s}):
            rises = [
                (gauge, rise)
                for gauge in gauges
                if (rise := gauge.rises.last_fast(self.limits.window_s, time_s))
            ]
            fresh = [(gauge, rise) for gauge, rise in rises if rise.time_s == time_s]
            if fresh and (watch := self._watch(evidence, time_s)):
                height_m = max([backwater.add(gauge, rise) for gauge, rise in fresh])
                reasons = [*(gauge.words(rise) for gauge, rise in rises), *watch[0]]
                briefs = [*(gauge.brief(rise) for gauge, rise in rises), *watch[1]]
                verdict = self.breach(time_s, here, height_m, reasons, briefs)
            elif why := backwater.ending(time_s, gauges):
                verdict = self.ending(time_s, here, why)
            else:
                continue
            if time_s >= news_s[0]:
                yield verdict

    def _watch(self, evidence: Evidence, time_s: int) -> tuple[list[str], list[str]] | None:
        """Its reasons, in full and in brief."""
        cover, thaw = self.covers(evidence).at(time_s), self._thaw(evidence)
        if cover.present is False:
            return None
        if spells := thaw.spells(time_s):
            return [cover.words, *(one.words for one in spells)], [one.brief for one in spells]
        if thaw.is_blind(time_s):
            blind = "thaw or rain not ruled out"
            return [cover.words, f"{blind}, for lack of data"], [blind]
        return None


class JamSuspected(Jam):
    """A rise at one gauge with a fall at a lower one: water is being held back between them.

    It asks nothing of the cover or the weather, since jams also form at freeze-up, and from ice
    that has run down to open water.
    """

    step: ClassVar[str] = "ice jam suspected"
    step_level: ClassVar[Level] = "critical"

    def verdicts(self, evidence: Evidence) -> Iterator[Verdict]:
        sides = [s for s in ("upstream", "", "downstream") if not s or s in self.neighbours()]
        gauges, here = [self._gauge(evidence, side) for side in sides], self._gauge(evidence)
        news_s = moments(evidence, *(gauge.track.times_s for gauge in gauges))
        signs_s = {one.time_s for g in gauges for one in (*g.rises.fast, *g.falls.fast)}
        backwater = Backwater(self.limits.stands_s)
        for time_s in sorted({*signs_s, *news_s}):
            verdict = self._sign(gauges, here, backwater, time_s)
            why = None if verdict else backwater.ending(time_s, gauges[:-1])
            if why and gauges[-1].falls.surely(time_s):
                verdict = self.ending(time_s, here, why)
            if verdict and time_s >= news_s[0]:
                yield verdict

    def _sign(
        self, gauges: list[Hydrograph], here: Hydrograph, backwater: Backwater, time_s: int
    ) -> Verdict | None:
        together_s, verdict = round(self.together_hours * HOUR_S), None
        # A stretch that ends here comes last, since it says best where the jam is.
        pairs = sorted(combinations(gauges, 2), key=lambda pair: here in pair)
        for upper, lower in pairs:
            rise = upper.rises.last_fast(together_s, time_s)
            fall = lower.falls.last_fast(together_s, time_s)
            if not rise or not fall or max(rise.time_s, fall.time_s) < time_s:
                continue
            # A wave that has passed both gauges is no jam.
            if (drained_s := upper.drained_s(rise)) is not None and drained_s <= time_s:
                continue
            height_m = backwater.add(upper, rise)
            where = f"water seems held back between {upper.name} and {lower.name}"
            reasons = [where, upper.words(rise), lower.words(fall)]
            briefs = [upper.brief(rise), lower.brief(fall, with_window=False)]
            verdict = self.breach(time_s, here, height_m, reasons, briefs)
        return verdict
