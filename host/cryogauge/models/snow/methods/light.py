"""Sunlight on snow, through it and through the ice below (Marano, 1979)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Annotated, NamedTuple

from cryogauge.core.errors import InputError
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.snow import optics

Thickness = Annotated[float, Quantity("Of the layer.", 0.1, 2000)]
Density = Annotated[
    float,
    Quantity(
        "Of the layer. Outside the method's range, the nearer end of it is used.",
        30,
        700,
        (float(optics.LIGHTEST_KG_M3), float(optics.DENSEST_KG_M3)),
    ),
]


class SnowLayer(NamedTuple):
    thickness_cm: Thickness
    density_kg_m3: Density


@dataclass(frozen=True)
class SnowLight:
    albedo: float
    light_pct: float
    grain_mm: float
    extinction_per_m: float
    note: str = (
        "Fitted to 7 to 16 cm of settled snow on lake ice. Fresh snow is brighter, and the sun's "
        "height, wetness and dirt are left out."
    )


@checked
def snow_light(
    thickness_cm: Thickness,
    density_kg_m3: Density,
    below: Annotated[Sequence[SnowLayer], Quantity("Further layers, from the top down.")] = (),
) -> SnowLight:
    """The albedo of snow, and the share of sunshine that reaches its base.

    From density, by Anderson's equations with the constants of Marano (1979).

    Example: cryogauge calc snow-light --thickness-cm 10 --density-kg-m3 300
    """
    caution("the constants are those of one lake. Fit your own with snow-light-fit.")
    layers = chain([SnowLayer(thickness_cm, density_kg_m3)], below)
    albedo = float(optics.albedo(density_kg_m3, optics.THESIS))
    depth = sum(
        cm / 100 * float(optics.extinction_per_m(kg_m3, optics.THESIS)) for cm, kg_m3 in layers
    )
    light_pct = 100 * (1 - albedo) * math.exp(-depth)
    grain_mm = float(optics.grain_mm(density_kg_m3, optics.THESIS))
    per_m = float(optics.extinction_per_m(density_kg_m3, optics.THESIS))
    return SnowLight(round(albedo, 4), round(light_pct, 4), round(grain_mm, 3), round(per_m, 2))


@dataclass(frozen=True)
class IceLight:
    extinction_per_m: float
    under_snow_pct: float | None


@checked
def ice_light(
    ice_cm: Annotated[float, Quantity("The ice's thickness.", 1, 700)],
    ice_albedo: Annotated[float, Quantity("With the snow cleared.", 0, 0.95, (0.1, 0.7))],
    cleared_pct: Annotated[
        float, Quantity("Light under the cleared ice, as a share of the sunshine.", 1e-4, 100)
    ],
    covered_pct: Annotated[
        float | None, Quantity("The same before the snow was cleared.", 0, 100)
    ] = None,
) -> IceLight:
    """How fast light fades in ice, and how much passes the snow on it, from radiometers.

    Optical depths add, and the interface reflects nothing (Marano, 1979).

    Example: cryogauge calc ice-light --ice-cm 40 --ice-albedo 0.45 --cleared-pct 25
    --covered-pct 0.5
    """
    passing = cleared_pct / 100 / (1 - ice_albedo)
    if passing > 1 or (covered_pct or 0) > cleared_pct:
        raise InputError(
            "More light comes out than goes in. Check that the albedo is a fraction, and that "
            "cleared_pct and covered_pct are not swapped."
        )
    under_pct = None if covered_pct is None else covered_pct / passing
    return IceLight(-math.log(passing) * 100 / ice_cm, under_pct)
