"""The stage at one gauge: its fast rises and falls, and the water that a rise has piled up."""

from bisect import bisect_right
from collections.abc import Sequence
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from cryogauge.alerts.evidence import Evidence
from cryogauge.alerts.movement import DOWN, UP, Movement, Movements, reach_of
from cryogauge.alerts.phrases import caveat, doubt, metres
from cryogauge.alerts.track import Track
from cryogauge.core.times import DAY_S, EARLIEST_S, duration

_TIME = attrgetter("time_s")


class Limits(NamedTuple):
    channel: str
    rise_m: float
    fall_m: float
    window_s: int
    stands_s: int


class Trend:
    """The movements of a stage in one direction. The `fast` ones reach the limit."""

    def __init__(self, track: Track, way: int, limit_m: float, window_s: int) -> None:
        self._track, self._limit_m = track, limit_m
        self._movements = Movements(track.samples, window_s, way)

    @cached_property
    def fast(self) -> list[Movement]:
        return self._movements.reaching(self._limit_m)

    def last_fast(self, within_s: int, time_s: int) -> Movement | None:
        place = bisect_right(self.fast, time_s, key=_TIME)
        last = self.fast[place - 1] if place else None
        return last if last and time_s - last.time_s <= within_s else None

    def surely(self, time_s: int) -> Movement | None:
        """The movement at that time, if recent and unflagged values give it."""
        sample = self._track.at(time_s)
        found = self._movements.between(sample.time_s, sample.time_s) if sample else []
        # Where two records share a time, the one that has moved further counts.
        worst = max(found, key=attrgetter("size"), default=None)
        return worst if sample and sample.trusted and all(one.sure for one in found) else None

    def has_slowed(self, time_s: int) -> bool:
        return (found := self.surely(time_s)) is not None and found.size <= self._limit_m / 2


class Hydrograph:
    """`side` is "upstream" or "downstream" for a neighbour's, and empty for the station's own."""

    def __init__(self, evidence: Evidence, limits: Limits, reach_s: int, side: str = "") -> None:
        self._limits, self._side, self.name = limits, side, evidence.station.name
        self.track = Track(evidence, limits.channel, reach_s + reach_of(limits.window_s))
        self.rises = Trend(self.track, UP, limits.rise_m, limits.window_s)
        self.falls = Trend(self.track, DOWN, limits.fall_m, limits.window_s)

    def stage_m(self, time_s: int) -> float | None:
        return sample.usable if (sample := self.track.at(time_s)) else None

    def drained_s(self, rise: Movement) -> int | None:
        """When an unflagged stage had first given back half of all that it gained."""
        track, limits = self.track, self._limits
        before = track.within(reach_of(limits.window_s), rise.start.time_s)
        # A false low reading must not set a level that the river can never return to.
        base_m = next((one for one in reversed(before) if one.trusted), rise.start).value or 0.0
        peak_m = rise.value
        for sample in track.within(limits.stands_s, rise.time_s + limits.stands_s):
            if sample.trusted and sample.value is not None:
                peak_m = max(peak_m, sample.value)
                if round(sample.value - base_m, 9) <= max(peak_m - base_m, limits.rise_m) / 2:
                    return sample.time_s
        return None

    def words(self, movement: Movement) -> str:
        limits, rose = self._limits, self._is_rise(movement)
        where = f" {self._side} at {self.name}" if self._side else ""
        return (
            f"the stage{where} {'rose' if rose else 'fell'} {metres(movement.size)} within "
            f"{duration(limits.window_s)} (limit "
            f"{metres(limits.rise_m if rose else limits.fall_m)}), to "
            f"{metres(movement.value)}{caveat(movement.worse_end)}"
        )

    def brief(self, movement: Movement, with_window: bool = True) -> str:
        way = "up" if self._is_rise(movement) else "down"
        moved = f"{way} {metres(movement.size)}{doubt(movement.worse_end)}"
        moved += f" in {duration(self._limits.window_s)}" if with_window else ""
        if self._side:
            return f"{self._side} {moved}"
        return f"stage {metres(movement.value)}, {moved}"

    @staticmethod
    def _is_rise(movement: Movement) -> bool:
        return movement.value > (movement.start.value or 0.0)


class Backwater:
    """A jam that stands no longer moves the stage, so it is over only when its water has gone."""

    def __init__(self, stands_s: int) -> None:
        self._stands_s = stands_s
        self._until_s, self._has_drained = EARLIEST_S, False
        self._bases_m: dict[Hydrograph, float] = {}

    def add(self, gauge: Hydrograph, rise: Movement) -> float:
        """Gives how far the water at that gauge now stands above where it began."""
        if not self.stands(rise.time_s):
            self._bases_m.clear()
        drained_s = gauge.drained_s(rise)
        until_s = rise.time_s + self._stands_s if drained_s is None else drained_s
        if until_s > self._until_s:
            self._until_s, self._has_drained = until_s, drained_s is not None
        return rise.value - self._bases_m.setdefault(gauge, rise.start.value or 0.0)

    def stands(self, time_s: int) -> bool:
        return time_s < self._until_s

    def ending(self, time_s: int, gauges: Sequence[Hydrograph]) -> str | None:
        """Why it is over, if these gauges surely show that it is."""
        if self.stands(time_s) or not all(gauge.rises.has_slowed(time_s) for gauge in gauges):
            return None
        if self._has_drained:
            return "half of the rise has drained"
        # Days in which nobody saw the river are not days without a sign.
        if all(gauge.track.was_watched(DAY_S, time_s) for gauge in gauges):
            return f"no sign in the records of {duration(self._stands_s)}"
        return None
