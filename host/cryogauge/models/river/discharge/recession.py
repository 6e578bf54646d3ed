"""Winter flow from an average recession (Cobb and Parks, 1986).

The paper draws by hand. Here the shape is the median of past winters' logarithms, and it is
scaled to pass through each gauging. Times are in days.
"""

import math
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from statistics import median
from typing import Annotated, NamedTuple

from cryogauge.core.errors import InputError
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.river.discharge.curve import Curve
from cryogauge.models.river.discharge.rating import Discharge
from cryogauge.models.tables import in_order

# A day of the season, and the discharge then.
Point = tuple[float, float]

# In a past winter's shape, no flow counts as this share of its greatest.
_NO_FLOW = 1e-3


def season_of(day: date, southern: bool = False) -> tuple[int, int]:
    """The year in which a season begins, in late summer, and the days since then."""
    month = 2 if southern else 8
    year = day.year - (day.month < month)
    return year, (day - date(year, month, 1)).days


def usual_shape(winters: Iterable[Sequence[Point]]) -> Curve | None:
    """The logarithm of the discharge through the season, if any winter has two points.

    A short winter goes on at its own mean rate, or the median would jump where it ends.
    """
    curves = [_logarithms(points) for points in winters if len(points) > 1]
    if not curves:
        return None
    days = sorted({day for curve in curves for day in curve.xs})
    return Curve(days, [median(_extended(curve, day) for curve in curves) for day in days])


def recession_m3s(day: float, gaugings: Sequence[Point], shape: Curve | None = None) -> float:
    """Beyond the gaugings it follows the shape, or else the nearest two if they fall."""

    def usual(at: float) -> float:
        return math.exp(_extended(shape, at)) if shape else 1.0

    later = bisect_right(gaugings, (day, math.inf))
    nearest = gaugings[max(later - 1, 0)]
    if len(gaugings) > 1:
        second = min(max(later, 1), len(gaugings) - 1)
        (start, first_m3s), (end, last_m3s) = gaugings[second - 1 : second + 1]
        first, last = first_m3s / usual(start), last_m3s / usual(end)
        share = (day - start) / (end - start)
        if 0 <= share <= 1 and not (first and last):
            return usual(day) * (first + (last - first) * share)
        # Two gaugings close together say little of the rate, so it is not carried far.
        if 0 <= share <= 1 or (not shape and 0 < last < first):
            return float(usual(day) * first * (last / first) ** min(max(share, -2), 3))
    return usual(day) * nearest[1] / usual(nearest[0])


class DailyFlow(NamedTuple):
    date: Annotated[date, Quantity("The day.")]
    discharge_m3s: Discharge


@dataclass(frozen=True)
class FilledDay:
    date: date
    discharge_m3s: float
    basis: str


@checked
def recession_fill(
    gaugings: Annotated[Sequence[DailyFlow], Quantity("This winter's gaugings.")],
    history: Annotated[Sequence[DailyFlow], Quantity("Past winters' flows, daily or gauged.")] = (),
    days_after: Annotated[
        float, Quantity("How long to go on after the last gauging.", 0, 200, (0, 45))
    ] = 0,
    southern: Annotated[bool, Quantity("Seasons begin in February, not in August.")] = False,
) -> list[FilledDay]:
    """Estimate a winter's daily flow from its gaugings.

    By the average recession of Cobb and Parks (1986), for a winter with no usable stage.

    Example: cryogauge calc recession-fill this-winter.csv --history daily-flows.csv
    """
    gaugings = in_order(gaugings, "date")
    year, first = season_of(gaugings[0].date, southern)
    if season_of(gaugings[-1].date, southern)[0] != year:
        raise InputError("The gaugings are of more than one winter. Give the others as history.")
    winters: dict[int, list[Point]] = {}
    for flow in in_order(history, "date"):
        began, day = season_of(flow.date, southern)
        winters.setdefault(began, []).append((day, flow.discharge_m3s))
    shape = usual_shape(points for began, points in winters.items() if began != year)
    if shape is None and (history or len(gaugings) < 2):
        raise InputError("A recession needs two gaugings, or two days of another winter. Add them.")
    caution("a recession does not hold through a thaw, rain or a release from a reservoir.")
    points = [(season_of(one.date, southern)[1], one.discharge_m3s) for one in gaugings]
    gauged, last = {day for day, _ in points}, points[-1][0]
    return [
        FilledDay(
            gaugings[0].date + timedelta(day - first),
            recession_m3s(day, points, shape),
            "gauged" if day in gauged else "estimated" if day < last else "extrapolated",
        )
        for day in range(first, last + int(days_after) + 1)
    ]


def _logarithms(points: Sequence[Point]) -> Curve:
    least_m3s = _NO_FLOW * max(discharge_m3s for _, discharge_m3s in points) or 1.0
    return Curve([day for day, _ in points], [math.log(max(q, least_m3s)) for _, q in points])


def _extended(curve: Curve, day: float) -> float:
    """Beyond its ends at its mean rate of fall, for no longer than it lasted itself."""
    days, logarithms = curve
    inside, length = min(max(day, days[0]), days[-1]), days[-1] - days[0]
    lengths = min(max((day - inside) / length, -1), 1)
    return curve.at(inside) + lengths * min(logarithms[-1] - logarithms[0], 0.0)
