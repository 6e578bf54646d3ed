"""How much of a well's level is a rise that a wet thaw over frozen ground explains."""

from collections.abc import Mapping
from typing import ClassVar, Literal

from pydantic import Field

from cryogauge.core.flags import SUSPECT
from cryogauge.core.settings import Channel
from cryogauge.models.ground.recharge import LAG_DAYS, LONGEST_GAP_S, MIN_RISE_M, WET_MM, Well
from cryogauge.quality.calibration import Calibration, State, Step, Value, no_value


class WinterRecharge(Calibration):
    units: ClassVar[Mapping[str, tuple[str, ...]]] = {
        "input": ("m",),
        "air_temp": ("c",),
        "precip": ("mm",),
        "frost": ("cm",),
        "output": ("m",),
    }

    method: Literal["winter_recharge"]
    input: Channel = Field("well_level_m", description="Upwards, not a depth.")
    air_temp: Channel = "air_temp_c"
    precip: Channel = "precip_mm"
    frost: Channel = Field("frost_depth_cm", description="Without it, the air tells of frost.")
    output: Channel = "recharge_rise_m"
    wet_mm: float = Field(WET_MM, gt=0, le=100)
    lag_days: float = Field(LAG_DAYS, gt=0, le=30)
    min_rise_m: float = Field(MIN_RISE_M, gt=0, le=10)

    def inputs(self) -> tuple[str, ...]:
        return (self.input, self.air_temp, self.precip)

    def hints(self) -> tuple[str, ...]:
        return (self.frost,)

    def signals(self) -> tuple[str, ...]:
        return ()

    def takes(self, record: Step) -> bool:
        """The weather may come in records of its own."""
        return record.dated and any(name in record.values for name in self.inputs())

    def step(self, state: State, record: Step) -> dict[str, Value]:
        well = Well(**state.get("well", {}))
        self._note_weather(state, well, record)
        values = (
            {self.output: self._rise(state, well, record)} if self.input in record.values else {}
        )
        state["well"] = vars(well)
        return values

    def _note_weather(self, state: State, well: Well, record: Step) -> None:
        time_s, frost_cm = record.time_s, record.number(self.frost)
        is_frozen = well.is_frozen if frost_cm is None else frost_cm > 0
        precip_mm, air_temp_c = record.number(self.precip), record.number(self.air_temp)
        day_mm = well.note_fall(time_s, precip_mm or 0.0)
        if precip_mm is not None:
            state["precip_s"] = time_s
        if air_temp_c is None:
            return
        well.note_air(time_s, air_temp_c)
        if is_frozen and air_temp_c > 0 and day_mm >= self.wet_mm:
            well.note_wet_thaw(time_s)
            weather = filter(None, map(record.values.get, (self.air_temp, self.precip)))
            state["doubt"] = next((one.reason for one in weather if one.flag == SUSPECT), None)

    def _rise(self, state: State, well: Well, record: Step) -> Value:
        level_m, flag, reason = record.values[self.input]
        if level_m is None or flag > SUSPECT:
            return Value(None, flag, no_value(f"{self.input} {reason}").reason)
        rise = well.rise(record.time_s, level_m, self.lag_days, self.min_rise_m)
        value = Value(rise.height_m if rise else 0.0).flagged(flag, reason)
        if rise is None:
            last_s = (well.air_s, state.get("precip_s"))
            if any(at_s is None or record.time_s - at_s > LONGEST_GAP_S for at_s in last_s):
                return no_value("weather unknown")
        elif doubt := state["doubt"] if rise.has_lasted else "new_rise":
            value = value.flagged(SUSPECT, doubt)
        return self.in_range(value)
