"""The steady release that just fills a snowmelt reservoir, after Shafer and others (1986).

Whatever comes in above the release is stored. On a day with less, the inflow is passed on.
"""

import calendar
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Annotated, NamedTuple

import numpy as np

from cryogauge.core.errors import InputError
from cryogauge.core.times import DAY_S
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.tables import Array, in_order

Coefficient = Annotated[float | None, Quantity("From rule-curve-fit.", -1e15, 1e15)]

_MOST_M3 = 1e13
# April to July. The paper's 7.4247, 1537 and 0.0025 are for acre-feet and cubic feet a second.
_MIDDLE_CREEK = (3.2342e5, 1.12664e7, 0.088287)
_MIDDLE_CREEK_INFLOW_M3, _MIDDLE_CREEK_CAPACITY_M3 = (2.15e7, 4.94e7), 1.02e7
_FEWEST_YEARS, _ADVISED_YEARS = 3, 10
_STORAGE_STEPS = 10


class InflowDay(NamedTuple):
    date: Annotated[date, Quantity("The day.")]
    inflow_m3s: Annotated[float | None, Quantity("Its mean inflow.", 0, 500_000)]


@dataclass(frozen=True, slots=True)
class FillingRelease:
    release_m3s: float
    fills: bool


@dataclass(frozen=True, slots=True)
class RuleCurve:
    a1: float
    a2: float
    a3: float
    years: int
    least_inflow_m3: float
    most_inflow_m3: float
    release_rmse_m3s: float


def steady_release_m3s(inflow_m3s: Array, space_m3: Array | float) -> Array:
    """For daily hydrographs of [day, trace]: the release above which just `space_m3` comes in."""
    highest_first = -np.sort(-inflow_m3s, axis=0)
    days = np.arange(1, len(inflow_m3s) + 1)[:, None]
    # Storing on the k highest days alone gives a lower bound, which the right k attains.
    bounds_m3s = (highest_first.cumsum(axis=0) - space_m3 / DAY_S) / days
    return np.asarray(np.maximum(bounds_m3s.max(axis=0), 0))


@checked
def filling_release(
    inflow_m3: Annotated[float, Quantity("The forecast of the season's inflow.", 0, _MOST_M3)],
    space_m3: Annotated[float, Quantity("What the reservoir still has room for.", 0, _MOST_M3)],
    a1: Coefficient = None,
    a2: Coefficient = None,
    a3: Coefficient = None,
) -> FillingRelease:
    """The steady release that just fills a reservoir by the end of the melt.

    Solves V - S = a1 O + a2 sqrt(O) + a3 O S for the release O (Shafer and others, 1986). Run it
    for the volumes with a 90, 50 and 10% chance of more. The coefficients hold for one reservoir
    and one season. Without them, those of Middle Creek, Montana, from April to July are used.

    Example: cryogauge calc filling-release --inflow-m3 27e6 --space-m3 6.2e6
    """
    if a1 is None and a2 is None and a3 is None:
        a1, a2, a3 = _MIDDLE_CREEK
        caution(
            "The curve is that of Middle Creek, Montana, from April to July. "
            "Get your own --a1, --a2 and --a3 from rule-curve-fit."
        )
        least_m3, most_m3 = _MIDDLE_CREEK_INFLOW_M3
        if not least_m3 <= inflow_m3 <= most_m3 or space_m3 > _MIDDLE_CREEK_CAPACITY_M3:
            caution(
                f"That curve is known for inflows of {least_m3:g} to {most_m3:g} m³, and for up "
                f"to {_MIDDLE_CREEK_CAPACITY_M3:g} m³ of space."
            )
    if a1 is None or a2 is None or a3 is None:
        raise InputError("A rule curve has three coefficients. Give all of a1, a2 and a3.")
    return FillingRelease(_on_curve_m3s(inflow_m3, space_m3, a1, a2, a3), inflow_m3 >= space_m3)


