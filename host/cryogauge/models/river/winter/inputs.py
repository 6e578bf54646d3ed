"""What a run is given, checked and put in the kernel's form."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any, NamedTuple

import numpy as np

from cryogauge.core.errors import InputError
from cryogauge.core.reach import Array, Reach, Survey
from cryogauge.core.site import Daily
from cryogauge.models.ice.forcing import snow_share
from cryogauge.models.river.geometry import tabulate
from cryogauge.models.river.profile import MAX_DEPTH_M, MAX_DISCHARGE_M3S
from cryogauge.models.river.winter.coefficients import LIMITS, Coefficients
from cryogauge.models.river.winter.records import DAY, NODE, NONE, WHOLE, State, Weather
from cryogauge.models.weather import known_or

USUAL_WIND_MS = 2.0

_OUTLET_M = 1000.0
_UNKNOWN_SNOW = -1.0


class Bridge(NamedTuple):
    """Where and when the ice first arches across the river, which no model foretells."""

    chainage_m: float
    day: date


@dataclass(frozen=True)
class Member:
    """`stations` is more weather, by chainage. The forcing's own is then the upstream end's."""

    forcing: Daily
    bridge: Bridge | None
    coefficients: Coefficients = field(default_factory=Coefficients)
    start: State | None = None
    stations: Mapping[float, Daily] = field(default_factory=dict)


class River:
    """A reach whose sections are the nodes, tabulated once for any number of runs.

    Days without a downstream stage have uniform flow there, on `outlet_slope` or else the bed's.
    """

    def __init__(self, reach: Reach, outlet_slope: float | None = None) -> None:
        if outlet_slope is not None and not 1e-6 <= outlet_slope <= 0.1:
            raise InputError(
                f"The outlet's slope cannot be {outlet_slope:g}. Give 0.000001 to 0.1, in m per m."
            )
        self.reach = reach
        self.geometry = tabulate(reach)
        self.chainage_m, self.bed_m = self.geometry.chainage_m, self.geometry.bed_m
        self.is_surveyed = isinstance(reach.sections[0].shape, Survey)
        # A surveyed bed goes through pools and riffles, so only all of it shows the slope.
        near = max(int((self.chainage_m <= self.chainage_m[0] + _OUTLET_M).sum()), 2)
        own = 0.0 if self.is_surveyed else self._bed_slope(near)
        self.guesses_outlet = outlet_slope is None and not own
        self.outlet_slope = float(
            outlet_slope or own or self._bed_slope(len(self.bed_m)) or self._slope_from_sill()
        )

    def nearest(self, chainage_m: float) -> int:
        return int(np.abs(self.chainage_m - chainage_m).argmin())

    def ice_free(self) -> State:
        nodes, whole = np.zeros(len(self.bed_m), NODE), np.zeros(1, WHOLE)
        lengths_m = np.diff(self.chainage_m)
        nodes["length_m"] = np.append(lengths_m[0], lengths_m)
        nodes["stage_m"] = nodes["max_stage_m"] = self.bed_m
        whole["front"] = NONE
        return State(nodes, whole)

    def _bed_slope(self, nodes: int) -> float:
        slope = float(np.polyfit(self.chainage_m[:nodes], self.bed_m[:nodes], 1)[0])
        return slope if slope > 1e-7 else 0.0

    def _slope_from_sill(self) -> float:
        sill = max(int(self.bed_m.argmax()), 1)
        fall_m = self.bed_m[sill] - self.bed_m[0]
        return float(max(fall_m, 0) / (self.chainage_m[sill] - self.chainage_m[0]))


def checked(coefficients: Coefficients) -> Coefficients:
    for name, value in coefficients._asdict().items():
        low, high = LIMITS[name]
        if not low <= value <= high:
            raise InputError(f"{name} cannot be {value:g}. Give a value from {low:g} to {high:g}.")
    return Coefficients(*map(float, coefficients))


def days_of(river: River, member: Member) -> Any:
    forcing, bridge = member.forcing, member.bridge

    def column(name: str, otherwise: Array | float = np.nan) -> Array:
        return _column(forcing, name, otherwise)

    def refuse(wrong: Any, problem: str) -> None:
        if wrong.any():
            day = forcing.start + timedelta(int(wrong.argmax()))
            raise InputError(f"{river.reach.source}: on {day}, {problem}.")

    discharge_m3s, stage_m = column("discharge_m3s"), column("downstream_stage_m")
    inflow_m3s, front_m = column("ice_inflow_m3s"), column("observed_front_m")
    flowing = (discharge_m3s > 0) & (discharge_m3s <= MAX_DISCHARGE_M3S)
    refuse(~flowing, f"discharge_m3s is missing, zero or over {MAX_DISCHARGE_M3S}. Correct it")
    refuse(~np.isfinite(column("air_temp_c")), "air_temp_c is missing. Fill it in")
    refuse(
        (stage_m <= river.bed_m[0]) | (stage_m >= river.bed_m[0] + MAX_DEPTH_M),
        f"downstream_stage_m is not in the river, whose bed is at {river.bed_m[0]:.2f} m there. "
        "Give the elevation of the water above the sections' datum",
    )
    refuse(
        np.isnan(stage_m) & (river.outlet_slope <= 0),
        "there is no normal depth, since the bed does not fall. Give downstream_stage_m, or the "
        "outlet's slope",
    )
    days = np.zeros(len(forcing), DAY)
    days["ordinal"] = forcing.start.toordinal() + np.arange(len(forcing))
    days["discharge_m3s"] = discharge_m3s
    days["has_stage"], days["stage_m"] = ~np.isnan(stage_m), np.nan_to_num(stage_m)
    days["water_c"] = np.maximum(column("water_temp_c", 0), 0)
    days["inflow_m3s"] = np.maximum(np.nan_to_num(inflow_m3s), 0)
    days["concentration"] = np.isnan(inflow_m3s) * column("ice_conc_pct", 0).clip(0, 100) / 100
    snow_mm = column("snowfall_mm", column("precip_mm") * snow_share(column("air_temp_c")))
    days["snow_mm"] = np.nan_to_num(snow_mm, nan=_UNKNOWN_SNOW)
    days["has_observed_front"] = ~np.isnan(front_m)
    days["observed_front_m"] = np.nan_to_num(front_m)
    days["bridges"] = days["ordinal"] == (bridge.day.toordinal() if bridge else 0)
    return days


def weather_of(river: River, member: Member) -> Weather:
    forcing = member.forcing
    stations = dict(sorted(({river.chainage_m[-1]: forcing} | dict(member.stations)).items()))
    own_wind_ms = _column(forcing, "wind_ms", USUAL_WIND_MS)
    air_c, wind_ms = [], []
    for chainage_m, record in stations.items():
        days = record.between(forcing.start, forcing.end)
        air_c.append(_column(days, "air_temp_c", np.nan))
        if len(days) < len(forcing) or not np.isfinite(air_c[-1]).all():
            raise InputError(
                f"The weather at chainage {chainage_m:g} m needs air_temp_c on every day from "
                f"{forcing.start} to {forcing.end}. Fill it in."
            )
        wind_ms.append(np.maximum(_column(days, "wind_ms", own_wind_ms), 0))
    place = np.interp(river.chainage_m, list(stations), range(len(stations)))
    return Weather(np.column_stack(air_c), np.column_stack(wind_ms), place)


def _column(days: Daily, name: str, otherwise: Array | float) -> Array:
    values = np.asarray(days.columns.get(name, np.full(len(days), np.nan)), np.float64)
    return known_or(values, otherwise)
