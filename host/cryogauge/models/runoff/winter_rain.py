"""Rain on snow and on frozen ground, as Zuzel (1986) classes it and finds its frequency."""

import math
from dataclasses import dataclass
from statistics import NormalDist
from typing import Annotated

from cryogauge.models.method import Quantity, checked


@dataclass(frozen=True)
class WinterRain:
    event: str
    note: str = (
        "A day with both rain and snowfall is missed. Dry frozen soil may still soak up rain."
    )


@checked
def winter_rain(
    precip_mm: Annotated[float, Quantity("In the day.", 0, 2000)],
    max_air_temp_c: Annotated[float, Quantity("The day's highest.", -95, 70)],
    snow_yesterday_cm: Annotated[float, Quantity("On the ground.", 0, 3000)],
    snow_today_cm: Annotated[float, Quantity("On the ground.", 0, 3000)],
    soil_temp_c: Annotated[float, Quantity("About 5 cm down; frozen at 0 or less.", -70, 70)],
    snowfall_cm: Annotated[float, Quantity("In the day.", 0, 1000)] = 0.0,
) -> WinterRain:
    """Whether a day's rain fell on snow or bare ground, frozen or thawed.

    Zuzel's (1986) classes, with a measured soil temperature in place of his frost model.

    Example: cryogauge calc winter-rain --precip-mm 12 --max-air-temp-c 4 --snow-yesterday-cm 20
    --snow-today-cm 12 --soil-temp-c -1
    """
    if precip_mm == 0 or snowfall_cm > 0:
        return WinterRain("no rain")
    if max_air_temp_c <= 0 or (snow_today_cm > 0 and snow_yesterday_cm == 0):
        return WinterRain("undetermined")
    return WinterRain(event_of(snow_yesterday_cm > 0, soil_temp_c <= 0))


def event_of(has_snow: bool, is_frozen: bool) -> str:
    ground = "frozen ground" if is_frozen else "thawed ground"
    return f"rain on {'snow over' if has_snow else 'bare'} {ground}"


@dataclass(frozen=True)
class DesignRain:
    rain_mm: float
    as_published_mm: float
    note: str = "The paper multiplies the depth by the yearly chance, which understates extremes."


@checked
def winter_rain_depth(
    return_years: Annotated[float, Quantity("Of the day's rain.", 1.01, 10_000, (1.01, 100))],
    annual_chance: Annotated[float, Quantity("That a year has such an event.", 0.001, 1)],
    log_mean: Annotated[float, Quantity("Of ln(the year's most in mm + shift).", -10, 10)],
    log_spread: Annotated[float, Quantity("Its standard deviation.", 0, 5)],
    shift_mm: Annotated[float, Quantity("Of the lognormal distribution.", -1000, 1000)] = 0.0,
) -> DesignRain:
    """A day's rain on snow or on frozen ground, by return period, from a site's own fit.

    Zuzel's (1986) shifted lognormal, for the years that have such an event.

    Example: cryogauge calc winter-rain-depth --return-years 50 --annual-chance 0.73 --log-mean 2.9
    --log-spread 0.4 --shift-mm 10.4
    """

    def depth_mm(chance: float) -> float:
        if chance >= 1:
            return 0.0
        return max(math.exp(log_mean + log_spread * NormalDist().inv_cdf(1 - chance)) - shift_mm, 0)

    chance = 1 / return_years
    return DesignRain(depth_mm(chance / annual_chance), annual_chance * depth_mm(chance))
