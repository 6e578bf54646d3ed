"""Forecasts of an outburst from a table of readings: the lake's stage, or the flow below it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import islice
from typing import Annotated, NamedTuple

import numpy as np

from cryogauge.core.errors import InputError, RowError
from cryogauge.core.times import DAY_S
from cryogauge.models.glacier.chapman import days_to_come
from cryogauge.models.glacier.drawdown import Drawdown
from cryogauge.models.glacier.growth import Draining, growth_line
from cryogauge.models.glacier.lake import MOST_M3, Lake, Storage
from cryogauge.models.glacier.outburst import PastFlood, forecast
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.tables import cells_of, column, every_day, filled, in_order

_MOST_DAYS = 365

StorageTable = Annotated[Sequence[Storage], Quantity("The lake's volumes, from 0 when empty.")]


class LakeStage(NamedTuple):
    time: Annotated[datetime, Quantity("Of the reading.")]
    stage_m: Annotated[float | None, Quantity("Of the lake.", -1000, 9000)] = None


@dataclass(frozen=True)
class PeakForecast:
    peak_m3s: float
    low_m3s: float
    high_m3s: float
    peak_time: datetime
    earliest_time: datetime
    latest_time: datetime
    outflow_m3s: float
    released_m3: float
    volume_m3: float
    note: str = (
        "The ranges are meant to hold 9 floods in 10, and were learnt at one lake. "
        "The flow is the lake's alone, at the lake: add the river's own, and the time of travel."
    )


@checked
def outburst_forecast(
    stages: Annotated[
        Sequence[LakeStage], Quantity("The lake's stage, from before it began to fall.")
    ],
    storage: StorageTable,
    past_floods: Annotated[Sequence[PastFlood], Quantity("Of this lake.")] = (),
) -> PeakForecast:
    """The peak of an outburst that has begun, and its time, as ranges.

    Chapman's (1986) growth curve, corrected for running low, and the lake's own volume law.

    Example: cryogauge calc outburst-forecast lake-stages.csv --storage storage.csv
    --past-floods past-floods.csv
    """
    lake = Lake(storage)
    known = in_order(filled(stages, "stage_m"), "time")
    if len(known) < 4:
        raise InputError("stage_m has under four values. Give four or more, from the highest on.")
    start = known[0].time
    times_s = np.fromiter(((one - start).total_seconds() for one in cells_of(known, "time")), float)
    stages_m = column(known, "stage_m")
    top = len(known) - 1 - int(stages_m[::-1].argmax())
    if doubt := lake.doubt(stages_m[top]):
        if not lake.holds(stages_m[top]):
            raise RowError(known[top], f"{doubt}. Check that the two have the same datum.")
        caution(f"{doubt.capitalize()}.")
    progress = Drawdown(lake, times_s, stages_m, top).at(times_s[-1])
    if progress is None:
        raise InputError(
            "The stage has not fallen steadily through four readings since its highest, so there "
            "is no flood to forecast yet. Add later readings."
        )
    if progress.phase == "past":
        raise InputError(
            f"The peak seems to have passed, at about {progress.highest.outflow_m3s:.3g} m³/s. "
            "To try a forecast on a past flood, leave out its later readings."
        )
    if progress.phase == "stalled":
        caution("The fall has slowed, or the sensor is dry. The forecast is from before then.")
    if not past_floods:
        caution("With no --past-floods of this lake, the range is wide.")
    state = progress.widest
    found = forecast(lake, state, past_floods)
    if found.time_s.high - times_s[-1] > _MOST_DAYS * DAY_S:
        raise InputError("The fall is too slow to forecast a flood from. Add later readings.")
    low, likely, high = (round(one, 1) for one in found.peak_m3s)
    soonest, when, latest = (start + timedelta(minutes=round(one / 60)) for one in found.time_s)
    volumes_m3 = (round(state.released_m3, 0), round(state.volume_m3, 0))
    return PeakForecast(
        likely, low, high, when, soonest, latest, round(state.outflow_m3s, 2), *volumes_m3
    )


class LakeOutflow(NamedTuple):
    date: Annotated[date, Quantity("A row a day.")]
    outflow_m3s: Annotated[float, Quantity("At the day's end, less the usual flow.", 0, 1e8)]
    released_m3: Annotated[
        float | None, Quantity("So far; by default, from the flows.", 0, MOST_M3)
    ] = None


@dataclass(frozen=True)
class Day:
    date: date
    outflow_m3s: float
    released_m3: float
    left_m3: float


@checked
def outburst_hydrograph(
    flows: Annotated[Sequence[LakeOutflow], Quantity("The flood so far, from its first day.")],
    storage: StorageTable,
    volume_m3: Annotated[float, Quantity("In the lake when it began to drain.", 1, MOST_M3)],
) -> list[Day]:
    """The rest of an outburst, day by day, by the method as published. It runs low.

    Chapman (1986): the outlet's area is a power of the volume that has passed.

    Example: cryogauge calc outburst-hydrograph outflows.csv --storage storage.csv
    --volume-m3 159e6
    """
    lake, days = Lake(storage), every_day(flows)
    states = [Draining(0.0, 0.0, 0.0, volume_m3)]
    for day in days:
        last = states[-1]
        summed_m3 = last.released_m3 + DAY_S * (last.outflow_m3s + day.outflow_m3s) / 2
        released_m3 = summed_m3 if day.released_m3 is None else day.released_m3
        if not last.released_m3 <= released_m3 < volume_m3:
            problem = f"{released_m3:g} m³ have drained by then, which must not fall"
            raise RowError(day, f"{problem}, nor reach --volume-m3. Check both.")
        states.append(Draining(0.0, day.outflow_m3s, released_m3, volume_m3 - released_m3))
    growing = [one for one in states if one.can_grow]
    if len({one.released_m3 for one in growing}) < 2 or not states[-1].can_grow:
        raise InputError("It takes two days of outflow, the last day among them. Add them.")
    at_a_million_m2, exponent = growth_line(lake, growing)
    if not 0 < exponent < 3:
        raise InputError(
            f"The outlet's area goes as the volume to the power {exponent:.2f}, which is no "
            "outburst's growth. Check the flows, or wait for another day's."
        )
    caution("This method's peak was too low in 13 of 14 floods. Warn from outburst-forecast.")
    ahead = list(islice(days_to_come(lake, states[-1], at_a_million_m2, exponent), _MOST_DAYS))
    if ahead[-1].left_m3 > 0:
        caution(f"The lake is not empty after {_MOST_DAYS} days, where the table ends.")
    return [
        Day(
            days[-1].date + timedelta(count),
            round(one.outflow_m3s, 2),
            *np.round(one[2:4]).tolist(),
        )
        for count, one in enumerate(ahead, 1)
    ]
