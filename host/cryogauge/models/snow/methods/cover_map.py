"""Snow cover from visible images, against one that has no snow (Allen and Mosher, 1986)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, NamedTuple

import numpy as np

from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.tables import column, refuse_rows, unpacked

_BRIGHTEST = 1e6
_SUN = (0, 89, (0, 75))


class Pixel(NamedTuple):
    reference: Annotated[float, Quantity("With no snow and no cloud.", 0, _BRIGHTEST)]
    brightness: Annotated[float, Quantity("Now.", 0, _BRIGHTEST)]
    later: Annotated[float | None, Quantity("An hour on, against cloud.", 0, _BRIGHTEST)] = None
    elevation_m: Annotated[float | None, Quantity("Of its zone.", -500, 9000)] = None


@dataclass(frozen=True, slots=True)
class MappedCover:
    elevation_m: float | None
    cover_pct: float
    pixels: int


@checked
def snow_cover_map(
    pixels: Annotated[Sequence[Pixel], Quantity("A row for each pixel of the aligned images.")],
    zenith_deg: Annotated[float, Quantity("The sun's, now.", *_SUN)],
    reference_zenith_deg: Annotated[float, Quantity("The sun's, in the reference.", *_SUN)],
    later_zenith_deg: Annotated[
        float | None, Quantity("The sun's, in the later image; by default as now.", *_SUN)
    ] = None,
    margin: Annotated[float, Quantity("By which snow must be brighter.", 0, _BRIGHTEST)] = 0,
    linear: Annotated[
        bool, Quantity("Brightness is in proportion to light, not to its root as on GOES.")
    ] = False,
) -> list[MappedCover]:
    """The share of a basin, or of each zone, that is brighter than it is without snow.

    Allen and Mosher (1986). Of two images the darker pixel counts, which removes moving cloud.
    With a date added, the result is a scene for snow-cover-runoff.

    Example: cryogauge calc snow-cover-map pixels.csv --zenith-deg 60
    --reference-zenith-deg 40 --margin 5
    """
    caution("cloud that stays counts as snow, and its shadow as none. Forest is unverified.")

    def to_now(then_deg: float) -> float:
        light = math.cos(math.radians(zenith_deg)) / math.cos(math.radians(then_deg))
        return light if linear else math.sqrt(light)

    later = column(pixels, "later") * (1 if later_zenith_deg is None else to_now(later_zenith_deg))
    bare = column(pixels, "reference") * to_now(reference_zenith_deg)
    is_snow = np.fmin(column(pixels, "brightness"), later) > bare + margin
    elevations_m = column(pixels, "elevation_m")
    if not (has_none := np.isnan(elevations_m)).all():
        refuse_rows(pixels, has_none, "elevation_m is empty. Give it in every row, or in none.")
    zones_m, zones, counts = np.unique(elevations_m, return_inverse=True, return_counts=True)
    cover_pct = 100 * np.bincount(zones, is_snow) / counts
    return list(map(MappedCover, *map(unpacked, (zones_m, cover_pct, counts))))
