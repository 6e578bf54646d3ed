"""The loop that a concentration traces against discharge.

Clockwise means more on the rising limb, which for sediment is read as a supply running out
(Lawson, 1993). Neither source has an index or limits: these are ours.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import chain, groupby
from typing import Annotated, Literal, NamedTuple

import numpy as np

from cryogauge.core.errors import InputError
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.river.discharge.rating import Discharge
from cryogauge.models.sediment.quantities import SedimentRecord
from cryogauge.models.tables import column, filled, in_order

FEWEST_POINTS = 6
# A longer break, as a share of a loop's period, may have hidden a limb.
LONGEST_BREAK = 1 / 6
_DAY = timedelta(days=1)
_OPEN_FROM = 0.05
# A flow that varies by less than this share has no limbs, and its loop is noise.
_LEAST_SWING = 0.05
_LEAST_CORRELATION = 0.4
_PUBLISHED_SAMPLES = 26


@dataclass
class Loop:
    """Points are added in order of time, and only sums are kept. They can be saved as JSON."""

    points: int = 0
    first: Sequence[float] = ()
    last: Sequence[float] = (0.0, 0.0)
    lows: Sequence[float] = (math.inf, math.inf)
    highs: Sequence[float] = (-math.inf, -math.inf)
    area: float = 0.0

    def add(self, flow: float, concentration: float) -> None:
        # Measured from the first point, the line that closes the loop adds no area.
        self.first = self.first or (flow, concentration)
        x, y = flow - self.first[0], concentration - self.first[1]
        self.area += (x * self.last[1] - self.last[0] * y) / 2
        self.points, self.last = self.points + 1, (x, y)
        self.lows = (min(self.lows[0], flow), min(self.lows[1], concentration))
        self.highs = (max(self.highs[0], flow), max(self.highs[1], concentration))

    @property
    def has_limbs(self) -> bool:
        return self.highs[0] - self.lows[0] > _LEAST_SWING * abs(self.highs[0])

    @property
    def index(self) -> float | None:
        """Its area with both sides scaled from 0 to 1. Clockwise is positive."""
        if self.points < FEWEST_POINTS:
            return None
        box = (self.highs[0] - self.lows[0]) * (self.highs[1] - self.lows[1])
        return self.area / box if box else 0.0


def direction_of(index: float) -> str:
    return "none" if abs(index) < _OPEN_FROM else "clockwise" if index > 0 else "anticlockwise"


@dataclass(frozen=True, slots=True)
class SedimentLoop:
    start: datetime
    points: int
    loop_index: float | None
    direction: str | None


@checked
def sediment_loop(
    record: Annotated[Sequence[SedimentRecord], Quantity("Discharge and sediment over time.")],
    each: Annotated[Literal["event", "day"], Quantity("One loop, or one for each day.")] = "event",
    day_starts_hour: Annotated[float, Quantity("Best at the day's lowest flow.", 0, 23)] = 6,
) -> list[SedimentLoop]:
    """The hysteresis of sediment against discharge, over a flood or each day.

    After Lawson (1993). The index is the loop's area with both scaled from 0 to 1, and positive
    when sediment leads. A figure of eight gives about 0.

    Example: cryogauge calc sediment-loop sediment-hours.csv --each day
    """
    shift, loops = timedelta(hours=day_starts_hour), []
    rows = filled(in_order(record, "time"), "sediment_mgl")
    for _, period in groupby(rows, lambda row: each == "day" and _day_of(row.time, shift)):
        loop, seen = Loop(), timedelta()
        start = last = (first := next(period)).time
        for row in chain([first], period):
            loop.add(row.discharge_m3s, row.sediment_mgl or 0.0)
            step, last = row.time - last, row.time
            seen += step * (step <= LONGEST_BREAK * _DAY)
        is_whole = each == "event" or seen >= (1 - LONGEST_BREAK) * _DAY
        if not is_whole:
            caution("a day with only part of its record has no index.")
        index = loop.index if is_whole and loop.has_limbs else None
        direction = None if index is None else direction_of(index)
        loops.append(SedimentLoop(start, loop.points, index, direction))
    if all(one.loop_index is None for one in loops):
        raise InputError(
            f"A loop needs {FEWEST_POINTS} values of sediment_mgl while the flow rises and falls. "
            "Give more."
        )
    return loops


def _day_of(time: datetime, shift: timedelta) -> int:
    return time.toordinal() - (timedelta(hours=time.hour, minutes=time.minute) < shift)


class QualitySample(NamedTuple):
    time: Annotated[datetime, Quantity("When it was taken.")]
    discharge_m3s: Discharge
    concentration: Annotated[float, Quantity("In any unit, or a turbidity, or a pH.", 0, 1e9)]


@dataclass(frozen=True)
class QualityClass:
    behaviour: str
    typical_of: str
    loop: str
    correlation: float
    autocorrelation: float
    slope: float
    samples: int


_TYPICAL_OF = {
    "rises_with_flow": "sediment, turbidity and metals, with a clockwise loop",
    "diluted_by_flow": "major ions and conductivity, with an anticlockwise loop",
    "ordered": "chloride, fluoride and potassium",
    "random": "pH and nitrogen",
}


@checked
def quality_class(
    samples: Annotated[Sequence[QualitySample], Quantity("A year of about weekly samples.")],
    ph: Annotated[bool, Quantity("The values are logarithms already.")] = False,
) -> QualityClass:
    """Class a solute or a turbidity by how it follows discharge.

    Whitfield and Whitley (1986), from rivers of the Yukon basin: by the correlation of the
    logarithms, and then by the autocorrelation. Lake outlets have flatter slopes.

    Example: cryogauge calc quality-class quality-samples.csv
    """
    samples = in_order(samples, "time")
    flows_m3s, values = column(samples, "discharge_m3s"), column(samples, "concentration")
    usable = (flows_m3s > 0) & (values > 0)
    x, y = np.log10(flows_m3s[usable]), values[usable] if ph else np.log10(values[usable])
    if len(x) < FEWEST_POINTS or min(np.ptp(x), np.ptp(y)) < 1e-6:
        raise InputError(
            f"A class needs {FEWEST_POINTS} samples above zero, with different flows and values."
        )
    if len(x) < len(samples):
        caution(f"left out {len(samples) - len(x)} sample(s) with a zero.")
    if len(x) < _PUBLISHED_SAMPLES:
        caution(f"there are {len(x)} samples, where the source had {_PUBLISHED_SAMPLES} or more.")
    if np.mean(y == y.min()) > 0.25:
        caution("many samples share the lowest value. A limit of detection flattens the loop.")
    caution("the source gives no limits between its classes, so those used here are our own.")
    loop = Loop()
    for point in zip(map(float, x), map(float, y), strict=True):
        loop.add(*point)
    x, y = x - x.mean(), y - y.mean()
    correlation, memory = float(x @ y / np.sqrt((x @ x) * (y @ y))), float(y[1:] @ y[:-1] / (y @ y))
    beyond_chance = max(_LEAST_CORRELATION, 2 / math.sqrt(len(x)))
    if abs(correlation) > beyond_chance:
        behaviour = "rises_with_flow" if correlation > 0 else "diluted_by_flow"
    else:
        behaviour = "ordered" if memory > beyond_chance else "random"
    direction, slope = direction_of(loop.index or 0.0), float(x @ y / (x @ x))
    return QualityClass(
        behaviour, _TYPICAL_OF[behaviour], direction, correlation, memory, slope, len(x)
    )
