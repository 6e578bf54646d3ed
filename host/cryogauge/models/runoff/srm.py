"""The snowmelt runoff model (SRM) of Martinec and Rango, as Miller (1986) applies it.

The paper does not print the main equation, so this is the standard one. It keeps no store of snow:
what melts is set by the cover that was seen.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cryogauge.core.errors import InputError, RowError
from cryogauge.core.times import DAY_S
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.tables import (
    Array,
    cells_of,
    column,
    every_day,
    in_order,
    picked,
    unpacked,
)

_M3S_A_MM_KM2 = 1000 / DAY_S
_MELT_MM_A_KG_M3 = 0.011
# The fitted law passes 1 at very low flows, where the river would never recede.
_SLOWEST = 0.99
_MOST_ZONES = 50
_AMERICAN_FORK = (0.916, -0.026)


def recession(flow_m3s: float, at_1_m3s: float, exponent: float) -> float:
    """The share of today's flow that is left tomorrow."""
    return min(at_1_m3s * float(max(flow_m3s, 1e-6) ** exponent), _SLOWEST)


def routed_m3s(supply_m3s: ArrayLike, start_m3s: float, at_1_m3s: float, exponent: float) -> Array:
    """The flow on the day after each day's supply."""
    flows_m3s = [start_m3s]
    for one in np.asarray(supply_m3s, float).tolist():
        kept = recession(flows_m3s[-1], at_1_m3s, exponent)
        flows_m3s.append(one * (1 - kept) + flows_m3s[-1] * kept)
    return np.array(flows_m3s[1:])


class SrmDay(NamedTuple):
    date: Annotated[date, Quantity("A row a day.")]
    air_temp_c: Annotated[float, Quantity("The day's mean.", -95, 70)]
    precip_mm: Annotated[float, Quantity("In the day.", 0, 2000)]
    snow_density_kgm3: Annotated[float | None, Quantity("Sets the day's melt.", 50, 917)] = None
    snow_runoff_share: Annotated[float | None, Quantity("The day's own.", 0, 1)] = None
    rain_runoff_share: Annotated[float | None, Quantity("The day's own.", 0, 1)] = None


class SrmZone(NamedTuple):
    elevation_m: Annotated[float, Quantity("Its mean.", -500, 9000)]
    area_km2: Annotated[float, Quantity("Its own.", 0, 1e7)]


class SrmCover(NamedTuple):
    date: Annotated[date, Quantity("Of the scene.")]
    elevation_m: Annotated[float, Quantity("Of the zone.", -500, 9000)]
    cover_pct: Annotated[float, Quantity("Of the zone, under snow.", 0, 100)]


@dataclass(frozen=True, slots=True)
class Runoff:
    """The melt and the rain are those of the day before."""

    date: date
    discharge_m3s: float
    melt_m3s: float
    rain_m3s: float


@checked
def snow_cover_runoff(
    days: Annotated[Sequence[SrmDay], Quantity("The weather.")],
    zones: Annotated[Sequence[SrmZone], Quantity("The basin, by elevation.")],
    cover: Annotated[Sequence[SrmCover], Quantity("Each zone's snow, as seen or projected.")],
    station_elevation_m: Annotated[float, Quantity("Of the thermometer.", -500, 9000)],
    start_m3s: Annotated[float, Quantity("The flow on the first day.", 0, 500_000)],
    melt_mm_per_degree_day: Annotated[float, Quantity("Rises as snow ripens.", 0, 20)] = 4.5,
    snow_runoff_share: Annotated[float, Quantity("Near 1 early, and 0.45 in summer.", 0, 1)] = 0.7,
    rain_runoff_share: Annotated[float, Quantity("A little less than the snow's.", 0, 1)] = 0.6,
    lapse_c_per_km: Annotated[float, Quantity("Miller found 9.5.", 0, 15)] = 6.5,
    rain_above_c: Annotated[float, Quantity("Colder precipitation is snow.", -5, 10)] = 2.0,
    recession_at_1: Annotated[float, Quantity("Share left after a day, at 1 m³/s.", 0, 2)] = 0.916,
    recession_exponent: Annotated[float, Quantity("Of the flow in m³/s.", -1, 0)] = -0.026,
    dry_snow: Annotated[bool, Quantity("Early in the season: the snow holds its rain.")] = False,
) -> list[Runoff]:
    """Daily flow from temperature and the snow cover that was seen (SRM).

    Martinec and Rango's model, as Miller (1986) applies it. Fit the recession to your basin.

    Example: cryogauge calc snow-cover-runoff srm-days.csv --zones zones.csv --cover scenes.csv
    --station-elevation-m 1820 --start-m3s 2.4
    """
    days = every_day(days)
    if (recession_at_1, recession_exponent) == _AMERICAN_FORK:
        caution("the recession is that of one basin in Utah. Fit your own with recession-fit.")

    def daily(name: str, usual: float) -> Array:
        return np.nan_to_num(column(days, name), nan=usual)

    density = daily("snow_density_kgm3", melt_mm_per_degree_day / _MELT_MM_A_KG_M3)
    rate_mm = _MELT_MM_A_KG_M3 * density * daily("snow_runoff_share", snow_runoff_share)
    rain_mm = daily("rain_runoff_share", rain_runoff_share) * column(days, "precip_mm")
    station_c, (melt_m3s, rain_m3s) = column(days, "air_temp_c"), np.zeros((2, len(days)))
    for zone, snowy in zip(zones, _snowy_shares(days, zones, cover), strict=True):
        air_c = station_c - lapse_c_per_km * (zone.elevation_m - station_elevation_m) / 1000
        m3s_a_mm = zone.area_km2 * _M3S_A_MM_KM2
        melt_m3s += m3s_a_mm * rate_mm * air_c.clip(0) * snowy
        rain_m3s += m3s_a_mm * rain_mm * (air_c > rain_above_c) * (1 - snowy * dry_snow)
    flow_m3s = routed_m3s(melt_m3s + rain_m3s, start_m3s, recession_at_1, recession_exponent)
    flows_m3s = (unpacked(one.round(4)) for one in (flow_m3s, melt_m3s, rain_m3s))
    return list(map(Runoff, (day + timedelta(1) for day in cells_of(days, "date")), *flows_m3s))


def _snowy_shares(
    days: Sequence[SrmDay], zones: Sequence[SrmZone], cover: Sequence[SrmCover]
) -> Iterator[Array]:
    """Each zone's by day, in straight lines between the scenes."""
    if len(in_order(zones, "elevation_m")) > _MOST_ZONES:
        raise InputError(f"There are {len(zones)} zones. Join them into {_MOST_ZONES} or fewer.")
    zones_m, seen_m = (column(rows, "elevation_m").round(1) for rows in (zones, cover))
    for place in np.flatnonzero(~np.isin(seen_m, zones_m))[:1]:
        raise RowError(cover[place], f"no zone is at {seen_m[place]:g} m. Use a zone's elevation.")
    wanted = days[0].date.toordinal() + np.arange(len(days))
    for zone, zone_m in zip(zones, zones_m, strict=True):
        if not (seen := in_order(picked(cover, np.flatnonzero(seen_m == zone_m)), "date")):
            raise RowError(zone, "this zone's snow cover is not given. Add it to --cover.")
        if days[0].date < seen[0].date or (seen[-1].cover_pct and seen[-1].date < days[-1].date):
            caution("Some days are outside the scenes, and take the nearest one's snow cover.")
        seen_on = [day.toordinal() for day in cells_of(seen, "date")]
        yield np.interp(wanted, seen_on, column(seen, "cover_pct") / 100)
