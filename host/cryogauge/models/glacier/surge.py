"""Rough sizes for a glacier that surges (Clarke, Johnson and Harrison, 1986)."""

from dataclasses import dataclass
from typing import Annotated

from cryogauge.models.glacier.balance import GlacierArea
from cryogauge.models.method import Quantity, caution, checked

_ROCK_T_M3 = 2.7
_VARIEGATED_GLACIER_M = 0.3


@dataclass(frozen=True)
class SurgeSediment:
    sediment_t: float
    years_of_load: float | None
    note: str = "An order of magnitude only."


@checked
def surge_sediment(
    area_km2: GlacierArea,
    erosion_m: Annotated[
        float, Quantity("Of rock, over the whole bed.", 0, 10, (0.014, 0.3))
    ] = _VARIEGATED_GLACIER_M,
    yearly_load_t: Annotated[float | None, Quantity("The river's usual.", 1, 1e10)] = None,
) -> SurgeSediment:
    """The suspended sediment that one surge may release.

    Clarke, Johnson and Harrison (1986), from the only two surges that had been measured.

    Example: cryogauge calc surge-sediment --area-km2 250 --yearly-load-t 6.8e6
    """
    if erosion_m == _VARIEGATED_GLACIER_M:
        caution("0.3 m is from one surge of Variegated Glacier. Another took 0.014 m in a year.")
    sediment_t = area_km2 * 1e6 * erosion_m * _ROCK_T_M3
    return SurgeSediment(sediment_t, yearly_load_t and sediment_t / yearly_load_t)


@dataclass(frozen=True)
class SurgeStorage:
    yearly_gain_m3: float
    gain_pct: float
    note: str = "In the paper, the error of such a gain was half of it or more. It dates no surge."


@checked
def surge_storage(
    accumulation_m3: Annotated[float, Quantity("A year's, above a section, as water.", 1, 1e13)],
    ice_flow_m3: Annotated[float, Quantity("A year's, through it, as water.", 0, 1e13)],
) -> SurgeStorage:
    """The ice that builds up each year above a section of a glacier, towards its next surge.

    Clarke, Johnson and Harrison (1986).

    Example: cryogauge calc surge-storage --accumulation-m3 98e6 --ice-flow-m3 54e6
    """
    gain_m3 = accumulation_m3 - ice_flow_m3
    return SurgeStorage(gain_m3, 100 * gain_m3 / accumulation_m3)
