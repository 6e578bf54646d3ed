"""Whether the ground has snow or frost: as measured, or else as modelled, or else presumed.

What is not known counts as possible. The presumptions are ours.
"""

from bisect import bisect_right
from datetime import date
from operator import itemgetter
from statistics import median
from typing import NamedTuple

from cryogauge.alerts.evidence import Evidence
from cryogauge.alerts.phrases import day_of
from cryogauge.alerts.track import HOLE_S, Track
from cryogauge.core.times import DAY_S, to_datetime
from cryogauge.core.units import amount

_MEMORY_S = 240 * DAY_S
_SENSOR_LASTS_S, _READING_LASTS_S = 2 * DAY_S, 7 * DAY_S
_UNWATCHED_DAYS = 7
_FREEZE_DEGREE_DAYS = 10.0
_MODELLED_SWE_MM, _MODELLED_FROZEN_PCT = 5.0, 20.0


class State(NamedTuple):
    """`present` is None if it cannot be ruled out."""

    present: bool | None
    words: str
    lost_sensor: bool = False

    @property
    def surely_absent(self) -> bool:
        """A presumption that stands in for a silent sensor clears nothing."""
        return self.present is False and not self.lost_sensor

    @property
    def possible(self) -> bool:
        return self.present is not False


class _Thaw(NamedTuple):
    """At a day's end, the degree-days since a day of frost, and since a lasting frost."""

    time_s: int
    since_frost: float
    since_freeze: float


class Ground:
    """A sensor is taken at its worst of now and a day ago, since the rain may have thawed it."""

    def __init__(
        self,
        evidence: Evidence,
        snow: str,
        snow_cm: float,
        ground_temp: str,
        air_temp: str,
        melt_degree_days: float,
    ) -> None:
        self._zone, self._snow_cm, self._melt_degree_days = evidence.zone, snow_cm, melt_degree_days
        self._depth, self._soil = (Track(evidence, one, 4 * DAY_S) for one in (snow, ground_temp))
        self._depths_cm = evidence.daily_means(snow, evidence.since_s - _MEMORY_S)
        self._readings = [one for one in evidence.readings if one.variable == "snow_cm"]
        self._swe_mm, self._frozen_pct = (_modelled(evidence, v) for v in ("swe_mm", "frozen_pct"))
        self._thaws = _thaws(evidence, air_temp)

    def snow(self, time_s: int) -> State:
        if depths_cm := _medians(self._depth, time_s):
            depth = amount(round(max(*depths_cm, 0)), "snow_cm")
            return State(max(depths_cm) >= self._snow_cm, f"the snow is {depth} deep")
        read = [one for one in self._readings if 0 <= time_s - one.time_s <= _READING_LASTS_S]
        if read and (last := max(read)).value >= self._snow_cm:
            depth = amount(last.value, "snow_cm")
            return State(True, f"the snow was {depth} deep on {day_of(last.time_s, self._zone)}")
        if (swe_mm := self._swe_mm.get(self._date(time_s), 0)) >= _MODELLED_SWE_MM:
            return State(True, f"the model has {amount(round(swe_mm), 'swe_mm')} of water as snow")
        last_cm = _last_mean(self._depths_cm, time_s)
        if self._depth.within(_MEMORY_S, time_s) and (last_cm is None or last_cm >= self._snow_cm):
            return State(None, "snow is not ruled out, since its sensor is in doubt")
        return self._presumed("snow", self._depth, time_s, self._thaw(time_s).since_frost)

    def frost(self, time_s: int) -> State:
        if temps_c := _medians(self._soil, time_s):
            temp = amount(round(min(temps_c), 1), "ground_temp_c")
            return State(min(temps_c) <= 0, f"the ground is at {temp}")
        if (frozen_pct := self._frozen_pct.get(self._date(time_s), 0)) >= _MODELLED_FROZEN_PCT:
            return State(True, f"the model has {frozen_pct:.0f}% of the ground frozen")
        return self._presumed("frozen ground", self._soil, time_s, self._thaw(time_s).since_freeze)

    def _presumed(self, what: str, sensor: Track, time_s: int, thaw: float) -> State:
        if thaw >= self._melt_degree_days:
            was_fitted = bool(sensor.within(_MEMORY_S, time_s))
            return State(False, f"no {what} is presumed from the thaw", was_fitted)
        so_far = f"{int(thaw)} of {self._melt_degree_days:g} degree-days"
        return State(None, f"{what} is not ruled out (thaw: {so_far})")

    def _thaw(self, time_s: int) -> _Thaw:
        place = bisect_right(self._thaws, time_s, key=itemgetter(0))
        return self._thaws[place - 1] if place else _Thaw(time_s, 0, 0)

    def _date(self, time_s: int) -> date:
        return to_datetime(time_s, self._zone).date()


def _medians(sensor: Track, time_s: int) -> list[float]:
    """Of the last hours' unflagged values, and of those a day before. Empty if there are none."""
    known = [one for one in sensor.within(_SENSOR_LASTS_S, time_s) if one.trusted]
    if not known or sensor.is_blind(time_s):
        return []
    hours = (
        [one.value or 0.0 for one in known if 0 <= end_s - one.time_s < HOLE_S]
        for end_s in (known[-1].time_s, time_s - DAY_S)
    )
    return [median(values) for values in hours if values]


def _last_mean(by_day_s: dict[int, float], time_s: int) -> float | None:
    ended_s = [day_s for day_s in by_day_s if day_s + DAY_S <= time_s]
    return by_day_s[max(ended_s)] if ended_s else None


def _modelled(evidence: Evidence, variable: str) -> dict[date, float]:
    part = evidence.forecast and evidence.forecast.part_with(variable)
    return dict(zip(part.dates, part.variables[variable].q50, strict=True)) if part else {}


def _thaws(evidence: Evidence, air_temp: str) -> list[_Thaw]:
    air_c = evidence.daily_means(air_temp, evidence.since_s - _MEMORY_S)
    found, frost, since_frost, since_freeze, last_s = [], 0.0, 0.0, 0.0, 0
    for day_s in range(min(air_c), evidence.now_s, DAY_S) if air_c else ():
        if (mean_c := air_c.get(day_s)) is not None:
            frost, last_s = min(max(frost - mean_c, 0), _FREEZE_DEGREE_DAYS), day_s
            since_frost = since_frost + mean_c if mean_c > 0 else 0
            since_freeze = since_freeze + max(mean_c, 0) if frost < _FREEZE_DEGREE_DAYS else 0
        elif day_s - last_s > _UNWATCHED_DAYS * DAY_S:
            since_frost = since_freeze = 0
        found.append(_Thaw(day_s + DAY_S, since_frost, since_freeze))
    return found
