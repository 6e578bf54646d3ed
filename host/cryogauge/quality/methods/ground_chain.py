"""The depths of frost and thaw, from thermometers buried at several depths."""

from collections.abc import Mapping
from typing import ClassVar, Literal

from pydantic import Field

from cryogauge.core.flags import SUSPECT
from cryogauge.core.settings import Channel
from cryogauge.models.ground import frost
from cryogauge.quality.calibration import State, Step, Value, no_value
from cryogauge.quality.thermometers import Thermometers


class GroundChain(Thermometers):
    units: ClassVar[Mapping[str, tuple[str, ...]]] = {
        "output": ("cm",),
        "thaw_output": ("cm",),
        "split_output": ("pct",),
    }

    method: Literal["ground_chain"]
    output: Channel = "frost_depth_cm"
    thaw_output: Channel = "thaw_depth_cm"
    split_output: Channel = "thaw_from_below_pct"
    permafrost: bool = False
    freezing_c: float = Field(0, ge=-10, le=0)
    accuracy_c: float = Field(frost.ACCURACY_K, ge=0, le=2)
    max_error_cm: float = Field(frost.MOST_ERROR_CM, gt=0)

    def outputs(self) -> tuple[str, ...]:
        return (self.output, self.thaw_output, self.split_output)

    def signals(self) -> tuple[str, ...]:
        return (*self.channels, self.split_output)

    def takes(self, record: Step) -> bool:
        return any(name in record.values for name in self.channels)

    def step(self, state: State, record: Step) -> dict[str, Value]:
        profile, doubt = [], None
        for name, depth_cm, zero_c in self.buried():
            if (temp_c := record.number(name)) is None:
                doubt = doubt or "sensor_missing"
                continue
            profile.append((depth_cm, temp_c - zero_c - self.freezing_c))
            doubt = record.values[name].reason if record.values[name].flag == SUSPECT else doubt
        if len(profile) < 2:
            return dict.fromkeys(self.outputs()[:2], no_value("too few sensors"))

        def value_of(front: frost.Front) -> Value:
            reason = doubt or front.doubt
            return Value(front.depth_cm, SUSPECT, reason) if reason else Value(front.depth_cm)

        fronts = frost.fronts_of(profile, self.permafrost, self.accuracy_c, self.max_error_cm)
        values = {
            self.output: self.in_range(value_of(fronts.frost)),
            # With no frost under it there is no thawed layer, and an alert on one must clear.
            self.thaw_output: value_of(fronts.thaw or fronts.frost),
        }
        if record.dated and not (self.permafrost or doubt):
            values |= self._split(state, fronts)
        return values

    def _split(self, state: State, fronts: frost.Fronts) -> dict[str, Value]:
        """One value a year, when the frost goes."""
        season = frost.FrostSeason(**state.get("season", {}))
        was_deeper = state.get("was_deeper") or fronts.frost.doubt == frost.BELOW_CHAIN
        split = season.follow(fronts.frost.depth_cm, fronts.thaw and fronts.thaw.depth_cm)
        state.update(season=vars(season), was_deeper=was_deeper and season.base_cm > 0)
        if split is None:
            return {}
        value = Value(split.from_below_pct)
        return {
            self.split_output: value.flagged(SUSPECT, frost.BELOW_CHAIN) if was_deeper else value
        }
