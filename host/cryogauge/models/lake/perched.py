"""The level of a perched lake, which a river floods over a sill, after Marsh (1986)."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Annotated, NamedTuple

from cryogauge.core.errors import InputError, RowError
from cryogauge.models.lake.evaporation import Air, Radiation, Stored, evaporation_mm_s
from cryogauge.models.lake.limits import OUTLET_EXPONENT
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.tables import in_order

_LONGEST_STEP = timedelta(days=1, hours=1)
_MOST_MM = 100_000


class PerchedLake(NamedTuple):
    """Below `control_m` its outlet limits the outflow, which is `outlet_m3s` at that level."""

    area_m2: float
    bed_m: float
    sill_m: float
    control_m: float
    outlet_m3s: float
    exponent: float = OUTLET_EXPONENT

    def step(
        self, level_m: float, river_m: float, gain_m: float, step_s: float
    ) -> tuple[float, float, float]:
        """The new level, and the depths that came in from the river and that ran out to it.

        `gain_m` is rain and runoff less evaporation, which stops when the lake is dry.
        """
        level_m = max(level_m + gain_m, self.bed_m)
        new_m = level_m
        if level_m > self.sill_m:
            new_m = self.sill_m + self._drained_m(min(level_m, self.control_m), step_s)
        if river_m > self.sill_m:
            new_m = max(new_m, river_m)
        return new_m, max(new_m - level_m, 0.0), max(level_m - new_m, 0.0)

    def _drained_m(self, level_m: float, step_s: float) -> float:
        """The head that is left. The rating is integrated exactly, so no step passes the sill."""
        full_m, power = self.control_m - self.sill_m, self.exponent - 1
        head = (level_m - self.sill_m) / full_m
        drained = self.outlet_m3s * step_s / (self.area_m2 * full_m)
        return float(full_m * head * (1 + power * drained * head**power) ** (-1 / power))


class LakeStep(NamedTuple):
    time: Annotated[datetime, Quantity("The step's end. Steps are of a day or less.")]
    river_stage_m: Annotated[float, Quantity("At the gauge, on the lake's datum.", -500, 9000)]
    air_temp_c: Air
    net_radiation_wm2: Radiation
    precip_mm: Annotated[float, Quantity("What fell in the step.", 0, 1900)] = 0
    stored_heat_wm2: Stored = 0
    inflow_m3s: Annotated[float, Quantity("From all rills, and the thawed ground.", 0, 1e4)] = 0
    ice_covered: Annotated[bool, Quantity("Nothing evaporates from under ice.")] = False


@dataclass(frozen=True, slots=True)
class LakeLevel:
    time: datetime
    level_m: float
    river_in_mm: float
    outflow_mm: float
    evaporation_mm: float


@dataclass(frozen=True, slots=True)
class LakeBalance:
    net_gain_mm: float
    error_mm: float | None
    without_river_mm: float
    periods_to_dry: float | None


@checked
def lake_level(
    steps: Annotated[Sequence[LakeStep], Quantity("The river and the weather.")],
    start_m: Annotated[float, Quantity("The lake's level at the first row.", -500, 9000)],
    area_km2: Annotated[float, Quantity("The lake's area.", 1e-4, 1e5, usual=(1e-3, 10))],
    bed_m: Annotated[float, Quantity("The level at which it is dry.", -500, 9000)],
    sill_m: Annotated[float, Quantity("The level above which the river comes in.", -500, 9000)],
    control_m: Annotated[
        float, Quantity("The level below which the lake lags a falling river.", -500, 9000)
    ],
    outlet_m3s: Annotated[float, Quantity("The outflow at that level.", 0, 1e5)],
    outlet_exponent: Annotated[float, Quantity("Of the outlet's rating.", 1.1, 4)] = (
        OUTLET_EXPONENT
    ),
    slope: Annotated[float, Quantity("Of the river. Ice doubled it in 1985.", 0, 0.05)] = 0,
    upstream_m: Annotated[
        float, Quantity("From the gauge to the lake. Negative is downstream.", -1e6, 1e6)
    ] = 0,
) -> list[LakeLevel]:
    """The level of a lake that a river floods over a sill, step by step.

    It follows the river in flood, drains through its outlet, and then evaporates (Marsh, 1986).
    The paper's errors, at one lake in the Mackenzie Delta in one summer, were up to 0.18 m in
    flood and 0.03 m afterwards. The area is fixed, and nothing seeps away.

    Example: cryogauge calc lake-level delta_lake.csv --start-m 3.785 --area-km2 0.069 --bed-m 2.9
    --sill-m 3.813 --control-m 4.25 --outlet-m3s 0.2 --slope 2e-5 --upstream-m 6340
    """
    if not bed_m <= sill_m < control_m or start_m < bed_m:
        raise InputError(
            "The levels are out of order. bed_m is the lowest, and control_m is above sill_m. "
            "Give them all on one datum."
        )
    lake = PerchedLake(1e6 * area_km2, bed_m, sill_m, control_m, outlet_m3s, outlet_exponent)
    rows = iter(in_order(steps, "time"))
    levels = [LakeLevel(next(rows).time, start_m, 0.0, 0.0, 0.0)]
    for row in rows:
        level_m, length = levels[-1].level_m, row.time - levels[-1].time
        if length > _LONGEST_STEP:
            raise RowError(row, "a flood could hide in the gap before this row. Give every day.")
        step_s = length.total_seconds()
        added_m = row.precip_mm / 1000 + row.inflow_m3s * step_s / lake.area_m2
        rate_mm_s = evaporation_mm_s(row.air_temp_c, row.net_radiation_wm2 - row.stored_heat_wm2)
        lost_m = 0.0 if row.ice_covered else rate_mm_s * step_s / 1000
        lost_m = min(lost_m, level_m + added_m - bed_m)
        river_m = row.river_stage_m + slope * upstream_m
        level_m, in_m, out_m = lake.step(level_m, river_m, added_m - lost_m, step_s)
        # Most steps exchange nothing with the river, and a long table can share that zero.
        flows_mm = (1000 * in_m or 0.0, 1000 * out_m or 0.0, 1000 * lost_m)
        levels.append(LakeLevel(row.time, level_m, *flows_mm))
    if any(one.level_m - bed_m < 1e-9 for one in levels):
        caution("The lake runs dry. Its area is taken as fixed, so low levels are rough.")
    return levels


@checked
def lake_balance(
    precip_mm: Annotated[float, Quantity("On the lake, in the period.", 0, _MOST_MM)],
    evaporation_mm: Annotated[float, Quantity("As a positive loss.", 0, _MOST_MM)],
    river_in_mm: Annotated[float, Quantity("Flood water.", 0, _MOST_MM)] = 0,
    surface_in_mm: Annotated[float, Quantity("From rills.", 0, _MOST_MM)] = 0,
    ground_in_mm: Annotated[float, Quantity("From the thawed ground.", 0, _MOST_MM)] = 0,
    outflow_mm: Annotated[float, Quantity("As a positive loss.", 0, _MOST_MM)] = 0,
    storage_change_mm: Annotated[
        float | None, Quantity("The measured rise of the level.", -_MOST_MM, _MOST_MM)
    ] = None,
    depth_m: Annotated[float | None, Quantity("The lake's mean depth.", 0, 2000)] = None,
) -> LakeBalance:
    """A lake's water balance in depths over its area, and how long it would last unflooded.

    After Marsh (1986), whose rills carried flood water back from the land. Without the river there
    is therefore only precipitation and evaporation. Snowmelt from the shores is left out.

    Example: cryogauge calc lake-balance --precip-mm 31 --evaporation-mm 245 --depth-m 0.88
    """
    alone_mm = precip_mm - evaporation_mm
    gain_mm = alone_mm + river_in_mm + surface_in_mm + ground_in_mm - outflow_mm
    error_mm = None if storage_change_mm is None else storage_change_mm - gain_mm
    periods = 1000 * depth_m / -alone_mm if depth_m is not None and alone_mm < -1e-9 else None
    return LakeBalance(gain_mm, error_mm, alone_mm, periods)
