"""Winter and open-water floods as independent populations (Calkins, 1986).

The paper names no distribution. Each season's highest stages are fitted here by L-moments
(Hosking, 1990), since no rating holds for a jam.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import quantiles
from typing import Annotated, Literal, NamedTuple

import numpy as np

from cryogauge.core.errors import InputError
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.tables import Array, column, filled, in_order

RETURN_YEARS = (2, 5, 10, 20, 50, 100, 200)

_FEWEST_YEARS = 5
_SEASONS = ("winter_stage_m", "summer_stage_m")
_RESAMPLES, _MOST_DRAWN = 400, 1000
_EULER = 0.5772156649
# So near to 0 that the general distribution is Gumbel's.
_GUMBEL_SHAPE = 1e-7


@dataclass(frozen=True)
class FloodChance:
    annual_chance: float
    return_years: float | None


@checked
def flood_chance(
    winter_chance: Annotated[float, Quantity("Of passing a stage in one ice season.", 0, 1)],
    summer_chance: Annotated[float, Quantity("Of passing it in one open-water season.", 0, 1)],
) -> FloodChance:
    """The yearly chance of a flood, from its winter and summer chances.

    The ice season and open water are taken as independent, after Calkins (1986).

    Example: cryogauge calc flood-chance --winter-chance 0.02 --summer-chance 0.01
    """
    chance = _either(winter_chance, summer_chance)
    return FloodChance(chance, 1 / chance if chance > 1e-300 else None)


class YearlyPeaks(NamedTuple):
    winter_stage_m: Annotated[float | None, Quantity("From first ice to ice-out.", -500, 9000)] = (
        None
    )
    summer_stage_m: Annotated[float | None, Quantity("In open water.", -500, 9000)] = None
    year: Annotated[float | None, Quantity("No two rows may share one.", -1e7, 1e7)] = None


@dataclass(frozen=True)
class Flood:
    """`low_m` to `high_m` is a 90% range for the stage, from resampling the years."""

    return_years: float | None
    stage_m: float
    annual_chance: float
    winter_chance: float
    summer_chance: float
    low_m: float | None = None
    high_m: float | None = None


class _Extremes(NamedTuple):
    """The generalised extreme value distribution. A positive shape has a highest stage."""

    location_m: float
    scale_m: float
    shape: float

    def chance(self, stage_m: float) -> float:
        base = 1 - self.shape * (stage_m - self.location_m) / self.scale_m
        if base <= 0:
            return float(self.shape < 0)
        return -math.expm1(-math.exp(min(math.log(base) / self.shape, 700)))

    def stage_m(self, chance: float) -> float:
        reduced = math.log(-math.log1p(-chance))
        return self.location_m - self.scale_m * math.expm1(self.shape * reduced) / self.shape


@checked
def flood_frequency(
    peaks: Annotated[
        Sequence[YearlyPeaks], Quantity("A row a year; an unknown peak is left empty.")
    ],
    stage_m: Annotated[
        float | None, Quantity("A stage whose chance is wanted, in place of the table.", -500, 9000)
    ] = None,
    distribution: Annotated[
        Literal["gumbel", "gev"], Quantity("gev also fits the skew, which takes many years.")
    ] = "gumbel",
) -> list[Flood]:
    """Flood stages by return period, from yearly winter and summer peaks.

    Each season is fitted by L-moments, and the two are combined after Calkins (1986).

    Example: cryogauge calc flood-frequency peak-stages.csv
    """
    in_order(filled(peaks, "year"), "year")
    seasons = [column(filled(peaks, name), name) for name in _SEASONS]
    for name, stages_m in zip(_SEASONS, seasons, strict=True):
        if (different := len(np.unique(stages_m))) < 3 or len(stages_m) < _FEWEST_YEARS:
            raise InputError(
                f"{name} has {len(stages_m)} peaks, {different} of them different. "
                f"Give the highest of each year, for {_FEWEST_YEARS} years or more."
            )
    years = min(map(len, seasons))
    caution(
        f"{years} years say little of return periods over {2 * years}. "
        "The fit knows nothing of the floodplain, which limits how high a jam rises."
    )
    winter, summer = (_fit(stages_m, distribution) for stages_m in seasons)
    if stage_m is not None:
        chances = winter.chance(stage_m), summer.chance(stage_m)
        both = flood_chance(*chances)
        return [Flood(both.return_years, stage_m, both.annual_chance, *chances)]

    random = np.random.default_rng(0)
    others = list(zip(*(_refits(one, distribution, random) for one in seasons), strict=True))
    floods = []
    for period in RETURN_YEARS:
        flood_m = _combined_stage_m(1 / period, winter, summer)
        low_m, *_, high_m = quantiles((_combined_stage_m(1 / period, *two) for two in others), n=20)
        chances = winter.chance(flood_m), summer.chance(flood_m)
        floods.append(Flood(period, flood_m, 1 / period, *chances, low_m, high_m))
    return floods


def _either(one: float, other: float) -> float:
    return one + other - one * other


def _refits(stages_m: Array, distribution: str, random: np.random.Generator) -> Iterator[_Extremes]:
    """Of a very long record fewer years are drawn, and their scatter is scaled down to match."""
    whole, drawn = _fit(stages_m, distribution), min(len(stages_m), _MOST_DRAWN)
    share = math.sqrt(drawn / len(stages_m))
    for _ in range(_RESAMPLES):
        part = _fit(random.choice(stages_m, drawn), distribution)
        yield _Extremes(*(a + share * (b - a) for a, b in zip(whole, part, strict=True)))


def _fit(stages_m: Array, distribution: str) -> _Extremes:
    count, mean_m = len(stages_m), float(stages_m.mean())
    ranks = np.arange(count)
    weighted_m = (np.sort(stages_m) - mean_m) * ranks
    first = float(weighted_m.mean()) / (count - 1)
    second = float((weighted_m * (ranks - 1)).mean()) / ((count - 1) * (count - 2))
    spread_m = max(2 * first, 1e-6)
    if distribution == "gumbel":
        scale_m = spread_m / math.log(2)
        return _Extremes(mean_m - _EULER * scale_m, scale_m, _GUMBEL_SHAPE)
    c = 2 / (3 + 6 * (second - first) / spread_m) - math.log(2) / math.log(3)
    shape = 7.8590 * c + 2.9554 * c**2 or _GUMBEL_SHAPE
    gamma = math.gamma(1 + shape)
    scale_m = spread_m * shape / ((1 - 2**-shape) * gamma)
    return _Extremes(mean_m - scale_m * (1 - gamma) / shape, scale_m, shape)


def _combined_stage_m(chance: float, winter: _Extremes, summer: _Extremes) -> float:
    """It lies between where either season alone has that chance, and where both have half of it."""
    low_m, high_m = (max(winter.stage_m(p), summer.stage_m(p)) for p in (chance, chance / 2))
    for _ in range(22):
        middle_m = (low_m + high_m) / 2
        if _either(winter.chance(middle_m), summer.chance(middle_m)) > chance:
            low_m = middle_m
        else:
            high_m = middle_m
    return (low_m + high_m) / 2
