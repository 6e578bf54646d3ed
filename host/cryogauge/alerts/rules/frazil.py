"""Fast open water under cold air, which makes frazil.

Wege (1986) quotes 2 ft/s and 20 °F from a Corps of Engineers manual. The other numbers are ours.
"""

from collections.abc import Iterator
from typing import Literal, Self

from pydantic import Field, model_validator

from cryogauge.alerts.evidence import Evidence
from cryogauge.alerts.phrases import caveat, celsius, doubt, sentence
from cryogauge.alerts.river.cover import Cover
from cryogauge.alerts.river.rule import RiverRule
from cryogauge.alerts.rule import Level, Verdict
from cryogauge.alerts.track import HOLE_S, Track, moments
from cryogauge.core.flags import UNCHECKED, Sample
from cryogauge.core.settings import Channel
from cryogauge.core.units import amount

FRAZIL_VELOCITY_MS = 2 * 0.3048
FRAZIL_AIR_C = round((20 - 32) / 1.8, 3)

_AIR_MARGIN_K = 2.0
_SLOWED_TO = 0.9


class Frazil(RiverRule):
    kind: Literal["frazil"]
    level: Level = "advisory"
    velocity: Channel | None = Field(None, description="A current meter's channel.")
    velocity_ms: float | None = Field(None, gt=0, le=20, description="The reach's usual one.")
    flow_area_m2: float | None = Field(None, gt=0, description="To divide the discharge by.")
    discharge: Channel = "discharge_m3s"
    water_temp: Channel = "water_temp_c"
    fast_ms: float = Field(FRAZIL_VELOCITY_MS, gt=0, le=20)
    cold_c: float = Field(FRAZIL_AIR_C, ge=-60, le=0)
    warm_water_c: float = Field(0.5, gt=0, le=10, description="Warmer water makes no frazil.")

    @model_validator(mode="after")
    def _has_one_velocity(self) -> Self:
        if [self.velocity, self.velocity_ms, self.flow_area_m2].count(None) != 2:
            raise ValueError(
                "it needs the water's speed. Give one of `velocity` (a channel), `velocity_ms` "
                "(the usual speed) or `flow_area_m2` (to work it out from the discharge)"
            )
        if self.velocity_ms is not None and self.velocity_ms < self.fast_ms:
            raise ValueError(
                f"it could never fire, since velocity_ms is under fast_ms ({self.fast_ms:g}). "
                "Give the speed of the fastest open water that feeds the site"
            )
        return self

    def describe(self) -> str:
        return "Frazil ice likely"

    def identity(self) -> str:
        source = self._speed_channel or ""
        return f"{self.air_temp}|{source}|{float(self.cold_c)}|{float(self.fast_ms)}"

    @property
    def subject(self) -> str:
        return self.air_temp

    def channels(self) -> dict[str, str]:
        needed = {"air_temp": self.air_temp}
        if self._speed_channel:
            needed["velocity" if self.velocity else "flow_area_m2"] = self._speed_channel
        if "water_temp" in self.model_fields_set:
            needed["water_temp"] = self.water_temp
        return needed

    @property
    def _speed_channel(self) -> str | None:
        return self.discharge if self.flow_area_m2 else self.velocity

    def verdicts(self, evidence: Evidence) -> Iterator[Verdict]:
        """One unflagged value can rule frazil out. What is unknown, or suspect, cannot."""
        air, water, speed = (
            Track(evidence, channel or "", HOLE_S)
            for channel in (self.air_temp, self.water_temp, self._speed_channel)
        )
        covers = self.covers(evidence)
        for time_s in moments(evidence, air.times_s, covers.readings_s):
            cover, air_now, water_now = covers.at(time_s), air.at(time_s), water.at(time_s)
            flow = self._flow(speed, time_s)
            air_c, water_c, flow_ms = map(_sure, (air_now, water_now, flow))
            if cover.complete:
                yield _ending(time_s, cover.words)
            elif air_c is not None and air_c >= self.cold_c + _AIR_MARGIN_K:
                yield _ending(time_s, f"the air is {celsius(air_c)}")
            elif water_c is not None and water_c > 2 * self.warm_water_c:
                yield _ending(time_s, f"the water is {celsius(water_c)}")
            # A meter that stands still in frost may be full of frazil.
            elif flow_ms and flow_ms <= _SLOWED_TO * self.fast_ms:
                yield _ending(time_s, f"the flow has slowed to {_speed(flow_ms)}")
            elif (
                air_now
                and air_now.usable is not None
                and round(air_now.usable, 3) <= self.cold_c
                and (water_c is None or water_c <= self.warm_water_c)
                and (flow is None or (flow.value or 0) >= self.fast_ms)
            ):
                yield self._breach(time_s, air_now, flow, water_now, cover)

    def _flow(self, speed: Track, time_s: int) -> Sample | None:
        if self.velocity_ms is not None:
            return Sample(time_s, self.velocity_ms, UNCHECKED)
        if (sample := speed.at(time_s)) is None or sample.usable is None:
            return None
        return sample._replace(value=round(abs(sample.usable) / (self.flow_area_m2 or 1), 9))

    def _breach(
        self, time_s: int, air: Sample, flow: Sample | None, water: Sample | None, cover: Cover
    ) -> Verdict:
        air_c = air.value or 0.0
        cold = celsius(air_c)
        reasons = [f"the air is {cold}{caveat(air)} (limit {celsius(self.cold_c)})"]
        if flow is None:
            reasons.append(flowing := "flow not known")
        else:
            how = "usually flows" if self.velocity_ms else "flows"
            speed = _speed(flow.value or 0.0)
            reasons.append(
                f"the river {how} at {speed}{caveat(flow)} (limit {_speed(self.fast_ms)})"
            )
            flowing = f"flow {speed}{doubt(flow)}"
        if water and water.usable is not None:
            reasons.append(f"the water is {celsius(water.usable)}{caveat(water)}")
        reasons.append("no complete cover is known" if cover.present is not False else cover.words)
        brief = f"frazil likely: air {cold}{doubt(air)}, {flowing}"
        return Verdict(time_s, True, sentence(reasons), air_c, self.cold_c - air_c, brief)


def _sure(sample: Sample | None) -> float | None:
    return sample.value if sample and sample.trusted else None


def _speed(speed_ms: float) -> str:
    return amount(round(speed_ms, 2), "velocity_ms")


def _ending(time_s: int, why: str) -> Verdict:
    return Verdict(time_s, False, why, brief=f"frazil: {why}")
