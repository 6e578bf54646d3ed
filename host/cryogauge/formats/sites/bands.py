"""A basin's elevation bands: bands.csv."""

from pathlib import Path

import numpy as np

from cryogauge.core.errors import InputError
from cryogauge.core.site import ElevationBand
from cryogauge.formats.tables.limits import Limits, Values, checked_numbers
from cryogauge.formats.tables.table import Table, read_table
from cryogauge.formats.text import warn

MOST_AREA_KM2 = 7e6
MOST_BANDS = 200
MOST_MISMATCH = 0.02

_AREA = Limits(0, MOST_AREA_KM2, "km²", mistaken_for=(("m²", MOST_AREA_KM2, 1e13),))
_COLUMNS = {
    "elevation_m": Limits(-450, 8850, "m", mistaken_for=(("feet", 8850, 29_100),)),
    "area_km2": _AREA,
    "glacier_km2": _AREA,
}
_ROUNDING = 0.005


def read_bands(path: Path, area_km2: float | None) -> list[ElevationBand]:
    """From the lowest up. They must add up to `area_km2`, and are scaled to do so exactly."""
    table = read_table(path, tuple(_COLUMNS))
    if len(table) > MOST_BANDS:
        raise table.error(MOST_BANDS, f"is past the limit of {MOST_BANDS} bands. Merge some")
    heights_m, areas_km2 = _complete(table, "elevation_m"), _complete(table, "area_km2")
    glaciers_km2 = np.zeros(len(table))
    if "glacier_km2" in table:
        glaciers_km2 = np.nan_to_num(checked_numbers(table, "glacier_km2", _AREA))
    table.warn_of_unused(_COLUMNS)
    for row in np.flatnonzero(glaciers_km2 > areas_km2 * (1 + _ROUNDING)).tolist():
        raise table.error(
            row,
            f"glacier_km2 {glaciers_km2[row]:g} is more than the band's area_km2 "
            f"{areas_km2[row]:g}, which includes it. Correct one of them",
        )
    if not areas_km2.any():
        raise table.error(None, "has no band with an area. Add a row for each band")
    scale = _scale_to(area_km2, float(areas_km2.sum()), table.source)
    rows = zip(heights_m, areas_km2, np.minimum(glaciers_km2, areas_km2), strict=True)
    return [
        ElevationBand(float(height_m), float(scale * km2), float(scale * glacier_km2))
        for height_m, km2, glacier_km2 in sorted(rows)
        if km2
    ]


def _complete(table: Table, name: str) -> Values:
    values = checked_numbers(table, name, _COLUMNS[name])
    for row in np.flatnonzero(np.isnan(values)).tolist():
        raise table.error(row, f"{name} is empty. Fill it in, or remove the row")
    return values


def _scale_to(area_km2: float | None, total_km2: float, source: str) -> float:
    scale = (area_km2 or total_km2) / total_km2
    sums = f"{source}: the bands add up to {total_km2:g} km², but the basin's area_km2 is"
    if abs(1 / scale - 1) > MOST_MISMATCH:
        raise InputError(
            f"{sums} {area_km2:g}. Look for a band that is missing or given twice, and give each "
            "band's own area in km², not a share or a running total."
        )
    if abs(1 / scale - 1) > _ROUNDING:
        warn(f"{sums} {area_km2:g}, so they were scaled to that.")
    return scale
