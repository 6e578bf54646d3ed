"""When a lake takes a lasting cover, by the two rules in Harleman (1986)."""

from dataclasses import dataclass
from typing import Annotated

from cryogauge.models.method import Quantity, checked

FREEZE_WATER_C, FREEZE_WIND_MS, FREEZE_AIR_C = 2, 5, -5
_SHELTERING_CM = 10


@dataclass(frozen=True)
class FreezeOver:
    lasting_cover: bool
    wind_stress_share: float
    note: str = "For lakes, not rivers. The limits rest on experience, and say nothing of thaw."


def wind_stress_share(ice_cm: float) -> float:
    return max(1 - ice_cm / _SHELTERING_CM, 0.0)


@checked
def freeze_over(
    water_temp_c: Annotated[float, Quantity("The whole lake's mean, not the surface's.", -1, 40)],
    wind_ms: Annotated[float, Quantity("The day's mean.", 0, 75)],
    air_temp_c: Annotated[float, Quantity("The day's mean.", -95, 57)],
    ice_cm: Annotated[float | None, Quantity("Of any first ice.", 0, 500)] = None,
) -> FreezeOver:
    """Whether a lake takes a lasting cover today, and how much of the wind still stirs it.

    Ashton's three limits, and Gosink's share for thin ice, as Harleman (1986) gives them.

    Example: cryogauge calc freeze-over --water-temp-c 1.5 --wind-ms 3 --air-temp-c -12
    """
    lasts = water_temp_c < FREEZE_WATER_C and wind_ms < FREEZE_WIND_MS and air_temp_c < FREEZE_AIR_C
    share = float(not lasts) if ice_cm is None else wind_stress_share(ice_cm)
    return FreezeOver(lasts, share)
