"""A glacier-dammed lake that has started to drain, with the peak that is to come.

Nothing foretells the start (Chapman, 1986), and no paper gives a trigger. These are ours.
"""

import math
from collections.abc import Iterator, Sequence
from datetime import tzinfo
from functools import cached_property
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field, field_validator

from cryogauge.alerts.evidence import Evidence
from cryogauge.alerts.lake_level import Fall, LakeLevel
from cryogauge.alerts.movement import DOWN, Movement, reach_of
from cryogauge.alerts.phrases import caveat, day_name, day_of, doubt, metres, sentence
from cryogauge.alerts.reasoned import ReasonedRule
from cryogauge.alerts.river.hydrograph import Trend
from cryogauge.alerts.rule import Level, Rule, Verdict
from cryogauge.alerts.track import moments
from cryogauge.core.errors import InputError
from cryogauge.core.settings import Channel, Settings
from cryogauge.core.times import DAY_S, EARLIEST_S, HOUR_S, duration, to_datetime
from cryogauge.models.glacier.drawdown import Drawdown, Progress
from cryogauge.models.glacier.lake import MOST_M3, Lake, Storage
from cryogauge.models.glacier.outburst import PastFlood, Range, forecast

# A fall that has lasted longer is measured from within this time.
_MEMORY_S = 45 * DAY_S
# How long a leak may have gone on before it was fast enough to be seen.
_UNSEEN_S = 3 * DAY_S
_FURTHEST_S = 90 * DAY_S
_EMPTY_SHARE = 0.1
_NO_PEAK = "no peak is forecast"


class StorageRow(Settings):
    stage_m: float = Field(ge=-1000, le=9000)
    volume_m3: float = Field(ge=0, le=MOST_M3)


class FloodRow(Settings):
    volume_m3: float = Field(ge=1000, le=MOST_M3)
    peak_m3s: float = Field(ge=0.001, le=1e8)


