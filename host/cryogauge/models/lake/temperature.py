"""A lake's temperatures from a table of daily weather."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Annotated, NamedTuple

import numpy as np

from cryogauge.core.errors import InputError
from cryogauge.models.lake.column import Column, Lake
from cryogauge.models.lake.limits import MOST_DEPTH_RATIO, USUAL_EXTINCTION_PER_M
from cryogauge.models.lake.surface import COLUMNS, Weather, completed
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.tables import column, every_day, refuse_rows

_DAYS_AT_ONCE = 4096


class LakeDay(NamedTuple):
    date: Annotated[date, Quantity("The day. None may be left out.")]
    air_temp_c: Annotated[float, Quantity("Its mean.", -95, 57)]
    shortwave_wm2: Annotated[float | None, Quantity("Incoming, the day's mean.", 0, 600)] = None
    longwave_wm2: Annotated[float | None, Quantity("Incoming.", 30, 700)] = None
    wind_ms: Annotated[float | None, Quantity("Its mean.", 0, 75)] = None
    rh_pct: Annotated[float | None, Quantity("Relative humidity.", 0, 100)] = None
    inflow_m3s: Annotated[float, Quantity("As much flows out.", 0, 500_000)] = 0
    inflow_temp_c: Annotated[float | None, Quantity("That of the inflow.", 0, 40)] = None


Days = Annotated[Sequence[LakeDay], Quantity("The weather, from a day when the lake is mixed.")]
Latitude = Annotated[float, Quantity("For sunshine that is not given.", -90, 90)]
Area = Annotated[float, Quantity("A small lake is sheltered.", 1e-4, 1e5, usual=(0.01, 500))]
MeanDepth = Annotated[float, Quantity("Its volume over its area.", 0.2, 2000, usual=(1, 150))]
MaxDepth = Annotated[float, Quantity("Its greatest depth.", 0.2, 2000)]
Start = Annotated[float, Quantity("The water before the first day.", 0, 40)]
Extinction = Annotated[float, Quantity("Of light, per metre: 4.6 over its 1% depth.", 0.02, 50)]
Outlet = Annotated[float, Quantity("The depth from which water leaves.", 0, 2000)]


@dataclass(frozen=True, slots=True)
class LakeTemperature:
    date: date
    surface_temp_c: float
    outlet_temp_c: float
    bottom_temp_c: float
    mean_temp_c: float
    ice_covered: bool


@dataclass(frozen=True, slots=True)
class LakeLayer:
    depth_m: float
    water_temp_c: float
    volume_pct: float


@checked
def lake_temperature(
    days: Days,
    latitude: Latitude,
    area_km2: Area,
    mean_depth_m: MeanDepth,
    max_depth_m: MaxDepth,
    start_temp_c: Start = 4,
    extinction: Extinction = USUAL_EXTINCTION_PER_M,
    outlet_depth_m: Outlet = 0,
) -> list[LakeTemperature]:
    """A fresh lake's temperature on each day: at its surface, outlet and bed, and its mean.

    The one-dimensional model in Harleman (1986), with a fixed level. Wei and Hamblin (1986) found
    a fitted model of this kind within 0.5 C in winter and about 2 C in summer.

    Example: cryogauge calc lake-temperature lake_weather.csv --latitude 61 --area-km2 2
    --mean-depth-m 8 --max-depth-m 20
    """
    water = Column.mixed(_lake(area_km2, mean_depth_m, max_depth_m, extinction), start_temp_c)
    found = []
    for day, outlet in _run(water, days, latitude, outlet_depth_m):
        temps_c = water.temps_c
        shown_c = (temps_c[0], temps_c[outlet], temps_c[-1], water.mean_c)
        found.append(LakeTemperature(day, *shown_c, water.ice_m > 0))
    return found


@checked
def lake_profile(
    days: Days,
    latitude: Latitude,
    area_km2: Area,
    mean_depth_m: MeanDepth,
    max_depth_m: MaxDepth,
    start_temp_c: Start = 4,
    extinction: Extinction = USUAL_EXTINCTION_PER_M,
    outlet_depth_m: Outlet = 0,
) -> list[LakeLayer]:
    """A fresh lake's temperature at each depth, after the last day.

    The same model as lake-temperature, from Harleman (1986).

    Example: cryogauge calc lake-profile lake_weather.csv --latitude 61 --area-km2 2
    --mean-depth-m 8 --max-depth-m 20
    """
    lake = _lake(area_km2, mean_depth_m, max_depth_m, extinction)
    water = Column.mixed(lake, start_temp_c)
    for _ in _run(water, days, latitude, outlet_depth_m):
        pass
    layers = zip(lake.depths_m, water.temps_c, lake.volumes_m, strict=True)
    return [LakeLayer(z, water_c, 100 * volume / mean_depth_m) for z, water_c, volume in layers]


def _lake(area_km2: float, mean_depth_m: float, max_depth_m: float, extinction: float) -> Lake:
    if not mean_depth_m <= max_depth_m <= MOST_DEPTH_RATIO * mean_depth_m:
        raise InputError(
            f"max_depth_m must be 1 to {MOST_DEPTH_RATIO} times mean_depth_m. Check both, and "
            "leave out a hole that holds little of the lake."
        )
    return Lake.of(area_km2, mean_depth_m, max_depth_m, extinction)


def _run(
    water: Column, days: Sequence[LakeDay], latitude: float, outlet_depth_m: float
) -> Iterator[tuple[date, int]]:
    """Steps the water, and gives each day with the outlet's layer."""
    if outlet_depth_m > water.lake.depth_m:
        raise InputError("outlet_depth_m is below the bed. Give it as a depth below the surface.")
    days, outlet = every_day(days), water.lake.layer_at(outlet_depth_m)
    is_unknown = (column(days, "inflow_m3s") > 0) & np.isnan(column(days, "inflow_temp_c"))
    refuse_rows(days, is_unknown, "an inflow needs its inflow_temp_c. Give that.")
    caution("The mixing is not fitted to any lake. Check it against a measured profile.")
    if lacking := [name for name in COLUMNS if np.isnan(column(days, name)).any()]:
        caution(f"Usual values stand in for missing {', '.join(lacking)}.")
    for first in range(0, len(days), _DAYS_AT_ONCE):
        some = days[first : first + _DAYS_AT_ONCE]
        columns = {name: column(some, name)[:, None] for name in COLUMNS}
        weather = completed(latitude, some[0].date, columns)[0].tolist()
        for day, fields in zip(some, weather, strict=True):
            if day.inflow_m3s:
                water.flow_through(day.inflow_m3s, day.inflow_temp_c or 0.0, outlet)
            water.day(Weather(*fields))
            yield day.date, outlet
