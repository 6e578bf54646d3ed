"""Liquid water in snow: how much a sensor sees, and how much the snow can hold."""

import math
from dataclasses import dataclass
from typing import Annotated

from cryogauge.core.errors import InputError
from cryogauge.models.method import Quantity, caution, checked

_CALIBRATED_PCT = 3.75
_BERGMANS_PF_PER_PCT = 3.75
_MOST_HELD_PCT = 5

Capacitance = Annotated[float, Quantity("Of the tuning capacitor, at 10.7 MHz.", 0, 2000)]
InAir = Annotated[float | None, Quantity("A twin sensor in air, for drift.", 0, 2000)]
DryDensity = Annotated[float, Quantity("Of the snow without its water.", 30, 700)]


@dataclass(frozen=True)
class Wetness:
    """By volume."""

    wetness_pct: float


@checked
def snow_wetness(
    reading_pf: Capacitance,
    dry_pf: Annotated[float, Quantity("The same buried sensor's, below 0 °C.", 0, 2000)],
    air_pf: InAir = None,
    dry_air_pf: Annotated[
        float | None, Quantity("The twin's, at the dry reading.", 0, 2000)
    ] = None,
    pf_per_pct: Annotated[float, Quantity("The sensor's slope.", 0.01, 100)] = _BERGMANS_PF_PER_PCT,
) -> Wetness:
    """The liquid water that snow has gained, from a twin-disc capacitor.

    Bergman (1986). The reading falls as snow wets. It shows wetting and draining well, but single
    values missed calorimetry's by 1.2% of volume.

    Example: cryogauge calc snow-wetness --reading-pf 144 --dry-pf 153
    """
    if (air_pf is None) != (dry_air_pf is None):
        raise InputError("Drift needs both air_pf and dry_air_pf. Give both or neither.")
    if pf_per_pct == _BERGMANS_PF_PER_PCT:
        caution("the slope of 3.75 holds only for the discs and cable of the paper.")
    wetness_pct = (dry_pf - reading_pf + (air_pf or 0) - (dry_air_pf or 0)) / pf_per_pct
    if wetness_pct < 0:
        caution("the snow reads drier than its baseline. Take a new one below 0 °C.")
    elif wetness_pct > _CALIBRATED_PCT:
        caution(f"the sensor was calibrated only up to {_CALIBRATED_PCT}%.")
    return Wetness(wetness_pct)


@checked
def permittivity_wetness(
    permittivity: Annotated[float, Quantity("Relative, near 20 MHz.", 1, 90, (1, 5))],
    density_kg_m3: Annotated[float, Quantity("Of the snow.", 30, 700)],
) -> Wetness:
    """The liquid water in snow, from a sensor that is calibrated in permittivity.

    By Denoth's relation.

    Example: cryogauge calc permittivity-wetness --permittivity 2.4 --density-kg-m3 400
    """
    relative = density_kg_m3 / 1000
    excess = permittivity - (1 + 1.92 * relative + 0.44 * relative**2)
    if excess < -0.1:
        caution("dry snow of that density has a higher permittivity. Check both.")
    return Wetness((math.sqrt(0.187**2 + 4 * 0.0045 * max(excess, 0)) - 0.187) / (2 * 0.0045))


@dataclass(frozen=True)
class Retention:
    held_mm: float
    held_pct: float
    note: str = (
        "Water runs down channels, so outflow can start sooner. Slopes hold less, and snow that "
        "has melted for a week holds next to nothing more."
    )


@checked
def snow_retention(
    depth_cm: Annotated[float, Quantity("Of the fresh snow.", 0, 1500)], density_kg_m3: DryDensity
) -> Retention:
    """How much rain or melt fresh snow holds back.

    By the laboratory fit that Kattelmann (1986) quotes, within the 0 to 5% that he measured.

    Example: cryogauge calc snow-retention --depth-cm 50 --density-kg-m3 200
    """
    held_pct = min(max(0.024 * density_kg_m3 - 2.91, 0), _MOST_HELD_PCT)
    return Retention(depth_cm * held_pct / 10, held_pct)