class Outburst(ReasonedRule):
    # Of a step: what it is called, and the share of the lake that must have drained.
    step: ClassVar[str] = "lake draining"
    least_share: ClassVar[float] = 0.0

    kind: Literal["outburst"]
    level: Level = "critical"
    channel: Channel = "stage_m"
    fall_m: float = Field(0.3, ge=0.01, le=100)
    within_hours: float = Field(24, ge=1, le=72)
    stands_days: float = Field(14, ge=1, le=30, description="With no fall, in a lake not empty.")
    spillway_m: float | None = Field(None, description="A fall down to it is no outburst.")
    storage: tuple[StorageRow, ...] = Field((), max_length=1000)
    past_floods: tuple[FloodRow, ...] = Field((), max_length=1000)

    @field_validator("storage")
    @classmethod
    def _is_a_lake(cls, rows: tuple[StorageRow, ...]) -> tuple[StorageRow, ...]:
        try:
            _lake_of(rows)
        except InputError as error:
            problem = str(error).removesuffix(".")
            raise ValueError(problem[0].lower() + problem[1:]) from None
        return rows

    def describe(self) -> str:
        return f"Outburst flood: {self.step}"

    def steps(self) -> Sequence[Rule]:
        later = [OutburstGrown(**self.model_dump(exclude_unset=True))] if self.storage else []
        return [self, *later]

    def identity(self) -> str:
        return f"{self.least_share}|{self.channel}|{float(self.fall_m)}|{self._window_s}"

    @property
    def reach_s(self) -> int:
        return reach_of(self._window_s)

    @property
    def lull_s(self) -> int:
        return DAY_S

    @property
    def _window_s(self) -> int:
        return round(self.within_hours * HOUR_S)

    @cached_property
    def _lake(self) -> Lake | None:
        return _lake_of(self.storage)

    def verdicts(self, evidence: Evidence) -> Iterator[Verdict]:
        highest_m = math.inf if self.spillway_m is None else self.spillway_m
        level, trend = evidence.once(_seen, self.channel, self.fall_m, self._window_s, highest_m)
        if not (news_s := moments(evidence, level.times_s)):
            return
        falls = self._falls(level, trend)
        for fall in falls:
            news = (one for one in fall.signs if one.time_s >= news_s[0])
            if signs := [one for one in news if self._has_drained_enough(fall, one.value)]:
                drawdown = self._drawdown(level, fall)
                yield from (self._breach(evidence.zone, fall, one, drawdown) for one in signs)
        for time_s in news_s:
            last = next((one for one in reversed(falls) if one.signs[0].time_s <= time_s), None)
            is_over = last is None or (last.ended_s is not None and last.ended_s <= time_s)
            if is_over and self._is_quiet(level, trend, time_s):
                why = last.why if last else "the lake is not falling"
                yield Verdict(time_s, False, why, brief=f"outburst: {why}")

    def _falls(self, level: LakeLevel, trend: Trend) -> list[Fall]:
        falls: list[Fall] = []
        signs = {one.time_s: one for one in trend.fast}
        for sample in level.since(min(signs)) if signs else ():
            time_s, fall = sample.time_s, falls[-1] if falls and not falls[-1].ended_s else None
            if sign := signs.get(time_s):
                # A fall after a pause is forecast afresh, unless the lake was not seen meanwhile.
                last_s = falls[-1].signs[-1].time_s if falls else EARLIEST_S
                if fall is None or self._has_paused(level, last_s, time_s):
                    first_s = max(sign.start.time_s - _UNSEEN_S, min(last_s, sign.start.time_s))
                    falls.append(fall := Fall(level.highest(first_s, time_s), sign.value))
                fall.signs.append(sign)
            if fall and sample.trusted and sample.value is not None:
                fall.lowest_m = min(fall.lowest_m, sample.value)
                why = self._why_over(fall, time_s, sample.value)
                if why and self._is_quiet(level, trend, time_s):
                    fall.ended_s, fall.why = time_s, why
        return falls

    def _has_drained_enough(self, fall: Fall, stage_m: float) -> bool:
        if not self.least_share or (lake := self._lake_at(fall)) is None:
            return not self.least_share
        left_m3, full_m3 = lake.volume_m3([stage_m, fall.top_m])
        return bool(left_m3 <= (1 - self.least_share) * full_m3)

    def _has_paused(self, level: LakeLevel, last_s: int, time_s: int) -> bool:
        return time_s - last_s > _UNSEEN_S and level.was_watched(_UNSEEN_S, time_s)

    def _is_quiet(self, level: LakeLevel, trend: Trend, time_s: int) -> bool:
        return level.was_watched(DAY_S, time_s) and trend.has_slowed(time_s)

    def _why_over(self, fall: Fall, time_s: int, stage_m: float) -> str | None:
        """A steady stage is not enough: a sensor that the lake has left dry reads steady too."""
        if stage_m - fall.lowest_m >= self.fall_m:
            return f"the lake is filling again, at {metres(stage_m)}"
        if lake := self._lake_at(fall):
            left_m3, full_m3 = lake.volume_m3([stage_m, fall.top_m])
            if left_m3 <= _EMPTY_SHARE * full_m3:
                return f"the lake is all but empty, at {metres(stage_m)}"
        stands_s = round(self.stands_days * DAY_S)
        if time_s - fall.signs[-1].time_s >= stands_s:
            return f"no fall in the records of {duration(stands_s)}"
        return None

    def _lake_at(self, fall: Fall) -> Lake | None:
        return self._lake if self._lake and self._lake.holds(fall.top_m) else None

    def _drawdown(self, level: LakeLevel, fall: Fall) -> Drawdown | None:
        if (lake := self._lake_at(fall)) is None:
            return None
        last_s = fall.signs[-1].time_s
        span_s = last_s - fall.top.time_s + 2 * _UNSEEN_S
        known = [one for one in level.within(span_s, last_s) if one.usable is not None]
        times_s = np.array([level.measured_s[one.time_s] for one in known], float)
        stages_m = np.array([one.value for one in known])
        return Drawdown(lake, times_s, stages_m, known.index(fall.top), self.fall_m)

    def _breach(
        self, zone: tzinfo, fall: Fall, sign: Movement, drawdown: Drawdown | None
    ) -> Verdict:
        fallen_m = fall.top_m - sign.value
        reasons = [
            f"the lake fell {metres(sign.size)} within {duration(self._window_s)} (limit "
            f"{metres(self.fall_m)}), to {metres(sign.value)}{caveat(sign.worse_end)}",
            f"it is down {metres(fallen_m)} from its high of {day_of(fall.top.time_s, zone)}",
        ]
        briefs = [f"{self.step}, down {metres(fallen_m)}{doubt(sign.worse_end)}"]
        if self._lake is None:
            reasons.append("the rule has no storage table from which to forecast the peak")
        elif outside := self._lake.doubt(fall.top_m):
            reasons.append(f"{outside}, so {'its volume is a guess' if drawdown else _NO_PEAK}")
        message = sentence(reasons)
        if self._lake and drawdown:
            # The last stage that was known by then had been measured before it.
            words, brief = self._outlook(zone, self._lake, drawdown.at(sign.time_s - 1))
            message += f". {words}"
            briefs += filter(None, [brief])
        return Verdict(sign.time_s, True, message, sign.value, fallen_m, "; ".join(briefs))

    def _outlook(self, zone: tzinfo, lake: Lake, progress: Progress | None) -> tuple[str, str]:
        """In full, and in brief."""
        if progress is None:
            return f"The fall has not been steady, so {_NO_PEAK} yet: has the sensor slipped?", ""
        phase, state, highest = progress
        so_far = f"{_flow(highest.outflow_m3s)} m³/s on {day_of(round(highest.time_s), zone)}"
        if phase == "past":
            words = f"The outflow reached about {so_far}, and has eased unless the sensor is dry"
            return words, f"outflow reached {so_far}"
        past = [PastFlood(one.volume_m3, one.peak_m3s) for one in self.past_floods]
        peak_m3s, time_s = forecast(lake, state, past)
        if time_s.high - state.time_s > _FURTHEST_S:
            return f"The outflow is about {so_far}, which is too slow to forecast from", ""
        low, likely, high = (_flow(max(one, highest.outflow_m3s)) for one in peak_m3s)
        first, when, last = _times(time_s, zone)
        words = (
            f"Forecast peak outflow: {low} m³/s to {high} m³/s, between {first} and {last}; most "
            f"likely {likely} m³/s on {when}. "
            f"{'' if past else 'The range is wide for lack of past floods. '}"
            f"It rests on about {_flow(state.outflow_m3s)} m³/s, with "
            f"{max(state.released_m3 / state.volume_m3, 0.001):.1%} of the lake drained"
        )
        if phase == "stalled":
            words += f", on {day_of(round(state.time_s), zone)}. The fall has since slowed, or the "
            words += "sensor is dry"
        return words, f"peak {low} to {high} m³/s, {first} to {last}"


class OutburstGrown(Outburst):
    """It calls anew with a surer forecast, while there are still days in which to act."""

    step: ClassVar[str] = "lake 5% drained"
    least_share: ClassVar[float] = 0.05


def _seen(
    evidence: Evidence, channel: str, fall_m: float, window_s: int, highest_m: float
) -> tuple[LakeLevel, Trend]:
    level = LakeLevel(evidence, channel, _MEMORY_S, window_s, highest_m)
    return level, Trend(level, DOWN, fall_m, window_s)


def _lake_of(rows: tuple[StorageRow, ...]) -> Lake | None:
    return Lake([Storage(one.stage_m, one.volume_m3) for one in rows]) if rows else None


def _flow(flow_m3s: float) -> str:
    return f"{float(f'{flow_m3s:.2g}'):.10g}"


def _times(times_s: Range, zone: tzinfo) -> list[str]:
    """To the hour if the range is short."""
    is_short = times_s.high - times_s.low < 2 * DAY_S
    last_s = times_s.high + HOUR_S if is_short else times_s.high
    shown = (to_datetime(round(one), zone) for one in (*times_s[:2], last_s))
    return [f"{day_name(one)} {one:%H}:00" if is_short else day_name(one) for one in shown]
