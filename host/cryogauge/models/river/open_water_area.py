"""Open water below a warm outfall, by Devik's balance of 1931 as Asvall (1986) gives it."""

from dataclasses import dataclass
from typing import Annotated

from cryogauge.models.method import Quantity, checked

# The printed formula leaves this out, though its table needs it.
_WATER_J_M3_K = 1000 * 4186


@dataclass(frozen=True)
class OpenWater:
    area_m2: float
    length_m: float | None
    note: str = (
        "The heat loss is that of water at 0 °C in calm air. Warmer water and wind lose more. "
        "Ice beyond the open water is thin, and a fast current stays open further."
    )


@checked
def open_water_area(
    discharge_m3s: Annotated[float, Quantity("Of the outfall.", 0, 500_000)],
    water_temp_c: Annotated[float, Quantity("At the outfall.", 0, 50, (0, 4))],
    heat_loss_wm2: Annotated[
        float,
        Quantity(
            "In calm air: 200 at -10 °C clear or -20 °C cloudy, and 400 at 10 °C colder.",
            1,
            3000,
            (200, 400),
        ),
    ],
    width_m: Annotated[float | None, Quantity("Of the river, for the length.", 0.1, 1e5)] = None,
) -> OpenWater:
    """The area that a warm outfall keeps free of ice.

    Devik's heat balance of 1931, as Asvall (1986) gives it.

    Example: cryogauge calc open-water-area --discharge-m3s 50 --water-temp-c 1 --heat-loss-wm2 250
    """
    area_m2 = _WATER_J_M3_K * discharge_m3s * water_temp_c / heat_loss_wm2
    return OpenWater(area_m2, area_m2 / width_m if width_m else None)
