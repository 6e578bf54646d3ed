"""From snow that was measured at points to that of an area."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import Annotated, NamedTuple

import numpy as np

from cryogauge.core.errors import InputError
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.tables import column, filled, groups_of, refuse_rows

_Swe = Annotated[float, Quantity("The snow's water before the melt.", 0, 20_000)]
_Elevation = Annotated[float, Quantity("Above the sea.", -500, 9000)]
_SubBasin = Annotated[str, Quantity("Its name, if each is to have a line of its own.")]


class SurveyPoint(NamedTuple):
    swe_mm: _Swe
    melt_mm: Annotated[float | None, Quantity("Since, if snow is left there.", 0, 20_000)] = None


@dataclass(frozen=True)
class SnowSurvey:
    """A tenth of the area has less than `thin_mm`, and a tenth more than `deep_mm`."""

    swe_mm: float
    variation: float
    covariance: float | None
    thin_mm: float
    deep_mm: float


@checked
def snow_survey(
    points: Annotated[Sequence[SurveyPoint], Quantity("Of one stand or one slope.")],
) -> SnowSurvey:
    """The mean, variation and covariance that snow-cover takes, from a survey.

    For log-normal snow (Gray and others). The covariance, a line of melt on snow, is ours.

    Example: cryogauge calc snow-survey survey.csv
    """
    swe_mm = column(points, "swe_mm")
    if len(points) < 3 or (mean_mm := float(swe_mm.mean())) < 0.01:
        raise InputError("A survey needs three points or more, and some snow. Add them.")
    variation, covariance = float(swe_mm.std(ddof=1)) / mean_mm, None
    melted = filled(points, "melt_mm")
    before_mm, melt_mm = column(melted, "swe_mm"), column(melted, "melt_mm")
    if len(melted) > 2 and np.ptp(before_mm) > 0.01 and melt_mm.mean() > 0.01:
        covariance = float(-np.polyfit(before_mm, melt_mm, 1)[0] * mean_mm / melt_mm.mean())
        if not 0 <= covariance <= 1:
            caution("snow-cover takes a covariance from 0 to 1. Use the nearer of the two.")
    spread = math.sqrt(math.log1p(variation**2))
    deviates = (NormalDist().inv_cdf(share) for share in (0.1, 0.9))
    thin_mm, deep_mm = (mean_mm * math.exp(spread * (one - spread / 2)) for one in deviates)
    return SnowSurvey(mean_mm, variation, covariance, thin_mm, deep_mm)


class SnowCourse(NamedTuple):
    elevation_m: _Elevation
    swe_mm: _Swe
    sub_basin: _SubBasin = ""


class SnowBand(NamedTuple):
    elevation_m: _Elevation
    area_km2: Annotated[float, Quantity("Its own.", 1e-6, 1e7)]
    sub_basin: _SubBasin = ""


@dataclass(frozen=True)
class BasinSnow:
    swe_mm: float
    volume_m3: float
    area_km2: float


@checked
def basin_snow(
    courses: Annotated[Sequence[SnowCourse], Quantity("The snow, where it was measured.")],
    bands: Annotated[Sequence[SnowBand], Quantity("The basin's area, by elevation.")],
) -> BasinSnow:
    """A basin's snow, by a straight line of water equivalent on elevation in each sub-basin.

    Motoyama and others (1986), eq. 5. It is the melt that melt-season-balance takes.

    Example: cryogauge calc basin-snow courses.csv --bands bands.csv
    """
    names, (of_course, of_band) = groups_of("sub_basin", courses, bands)

    def summed(values: np.ndarray) -> np.ndarray:
        return np.bincount(of_course, values, len(names))

    counts = summed(np.ones(len(courses))).clip(1)
    at_m, swe_mm = column(courses, "elevation_m"), column(courses, "swe_mm")
    mean_m, mean_mm = summed(at_m) / counts, summed(swe_mm) / counts
    above_m = at_m - mean_m[of_course]
    squares_m2 = summed(above_m**2)[of_band]
    problem = "its sub_basin needs snow courses at two elevations or more. Check the name."
    refuse_rows(bands, squares_m2 < 0.1, problem)
    bands_m, areas_km2 = column(bands, "elevation_m"), column(bands, "area_km2")
    if bands_m.min() < at_m.min() or bands_m.max() > at_m.max():
        caution("some bands are above or below every snow course, where the line is a guess.")
    mm_per_m = summed(above_m * swe_mm)[of_band] / squares_m2
    bands_mm = (mean_mm[of_band] + mm_per_m * (bands_m - mean_m[of_band])).clip(0)
    total_mm_km2, area_km2 = float(bands_mm @ areas_km2), float(areas_km2.sum())
    return BasinSnow(total_mm_km2 / area_km2, 1000 * total_mm_km2, area_km2)
