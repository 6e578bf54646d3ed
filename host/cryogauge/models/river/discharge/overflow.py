"""Flow both under and over an ice sheet that is frozen to its banks (Calkins, 1986)."""

from dataclasses import dataclass
from typing import Annotated, Literal

from cryogauge.models.method import Quantity, caution, checked

# The paper's rounding of 2 ** (-2 / 3): a cover halves the hydraulic radius.
_COVERED = 0.63
_POWER = 5 / 3


@dataclass(frozen=True)
class FlowOverIce:
    discharge_m3s: float
    if_floating_m3s: float
    ratio_to_floating: float
    note: str = "Uniform flow in a wide channel, with thin ice that is as rough as the bed."


@checked
def flow_over_ice(
    width_m: Annotated[float, Quantity("Of the river.", 0.1, 1e4, (0, 100))],
    slope: Annotated[float, Quantity("Of the river, in m/m.", 1e-7, 0.5, (0, 0.02))],
    manning_n: Annotated[float, Quantity("Of bed and ice alike.", 0.005, 0.5, (0.008, 0.15))],
    depth_over_m: Annotated[float, Quantity("Of the water on the ice, at the banks.", 0, 50)],
    depth_under_m: Annotated[float, Quantity("Of the water under the ice, there.", 0.001, 50)],
    shape: Annotated[
        Literal["flat", "bowed"], Quantity("A bowed sheet rises to the surface in midstream.")
    ] = "flat",
) -> FlowOverIce:
    """Discharge of a small river that runs both over and under its ice.

    By Calkins (1986), for a sheet that is still frozen to its banks before break-up.

    Example: cryogauge calc flow-over-ice --width-m 30 --slope 0.001 --manning-n 0.03
    --depth-over-m 1 --depth-under-m 1
    """
    scale, over = width_m * slope**0.5 / manning_n, depth_over_m / depth_under_m
    if shape == "flat":
        discharge_m3s = scale * depth_under_m**_POWER * (over**_POWER + _COVERED)
    else:
        parts = 2 * (1 + over / 2) ** _POWER + over**_POWER
        discharge_m3s = scale * (depth_under_m / 2) ** _POWER * parts
        if over > 1:
            caution("with more water over the ice than under it, the bowed shape gives too little.")
    floating_m3s = _COVERED * scale * (depth_over_m + depth_under_m) ** _POWER
    return FlowOverIce(discharge_m3s, floating_m3s, discharge_m3s / floating_m3s)
