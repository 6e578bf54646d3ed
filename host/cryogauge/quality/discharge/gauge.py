"""Chooses the method for each stage, and says which it was."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

from cryogauge.core.discharge import (
    ANCHOR_ICE,
    ICE_AFFECTED,
    ICE_POSSIBLE,
    ICE_RATING,
    METHOD_CODES,
    OPEN_WATER_RATING,
    RECESSION_FILL,
)
from cryogauge.core.flags import FAIL, MISSING, NO_INPUT, STUCK, SUSPECT
from cryogauge.core.times import DAY_S
from cryogauge.models.river.discharge import anchor_ice
from cryogauge.models.river.discharge.ice_rating import IceRating, Section
from cryogauge.models.river.discharge.rating import Rating
from cryogauge.quality.calibration import Calibration, State, Step, Tenure, Value, rounded
from cryogauge.quality.discharge.cover import Cover
from cryogauge.quality.discharge.settings import IceSigns
from cryogauge.quality.discharge.visits import Visit
from cryogauge.quality.discharge.winter import Gauged, Winter, season_s
from cryogauge.quality.sun import hour_of_day

# After this long with no stage, the station's other records carry the recession.
_NO_STAGE_S = 2 * DAY_S
_NOT_THE_RIVER = {*STUCK, "sensor_in_ice", "ranging_to_ice", "out_of_water"}

Made = tuple[str, Value]


@dataclass
class Gauge:
    """`rating` is None until there are gaugings enough to fit it."""

    calibration: Calibration
    signs: IceSigns
    tenure: Tenure
    visits: Sequence[Visit]
    rating: Rating | None
    rating_doubt: str | None
    section: Section | None
    ice_factor: float | None
    _winter: Winter | None = field(default=None, init=False)

    def winter(self, time_s: int) -> Winter:
        if not self._winter or time_s not in self._winter.season:
            ice = IceRating(self.rating, self.section) if self.rating and self.section else None
            season = season_s(time_s, self.tenure)
            self._winter = Winter(season, self.visits, self.tenure, ice, self.ice_factor)
        return self._winter

    def step(self, state: State, record: Step) -> dict[str, Value]:
        stage = record.values.get(self.signs.input)
        if record.dated:
            made = self._dated(state, record, stage)
        else:  # Nobody knows whether it is winter.
            made = self._by_open_water_rating(stage, ICE_POSSIBLE)
        if record.imported and self.calibration.output in record.values:
            return {}
        if made:
            return self._labelled(*made)
        if stage is None:
            return {}
        if _usable_m(stage) is None:
            lack = Value(None, max(stage.flag, FAIL), f"{self.signs.input} {stage.reason}")
        else:
            lack = Value(None, MISSING, "rating its gaugings do not yet give a rating")
        return {self.calibration.output: lack._replace(reason=f"{NO_INPUT}: {lack.reason}")}

    def _dated(self, state: State, record: Step, stage: Value | None) -> Made | None:
        cover = Cover(state.setdefault("cover", {}), self.signs, self.tenure.is_southern)
        cover.follow(record, self.visits)
        if stage:
            state["stage_s"] = record.time_s
        elif record.time_s - state.setdefault("stage_s", record.time_s) <= _NO_STAGE_S:
            return None
        if cover.is_whole or not cover.is_possible:
            state.pop("night", None)
        elif not record.daily:
            self._watch_for_anchor_ice(state, record, cover)
        if not cover.is_possible:
            made = self._by_open_water_rating(stage, None)
            if made and stage and stage.flag < SUSPECT:
                state["open"] = [record.time_s, made[1].number]
            return made
        return self._with_ice(state, record.time_s, stage, cover)

    def _with_ice(
        self, state: State, time_s: int, stage: Value | None, cover: Cover
    ) -> Made | None:
        winter, stage_m = self.winter(time_s), _usable_m(stage)
        if stage and stage.reason in _NOT_THE_RIVER:
            stage_m = None
        if (
            stage
            and stage_m is not None
            and (value := winter.by_ice_rating(time_s, stage_m, cover))
        ):
            return ICE_RATING, self._doubted(value, stage)
        most = self._by_open_water_rating(stage, ICE_AFFECTED if cover.is_seen else ICE_POSSIBLE)
        last_open = Gauged(*state["open"]) if "open" in state else None
        if last_open and cover.open_s - last_open.time_s > _NO_STAGE_S:
            last_open = None
        filled_m3s = winter.by_recession(time_s, last_open, cover)
        # Ice only ever raises the stage, so there is no more water than the open rating says.
        is_too_much = most and stage_m is not None and (most[1].number or 0) < (filled_m3s or 0)
        if filled_m3s is None or is_too_much:
            return most
        return RECESSION_FILL, Value(filled_m3s, SUSPECT)

    def _by_open_water_rating(self, stage: Value | None, ice: str | None) -> Made | None:
        stage_m = _usable_m(stage)
        if not self.rating or not stage or stage_m is None:
            return None
        value = Value(self.rating.discharge_m3s(stage_m))
        value = self._doubted(value.flagged(SUSPECT, ice) if ice else value, stage)
        if not self.rating.covers(stage_m):
            value = value.flagged(SUSPECT, "extrapolated")
        return OPEN_WATER_RATING, value

    def _doubted(self, value: Value, stage: Value) -> Value:
        value = self.calibration.in_range(value.flagged(stage.flag, stage.reason))
        return value.flagged(SUSPECT, self.rating_doubt) if self.rating_doubt else value

    def _labelled(self, method: str, value: Value) -> dict[str, Value]:
        """The method has a channel of its own too, since a check or a person may set the reason."""
        output, method_output = self.calibration.outputs()
        reason = f"{method}: {value.reason}" if value.reason else method
        return {
            output: Value(value.number, value.flag, reason),
            method_output: Value(METHOD_CODES[method]),
        }

    def _watch_for_anchor_ice(self, state: State, record: Step, cover: Cover) -> None:
        """It is known only once it has let go, so the night's values are then made again."""
        stage_m, night = record.number(self.signs.input), state.setdefault("night", [])
        if not self.rating or stage_m is None:
            return
        hour_of = partial(hour_of_day, position=self.tenure.position, zone=self.tenure.zone)
        line = anchor_ice.watch(night, record.time_s, stage_m, hour_of, self.signs.anchor_rise_m)
        if not line:
            return
        earlier, (start_s, end_s) = record.previous, line.xs
        while earlier and earlier.time_s > start_s:
            stage_m = earlier.number(self.signs.input)
            is_ours = self.calibration.outputs()[1] in earlier.made
            if is_ours and stage_m is not None and earlier.time_s < end_s:
                free_m3s = self.rating.discharge_m3s(min(stage_m, line.at(earlier.time_s)))
                earlier.values |= self._labelled(ANCHOR_ICE, rounded(Value(free_m3s, SUSPECT)))
            earlier = earlier.previous
        if not cover.is_seen:
            state["open"] = [int(end_s), self.rating.discharge_m3s(line.ys[1])]


def _usable_m(stage: Value | None) -> float | None:
    return stage.number if stage and stage.flag <= SUSPECT else None
