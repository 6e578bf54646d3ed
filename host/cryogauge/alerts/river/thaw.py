"""Thaw and rain, which feed the rise that lifts a cover."""

from bisect import bisect_left, bisect_right
from operator import attrgetter
from typing import NamedTuple

from cryogauge.alerts.evidence import Evidence
from cryogauge.alerts.phrases import day_of
from cryogauge.alerts.track import Track, running_days
from cryogauge.core.times import DAY_S, HOUR_S
from cryogauge.core.units import amount

_CURRENT_S = 2 * HOUR_S
_TIME = attrgetter("time_s")


class Spell(NamedTuple):
    """A day, ending at `time_s`, that was warm or wet enough. `excess` is past its limit."""

    time_s: int
    excess: float
    words: str
    brief: str


class Thaw:
    """A spell counts for `runoff_s` after it ends, while its water reaches the river."""

    def __init__(
        self,
        evidence: Evidence,
        air_temp: str,
        thaw_c: float,
        rain: str,
        rain_mm: float,
        runoff_s: int,
        reach_s: int,
    ) -> None:
        self._runoff_s, self._zone = runoff_s, evidence.zone
        reach_s += runoff_s + DAY_S
        self._air, self._rain = (Track(evidence, one, reach_s) for one in (air_temp, rain))
        self.times_s = [*self._air.times_s, *self._rain.times_s]
        self._spells = (
            _warm_days(self._air, air_temp, thaw_c),
            _wet_days(self._rain, rain, rain_mm),
        )

    def spells(self, time_s: int) -> list[Spell]:
        """The warmth and the rain of the last day, or else the most of each that still counts."""
        found = []
        for spells in self._spells:
            first = bisect_left(spells, time_s - self._runoff_s, key=_TIME)
            counted = spells[first : bisect_right(spells, time_s, key=_TIME)]
            if counted and time_s - counted[-1].time_s <= _CURRENT_S:
                found.append(counted[-1])
            elif counted:
                most = max(counted, key=attrgetter("excess"))
                when = f" on {day_of(most.time_s, self._zone)}"
                found.append(most._replace(words=most.words + when, brief=most.brief + when))
        return found

    def is_blind(self, time_s: int) -> bool:
        return self._air.is_blind(time_s) or (
            self._has_rain(time_s) and self._rain.is_blind(time_s)
        )

    def was_watched(self, time_s: int) -> bool:
        return self._air.was_watched(DAY_S, time_s) and (
            not self._has_rain(time_s) or self._rain.was_watched(DAY_S, time_s)
        )

    def _has_rain(self, time_s: int) -> bool:
        """A gauge that has failed gives faults. One that gives nothing at all is not fitted."""
        return bool(self._rain.within(self._runoff_s + DAY_S, time_s))


def _warm_days(air: Track, channel: str, thaw_c: float) -> list[Spell]:
    found, limit = [], amount(thaw_c, channel)
    for time_s, total, count, doubt in running_days(air.samples):
        if (mean_c := round(total / count, 6)) >= thaw_c:
            mean = amount(round(mean_c, 1), channel) + doubt
            words = f"a thaw, with the air averaging {mean} over 24 h (limit {limit})"
            found.append(Spell(time_s, mean_c - thaw_c, words, f"thaw {mean}"))
    return found


def _wet_days(rain: Track, channel: str, rain_mm: float) -> list[Spell]:
    found, limit = [], amount(rain_mm, channel)
    for time_s, total_mm, _, doubt in running_days(rain.samples):
        if round(total_mm, 6) >= rain_mm:
            total = amount(round(total_mm, 1), channel) + doubt
            words = f"{total} of rain in 24 h (limit {limit})"
            found.append(Spell(time_s, total_mm - rain_mm, words, f"rain {total}"))
    return found
