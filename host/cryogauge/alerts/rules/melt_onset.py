"""The start of the spring melt: a thaw over snow, once the sun is strong enough to keep it going.

The sunlight is Robinson's (1986), who tested no forecast. The other numbers are ours.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from datetime import date
from statistics import fmean
from typing import ClassVar, Literal

from pydantic import Field

from cryogauge.alerts.evidence import Evidence
from cryogauge.alerts.melt.rule import MeltRule
from cryogauge.alerts.phrases import celsius, day_name
from cryogauge.alerts.rule import Level, Rule, Verdict
from cryogauge.alerts.track import Track, moments, running_days
from cryogauge.core.settings import Channel
from cryogauge.core.times import DAY_S, duration, to_datetime
from cryogauge.models.snow.methods import onset

_NEW_MELT_S = 14 * DAY_S


class MeltOnset(MeltRule):
    step: ClassVar[str] = "snowmelt has begun"

    kind: Literal["melt_onset"]
    level: Level = "advisory"
    thaw_c: float = Field(0, ge=-10, le=30, description="The mean of 24 hours.")
    absorbed_wm2: float = Field(round(onset.SLOW_MELT_MJ_M2 * onset.WM2_A_MJ_M2), ge=0, le=400)
    albedo: float = Field(onset.TUNDRA_ALBEDO, ge=0, lt=1, description="Of the snowy landscape.")
    cold_days: float = Field(3, ge=1, le=14, description="With no thaw, which end it.")
    shortwave_in: Channel = "shortwave_in_wm2"
    shortwave_out: Channel = "shortwave_out_wm2"

    def identity(self) -> str:
        return f"{self.step}|{self.air_temp}|{float(self.thaw_c)}|{float(self.absorbed_wm2)}"

    @property
    def subject(self) -> str:
        return self.air_temp

    @property
    def lull_s(self) -> int:
        return _NEW_MELT_S

    def channels(self) -> dict[str, str]:
        named = sorted({"shortwave_in", "shortwave_out"} & self.model_fields_set)
        return super().channels() | {name: getattr(self, name) for name in named}

    def steps(self) -> Sequence[Rule]:
        return self.with_step_ahead(MeltAhead)

    def verdicts(self, evidence: Evidence) -> Iterator[Verdict]:
        cold_s, ground = round(self.cold_days * DAY_S), self.ground(evidence)
        air = Track(evidence, self.air_temp, cold_s + 2 * DAY_S)
        sun, glare = (
            Track(evidence, c, 2 * DAY_S) for c in (self.shortwave_in, self.shortwave_out)
        )
        thaws = {
            time_s: (total / count, doubt)
            for time_s, total, count, doubt in running_days(air.samples)
            # An afternoon alone is not a day's mean.
            if round(total / count, 6) > self.thaw_c and _spans_a_day(air, time_s)
        }
        thaws_s = list(thaws)
        for time_s in moments(evidence, air.times_s):
            snow, place = ground.snow(time_s), bisect_right(thaws_s, time_s)
            if snow.surely_absent and air.was_watched(DAY_S, time_s):
                yield self.ending(time_s, snow.words)
            elif time_s in thaws and snow.possible:
                day = to_datetime(time_s, evidence.zone).date()
                if sunlight := self._sunlight(evidence, day, _net_wm2(sun, glare, time_s)):
                    mean_c, doubt = thaws[time_s]
                    mean = celsius(mean_c) + doubt
                    thaw = f"the air averaged {mean} over 24 h (limit {celsius(self.thaw_c)})"
                    reasons, brief = [thaw, snow.words, sunlight], f"{self.step}: thaw {mean}"
                    yield self.breach(time_s, mean_c, mean_c - self.thaw_c, reasons, brief)
            elif air.was_watched(cold_s, time_s) and (
                not place or time_s - thaws_s[place - 1] >= cold_s
            ):
                yield self.ending(time_s, f"no thaw in {duration(cold_s)}")

    def _sunlight(self, evidence: Evidence, day: date, net_wm2: float | None = None) -> str | None:
        """None if it is too weak. One dull day does not hold back a melt that is in season."""
        known = [] if net_wm2 is None else [(net_wm2, "the surface absorbed")]
        if evidence.latitude is not None:
            usual_wm2 = onset.absorbed_wm2(evidence.latitude, day, self.albedo)
            known.append((usual_wm2, "snow at this season absorbs about"))
        for sun_wm2, who in known:
            if sun_wm2 >= self.absorbed_wm2:
                return f"{who} {sun_wm2:.0f} W/m² of sunlight (limit {self.absorbed_wm2:g} W/m²)"
        return None if known else "the sunlight is not known, since the station has no latitude"


class MeltAhead(MeltOnset):
    step: ClassVar[str] = "snowmelt forecast"

    def verdicts(self, evidence: Evidence) -> Iterator[Verdict]:
        for ahead in self.weather_ahead(evidence):
            snow = self.ground(evidence).snow(ahead.time_s)
            thaws = [
                (day, day.air_c, sunlight)
                for day in ahead.days
                if day.air_c is not None
                and day.air_c > self.thaw_c
                and (sunlight := self._sunlight(evidence, day.date))
            ]
            if thaws and snow.possible:
                day, air_c, sunlight = thaws[0]
                mean = f"{celsius(air_c)} on {day_name(day.date)}{ahead.doubt}"
                thaw = f"the air is forecast to average {mean} (limit {celsius(self.thaw_c)})"
                reasons, brief = [thaw, snow.words, sunlight], f"{self.step}: thaw {mean}"
                yield self.breach(ahead.time_s, air_c, air_c - self.thaw_c, reasons, brief)
            elif ahead.knows("air_c") and (snow.surely_absent or not thaws):
                yield self.ending(ahead.time_s, snow.words if thaws else "no melt is forecast")


def _spans_a_day(air: Track, time_s: int) -> bool:
    day = [one for one in air.within(DAY_S + 1, time_s) if one.usable is not None]
    return time_s - day[0].time_s >= DAY_S * 2 / 3


def _net_wm2(incoming: Track, reflected: Track, time_s: int) -> float | None:
    if not all(one.was_watched(DAY_S, time_s) for one in (incoming, reflected)):
        return None
    down, up = (
        fmean(one.value or 0.0 for one in track.within(DAY_S, time_s) if one.trusted)
        for track in (incoming, reflected)
    )
    return down - up
