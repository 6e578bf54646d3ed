"""An ungauged basin's runoff from the altitude of its glaciers' equilibrium line (Mayo, 1986)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple

import numpy as np

from cryogauge.models.glacier.balance import YEAR_S
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.tables import cells_of, column, refuse_rows

# Metres a year, by altitude. The paper's curves are a figure, so these are rebuilt from its tables.
_GLACIER = {640: 4.5, 830: 4.3, 950: 4.1, 1150: 3.82, 1470: 3.2, 1780: 2.38, 1830: 2.1, 2050: 0.62}
_ALPINE = {900: 1.6, 1150: 1.4, 1780: 1.0, 2050: 0.11}
_FOREST_SHARE_OF_ALPINE = 0.5


class BasinUnit(NamedTuple):
    cover: Annotated[Literal["glacier", "alpine", "forest"], Quantity("Of the unit.")]
    area_km2: Annotated[float, Quantity("Its own.", 1e-6, 1e7)]
    ela_m: Annotated[float | None, Quantity("Of the glaciers there.", 0, 9000)] = None
    runoff_m: Annotated[float | None, Quantity("A year's, if it is known.", 0, 20)] = None


@dataclass(frozen=True)
class ElaRunoff:
    """Of a mean year."""

    runoff_m: float
    runoff_m3: float
    discharge_m3s: float
    area_km2: float
    from_glaciers_pct: float | None
    note: str = "A long-term mean, good to 0.2 m a year at best. It says nothing of single years."


@checked
def ela_runoff(
    units: Annotated[
        Sequence[BasinUnit],
        Quantity("The glacier, alpine and forest parts, each with ela_m or a known runoff_m."),
    ],
) -> ElaRunoff:
    """A glacier basin's mean runoff, from the equilibrium-line altitude (ELA) of its parts.

    Mayo (1986), for north-western North America at 60 to 70° N.

    Example: cryogauge calc ela-runoff units.csv
    """
    covers, areas_km2 = cells_of(units, "cover"), column(units, "area_km2")
    ela_m, rates_m = column(units, "ela_m"), column(units, "runoff_m").copy()
    is_unknown = np.isnan(rates_m)
    refuse_rows(units, is_unknown & np.isnan(ela_m), "has neither ela_m nor runoff_m. Give one.")
    if is_unknown.any():
        caution("the curves rest on three glaciers in Alaska, and were tested on one basin there.")
    if (is_unknown & (covers == "forest")).any():
        caution("forest is given half the alpine rate, as at Knik River. Give its runoff_m.")
    curves = ("glacier", _GLACIER, 1), ("alpine", _ALPINE, 1)
    for cover, curve, share in (*curves, ("forest", _ALPINE, _FOREST_SHARE_OF_ALPINE)):
        own, low_m, high_m = is_unknown & (covers == cover), min(curve), max(curve)
        rates_m[own] = share * np.interp(ela_m[own], list(curve), list(curve.values()))
        if ((ela_m[own] < low_m) | (ela_m[own] > high_m)).any():
            caution(f"the {cover} curve spans {low_m} to {high_m} m. Beyond, its end is used.")
    volumes_m3, area_km2 = 1e6 * areas_km2 * rates_m, float(areas_km2.sum())
    total_m3 = float(volumes_m3.sum())
    ice_pct = 100 * float(volumes_m3[covers == "glacier"].sum()) / total_m3 if total_m3 else None
    return ElaRunoff(total_m3 / 1e6 / area_km2, total_m3, total_m3 / YEAR_S, area_km2, ice_pct)
