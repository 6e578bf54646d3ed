"""Flow from its own recent past and the weather: two regressions, which serve as baselines.

`lang` is that of Lang and Dayer, as Lawson (1993) gives it, with PT read as precipitation times
temperature. `daily` is Bjerklie and Carlson's (1986). Neither's coefficients carry to another site.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import islice
from typing import Annotated, Literal, NamedTuple

import numpy as np

from cryogauge.core.errors import InputError, RowError
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.tables import Array, column, even_steps

Method = Literal["lang", "daily"]

_ROWS_A_COEFFICIENT = 3
_MOST_STEPS = 240


class Regression:
    """Series have even steps, and NaN where a value is missing. No lag is taken across one."""

    def __init__(
        self, method: Method, air_c: Array, precip_mm: Array, shortwave_wm2: Array | None = None
    ) -> None:
        self._is_log, self._lags = method == "daily", 1 if method == "daily" else 3
        sun = np.zeros_like(air_c) if shortwave_wm2 is None else shortwave_wm2
        terms = [air_c]
        if method == "lang":
            terms += [_ago(air_c, 1) + _ago(air_c, 2), sun, _ago(sun, 1) + _ago(sun, 2)]
            terms += [_ago(precip_mm * air_c, steps) for steps in range(3)]
        self._weather = np.column_stack(terms)

    def fit(self, flow_m3s: Array) -> Array:
        """The coefficients, in their paper's order."""
        flow = self._scaled(flow_m3s)
        terms = [np.ones(len(flow)), *self._lagged(flow), *self._weather.T]
        whole = np.all([np.isfinite(one) for one in (flow, *terms)], axis=0)
        if whole.sum() < (fewest := _ROWS_A_COEFFICIENT * len(terms)):
            raise InputError(
                f"Only {whole.sum()} rows have discharge_m3s and the weather, as do those before. "
                f"Give {fewest} or more."
            )
        design = np.column_stack([one[whole] for one in terms])
        coefficients = np.linalg.lstsq(design, flow[whole], rcond=1e-10)[0]
        if np.abs(np.roots([1, *-coefficients[1 : 1 + self._lags]])).max(initial=0) >= 1:
            raise InputError("The fitted flow would grow without end. Give a longer record.")
        return np.asarray(coefficients)

    def leads(self, coefficients: Array, flow_m3s: Array) -> Iterator[Array]:
        """Each step's forecast from the flows up to one step before it, then two, and so on."""
        lags = self._lagged(self._scaled(flow_m3s))
        driven = coefficients[0] + self._weather @ coefficients[1 + self._lags :]
        while True:
            flow = driven + sum(b * lag for b, lag in zip(coefficients[1:], lags, strict=False))
            flow = flow if self._is_log else np.maximum(flow, 0)
            yield np.exp(flow) if self._is_log else flow
            lags = [_ago(one, 1) for one in (flow, *lags[:-1])]

    def _scaled(self, flow_m3s: Array) -> Array:
        return np.log(np.where(flow_m3s > 0, flow_m3s, np.nan)) if self._is_log else flow_m3s

    def _lagged(self, flow: Array) -> list[Array]:
        return [_ago(flow, steps + 1) for steps in range(self._lags)]


def regression_hindcast(
    method: Method,
    discharge_m3s: Array,
    air_temp_c: Array,
    precip_mm: Array,
    fit_days: int,
    lead_days: int,
) -> Array:
    """Fitted on the first `fit_days`. Each day's value rests on flows `lead_days` older or more."""
    regression = Regression(method, air_temp_c, precip_mm)
    fitted = regression.fit(np.where(np.arange(len(air_temp_c)) < fit_days, discharge_m3s, np.nan))
    return next(islice(regression.leads(fitted, discharge_m3s), lead_days - 1, None))


def _ago(values: Array, steps: int) -> Array:
    return np.concatenate([np.full(steps, np.nan), values])[: len(values)]


class StreamStep(NamedTuple):
    time: Annotated[datetime, Quantity("In even steps, of hours or a day.")]
    discharge_m3s: Annotated[float | None, Quantity("Empty in the rows to come.", 0, 500_000)] = (
        None
    )
    air_temp_c: Annotated[float | None, Quantity("The step's mean.", -95, 70)] = None
    precip_mm: Annotated[float | None, Quantity("In the step.", 0, 2000)] = None
    shortwave_wm2: Annotated[float | None, Quantity("The step's mean.", -50, 2000)] = None


@dataclass(frozen=True)
class Flow:
    """The errors are root mean squares at that lead, over the rows that were fitted."""

    time: datetime
    discharge_m3s: float
    fit_error_m3s: float
    persistence_error_m3s: float


@checked
def glacier_regression(
    steps: Annotated[
        Sequence[StreamStep], Quantity("A record, and then rows of forecast weather.")
    ],
    method: Annotated[
        Method, Quantity("daily takes only the last flow and the temperature.")
    ] = "lang",
) -> list[Flow]:
    """A glacier stream's flow some steps ahead, by a regression fitted to its record.

    Lang and Dayer, as Lawson (1993) gives it, or Bjerklie and Carlson (1986). Peaks run low.

    Example: cryogauge calc glacier-regression glacier-stream.csv --method daily
    """
    rows = even_steps(steps)
    flow_m3s, air_c, *others = (column(rows, name) for name in StreamStep._fields[1:])
    precip_mm, sun_wm2 = (np.zeros(len(rows)) if np.isnan(one).all() else one for one in others)
    regression = Regression(method, air_c, precip_mm, sun_wm2)
    leads = regression.leads(regression.fit(flow_m3s), flow_m3s)
    first = int(np.flatnonzero(~np.isnan(flow_m3s))[-1]) + 1
    if not 0 < len(rows) - first <= _MOST_STEPS:
        raise InputError(
            f"{len(rows) - first} rows follow the last flow. End the file with 1 to {_MOST_STEPS} "
            "rows of forecast weather, whose discharge is empty."
        )
    found = []
    for place, ahead_m3s in zip(range(first, len(rows)), leads, strict=False):
        if np.isnan(ahead_m3s[place]):
            problem = "it, or one of the three rows before it, lacks a number that is needed"
            raise RowError(rows[place], f"{problem}, or has no flow. Fill it in.")
        errors = np.array([ahead_m3s, _ago(flow_m3s, place - first + 1)]) - flow_m3s
        errors = errors[:, np.isfinite(errors).all(axis=0)]
        own, kept = np.sqrt(np.mean(errors**2, axis=1)) if errors.size else (np.nan, np.nan)
        if own > kept:
            caution("At some leads, the last flow as it stands would have been the better guess.")
        found.append(Flow(rows[place].time, *np.round([ahead_m3s[place], own, kept], 4).tolist()))
    return found
