"""The snow that blows up to a fence, and the water that it yields (Tabler and Sturges, 1986)."""

import math
from dataclasses import dataclass
from typing import Annotated

from cryogauge.models.method import Quantity, caution, checked

_TRAPS_WELL_UP_TO_PCT = 80


@dataclass(frozen=True)
class SnowFence:
    """As water, for each metre across the wind."""

    relocated_mm: float
    transport_m3_per_m: float
    stored_m3_per_m: float
    full_pct: float


@checked
def snow_fence(
    winter_precip_mm: Annotated[float, Quantity("In a mean winter.", 0, 5000)],
    fetch_m: Annotated[float, Quantity("To the nearest trap upwind.", 0, 100_000)],
    retention_mm: Annotated[
        float, Quantity("The water that plants hold: 160 where they are 45 cm tall.", 0, 5000)
    ] = 160,
    design_factor: Annotated[
        float, Quantity("Times the mean: 1.5 is one winter in 25, and 1 a mean one.", 0.1, 5)
    ] = 1.5,
    capacity_m3_per_m: Annotated[
        float, Quantity("172 for a half-open fence of 3.78 m. Add any hollow's.", 0.1, 10_000)
    ] = 172,
) -> SnowFence:
    """A winter's blowing snow, and how full it makes a snow fence.

    Tabler's equation, as Tabler and Sturges (1986) use it.

    Example: cryogauge calc snow-fence --winter-precip-mm 240 --fetch-m 2000
    --capacity-m3-per-m 300
    """
    caution("the constants are those of Wyoming's plains.")
    relocated_mm = max(design_factor * winter_precip_mm - retention_mm, 0.0)
    transport = 1515 * relocated_mm / 1000 * (1 - math.pow(0.14, fetch_m / 3030))
    full_pct = 100 * transport / capacity_m3_per_m
    if full_pct > _TRAPS_WELL_UP_TO_PCT:
        caution(f"past {_TRAPS_WELL_UP_TO_PCT}% full, a fence lets snow by and stores less.")
    return SnowFence(relocated_mm, transport, min(transport, capacity_m3_per_m), full_pct)


@dataclass(frozen=True)
class FenceYield:
    yearly_flow_m3: float
    cost_per_m3: float | None


@checked
def snow_fence_yield(
    added_snow_m3: Annotated[float, Quantity("That the fence adds in a year, as water.", 1, 1e10)],
    runoff_share: Annotated[float, Quantity("Of that, what reaches the stream.", 0.01, 1)] = 0.85,
    cost: Annotated[float | None, Quantity("Of building it, in any currency.", 0, 1e13)] = None,
    life_years: Annotated[float, Quantity("Of the fence.", 1, 200)] = 25,
) -> FenceYield:
    """The streamflow that a snow fence adds, and what that water costs, without interest.

    Tabler and Sturges (1986).

    Example: cryogauge calc snow-fence-yield --added-snow-m3 33200 --cost 47390
    """
    caution("one basin in Wyoming gave 85% of its added snow. Another, on coarse soil, gave none.")
    flow_m3 = runoff_share * added_snow_m3
    return FenceYield(flow_m3, cost and cost / life_years / flow_m3)
