"""Running a power reservoir without a forecast, after Wu, Feinstein and Gemperline (1986).

Their curves are for the Susitna, and only in figures, so every curve here is the user's.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Annotated, NamedTuple

import numpy as np

from cryogauge.core.errors import InputError
from cryogauge.core.times import DAY_S, HOUR_S
from cryogauge.models.method import Quantity, checked
from cryogauge.models.tables import cells_of, column, in_order, refuse_rows

RATES_PCT = (60, 80, 100, 120, 140)

_MOST_M3S, _MOST_M3 = 500_000, 1e13
_HALVINGS = 60

Level = Annotated[float, Quantity("The reservoir's level.", -500, 9000)]
Inflow = Annotated[float, Quantity("The inflow.", 0, _MOST_M3S)]
Least = Annotated[float, Quantity("The least that the river below needs.", 0, _MOST_M3S)]
Outlet = Annotated[float, Quantity("The most that turbines and valves pass.", 0, _MOST_M3S)]


class LoadHour(NamedTuple):
    time: Annotated[datetime, Quantity("The hour's start.")]
    load_mw: Annotated[float, Quantity("The demand. Only its shape matters.", 0, 1e6)]


@dataclass(frozen=True, slots=True)
class MonthlyRelease:
    release_m3s: float
    spill_m3s: float
    shortfall_m3s: float
    end_storage_m3: float


@dataclass(frozen=True, slots=True)
class WeeklyRelease:
    next_rate_pct: float
    release_m3s: float


@dataclass(frozen=True, slots=True)
class HourlyRelease:
    time: datetime
    release_m3s: float


@dataclass(frozen=True, slots=True)
class FloodRelease:
    release_m3s: float
    spill_m3s: float
    room_to_spillway_m: float


@checked
def monthly_release(
    storage_m3: Annotated[float, Quantity("The usable water at the month's start.", 0, _MOST_M3)],
    inflow_m3s: Inflow,
    curve_m3: Annotated[float, Quantity("The rule curve's storage at its end.", 0, _MOST_M3)],
    capacity_m3: Annotated[float, Quantity("The usable water when full.", 0, _MOST_M3)],
    firm_m3s: Annotated[float, Quantity("The release that gives firm energy.", 0, _MOST_M3S)],
    demand_m3s: Annotated[float, Quantity("The release that meets all demand.", 0, _MOST_M3S)],
    least_m3s: Least = 0,
    days: Annotated[float, Quantity("In the month.", 1, 31)] = 30,
) -> MonthlyRelease:
    """A month's release under a single rule curve.

    Firm energy and the river's needs come first. More is released, up to the demand, only from
    above the curve (Wu, Feinstein and Gemperline, 1986).

    Example: cryogauge calc monthly-release --storage-m3 3e9 --inflow-m3s 250 --curve-m3 2.9e9
    --capacity-m3 4e9 --firm-m3s 180 --demand-m3s 400
    """
    if max(storage_m3, curve_m3) > capacity_m3:
        raise InputError("storage_m3 and curve_m3 cannot be more than capacity_m3. Check them.")
    if firm_m3s > demand_m3s:
        raise InputError("firm_m3s is more than demand_m3s, which includes it. Check both.")
    month_s, due_m3s = days * DAY_S, max(firm_m3s, least_m3s)
    water_m3s = storage_m3 / month_s + inflow_m3s
    release_m3s = min(max(min(water_m3s - curve_m3 / month_s, demand_m3s), due_m3s), water_m3s)
    left_m3 = (water_m3s - release_m3s) * month_s
    end_m3 = min(left_m3, capacity_m3)
    shortfall_m3s = max(due_m3s - release_m3s, 0.0)
    return MonthlyRelease(release_m3s, (left_m3 - end_m3) / month_s, shortfall_m3s, end_m3)


@checked
def weekly_release(
    level_m: Level,
    rate_pct: Annotated[float, Quantity("Last week's: 60, 80, 100, 120 or 140.", 60, 140)],
    expected_m3s: Annotated[float, Quantity("This week's release at 100%.", 0, _MOST_M3S)],
    rising_m: Annotated[
        float | None, Quantity("This week's rising curve of the next higher rate.", -500, 9000)
    ] = None,
    falling_m: Annotated[
        float | None, Quantity("This week's falling curve of the next lower rate.", -500, 9000)
    ] = None,
    least_m3s: Least = 0,
    outlet_m3s: Outlet = _MOST_M3S,
) -> WeeklyRelease:
    """A week's release under an operation guide, which moves one step of 20% at most.

    The rate steps up above the rising curve and down below the falling one, and otherwise holds
    (Wu, Feinstein and Gemperline, 1986).

    Example: cryogauge calc weekly-release --level-m 602 --rate-pct 100 --expected-m3s 250
    --rising-m 601 --falling-m 595
    """
    if rate_pct not in RATES_PCT:
        raise InputError(f"rate_pct is {rate_pct:g}. Give 60, 80, 100, 120 or 140.")
    _check_limits(least_m3s, outlet_m3s)
    rising_m = math.inf if rate_pct == RATES_PCT[-1] else rising_m
    falling_m = -math.inf if rate_pct == RATES_PCT[0] else falling_m
    if rising_m is None or falling_m is None:
        missing = "rising_m" if rising_m is None else "falling_m"
        raise InputError(f"A rate of {rate_pct:g}% is judged against {missing} too. Give that.")
    if falling_m > rising_m:
        raise InputError("falling_m is above rising_m. Swap them.")
    rate_pct += 20 * ((level_m > rising_m) - (level_m < falling_m))
    return WeeklyRelease(rate_pct, min(max(expected_m3s * rate_pct / 100, least_m3s), outlet_m3s))


@checked
def hourly_release(
    hours: Annotated[Sequence[LoadHour], Quantity("The demand in each hour of a week.")],
    volume_m3: Annotated[float, Quantity("What is to be released in those hours.", 0, _MOST_M3)],
    variation_pct: Annotated[
        float | None, Quantity("The range allowed, around the mean. 20 is base load.", 0, 200)
    ] = None,
    least_m3s: Least = 0,
    outlet_m3s: Outlet = _MOST_M3S,
) -> list[HourlyRelease]:
    """Share a week's water among its hours, following the load as far as the limits allow.

    The load is rescaled until the volume is met (Wu, Feinstein and Gemperline, 1986). Limits on
    the change from hour to hour are not applied: check the result with release-schedule.

    Example: cryogauge calc hourly-release reservoir_load.csv --volume-m3 2e7 --variation-pct 20
    """
    _check_limits(least_m3s, outlet_m3s)
    hours = in_order(hours, "time")
    times = cells_of(hours, "time")
    is_astray = np.diff(times) != np.array(timedelta(hours=1), object)
    refuse_rows(hours, is_astray, "this is not an hour after the row before. Give every hour.")
    mean_m3s = volume_m3 / (HOUR_S * len(hours))
    if not least_m3s <= mean_m3s <= outlet_m3s:
        raise InputError(
            f"That volume is a mean of {mean_m3s:g} m³/s, outside the limits of {least_m3s:g} to "
            f"{outlet_m3s:g}. Change it, or them."
        )
    if variation_pct is not None:
        least_m3s = max(least_m3s, mean_m3s * (1 - variation_pct / 200))
        outlet_m3s = min(outlet_m3s, mean_m3s * (1 + variation_pct / 200))
    load = column(hours, "load_mw")
    # Hours without load take water only when the others can take no more.
    shape = np.maximum(load / (load.max() or 1), 1e-9)
    # Halving, where the paper multiplies by the shortfall: that stalls when most hours are capped.
    low, high = -80.0, 40.0
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        releases_m3s = np.clip(math.exp(middle) * shape, least_m3s, outlet_m3s)
        low, high = (middle, high) if releases_m3s.mean() < mean_m3s else (low, middle)
    return list(map(HourlyRelease, times, releases_m3s.tolist()))


@checked
def flood_release(
    level_m: Level,
    inflow_m3s: Inflow,
    peak_inflow_m3s: Annotated[float, Quantity("The highest of this flood so far.", 0, _MOST_M3S)],
    planned_m3s: Annotated[float, Quantity("The release without a flood.", 0, _MOST_M3S)],
    outlet_m3s: Outlet,
    full_m: Annotated[float, Quantity("The normal maximum level.", -500, 9000)],
    surcharge_m: Annotated[float, Quantity("The level at which the spillway opens.", -500, 9000)],
) -> FloodRelease:
    """The release in a flood, which spares the spillway and never adds to the peak.

    Valves open at the normal maximum level, and the spillway only at the surcharge level, to pass
    the inflow (Wu, Feinstein and Gemperline, 1986). It is no substitute for a dam's safety plan.

    Example: cryogauge calc flood-release --level-m 611 --inflow-m3s 1400 --peak-inflow-m3s 1600
    --planned-m3s 300 --outlet-m3s 900 --full-m 609.6 --surcharge-m 613.9
    """
    if surcharge_m < full_m:
        raise InputError("surcharge_m is below full_m. Give it as a level, not as a height above.")
    if inflow_m3s > peak_inflow_m3s:
        raise InputError("inflow_m3s is more than peak_inflow_m3s, which includes it. Check both.")
    if planned_m3s > outlet_m3s:
        raise InputError("planned_m3s is more than outlet_m3s can pass. Check both.")
    opened_m3s = _opened_m3s(planned_m3s, peak_inflow_m3s, outlet_m3s)
    release_m3s = opened_m3s if level_m >= full_m else planned_m3s
    spill_m3s = max(inflow_m3s - release_m3s, 0.0) if level_m >= surcharge_m else 0.0
    return FloodRelease(release_m3s, spill_m3s, max(surcharge_m - level_m, 0.0))


class Pool(NamedTuple):
    """The storages at which a reservoir's rules change, and what its outlets pass."""

    lowest_m3: float
    full_m3: float
    surcharge_m3: float
    outlet_m3s: float

    def after_day(
        self, storage_m3: float, inflow_m3s: float, planned_m3s: float, peak_inflow_m3s: float
    ) -> tuple[float, float]:
        """The storage, and all that was released: as planned, unless it is in flood or empty."""

        def down_to(target_m3: float) -> float:
            return inflow_m3s + (storage_m3 - target_m3) / DAY_S

        opened_m3s = _opened_m3s(planned_m3s, peak_inflow_m3s, self.outlet_m3s)
        passed_m3s = min(down_to(self.surcharge_m3), inflow_m3s)
        wanted_m3s = max(planned_m3s, min(down_to(self.full_m3), opened_m3s), passed_m3s)
        release_m3s = max(min(wanted_m3s, down_to(self.lowest_m3)), 0.0)
        return storage_m3 + (inflow_m3s - release_m3s) * DAY_S, release_m3s


def _opened_m3s(planned_m3s: float, peak_inflow_m3s: float, outlet_m3s: float) -> float:
    return max(planned_m3s, min(outlet_m3s, peak_inflow_m3s))


def _check_limits(least_m3s: float, outlet_m3s: float) -> None:
    if least_m3s > outlet_m3s:
        raise InputError("least_m3s is more than outlet_m3s can pass. Check both.")
