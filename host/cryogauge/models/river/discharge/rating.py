"""The open-water rating: a table, or a power law fitted to gaugings."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, NamedTuple

import numpy as np

from cryogauge.core.errors import InputError
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.river.discharge.curve import Curve
from cryogauge.models.tables import Array, column

Stage = Annotated[float, Quantity("Water level.", -500, 9000)]
Discharge = Annotated[float, Quantity("Discharge.", 0, 500_000)]

# From a wide weir's 1.5 to a V-notch's 2.5, with room for natural controls.
USUAL_EXPONENTS = (1.0, 4.0)
# Where the stage of zero flow is sought: so many times the gauged range below the lowest gauging.
_NEAREST, _FURTHEST = 1e-3, 10.0
_TRIALS, _ROUNDS = 24, 6

# Stages, and the logarithms of their discharges.
_Flowing = tuple[Array, Array]


class Rating:
    """Straight between its rows; or, given the stage of zero flow, straight on log scales."""

    def __init__(
        self,
        stages_m: Sequence[float],
        discharges_m3s: Sequence[float],
        zero_flow_m: float | None = None,
    ) -> None:
        check_rising(stages_m, discharges_m3s, "discharge")
        self.zero_flow_m, self.range_m = zero_flow_m, (stages_m[0], stages_m[-1])
        self._table = self._curve = Curve(stages_m, discharges_m3s)
        if zero_flow_m is not None:
            flowing = [(z, q) for z, q in zip(stages_m, discharges_m3s, strict=True) if q > 0]
            if len(flowing) < 2 or flowing[0][0] <= zero_flow_m:
                raise InputError(
                    "The stage of zero flow must be below every stage with a flow, of which "
                    "there must be two. Lower it, or leave it out."
                )
            heads = [math.log(stage_m - zero_flow_m) for stage_m, _ in flowing]
            self._curve = Curve(heads, [math.log(discharge_m3s) for _, discharge_m3s in flowing])

    def discharge_m3s(self, stage_m: float) -> float:
        if self.zero_flow_m is None:
            return max(self._curve.at(stage_m), 0.0)
        head_m = stage_m - self.zero_flow_m
        return _exp(self._curve.at(math.log(head_m))) if head_m > 0 else 0.0

    def stage_m(self, discharge_m3s: float) -> float:
        if self.zero_flow_m is None:
            return self._curve.inverse().at(discharge_m3s)
        if discharge_m3s <= 0:
            return self.zero_flow_m
        return self.zero_flow_m + _exp(self._curve.inverse().at(math.log(discharge_m3s)))

    def covers(self, stage_m: float) -> bool:
        """Below a row with no flow there is none either, which is no extrapolation."""
        return self._table.covers(stage_m) or (stage_m < self.range_m[0] and not self._table.ys[0])


def check_rising(stages_m: Sequence[float], values: Sequence[float], what: str) -> None:
    if len(stages_m) != len(values) or len(values) < 2:
        raise InputError(f"The table needs two stages or more, each with its {what}. Add them.")
    for (low_m, low), (high_m, high) in pairwise(zip(stages_m, values, strict=True)):
        if high_m <= low_m:
            raise InputError(f"The stage {high_m:g} m follows {low_m:g} m. List them rising.")
        if high < low:
            raise InputError(
                f"The {what} falls as the stage rises from {low_m:g} to {high_m:g} m. Check both."
            )
    if values[0] < 0 or values[0] == values[-1]:
        raise InputError(f"The {what} must start at 0 or above, and rise. Check the table.")


class Gauged(NamedTuple):
    stage_m: Stage
    discharge_m3s: Discharge


@dataclass(frozen=True)
class PowerLaw:
    """Q = `at_1_m_m3s` (stage − `zero_flow_m`) ^ `exponent`, with the head in metres."""

    at_1_m_m3s: float
    zero_flow_m: float
    exponent: float
    scatter_pct: float
    lowest_m: float
    highest_m: float
    gaugings: int

    def rating(self) -> Rating:
        ends_m = (self.lowest_m, self.highest_m)
        flows = [self.at_1_m_m3s * (end_m - self.zero_flow_m) ** self.exponent for end_m in ends_m]
        return Rating(ends_m, flows, self.zero_flow_m)

    @property
    def is_usual(self) -> bool:
        return USUAL_EXPONENTS[0] <= self.exponent <= USUAL_EXPONENTS[1]


def fit_power_law(gaugings: Sequence[Gauged], zero_flow_m: float | None = None) -> PowerLaw:
    """Least squares on the logarithm of the discharge, since a gauging's error is a share of it."""
    flows_m3s = column(gaugings, "discharge_m3s")
    flowing = column(gaugings, "stage_m")[flows_m3s > 0], np.log(flows_m3s[flows_m3s > 0])
    stages_m, count = np.unique(flowing[0]).tolist(), len(flowing[0])
    unknowns = 2 + (zero_flow_m is None)
    if len(stages_m) <= unknowns:
        raise InputError(
            f"A fit needs open-water gaugings at {unknowns + 1} different stages, and has "
            f"{len(stages_m)}. Add more" + ", or give the stage of zero flow" * (unknowns > 2) + "."
        )
    if zero_flow_m is None:
        zero_flow_m = _best_zero_m(flowing, stages_m[0], stages_m[-1] - stages_m[0])
    elif zero_flow_m >= stages_m[0]:
        raise InputError(
            f"Water was flowing at {stages_m[0]:g} m, which is not above the stage of zero flow. "
            "Check both."
        )
    misfit, exponent, intercept = _regression(flowing, zero_flow_m)
    if not 0.1 < exponent < 20:
        raise InputError(
            "The gaugings do not rise with the stage as a rating does. Check them, and leave out "
            "any that ice or weeds affected."
        )
    scatter_pct = 100 * math.sqrt(misfit / (count - unknowns))
    range_m = stages_m[0], stages_m[-1]
    return PowerLaw(_exp(intercept), zero_flow_m, exponent, scatter_pct, *range_m, count)


