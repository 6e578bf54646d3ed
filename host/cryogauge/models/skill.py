"""The scores by which Fountain and Tangborn compare runoff models, as Lawson (1993) gives them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, NamedTuple

import numpy as np

from cryogauge.core.errors import InputError
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.tables import Array, cells_of, column, in_order, refuse_rows


class ScoredPair(NamedTuple):
    observed: Annotated[float | None, Quantity("In any unit.", -1e15, 1e15)] = None
    calculated: Annotated[float | None, Quantity("In the same unit.", -1e15, 1e15)] = None
    time: Annotated[datetime | None, Quantity("Without it, the rows are in order.")] = None


@dataclass(frozen=True)
class SkillScores:
    """`rmse` has the series' unit, and the other errors are shares of the observed mean.

    A skill is 1 less the squared error over that of the rival, so above 0 the model is the better.
    """

    nse: float | None
    volume_difference: float | None
    relative_error: float | None
    standard_error: float | None
    absolute_error: float | None
    rmse: float
    skill_over_persistence: float | None
    skill_over_calendar: float | None
    pairs: int
    note: str = "The seasonal cycle flatters NSE. Judge by the two skills, on years not fitted."


@checked
def skill_scores(
    series: Annotated[Sequence[ScoredPair], Quantity("A row a step; a gap is left empty.")],
    lead_steps: Annotated[float, Quantity("How many rows old persistence is.", 1, 1e6)] = 1,
) -> SkillScores:
    """How well a calculated series follows the observed one.

    Nash-Sutcliffe efficiency and the errors in Table 3 of Lawson (1993), as shares of the mean.
    Ours are the skills over persistence and, given times, over other years' mean for that date.

    Example: cryogauge calc skill-scores pairs.csv
    """
    has_time = np.fromiter((isinstance(one, datetime) for one in cells_of(series, "time")), bool)
    if has_time.any():
        refuse_rows(series, ~has_time, "time is empty. Give it in every row, or in none.")
        series = in_order(series, "time")
    observed, calculated = column(series, "observed"), column(series, "calculated")
    paired = ~np.isnan(observed + calculated)
    if paired.sum() < 2:
        raise InputError("Under two rows have both observed and calculated. Add more.")
    errors, mean = (calculated - observed)[paired], float(observed[paired].mean())
    rmse = math.sqrt(np.mean(errors**2))
    sizes = -float(errors.mean()), float(errors.mean()), rmse, float(np.abs(errors).mean())
    volume, relative, standard, absolute = (one / mean if mean > 1e-100 else None for one in sizes)
    if (nse := efficiency(observed, calculated)) is None or volume is None:
        caution("some scores need observed values that vary, and whose mean is above 0.")
    persisted = np.concatenate([np.full(int(lead_steps), np.nan), observed])[: len(observed)]
    over_persistence = _skill(observed, calculated, persisted)
    over_calendar = _skill(observed, calculated, _in_other_years(series)) if has_time[0] else None
    errors_of_mean = volume, relative, standard, absolute
    return SkillScores(nse, *errors_of_mean, rmse, over_persistence, over_calendar, len(errors))


def efficiency(observed: Array, calculated: Array) -> float | None:
    """Nash and Sutcliffe's, over the pairs that have no NaN."""
    paired = observed[~np.isnan(observed + calculated)]
    if not len(paired) or not np.ptp(paired):
        return None
    return _skill(observed, calculated, np.full(len(observed), paired.mean()))


def _skill(observed: Array, calculated: Array, rival: Array) -> float | None:
    known = ~np.isnan(observed + calculated + rival)
    own, rivals = (float(np.sum((one - observed)[known] ** 2)) for one in (calculated, rival))
    return 1 - own / rivals if rivals > 1e-200 else None


def _in_other_years(series: Sequence[ScoredPair]) -> Array:
    """The mean on each row's date, without its own year, which would give the answer away."""
    observed, times = column(series, "observed"), cells_of(series, "time")
    days = np.fromiter((one.toordinal() for one in times), int)
    dates = np.fromiter((32 * one.month + one.day for one in times), int)
    total, count = (
        np.bincount(dates, values)[dates] - np.bincount(days, values)[days]
        for values in (np.nan_to_num(observed), ~np.isnan(observed))
    )
    return np.asarray(total / np.where(count > 0, count, np.nan))
