"""What a gauge's record says of a runoff model: its recession, and the error that it has now."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, NamedTuple

import numpy as np

from cryogauge.core.errors import InputError
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.river.discharge.recession import DailyFlow
from cryogauge.models.tables import cells_of, column, even_steps, in_order, unpacked

_FEWEST_PAIRS = 10
# The paper draws its envelope by eye, round most points but not the extreme ones.
_OUTSIDE_THE_ENVELOPE = 0.05


@dataclass(frozen=True)
class RecessionLaw:
    recession_at_1: float
    recession_exponent: float
    falling_days: int


@checked
def recession_fit(
    flows: Annotated[Sequence[DailyFlow], Quantity("Daily flows, which may have gaps.")],
) -> RecessionLaw:
    """The recession that snow-cover-runoff takes, from the days on which a river fell.

    Miller (1986): midway between no fall and the envelope of the fastest falls.

    Example: cryogauge calc recession-fit daily-flows.csv
    """
    flows = in_order(flows, "date")
    flow_m3s = column(flows, "discharge_m3s")
    days = np.fromiter((day.toordinal() for day in cells_of(flows, "date")), int)
    falls = (np.diff(days) == 1) & (np.diff(flow_m3s) < 0) & (flow_m3s[1:] > 1e-9)
    today, tomorrow = np.log(flow_m3s[:-1][falls]), np.log(flow_m3s[1:][falls])
    ends = np.quantile(today, [0.1, 0.9]) if len(today) >= _FEWEST_PAIRS else np.zeros(2)
    if np.ptp(ends) < 0.1:
        raise InputError(
            f"A fit needs {_FEWEST_PAIRS} days of fall, from flows that differ. Add more."
        )
    slope = np.polyfit(today, tomorrow - today, 1)[0]
    lowest = np.quantile(tomorrow - today - slope * today, _OUTSIDE_THE_ENVELOPE)
    midway = np.log((1 + np.exp(np.minimum(lowest + slope * ends, 0))) / 2)
    exponent = float(np.diff(midway)[0] / np.ptp(ends))
    if exponent > 0:
        caution("high flows fall the more slowly here, so one rate is given for all.")
        exponent = 0.0
    return RecessionLaw(math.exp(np.mean(midway - exponent * ends)), exponent, len(today))


class SimulatedStep(NamedTuple):
    time: Annotated[datetime, Quantity("In even steps.")]
    simulated_m3s: Annotated[float, Quantity("The model's.", 0, 500_000)]
    observed_m3s: Annotated[float | None, Quantity("Empty in the rows to come.", 0, 500_000)] = None


@dataclass(frozen=True, slots=True)
class CorrectedFlow:
    time: datetime
    discharge_m3s: float
    correction_m3s: float


@checked
def flow_correction(
    steps: Annotated[Sequence[SimulatedStep], Quantity("A model's past, and then its forecast.")],
) -> list[CorrectedFlow]:
    """Correct any model's forecast by its latest error, which fades as past errors did.

    The usual updating of output, for which Bergström (1986) and Lawson (1993) give no equations.
    Each step keeps the share of the error that past steps kept, by least squares.

    Example: cryogauge calc flow-correction simulated.csv
    """
    steps = even_steps(steps)
    simulated_m3s = column(steps, "simulated_m3s")
    errors_m3s = column(steps, "observed_m3s") - simulated_m3s
    paired = ~np.isnan(errors_m3s[:-1] + errors_m3s[1:])
    if paired.sum() < _FEWEST_PAIRS or not np.isnan(errors_m3s[-1]):
        raise InputError(
            f"Give {_FEWEST_PAIRS + 1} rows running with observed_m3s, and then rows without it."
        )
    before, after = errors_m3s[:-1][paired], errors_m3s[1:][paired]
    memory = np.clip(float(before @ after) / max(float(before @ before), 1e-200), 0, 1)
    first = int(np.flatnonzero(~np.isnan(errors_m3s))[-1]) + 1
    ahead_m3s = simulated_m3s[first:]
    added_m3s = np.maximum(
        errors_m3s[first - 1] * np.full(len(ahead_m3s), memory).cumprod(), -ahead_m3s
    )
    columns = cells_of(steps, "time")[first:], ahead_m3s + added_m3s, added_m3s
    return list(map(CorrectedFlow, *map(unpacked, columns)))
