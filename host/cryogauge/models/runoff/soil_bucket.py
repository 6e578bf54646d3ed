"""A subarctic basin's monthly water balance, with the soil as a bucket (Gieck and Kane, 1986)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, NamedTuple

from cryogauge.core.errors import InputError, RowError
from cryogauge.models.method import Quantity, caution, checked

_ESTER_DOME_MM, _PAN_SHARE = 102.0, 0.7
# For each metre of height.
_SNOW_GAIN, _RAIN_GAIN, _DEMAND_GAIN = 0.0014, 0.0011, -0.00035


class BucketMonth(NamedTuple):
    precip_mm: Annotated[float, Quantity("In the melt month, the whole pack.", 0, 20_000)]
    pet_mm: Annotated[float | None, Quantity("Potential evapotranspiration.", 0, 3000)] = None
    pan_mm: Annotated[float | None, Quantity("In its place: a pan's evaporation.", 0, 3000)] = None
    runoff_mm: Annotated[float | None, Quantity("As gauged, for the groundwater.", 0, 20_000)] = (
        None
    )
    is_snow: Annotated[bool, Quantity("The precipitation is the melting pack.")] = False
    month: Annotated[str, Quantity("A label.")] = ""


@dataclass(frozen=True, slots=True)
class BucketBalance:
    """The soil's water is that at the month's end, and the groundwater's is its change."""

    month: str
    evaporation_mm: float
    soil_mm: float
    surplus_mm: float
    groundwater_mm: float | None


@checked
def soil_bucket(
    months: Annotated[
        Sequence[BucketMonth],
        Quantity("In order. The whole pack enters in the melt month, and nothing in winter."),
    ],
    start_mm: Annotated[float | None, Quantity("In the soil; by default, full.", 0, 2000)] = None,
    capacity_mm: Annotated[float, Quantity("Of the soil.", 0, 2000)] = _ESTER_DOME_MM,
    above_station_m: Annotated[
        float, Quantity("The basin's mean height over the gauges.", -700, 2000, (-500, 500))
    ] = 0,
) -> list[BucketBalance]:
    """Each month's evaporation, surplus and recharge of groundwater.

    Gieck and Kane (1986). The soil drains only when it is full.

    Example: cryogauge calc soil-bucket months.csv --start-mm 92
    """
    soil_mm = capacity_mm if start_mm is None else start_mm
    if soil_mm > capacity_mm:
        raise InputError("start_mm is more than the soil holds. Lower it, or raise capacity_mm.")
    if capacity_mm == _ESTER_DOME_MM:
        caution("102 mm is the capacity that was taken for Ester Dome, Alaska. Give your soil's.")
    if above_station_m:
        caution("for each 100 m, snow gains 14%, rain 11% and evaporation -3.5%, as at Ester Dome.")
    found = []
    for one in months:
        if (one.pet_mm is None) == (one.pan_mm is None):
            raise RowError(one, "needs either pet_mm or pan_mm. Give one, which in winter is 0.")
        demand_mm = one.pet_mm or _PAN_SHARE * (one.pan_mm or 0)
        soil_mm += one.precip_mm * (
            1 + above_station_m * (_SNOW_GAIN if one.is_snow else _RAIN_GAIN)
        )
        evaporation_mm = min(demand_mm * (1 + above_station_m * _DEMAND_GAIN), soil_mm)
        surplus_mm = max(soil_mm - evaporation_mm - capacity_mm, 0.0)
        soil_mm = min(soil_mm - evaporation_mm, capacity_mm)
        recharge_mm = None if one.runoff_mm is None else surplus_mm - one.runoff_mm
        found.append(BucketBalance(one.month, evaporation_mm, soil_mm, surplus_mm, recharge_mm))
    return found
