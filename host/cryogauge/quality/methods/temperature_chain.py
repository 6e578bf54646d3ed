"""Ice thickness from thermometers frozen through the cover.

Ice that conducts heat steadily has a straight profile, which reaches the freezing point at its
base. Where the profile is not of that shape there is no number.
"""

from itertools import pairwise
from statistics import linear_regression
from typing import Literal, Self

from pydantic import Field, model_validator

from cryogauge.core.flags import SUSPECT, UNCHECKED
from cryogauge.core.settings import Channel
from cryogauge.core.times import DAY_S, to_seconds
from cryogauge.quality import ice_surface
from cryogauge.quality.calibration import Moment, State, Step, Value, no_value
from cryogauge.quality.thermometers import Thermometers

_FITTED_SENSORS = 3

Profile = list[tuple[float, float]]  # depth_cm and degrees above freezing, from the top down


class TemperatureChain(Thermometers):
    method: Literal["temperature_chain"]
    depths_cm: tuple[float, ...] = Field(description="Below the top of the probe's electrodes.")
    air_temp: Channel = "air_temp_c"
    output: Channel = "ice_chain_cm"
    base_output: Channel = "ice_chain_base_cm"
    freezing_c: float = Field(0, ge=-3, le=0)
    accuracy_c: float = Field(0.2, gt=0, le=2)
    max_error_cm: float = Field(5, gt=0)
    installed: Moment | None = Field(None, description="Default: the first record.")
    surface_offset_cm: float = Field(0, description="Of the ice above depth 0.")
    thaw_degree_days: float = Field(3, gt=0)

    @model_validator(mode="after")
    def _has_two_outputs(self) -> Self:
        if self.output == self.base_output:
            raise ValueError("output and base_output are the same channel. Rename one")
        return self

    def hints(self) -> tuple[str, ...]:
        return (self.air_temp,)

    def outputs(self) -> tuple[str, ...]:
        return (self.base_output, self.output)

    def sources(self) -> dict[str, str]:
        return {self.output: self.base_output}

    def signals(self) -> tuple[str, ...]:
        return (self.base_output,)

    def step(self, state: State, record: Step) -> dict[str, Value]:
        base = record.overridden(self.base_output, self._base(self._profile(record)))
        installed_s = None if self.installed is None else to_seconds(self.installed, record.zone)
        if not state or installed_s not in (None, state["installed_s"]):
            state.clear()
            start_s = record.time_s if installed_s is None else installed_s
            state.update(installed_s=start_s, time_s=record.time_s)
        if record.dated:
            if record.time_s < state["installed_s"]:
                base = no_value("not installed")
            days = (record.time_s - state["time_s"]) / DAY_S
            ice_surface.follow(state, record, base, self.air_temp, days)
            state["time_s"] = record.time_s
        elif base.number is not None:
            for value in filter(None, map(record.values.get, self.channels)):
                base = base.flagged(SUSPECT, value.reason) if value.flag == SUSPECT else base
        total = ice_surface.thickness(state, base, self.surface_offset_cm, self.thaw_degree_days)
        return {self.base_output: base, self.output: self.in_range(total)}

    def _profile(self, record: Step) -> Profile:
        """Without the sensors that are flagged, or that hang in the snow and air."""
        profile = []
        for name, depth_cm, zero_c in self.buried():
            value = record.values.get(name)
            # A record whose clock was lost is suspect throughout, and its result will be too.
            worst = UNCHECKED if record.dated else SUSPECT
            if value and value.number is not None and value.flag <= worst:
                profile.append((depth_cm, value.number - zero_c - self.freezing_c))
        return profile

    def _base(self, profile: Profile) -> Value:
        if len(profile) < 3:
            return no_value("too few sensors")
        cold = [place for place, (_, warmth_k) in enumerate(profile) if warmth_k < -self.accuracy_c]
        if not cold:
            return no_value("profile isothermal")
        if len(cold) < 2:
            return no_value("too few sensors in cold ice")
        # Something warm above something cold is slush, a thaw from the top or a bad sensor.
        if cold[-1] != len(cold) - 1:
            return no_value("profile ambiguous")
        if len(cold) == len(profile):
            # Or the whole chain hangs in air or frozen ground, so this is not even a lower bound.
            return no_value("no sensor in water")
        return self._extrapolated(profile[: len(cold)][-_FITTED_SENSORS:], profile[len(cold)])

    def _extrapolated(self, ice: Profile, below: tuple[float, float]) -> Value:
        if any(upper[1] >= lower[1] for upper, lower in pairwise(ice)):
            return no_value("profile ambiguous")
        depths_cm = [depth_cm for depth_cm, _ in ice]
        k_per_cm, top_k = linear_regression(depths_cm, [warmth_k for _, warmth_k in ice])
        base_cm = -top_k / k_per_cm
        misfit_k = max(abs(top_k + k_per_cm * depth_cm - warmth_k) for depth_cm, warmth_k in ice)
        # An error grows with the distance that the line is carried past its last sensor.
        lever = 1 + max(base_cm - depths_cm[-1], 0) / (depths_cm[-1] - depths_cm[0])
        error_cm = lever * (self.accuracy_c + misfit_k) / k_per_cm
        # The first sensor that is not cold may yet be just inside the ice.
        deepest_cm = below[0] + self.accuracy_c / k_per_cm
        if not depths_cm[-1] - error_cm <= base_cm <= deepest_cm + error_cm:
            return no_value("profile ambiguous")
        value = Value(min(max(base_cm, depths_cm[-1]), deepest_cm))
        if misfit_k > self.accuracy_c:
            return value.flagged(SUSPECT, "curved_profile")
        return value.flagged(SUSPECT, "weak_gradient") if error_cm > self.max_error_cm else value
