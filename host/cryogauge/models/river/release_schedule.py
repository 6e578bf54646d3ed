"""The rules for winter releases, applied along a schedule."""

import inspect
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from statistics import fmean
from typing import Annotated, NamedTuple

from cryogauge.core.errors import InputError, RowError
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.river import release_rules as rules
from cryogauge.models.tables import in_order

_DAY = timedelta(1)
_SHORTEST_STEP = timedelta(minutes=5)
_unchecked_release = inspect.unwrap(rules.winter_release)


class Release(NamedTuple):
    time: Annotated[datetime, Quantity("From when it holds.")]
    discharge_m3s: rules.Planned
    phase: rules.Phase
    front_near: rules.FrontNear = False
    shoving: rules.Shoving = False
    hanging_dam: rules.HangingDam = False
    reservoir_level_m: Annotated[float | None, Quantity("Its level.", -500, 9000)] = None
    reservoir_freezing: rules.ReservoirFreezing = False


@dataclass(frozen=True, slots=True)
class CheckedRelease:
    time: datetime
    discharge_m3s: float
    phase: str
    within_rules: bool
    advice: str


@checked
def release_schedule(
    schedule: Annotated[Sequence[Release], Quantity("The planned releases.")],
    formation_m3s: rules.Formation = None,
    strategy: rules.Strategy = "high",
    fishery: rules.Fishery = None,
    steady_pct: rules.Steady = rules.STEADY_PCT,
    steady_level_m: rules.SteadyLevel = rules.STEADY_LEVEL_M,
) -> list[CheckedRelease]:
    """Check a schedule of releases against the practice of dams above ice-covered rivers.

    From the survey by Gemperline, Louie and Coleman (1986). The release as the cover formed is,
    unless given, the mean of the last day of freeze-up.

    Example: cryogauge calc release-schedule releases.csv
    """
    caution(rules.LIMITS)
    last_day: deque[Release] = deque()
    formed_m3s, done = None, []
    for one in in_order(schedule, "time"):
        if last_day and one.time - last_day[-1].time < _SHORTEST_STEP:
            raise RowError(one, "this is under 5 minutes after the release before. Join the two.")
        while len(last_day) > 1 and one.time - last_day[0].time > _DAY:
            last_day.popleft()
        previous_m3s = _previous_m3s(one, last_day)
        last_day.append(one)
        levels_m = [level for row in last_day if (level := row.reservoir_level_m) is not None]
        if one.phase == "freeze-up":
            forming = (row for row in last_day if row.phase == "freeze-up")
            formed_m3s = fmean(row.discharge_m3s for row in forming if one.time - row.time < _DAY)
        try:
            advice = _unchecked_release(
                one.phase,
                one.discharge_m3s,
                previous_m3s,
                formed_m3s if formation_m3s is None else formation_m3s,
                one.front_near,
                one.shoving,
                one.hanging_dam,
                max(levels_m) - min(levels_m) if levels_m else None,
                one.reservoir_freezing,
                strategy,
                fishery,
                steady_pct,
                steady_level_m,
            )
        except InputError as error:
            raise RowError(one, str(error)) from None
        done.append(CheckedRelease(*one[:3], advice.within_rules, advice.advice))
    return done


def _previous_m3s(one: Release, last_day: Sequence[Release]) -> float:
    """Small steps add up, so steadiness is judged against the furthest release of the last day."""
    if not last_day:
        return one.discharge_m3s
    if one.shoving or one.hanging_dam or one.phase == "break-up":
        return last_day[-1].discharge_m3s
    alike = [row for row in last_day if (row.phase, row.front_near) == (one.phase, one.front_near)]
    releases_m3s = [row.discharge_m3s for row in alike or [last_day[-1]]]
    return max(releases_m3s, key=lambda earlier_m3s: abs(earlier_m3s - one.discharge_m3s))
