"""The mass that passes in suspension (Lawson, 1993). Bedload is extra, and may be as much again."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from cryogauge.core.errors import InputError
from cryogauge.core.times import DAY_S, HOUR_S
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.river.discharge.rating import Discharge
from cryogauge.models.sediment.quantities import Concentration, SedimentRecord, times_s
from cryogauge.models.tables import column, in_order

# A mg/L is a gram in each cubic metre.
_TONNES_A_DAY = DAY_S / 1e6
_STEPS_IN_A_GAP = 3


@dataclass(frozen=True, slots=True)
class SedimentLoad:
    load_kgs: float
    load_tday: float


def load_of(discharge_m3s: float, sediment_mgl: float) -> SedimentLoad:
    grams_s = discharge_m3s * sediment_mgl
    return SedimentLoad(grams_s / 1000, grams_s * _TONNES_A_DAY)


@checked
def sediment_load(discharge_m3s: Discharge, sediment_mgl: Concentration) -> SedimentLoad:
    """The load of suspended sediment, from discharge and concentration.

    Their product (Lawson, 1993), without bedload. Tons in US units are short tons.

    Example: cryogauge calc sediment-load --discharge-m3s 40 --sediment-mgl 1500
    """
    return load_of(discharge_m3s, sediment_mgl)


@dataclass(frozen=True)
class SedimentYield:
    load_t: float
    mean_load_tday: float
    largest_day_pct: float | None
    days_covered: float
    days_missing: float


@checked
def sediment_yield(
    record: Annotated[Sequence[SedimentRecord], Quantity("Discharge and sediment over time.")],
    longest_gap_hours: Annotated[
        float | None, Quantity("That is bridged. Default: three usual steps.", 0.01, 8784)
    ] = None,
) -> SedimentYield:
    """The suspended sediment that passed between a record's first time and its last.

    Gaps are counted, and not filled: one day has carried 60% of a year's load (Lawson, 1993).

    Example: cryogauge calc sediment-yield sediment-hours.csv
    """
    record = in_order(record, "time")
    at_s = times_s(record)
    whole_s = int(at_s[-1] - at_s[0])
    grams_s = column(record, "discharge_m3s") * column(record, "sediment_mgl")
    at_s, grams_s = at_s[~np.isnan(grams_s)], grams_s[~np.isnan(grams_s)]
    steps_s = np.diff(at_s)
    if longest_gap_hours is None and len(steps_s):
        longest_gap_hours = _STEPS_IN_A_GAP * float(np.median(steps_s)) / HOUR_S
    steps_s[steps_s > (longest_gap_hours or 0) * HOUR_S] = 0
    if not (covered_s := int(steps_s.sum())):
        raise InputError("A yield needs sediment_mgl at two times with no gap between. Add them.")
    tonnes = steps_s * (grams_s[:-1] + grams_s[1:]) / 2e6
    load_t, passed_t = float(tonnes.sum()), np.append(0, np.cumsum(tonnes))
    largest_t = float((np.interp(at_s + DAY_S, at_s, passed_t) - passed_t).max())
    missing_days = (whole_s - covered_s) / DAY_S
    if missing_days:
        caution(f"{missing_days:.3g} day(s) have no sediment, and their load is left out.")
    share_pct = 100 * largest_t / load_t if load_t else None
    covered_days = covered_s / DAY_S
    return SedimentYield(load_t, load_t / covered_days, share_pct, covered_days, missing_days)
