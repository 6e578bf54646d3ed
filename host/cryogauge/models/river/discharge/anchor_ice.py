"""Backwater from ice that grows on the bed by night and lets go in the morning sun.

Cobb and Parks (1986) join the ice-free stages on either side with a line. They give no numbers:
the limits by which an event is recognised are ours.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Annotated, NamedTuple

from cryogauge.core.times import DAY_S, HOUR_S, to_seconds
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.river.discharge.curve import Curve
from cryogauge.models.river.discharge.rating import Stage
from cryogauge.models.tables import in_order

LONGEST_S = DAY_S
MIN_RISE_M = 0.03

_SHORTEST_RISE_S = 3 * HOUR_S
_WATCHED_EVERY_S = (600, 2 * HOUR_S)
_FALL_SHARE_OF_RISE = 0.5
# As shares of the event's height: what counts as on the line, and how far the line may climb.
_ON_THE_LINE, _DRIFT = 0.1, 0.5
_NO_ONSET_HOURS, _RELEASE_HOURS = (6, 14), (5, 16)

# Times and stages, as lists so that they can be saved as JSON.
Window = list[list[float]]


def watch(
    window: Window, time_s: int, stage_m: float, hour_of: Callable[[int], float], min_rise_m: float
) -> Curve | None:
    """Take in a stage measured in freezing weather. Gives the ice-free line once ice has let go."""
    if window and time_s - window[-1][0] < _WATCHED_EVERY_S[0]:
        return None
    if window and time_s - window[-1][0] > _WATCHED_EVERY_S[1]:
        window.clear()
    window.append([time_s, stage_m])
    while time_s - window[0][0] > LONGEST_S:
        del window[0]
    is_due = _RELEASE_HOURS[0] <= hour_of(time_s) <= _RELEASE_HOURS[1] + 2
    line = _released(window, hour_of, min_rise_m) if is_due and len(window) > 4 else None
    if line:
        del window[:-1]
    return line


def _released(window: Window, hour_of: Callable[[int], float], min_rise_m: float) -> Curve | None:
    """The fall is known to be over only when one more stage has come."""
    *earlier, (end_s, end_m), (_, next_m) = window
    # The line that reaches the end from the left, with every stage on or above it.
    start_s, start_m = max(earlier, key=lambda one: (end_m - one[1]) / (end_s - one[0]))
    slope = (end_m - start_m) / (end_s - start_s)
    above = [(t, z - start_m - slope * (t - start_s)) for t, z in earlier if t >= start_s]
    peak_s, height_m = max(above, key=lambda one: one[1])
    if height_m < min_rise_m or end_m - next_m > _ON_THE_LINE * height_m / 2:
        return None
    onset_s = max(t for t, over_m in above if t < peak_s and over_m <= _ON_THE_LINE * height_m)
    rise_s = peak_s - onset_s
    if (
        rise_s < _SHORTEST_RISE_S
        or end_s - peak_s > _FALL_SHARE_OF_RISE * rise_s
        or abs(slope) * (end_s - onset_s) > _DRIFT * height_m
        or _NO_ONSET_HOURS[0] < hour_of(int(onset_s)) < _NO_ONSET_HOURS[1]
        or not _RELEASE_HOURS[0] <= hour_of(int(peak_s)) <= _RELEASE_HOURS[1]
    ):
        return None
    free_s = max(t for t, over_m in above if t <= onset_s and over_m <= height_m / 1000)
    return Curve((free_s, end_s), (start_m + slope * (free_s - start_s), end_m))


class StageReading(NamedTuple):
    time: Annotated[datetime, Quantity("Local time.")]
    stage_m: Stage
    air_temp_c: Annotated[float | None, Quantity("Air temperature.", -90, 60)] = None
    water_temp_c: Annotated[float | None, Quantity("Water temperature.", -5, 50)] = None


@dataclass(slots=True)
class Corrected:
    time: datetime
    stage_m: float
    ice_free_stage_m: float
    anchor_ice: bool = False


@checked
def anchor_ice(
    stages: Annotated[Sequence[StageReading], Quantity("A stage at least every two hours.")],
    min_rise_m: Annotated[float, Quantity("The least rise that counts.", 0.001, 5)] = MIN_RISE_M,
    open_water_c: Annotated[float, Quantity("No ice forms in water warmer than this.", 0, 5)] = 1,
    utc_offset_hours: Annotated[
        float | None, Quantity("Of local time, where the table has UTC.", -12, 14)
    ] = None,
) -> list[Corrected]:
    """Remove the nightly backwater of anchor ice from a stage record.

    By Cobb and Parks (1986): a slow rise by night and a quick fall in the morning.

    Example: cryogauge calc anchor-ice night-stages.csv
    """
    stages = in_order(stages, "time")
    if all(one.air_temp_c is None and one.water_temp_c is None for one in stages):
        caution("with no temperature, a power station's nightly release could pass for anchor ice.")
    if utc_offset_hours is None:
        offset = stages[0].time.utcoffset()
        if offset == timedelta():
            caution("the times are in UTC. Unless that is local time, give its offset.")
        utc_offset_hours = (offset or timedelta()) / timedelta(hours=1)

    def hour_of(time_s: int) -> float:
        return (time_s / HOUR_S + utc_offset_hours) % 24

    window: Window = []
    done: list[Corrected] = []
    frost_s = None
    for one in stages:
        time_s = to_seconds(one.time)
        done.append(Corrected(one.time, one.stage_m, one.stage_m))
        frost_s = time_s if (one.air_temp_c or 0) <= 0 else frost_s
        is_warm = (one.water_temp_c or 0) > open_water_c
        if is_warm or frost_s is None or time_s - frost_s > LONGEST_S:
            window.clear()
        elif line := watch(window, time_s, one.stage_m, hour_of, min_rise_m):
            _correct(done, line)
    return done


def _correct(rows: list[Corrected], line: Curve) -> None:
    for row in reversed(rows):
        time_s = to_seconds(row.time)
        if time_s <= line.xs[0]:
            break
        if time_s < line.xs[1]:
            row.ice_free_stage_m, row.anchor_ice = min(row.stage_m, line.at(time_s)), True
