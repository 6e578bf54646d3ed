"""A well's rise in mid-winter, after a wet thaw over frozen ground (Munter, 1986).

In three wells at Anchorage, rises followed days above freezing with 2 mm of precipitation or
more, within two days, and lasted for weeks. Dry thaws gave none. The other limits are ours.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Annotated, NamedTuple

from cryogauge.core.times import DAY_S, to_seconds
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.tables import in_order

WET_MM, LAG_DAYS, MIN_RISE_M = 2.0, 2.0, 0.05

# Degree-days of frost, less those of thaw, from which the ground is taken to be frozen.
_FROZEN_FROM = 50.0
# So that spring ends the frost within weeks, however hard the winter was.
_MOST_FROST = 150.0
# The air's pressure and loads also move a well, but for a few days at most.
_PRESSURE_LASTS_S = 3 * DAY_S
_LONGEST_S = 30 * DAY_S
# A well drifts with the seasons, so an older level says little of where a rise began.
_LEVEL_HOLDS_S = 7 * DAY_S
LONGEST_GAP_S = 2 * DAY_S


class Rise(NamedTuple):
    height_m: float
    has_lasted: bool


@dataclass
class Well:
    """Is told of weather and levels in order of time. It can be saved as JSON."""

    frost_degree_days: float = 0.0
    air_s: int | None = None
    falls: list[list[float]] = field(default_factory=list)
    wet_thaw_s: int | None = None
    level_m: float | None = None
    level_s: int | None = None
    base_m: float | None = None
    risen_s: int | None = None

    @property
    def is_frozen(self) -> bool:
        return self.frost_degree_days >= _FROZEN_FROM

    def note_air(self, time_s: int, air_temp_c: float) -> None:
        step_s = 0 if self.air_s is None else min(time_s - self.air_s, LONGEST_GAP_S)
        frost = self.frost_degree_days - air_temp_c * step_s / DAY_S
        self.frost_degree_days, self.air_s = min(max(frost, 0.0), _MOST_FROST), time_s

    def note_fall(self, time_s: int, precip_mm: float) -> float:
        """Gives the total of the last 24 hours."""
        self.falls = [fall for fall in self.falls if time_s - fall[0] < DAY_S]
        if precip_mm > 0:
            self.falls.append([time_s, precip_mm])
        return round(sum(fall_mm for _, fall_mm in self.falls), 6)

    def note_wet_thaw(self, time_s: int) -> None:
        self.wet_thaw_s = time_s
        is_recent = self.level_s is not None and time_s - self.level_s <= _LEVEL_HOLDS_S
        if self.base_m is None and is_recent:
            self.base_m = self.level_m

    def rise(self, time_s: int, level_m: float, lag_days: float, min_rise_m: float) -> Rise | None:
        """Above the level before the wet thaw that explains it."""
        self.level_m, self.level_s = level_m, time_s
        if self.base_m is None or self.wet_thaw_s is None:
            return None
        waited_s, height_m = time_s - self.wet_thaw_s, round(level_m - self.base_m, 6)
        if self.risen_s is None and waited_s <= lag_days * DAY_S:
            if height_m < min_rise_m:
                self.base_m = min(self.base_m, level_m)
                return None
            self.risen_s = time_s
        if self.risen_s is None or height_m < min_rise_m / 2 or waited_s > _LONGEST_S:
            self.base_m = self.risen_s = None
            return None
        return Rise(height_m, time_s - self.risen_s > _PRESSURE_LASTS_S)


class WellDay(NamedTuple):
    date: Annotated[date, Quantity("The day.")]
    air_temp_c: Annotated[float, Quantity("The day's mean.", -90, 60)]
    precip_mm: Annotated[float, Quantity("Rain, and the water of snow.", 0, 2000)]
    well_level_m: Annotated[float | None, Quantity("Upwards, not a depth.", -2000, 9000)] = None
    air_temp_max_c: Annotated[float | None, Quantity("Finds short thaws.", -90, 60)] = None


@dataclass(slots=True)
class RechargeEvent:
    wet_thaw: date
    rise_began: date | None = None
    rise_m: float = 0.0
    days: int = 0
    verdict: str = "unknown"


@checked
def winter_recharge(
    days: Annotated[Sequence[WellDay], Quantity("From autumn on, so that frost builds up.")],
    wet_mm: Annotated[float, Quantity("The least that makes a thaw wet.", 0.1, 100)] = WET_MM,
    lag_days: Annotated[
        float, Quantity("The longest wait for the rise.", 0, 30, (1, 2))
    ] = LAG_DAYS,
    min_rise_m: Annotated[float, Quantity("The least rise that counts.", 0.001, 10)] = MIN_RISE_M,
    frozen: Annotated[bool, Quantity("The ground is known to be frozen throughout.")] = False,
) -> list[RechargeEvent]:
    """Find the wet thaws over frozen ground, and whether a well rose after each.

    After Munter (1986). A rise is recharge once it has lasted over three days, and until then
    only possible, since the air's pressure moves a well too.

    Example: cryogauge calc winter-recharge well-days.csv
    """
    caution("the rule is from three wells at Anchorage, in fairly permeable ground.")
    well, events, was_frozen = Well(), list[RechargeEvent](), frozen
    for day in in_order(days, "date"):
        time_s = to_seconds(day.date)
        is_frozen = frozen or well.is_frozen
        was_frozen |= is_frozen
        well.note_air(time_s, day.air_temp_c)
        is_thaw = max(day.air_temp_c, day.air_temp_max_c or 0) > 0
        if is_frozen and is_thaw and day.precip_mm >= wet_mm:
            if well.base_m is None:
                events.append(RechargeEvent(day.date))
            well.note_wet_thaw(time_s)
        if day.well_level_m is None:
            continue
        if rise := well.rise(time_s, day.well_level_m, lag_days, min_rise_m):
            event = events[-1]
            event.rise_began = event.rise_began or day.date
            event.rise_m = max(event.rise_m, rise.height_m)
            event.days = (day.date - event.rise_began).days + 1
            event.verdict = "recharge" if rise.has_lasted else "possible"
        elif well.base_m is not None:
            events[-1].verdict = "no_rise"
        elif events and events[-1].verdict == "possible":
            events[-1].verdict = "too_brief"
    if not was_frozen:
        caution("the air never froze the ground. Begin in autumn, or give --frozen.")
    return events