@checked
def rating_fit(
    gaugings: Annotated[Sequence[Gauged], Quantity("Gaugings in open water.")],
    zero_flow_m: Annotated[
        float | None, Quantity("The stage of zero flow, if it was surveyed.", -500, 9000)
    ] = None,
) -> PowerLaw:
    """Fit an open-water rating to gaugings.

    Q = a (stage - zero flow)^b, by least squares on the logarithms, with the head in metres.

    Example: cryogauge calc rating-fit gaugings.csv
    """
    law = fit_power_law(gaugings, zero_flow_m)
    if not law.is_usual:
        caution(
            f"the exponent {law.exponent:.2f} is not that of a usual control. Do not use the "
            "rating beyond the gaugings, and survey the stage of zero flow."
        )
    return law


def _best_zero_m(gaugings: _Flowing, lowest_m: float, range_m: float) -> float:
    """Each round looks closer around the best of the last."""
    low, high = math.log(_NEAREST * range_m), math.log(_FURTHEST * range_m)
    for _ in range(_ROUNDS):
        step = (high - low) / _TRIALS
        trials = (low + step * place for place in range(_TRIALS + 1))
        best = min(trials, key=lambda depth: _regression(gaugings, lowest_m - math.exp(depth))[0])
        low, high = max(best - step, low), min(best + step, high)
    return lowest_m - math.exp(best)


def _regression(gaugings: _Flowing, zero_flow_m: float) -> tuple[float, float, float]:
    """The sum of squared residuals, the slope and the intercept."""
    stages_m, flows = gaugings
    heads = np.log(np.maximum(stages_m - zero_flow_m, 1e-12))
    x, y = heads - heads.mean(), flows - flows.mean()
    slope = float((x * y).sum()) / max(float((x * x).sum()), 1e-300)
    misfit = float(np.square(y - slope * x).sum())
    return misfit, slope, float(flows.mean() - slope * heads.mean())


def _exp(power: float) -> float:
    """A wild stage must give a wild number, for a flag to mark, and not an exception."""
    return math.exp(min(power, 700))
