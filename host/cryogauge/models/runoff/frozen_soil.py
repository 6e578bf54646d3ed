"""What frozen soil takes in, and when it has thawed."""

from dataclasses import dataclass
from typing import Annotated, Literal

from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.runoff.ground import infiltrated_mm

_SURFACE_POWER = 2.92


@dataclass(frozen=True)
class Infiltration:
    infiltration_mm: float
    runoff_mm: float


@checked
def frozen_infiltration(
    water_mm: Annotated[float, Quantity("The melt and rain that reach the ground.", 0, 5000)],
    hours: Annotated[float, Quantity("For which water stands on it.", 0, 5000)],
    saturation: Annotated[float, Quantity("Water and ice in the pores before melt.", 0, 1)],
    soil_temp_c: Annotated[float, Quantity("Before melt.", -40, -0.01, (-15, -1))],
    coefficient: Annotated[
        float, Quantity("2.05 for fine prairie soil, 1 to 1.3 for sandy forest soil.", 0, 10)
    ] = 2.05,
    surface_saturation: Annotated[float, Quantity("During melt.", 0, 1)] = 1.0,
) -> Infiltration:
    """What frozen soil takes in over a given time.

    Zhao and Gray's regression. It does not hold for cracked soil, or under a layer of ice.

    Example: cryogauge calc frozen-infiltration --water-mm 60 --hours 24 --saturation 0.5
    --soil-temp-c -4
    """
    wetted = coefficient * surface_saturation**_SURFACE_POWER
    intake_mm = min(float(infiltrated_mm(wetted, saturation, -soil_temp_c, hours)), water_mm)
    return Infiltration(round(intake_mm, 6), round(water_mm - intake_mm, 6))


@checked
def season_infiltration(
    swe_mm: Annotated[float, Quantity("The snow's water before melt.", 0, 5000, (0, 200))],
    saturation: Annotated[float, Quantity("Water and ice in the pores of the top 30 cm.", 0, 1)],
    soil: Annotated[
        Literal["limited", "restricted", "unlimited"],
        Quantity("Restricted has an ice lens near the top; unlimited is cracked, or dry sand."),
    ] = "limited",
) -> Infiltration:
    """How a whole spring's melt divides on frozen prairie soil.

    Gray, Granger and Landine (1986), with the factor of 5 that their data need and the print lacks.

    Example: cryogauge calc season-infiltration --swe-mm 100 --saturation 0.5
    """
    limited_mm = min(5 * (1 - saturation) * swe_mm**0.584, swe_mm)
    intake_mm = {"limited": limited_mm, "restricted": 0.0, "unlimited": swe_mm}[soil]
    return Infiltration(intake_mm, swe_mm - intake_mm)


@dataclass(frozen=True)
class GroundThaw:
    degree_days: float


@checked
def ground_thaw(
    swe_mm: Annotated[float, Quantity("The snow's water before melt.", 1, 5000, (40, 250))],
    september_precip_mm: Annotated[float, Quantity("Of the autumn before.", 0, 2000)],
    freezing_degree_days: Annotated[
        float, Quantity("Of the winter, as a positive number.", 0, 10_000, (2000, 4500))
    ],
) -> GroundThaw:
    """The degree-days from the start of melt until the ground behaves as thawed.

    Sand and Kane (1986): five coefficients, fitted to six years of the Chena River in Alaska.

    Example: cryogauge calc ground-thaw --swe-mm 100 --september-precip-mm 30
    --freezing-degree-days 3000
    """
    caution("the coefficients are those of the Chena River in Alaska.")
    degree_days = -88.2 + 0.125 * swe_mm + 0.139 * september_precip_mm
    degree_days += freezing_degree_days * (0.053 + 1.319 / swe_mm)
    if degree_days < 0:
        caution("the regression gives less than zero for so mild a winter, which is shown as 0.")
    return GroundThaw(max(degree_days, 0.0))
