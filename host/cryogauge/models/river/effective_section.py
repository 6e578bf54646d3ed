"""A wide rectangle that stands in for a section which was never surveyed."""

import math
from dataclasses import dataclass
from typing import Annotated

from cryogauge.core.errors import InputError
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.river.discharge.rating import Stage

_Discharge = Annotated[float, Quantity("In open water, at that stage.", 0.001, 500_000)]
_USUAL_N = (0.015, 0.1)


@dataclass(frozen=True)
class EffectiveSection:
    """The depth is that at the low flow."""

    bed_elev_m: float
    bed_manning_n: float
    depth_m: float
    note: str = "A rectangle has no floodplain and no side channels."


@checked
def effective_section(
    low_stage_m: Stage,
    low_m3s: _Discharge,
    high_stage_m: Stage,
    high_m3s: _Discharge,
    width_m: Annotated[float, Quantity("Of the river.", 0.1, 1e5)],
    slope: Annotated[float, Quantity("Of the water, in m/m.", 1e-7, 0.5)],
) -> EffectiveSection:
    """The bed and roughness of a rectangular section, from the stage at two discharges.

    Ours, by Manning's law in a wide channel, where depth goes as discharge to the power 0.6.

    Example: cryogauge calc effective-section --low-stage-m 103.69 --low-m3s 85
    --high-stage-m 104.85 --high-m3s 275 --width-m 91 --slope 0.00126
    """
    if high_stage_m - low_stage_m < 0.001 or high_m3s < 1.01 * low_m3s:
        raise InputError("The high stage and flow must be above the low ones. Check all four.")
    depth_m = (high_stage_m - low_stage_m) / (math.pow(high_m3s / low_m3s, 0.6) - 1)
    manning_n = width_m * math.pow(depth_m, 5 / 3) * math.sqrt(slope) / low_m3s
    if not _USUAL_N[0] <= manning_n <= _USUAL_N[1]:
        caution(f"a roughness of {manning_n:.3g} is not that of a usual river. Check the numbers.")
    return EffectiveSection(low_stage_m - depth_m, manning_n, depth_m)
