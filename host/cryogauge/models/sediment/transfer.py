"""An hour's change in concentration from an hour's change in flow (Gurnell and Fenn, 1984).

Lawson (1993) gives it in words, so the equations are ours. It knows nothing of a supply that
runs out, or of bursts that owe nothing to the flow.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from cryogauge.core.errors import InputError
from cryogauge.core.times import HOUR_S
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.sediment.quantities import SedimentRecord, times_s
from cryogauge.models.tables import Array, column, in_order

MOST_LAG_HOURS = 6
MOST_GAIN = 1e6
LONGEST_FLOW_GAP_S = 3 * HOUR_S
_FEWEST_CHANGES, _PUBLISHED_CHANGES = 12, 25 * 24

Record = Annotated[Sequence[SedimentRecord], Quantity("A row at least every hour.")]


def transferred_mgl(measured_mgl: Any, gain: float, rise_m3s: Any) -> Any:
    """The hourly changes since a measurement add up to the gain times the flow's whole rise."""
    return np.maximum(measured_mgl + gain * rise_m3s, 0.0)


def between(wanted_s: NDArray[np.int64], at_s: NDArray[np.int64], values: Array) -> Array:
    """Interpolated, but NaN beyond the record and in its gaps."""
    later = np.clip(np.searchsorted(at_s, wanted_s), 0, len(at_s) - 1)
    is_close = at_s[later] - at_s[np.maximum(later - 1, 0)] <= LONGEST_FLOW_GAP_S
    found = np.interp(wanted_s, at_s, values, left=np.nan, right=np.nan)
    return np.where(is_close | (at_s[later] == wanted_s), found, np.nan)


@dataclass(frozen=True)
class SedimentTransfer:
    gain: float
    lag_hours: int
    correlation: float
    error_pct: float
    no_change_error_pct: float
    next_hour_mgl: float | None
    changes: int


@checked
def sediment_transfer(
    record: Record,
    lag_hours: Annotated[
        float | None,
        Quantity("By which sediment follows. Default: the best.", -MOST_LAG_HOURS, MOST_LAG_HOURS),
    ] = None,
) -> SedimentTransfer:
    """Fit hourly changes in sediment to hourly changes in discharge.

    After Gurnell and Fenn (1984) in Lawson (1993). The gain is in mg/L for each m³/s. Errors are
    of one hour ahead, on the record that was fitted, as shares of the mean concentration.

    Example: cryogauge calc sediment-transfer sediment-hours.csv
    """
    if lag_hours is not None and lag_hours % 1:
        raise InputError(f"lag_hours is {lag_hours:g}. Give whole hours.")
    record = in_order(record, "time")
    at_s, flows_m3s = times_s(record), column(record, "discharge_m3s")
    sediment_mgl = column(record, "sediment_mgl")
    changes_mgl = sediment_mgl - between(at_s - HOUR_S, at_s, sediment_mgl)

    def rise_m3s(until_s: NDArray[np.int64]) -> Array:
        return between(until_s, at_s, flows_m3s) - between(until_s - HOUR_S, at_s, flows_m3s)

    def fitted(lag: int) -> SedimentTransfer | None:
        rises_m3s = rise_m3s(at_s - lag * HOUR_S)
        known = ~np.isnan(rises_m3s + changes_mgl)
        x, y = rises_m3s[known], changes_mgl[known]
        if len(x) < _FEWEST_CHANGES or min(x @ x, y @ y) < 1e-12:
            return None
        gain, mean_mgl = float(x @ y / (x @ x)), float(np.nanmean(sediment_mgl))
        coming_m3s = rise_m3s(at_s[-1:] + (1 - lag) * HOUR_S)[0]
        next_mgl = float(transferred_mgl(sediment_mgl[-1], gain, coming_m3s))
        return SedimentTransfer(
            gain=gain,
            lag_hours=lag,
            correlation=float(x @ y / np.sqrt((x @ x) * (y @ y))),
            error_pct=100 * float(np.abs(y - gain * x).mean()) / mean_mgl,
            no_change_error_pct=100 * float(np.abs(y).mean()) / mean_mgl,
            next_hour_mgl=None if np.isnan(next_mgl) else next_mgl,
            changes=len(x),
        )

    lags = range(-MOST_LAG_HOURS, MOST_LAG_HOURS + 1) if lag_hours is None else [int(lag_hours)]
    best = max(filter(None, map(fitted, lags)), key=lambda one: one.correlation, default=None)
    if best is None:
        raise InputError(
            f"A fit needs {_FEWEST_CHANGES} hours in which sediment and discharge are both known "
            "and change. Give a longer record, with a row at least every hour."
        )
    if best.changes < _PUBLISHED_CHANGES:
        caution(f"there are {best.changes} changes to fit, where the source had 25 days of them.")
    if best.lag_hours < 1:
        caution("the sediment does not lag the flow, so the next hour cannot be foretold.")
    if best.error_pct >= best.no_change_error_pct:
        caution("the fit does no better than assuming no change. Do not use it.")
    return best


@dataclass(frozen=True, slots=True)
class FilledSediment:
    time: datetime
    discharge_m3s: float
    sediment_mgl: float | None
    basis: str


@checked
def sediment_fill(
    record: Record,
    gain: Annotated[float, Quantity("From sediment-transfer.", -MOST_GAIN, MOST_GAIN)],
    lag_hours: Annotated[
        float, Quantity("From sediment-transfer.", -MOST_LAG_HOURS, MOST_LAG_HOURS)
    ],
    longest_hours: Annotated[
        float, Quantity("How long after a measurement to go on.", 0, 8784, (0, 48))
    ] = 48,
) -> list[FilledSediment]:
    """Estimate the sediment that a record lacks, from the flow since the last measurement.

    By the transfer function of Gurnell and Fenn (1984), started afresh at every measurement.

    Example: cryogauge calc sediment-fill sediment-hours.csv --gain 60 --lag-hours 1
    """
    record = in_order(record, "time")
    at_s, sediment_mgl = times_s(record), column(record, "sediment_mgl")
    measured = ~np.isnan(sediment_mgl)
    if not measured.any():
        raise InputError("No row has sediment_mgl, so there is nothing to start from. Add one.")
    caution("the gain belongs to one stream and season, and no burst of sediment is foreseen.")
    last = np.maximum.accumulate(np.arange(len(at_s)) * measured)
    lagged_m3s = between(at_s - round(lag_hours * HOUR_S), at_s, column(record, "discharge_m3s"))
    estimates_mgl = transferred_mgl(sediment_mgl[last], gain, lagged_m3s - lagged_m3s[last])
    estimates_mgl[at_s - at_s[last] > longest_hours * HOUR_S] = np.nan
    return list(map(_filled, record, estimates_mgl))


def _filled(row: SedimentRecord, estimate_mgl: float) -> FilledSediment:
    if row.sediment_mgl is not None:
        return FilledSediment(*row, "measured")
    if np.isnan(estimate_mgl):
        return FilledSediment(row.time, row.discharge_m3s, None, "missing")
    return FilledSediment(row.time, row.discharge_m3s, float(estimate_mgl), "estimated")
