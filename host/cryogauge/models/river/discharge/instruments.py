"""Winter instruments that Latkovich and Futrell (1986) and Cobb and Parks (1986) describe.

The papers print no equations for them, so these are the standard ones.
"""

import math
from dataclasses import dataclass
from typing import Annotated

from cryogauge.core.errors import InputError
from cryogauge.models.method import Quantity, caution, checked

_ROD_OFFSET_M = 0.0762
_PRIMARY_MM = 3.048
_SOUND_IN_WATER_MS = (1380, 1560)


@dataclass(frozen=True)
class RodDepths:
    """From the water's surface, as ice-gauging takes them. Settings are readings of the rod."""

    depth_m: float
    ice_base_m: float
    setting_02_m: float
    setting_06_m: float
    setting_08_m: float


@checked
def ice_rod(
    on_bed_m: Annotated[float, Quantity("At the water's surface, foot on the bed.", 0, 5.56)],
    under_ice_m: Annotated[
        float, Quantity("The same, with the gauge against the ice.", _ROD_OFFSET_M, 5.56)
    ],
) -> RodDepths:
    """A hole's depths, and where to set the meter, from two readings of the USGS ice rod.

    Latkovich and Futrell (1986). Its zero is at the cups, 0.25 ft from the foot and the gauge.

    Example: cryogauge calc ice-rod --on-bed-m 1.8 --under-ice-m 0.7
    """
    depth_m, base_m = on_bed_m + _ROD_OFFSET_M, under_ice_m - _ROD_OFFSET_M
    if base_m > depth_m:
        raise InputError("The ice would be below the bed. Check that the two are not swapped.")
    at_02_m, at_06_m, at_08_m = (base_m + share * (depth_m - base_m) for share in (0.2, 0.6, 0.8))
    return RodDepths(depth_m, base_m, at_02_m, at_06_m, at_08_m)


@dataclass(frozen=True)
class Dilution:
    discharge_m3s: float
    note: str = "The tracer must be mixed across the river, and none lost to slush or ice."


@checked
def dilution_gauging(
    injection_l_s: Annotated[float, Quantity("The steady flow of tracer.", 1e-6, 1000)],
    tracer_mg_l: Annotated[float, Quantity("In what is injected.", 0, 1e6)],
    mixed_mg_l: Annotated[float, Quantity("Downstream, once it is steady.", 0, 1e6)],
    background_mg_l: Annotated[float, Quantity("Upstream.", 0, 1e6)] = 0,
) -> Dilution:
    """Discharge from how far the river dilutes a steady injection of tracer.

    Named by Cobb and Parks (1986) for use under ice.

    Example: cryogauge calc dilution-gauging --injection-l-s 0.02 --tracer-mg-l 200000
    --mixed-mg-l 14 --background-mg-l 6
    """
    if not background_mg_l + 1e-9 < mixed_mg_l < tracer_mg_l:
        raise InputError("mixed_mg_l must lie between the background and the tracer. Check them.")
    parts = (tracer_mg_l - mixed_mg_l) / (mixed_mg_l - background_mg_l)
    return Dilution(injection_l_s / 1000 * parts)


@dataclass(frozen=True)
class PathVelocity:
    velocity_ms: float
    sound_ms: float
    note: str = "This is the mean along the path. The section's needs a gauging to relate it."


@checked
def acoustic_velocity(
    path_m: Annotated[float, Quantity("Between the two transducers.", 0.01, 5000)],
    angle_deg: Annotated[float, Quantity("Of the path to the flow.", 0, 85, (0, 65))],
    downstream_s: Annotated[float, Quantity("The time of travel with the flow.", 1e-6, 10)],
    upstream_s: Annotated[float, Quantity("That against it.", 1e-6, 10)],
) -> PathVelocity:
    """The water's velocity from the times that sound takes with the flow and against it.

    Named by Cobb and Parks (1986) for use under ice.

    Example: cryogauge calc acoustic-velocity --path-m 50 --angle-deg 45
    --downstream-s 0.035629 --upstream-s 0.035647
    """
    down_ms, up_ms = path_m / downstream_s, path_m / upstream_s
    sound_ms = (down_ms + up_ms) / 2
    if not _SOUND_IN_WATER_MS[0] <= sound_ms <= _SOUND_IN_WATER_MS[1]:
        caution(f"sound does not travel at {sound_ms:.0f} m/s in water. Check the path and times.")
    return PathVelocity((down_ms - up_ms) / 2 / math.cos(math.radians(angle_deg)), sound_ms)


@dataclass(frozen=True)
class SensorGrade:
    grade: str
    note: str = "A sensor that looks down on a frozen river sees the ice, not the water."


@checked
def stage_sensor_grade(
    accuracy_mm: Annotated[float, Quantity("Plus or minus, over its range, in the cold.", 0, 5000)],
) -> SensorGrade:
    """Whether a stage sensor may be a gauge's primary one, or only a backup and flood warning.

    The USGS asks for 0.01 ft (Latkovich and Futrell, 1986).

    Example: cryogauge calc stage-sensor-grade --accuracy-mm 10
    """
    return SensorGrade("primary" if round(accuracy_mm, 6) <= _PRIMARY_MM else "backup")
