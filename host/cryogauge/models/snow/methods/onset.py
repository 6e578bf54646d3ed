"""Absorbed sunlight as a sign that the spring melt can start (Robinson, 1986)."""

from dataclasses import dataclass
from datetime import date
from typing import Annotated

from cryogauge.core.times import DAY_S
from cryogauge.models.method import Quantity, checked
from cryogauge.models.sun import above_air_wm2

WM2_A_MJ_M2 = 1e6 / DAY_S
SLOW_MELT_MJ_M2, MAIN_MELT_MJ_M2 = 2.5, 6.0
TUNDRA_ALBEDO, TUNDRA_SKY_SHARE = 0.75, 0.44


@dataclass(frozen=True)
class Onset:
    absorbed_mj_per_day: float
    absorbed_wm2: float
    allows: str
    note: str = (
        "With a fixed albedo this is only the calendar. Warm air decides whether a year is early."
    )


@checked
def melt_onset(
    latitude: Annotated[float, Quantity("Degrees north.", -90, 90)],
    day_of_year: Annotated[float, Quantity("1 is 1 January.", 1, 366)],
    albedo: Annotated[
        float, Quantity("Of the landscape: 0.75 for tundra and 0.35 for forest, in snow.", 0, 1)
    ] = TUNDRA_ALBEDO,
    sky_share: Annotated[
        float, Quantity("Of sunlight let through: 0.7 if clear, 0.2 under thick cloud.", 0, 1)
    ] = TUNDRA_SKY_SHARE,
) -> Onset:
    """The sunlight that a square metre of snowy land absorbs, and the melt that it allows.

    In Alaska, Robinson (1986) saw slow melt start at 2.5 to 4.5 MJ a day, and the main at 6 to 8.

    Example: cryogauge calc melt-onset --latitude 64 --day-of-year 99 --albedo 0.35
    --sky-share 0.47
    """
    day = date.fromordinal(date(2000, 1, 1).toordinal() + int(day_of_year) - 1)
    sun_wm2 = absorbed_wm2(latitude, day, albedo, sky_share)
    sun_mj_m2 = sun_wm2 / WM2_A_MJ_M2
    stage = (sun_mj_m2 >= SLOW_MELT_MJ_M2) + (sun_mj_m2 >= MAIN_MELT_MJ_M2)
    return Onset(sun_mj_m2, sun_wm2, ("little melt", "slow melt", "main melt")[stage])


def absorbed_wm2(
    latitude: float, day: date, albedo: float, sky_share: float = TUNDRA_SKY_SHARE
) -> float:
    return (1 - albedo) * sky_share * float(above_air_wm2(latitude, day, 1)[0])