def _on_curve_m3s(inflow_m3: float, space_m3: float, a1: float, a2: float, a3: float) -> float:
    spare_m3 = inflow_m3 - space_m3
    if spare_m3 <= 0:
        return 0.0
    discriminant = a2**2 + 4 * (a1 + a3 * space_m3) * spare_m3
    if discriminant < 0 or (divisor := a2 + math.sqrt(discriminant)) < 1e-9:
        raise InputError(
            "The rule curve has no release for this inflow and space. Check its coefficients, "
            "or fit it to years that are more like this one."
        )
    return (2 * spare_m3 / divisor) ** 2


@checked
def rule_curve_fit(
    days: Annotated[Sequence[InflowDay], Quantity("Ten years or more of inflow, wet and dry.")],
    capacity_m3: Annotated[
        float | None,
        Quantity("The most space to fill. Default: half a usual season's inflow.", 1, _MOST_M3),
    ] = None,
    first_month: Annotated[float, Quantity("Of the season that is forecast.", 1, 12)] = 4,
    last_month: Annotated[float, Quantity("Of that season.", 1, 12)] = 7,
) -> RuleCurve:
    """Fit a reservoir's coefficients for filling-release to its daily inflows.

    After Shafer and others (1986), but each year's storage is inverted exactly, and not through a
    polynomial. Fit each season apart. The error is that of the fitted years, and leaves out the
    error of a forecast.

    Example: cryogauge calc rule-curve-fit reservoir_inflow.csv --capacity-m3 4e6
    --first-month 5 --last-month 6
    """
    if first_month % 1 or last_month % 1:
        raise InputError("A month is a whole number from 1 to 12. Correct it.")
    seasons = list(_whole_seasons(days, int(first_month), int(last_month)))
    if len(seasons) < _FEWEST_YEARS:
        raise InputError(
            f"{len(seasons)} season(s) have an inflow on every day, which is too few for a curve. "
            f"Give {_ADVISED_YEARS} or more."
        )
    if len(seasons) < _ADVISED_YEARS:
        caution(f"The curve rests on {len(seasons)} years. Its authors ask for {_ADVISED_YEARS}.")
    volumes_m3 = np.array([DAY_S * season.sum() for season in seasons])
    capacity_m3 = capacity_m3 or float(np.median(volumes_m3)) / 2
    steps_m3 = capacity_m3 * np.arange(1, _STORAGE_STEPS + 1) / _STORAGE_STEPS
    releases_m3s = np.array([steady_release_m3s(season[:, None], steps_m3) for season in seasons])
    year, step = np.nonzero(releases_m3s)
    inflow_m3, space_m3, release_m3s = volumes_m3[year], steps_m3[step], releases_m3s[year, step]
    if len(set(year.tolist())) < _FEWEST_YEARS:
        raise InputError(
            f"Too few years bring even {steps_m3[0]:g} m³. Check capacity_m3 and the inflow's unit."
        )
    terms = np.column_stack([release_m3s, np.sqrt(release_m3s), release_m3s * space_m3])
    sizes = terms.max(axis=0)
    a1, a2, a3 = (np.linalg.lstsq(terms / sizes, inflow_m3 - space_m3)[0] / sizes).tolist()
    fitted_m3s = [_on_curve_m3s(v, s, a1, a2, a3) for v, s in zip(inflow_m3, space_m3, strict=True)]
    rmse_m3s = math.sqrt(np.mean((fitted_m3s - release_m3s) ** 2))
    least_m3, most_m3 = float(volumes_m3.min()), float(volumes_m3.max())
    return RuleCurve(a1, a2, a3, len(seasons), least_m3, most_m3, rmse_m3s)


def _whole_seasons(days: Sequence[InflowDay], first: int, last: int) -> Iterator[Array]:
    months = [(first + later - 1) % 12 + 1 for later in range((last - first) % 12 + 1)]
    flows_m3s = defaultdict(list)
    for day, inflow_m3s in in_order(days, "date"):
        if day.month in months and inflow_m3s is not None:
            flows_m3s[day.year - (day.month < first)].append(inflow_m3s)
    for year, season in flows_m3s.items():
        if len(season) == sum(calendar.monthrange(year + (m < first), m)[1] for m in months):
            yield np.array(season)
        else:
            caution(f"The season that begins in {year} lacks some days, and was left out.")
