"""Whether the river has an ice cover: as last seen, and carried on by the frost and thaw since.

Nobody can be relied on to report each freeze-up and ice-out. The degree-days are ours.
"""

from bisect import bisect_right
from operator import itemgetter
from typing import NamedTuple

from cryogauge.alerts.evidence import Evidence
from cryogauge.alerts.phrases import day_of
from cryogauge.core.flags import FieldReading
from cryogauge.core.times import DAY_S

COVER, THICKNESS = "ice_cover_pct", "ice_cm"

_MEMORY_S = 240 * DAY_S
_SURE_ICE_CM = 2.0
_COMPLETE_PCT = 90.0
_LEADS_OPEN_DEGREE_DAYS = 10.0
_UNWATCHED_DAYS = 7


class Cover(NamedTuple):
    present: bool | None
    words: str
    complete: bool = False  # Only ever observed: rapids stay open in any frost.


_UNKNOWN = Cover(None, "ice cover not known")


class Covers:
    """The cover through time. It changes at a field reading, or at the end of a day."""

    def __init__(
        self,
        evidence: Evidence,
        air_temp: str,
        freeze_degree_days: float,
        melt_degree_days: float,
    ) -> None:
        self._zone = evidence.zone
        self._freeze_degree_days, self._melt_degree_days = freeze_degree_days, melt_degree_days
        self._cover, self._seen_in_part = _UNKNOWN, False
        self._frost = self._thaw = 0.0
        self._unwatched_days = 0

        start_s = (evidence.since_s - _MEMORY_S) // DAY_S * DAY_S
        readings = [
            one
            for one in evidence.readings
            if one.variable in (COVER, THICKNESS) and start_s <= one.time_s <= evidence.now_s
        ]
        air_c, ice_cm = (evidence.daily_means(one, start_s) for one in (air_temp, THICKNESS))
        self.readings_s = [one.time_s for one in readings]
        first_s = min([*air_c, *ice_cm, *self.readings_s, evidence.now_s]) // DAY_S * DAY_S
        ends = [(end_s, None) for end_s in range(first_s + DAY_S, evidence.now_s + 1, DAY_S)]
        # Of one visit's readings, the share that is covered has the last word.
        visits = [(one.time_s, one) for one in sorted(readings, key=lambda r: r.variable == COVER)]

        self._states: list[tuple[int, Cover]] = []
        read_s = first_s
        for time_s, reading in sorted([*ends, *visits], key=itemgetter(0)):
            if reading:
                self._take_reading(reading)
                read_s = time_s
            elif (day_s := time_s - DAY_S) >= read_s:
                self._pass_day(air_c.get(day_s))
                if day_s in ice_cm:
                    self._take_thickness(ice_cm[day_s], day_s)
            self._states.append((time_s, self._cover))

    def at(self, time_s: int) -> Cover:
        place = bisect_right(self._states, time_s, key=itemgetter(0))
        return self._states[place - 1][1] if place else _UNKNOWN

    def _take_reading(self, reading: FieldReading) -> None:
        value, day = reading.value, day_of(reading.time_s, self._zone)
        if reading.variable == THICKNESS:
            self._take_thickness(value, reading.time_s)
        elif value > 0:
            words = f"{value:g}% ice cover seen on {day}"
            self._become(Cover(True, words, complete=value >= _COMPLETE_PCT))
            self._seen_in_part = not self._cover.complete
        else:
            self._become(Cover(False, f"open water seen on {day}"))

    def _take_thickness(self, ice_cm: float, time_s: int) -> None:
        """No ice at one spot does not show that the reach has none."""
        if ice_cm < _SURE_ICE_CM:
            self._cover = self._cover._replace(complete=False)
        elif self._seen_in_part:
            self._thaw = 0.0
        else:
            self._become(
                Cover(True, f"ice measured on {day_of(time_s, self._zone)}", complete=True)
            )

    def _pass_day(self, air_c: float | None) -> None:
        present = self._cover.present
        if air_c is None:
            self._unwatched_days += 1
            if present is False and self._unwatched_days > _UNWATCHED_DAYS:
                self._cover = _UNKNOWN
            return
        self._frost, self._thaw = max(self._frost - air_c, 0), max(self._thaw + air_c, 0)
        self._unwatched_days = 0
        if not present and self._frost >= self._freeze_degree_days:
            self._become(Cover(True, "ice cover presumed from the frost"))
        elif present is not False and self._thaw >= self._melt_degree_days:
            self._become(Cover(False, "open water presumed from the thaw"))
        elif self._thaw >= _LEADS_OPEN_DEGREE_DAYS:
            self._cover = self._cover._replace(complete=False)

    def _become(self, cover: Cover) -> None:
        self._cover, self._seen_in_part = cover, False
        self._frost = self._thaw = 0.0
        self._unwatched_days = 0
