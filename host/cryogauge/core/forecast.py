"""A forecast as it is stored and shown: probabilities, and everything they rest on."""

import json
from collections.abc import Mapping
from datetime import date
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BaseModel, ConfigDict, JsonValue, ValidationError

from cryogauge.core.errors import InputError

FORMAT_VERSION = 1
PERCENTS = (0, 1, *range(5, 100, 5), 99, 100)


class _Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Band(_Frozen):
    """The distribution of one variable on each day: a row per day, a column per `PERCENTS`."""

    percentiles: tuple[tuple[float, ...], ...]

    @classmethod
    def of(cls, members: ArrayLike, decimals: int = 2) -> Self:
        """From equally likely values, with a row per day and a column per ensemble member."""
        table = np.percentile(np.asarray(members, dtype=float), PERCENTS, axis=1)
        return cls(percentiles=table.T.round(decimals).tolist())

    def percentile(self, percent: float) -> tuple[float, ...]:
        return tuple(float(np.interp(percent, PERCENTS, day)) for day in self.percentiles)

    @property
    def q05(self) -> tuple[float, ...]:
        return self.percentile(5)

    @property
    def q50(self) -> tuple[float, ...]:
        return self.percentile(50)

    @property
    def q95(self) -> tuple[float, ...]:
        return self.percentile(95)

    def chance_above(self, limit: float) -> tuple[float, ...]:
        """For each day, the chance from 0 to 1 of a value strictly above `limit`."""
        return tuple(1.0 - _share(day, limit, inclusive=True) for day in self.percentiles)

    def chance_below(self, limit: float) -> tuple[float, ...]:
        """For each day, the chance from 0 to 1 of a value strictly below `limit`."""
        return tuple(_share(day, limit, inclusive=False) for day in self.percentiles)


def _share(values: tuple[float, ...], limit: float, *, inclusive: bool) -> float:
    # Not np.interp: many members may tie, such as at no ice, and the side of a tie matters.
    above = int(np.searchsorted(values, limit, side="right" if inclusive else "left"))
    if above in (0, len(values)):
        return float(above > 0)
    between = slice(above - 1, above + 1)
    return float(np.interp(limit, values[between], PERCENTS[between])) / 100


class Event(_Frozen):
    """When something will happen. A date is None if that share of members never gets there."""

    chance: float
    q05: date | None
    q50: date | None
    q95: date | None


class Outlook(_Frozen):
    """The rest of the season, which rests on climate rather than on a weather forecast."""

    dates: tuple[date, ...]
    variables: Mapping[str, Band]
    weather: str


class Guidance(_Frozen):
    """A figure for each day from one of the operator's rules. None is a figure withheld."""

    values: tuple[float | None, ...]
    note: str


class Score(_Frozen):
    """How a station's past forecasts of one variable, `lead_days` ahead, compared with readings."""

    variable: str
    lead_days: int
    count: int
    bias: float
    rmse: float
    share_in_band: float


class Volume(_Frozen):
    """The water that will pass from `first` through `last`, by the percent chance of more."""

    first: date
    last: date
    exceeded_m3: Mapping[int, float]
    weather: str


class Filling(_Frozen):
    """The steady release that fills a reservoir's `space_m3`, by the percent chance that it will.

    `chosen_m3s` is within the dam's limits, and fills it with `chance`, from 0 to 1.
    """

    inflow: Volume
    space_m3: float
    releases_m3s: Mapping[int, float]
    chosen_m3s: float
    chance: float


class PlannedDay(_Frozen):
    """A release, the `rule` that gave it, the `ice` below the dam, and the rules it `breaks`."""

    release_m3s: float
    rule: str
    ice: str
    breaks: tuple[str, ...]


class ReleasePlan(_Frozen):
    """Advice to a dam's operator, with an entry for each of the forecast's dates."""

    days: tuple[PlannedDay, ...]
    filling: Filling | None


class Profile(_Frozen):
    """A lake's temperature as the forecast starts and ends, with a row for each of `depths_m`.

    `shown_depth_m` is that of `lake_temp_c`, and `measured_c` has pairs of a depth and a reading.
    """

    shown_depth_m: float
    depths_m: tuple[float, ...]
    now: Band
    last: Band
    measured_c: tuple[tuple[float, float], ...]


class RiverForecast(_Frozen):
    """The freeze-up of a station's reach. It has its own days, and is `trusted` on its own grounds.

    The front runs between `ends_m`, and is at the first while there is no cover. `fronts_m` is
    where it has been seen. An event dated before `dates` has already come.
    """

    reach: str
    chainage_m: float
    ends_m: tuple[float, float]
    flood_stage_m: float | None
    dates: tuple[date, ...]
    variables: Mapping[str, Band]
    events: Mapping[str, Event]
    fronts_m: Mapping[date, float]
    weather: str
    started_from: str
    trusted: bool
    warnings: tuple[str, ...] = ()
    inputs: Mapping[str, JsonValue] = {}
    parameters: Mapping[str, float] = {}

    def has_come(self, event: str) -> bool:
        """In nineteen members of twenty."""
        latest = self.events[event].q95
        return latest is not None and latest < self.dates[0]


class Forecast(_Frozen):
    """What a model expects at the end of each of `dates`, in the station's local days.

    One that is not `trusted` rests on no usable readings or only on old ones. It may raise an
    alert but must never clear one. A station's first model holds the `others`. One that could not
    be run has no variables, and its warning says why.
    """

    format_version: int = FORMAT_VERSION
    model: str
    issued_s: int
    dates: tuple[date, ...]
    variables: Mapping[str, Band]
    weather: str
    started_from: str
    trusted: bool
    warnings: tuple[str, ...] = ()
    outlook: Outlook | None = None
    events: Mapping[str, Event] = {}
    guidance: Mapping[str, Guidance] = {}
    scores: tuple[Score, ...] = ()
    inputs: Mapping[str, JsonValue] = {}
    parameters: Mapping[str, float] = {}
    river: RiverForecast | None = None
    flood_m3s: float | None = None
    volume: Volume | None = None
    plan: ReleasePlan | None = None
    profile: Profile | None = None
    marks_m: Mapping[str, float] = {}
    others: tuple["Forecast", ...] = ()

    @property
    def parts(self) -> tuple["Forecast", ...]:
        """One for each model."""
        return (self, *self.others)

    def part_with(self, variable: str) -> "Forecast | RiverForecast | None":
        """Whichever has this variable, with the dates and the trust that go with it."""
        return next((p for p in (*self.parts, self.river) if p and variable in p.variables), None)

    def to_json(self) -> str:
        return self.model_dump_json()

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        try:
            fields = json.loads(text)
            if fields["format_version"] > FORMAT_VERSION:
                raise InputError(
                    f"A stored forecast has format {fields['format_version']}, and this cryogauge "
                    f"reads up to {FORMAT_VERSION}. Upgrade cryogauge."
                )
            return cls.model_validate(fields)
        except (ValidationError, ValueError, KeyError, TypeError) as error:
            raise InputError(
                "A stored forecast is damaged. Issue a new one with `cryogauge forecast`."
            ) from error
