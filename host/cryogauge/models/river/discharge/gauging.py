"""A discharge measurement through holes in the ice (Cobb and Parks, 1986), by mid-sections."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, NamedTuple

from cryogauge.core.errors import InputError, RowError
from cryogauge.models.method import Quantity, checked
from cryogauge.models.tables import column, in_order

TWO_POINTS_FROM_M = 0.76
ONE_POINT_COEFFICIENT = 0.92
ENOUGH_HOLES = 20


def _velocity(share: float) -> Quantity:
    return Quantity(f"Velocity at {share} of the depth of flow, down from the ice.", -10, 10)


class Hole(NamedTuple):
    distance_m: Annotated[float, Quantity("Across the river.", -1e5, 1e5)]
    depth_m: Annotated[float, Quantity("From the water's surface to the bed.", 0, 200)]
    ice_base_m: Annotated[
        float, Quantity("From the water's surface to the base of the ice or slush.", 0, 200)
    ]
    v02_ms: Annotated[float | None, _velocity(0.2)] = None
    v06_ms: Annotated[float | None, _velocity(0.6)] = None
    v08_ms: Annotated[float | None, _velocity(0.8)] = None

    @property
    def flow_depth_m(self) -> float:
        return round(self.depth_m - self.ice_base_m, 6)


@dataclass(frozen=True)
class Gauging:
    discharge_m3s: float
    flow_area_m2: float
    mean_velocity_ms: float
    width_m: float
    largest_share_pct: float
    holes: int
    note: str | None


@checked
def ice_gauging(
    holes: Annotated[Sequence[Hole], Quantity("The notes: a row for each hole and each edge.")],
) -> Gauging:
    """Discharge and flow area from the notes of a gauging through the ice.

    By Cobb and Parks (1986), for a meter on a rod. Depths are from the water's surface in the
    hole. Where 0.76 m or more flows, measure at 0.2 and 0.8 of that depth, and elsewhere at 0.6.

    Example: cryogauge calc ice-gauging gauging-notes.csv
    """
    if len(holes) < 3:
        raise InputError(f"A gauging has 3 rows or more, not {len(holes)}. Add both edges.")
    holes = in_order(holes, "distance_m")
    places_m = [holes[0].distance_m, *column(holes, "distance_m").tolist(), holes[-1].distance_m]
    areas_m2 = [
        hole.flow_depth_m * (after_m - before_m) / 2
        for hole, before_m, after_m in zip(holes, places_m, places_m[2:], strict=False)
    ]
    velocities_ms = [_mean_velocity_ms(hole) for hole in holes]
    flows_m3s = [area * speed for area, speed in zip(areas_m2, velocities_ms, strict=True)]
    area_m2, discharge_m3s = sum(areas_m2), sum(flows_m3s)
    if discharge_m3s < 0:
        raise InputError("The flow adds up to less than nothing. Downstream is positive.")
    wet = sum(hole.flow_depth_m > 0 for hole in holes)
    doubts = []
    if 0 < wet < ENOUGH_HOLES:
        doubts.append(f"The method asks for {ENOUGH_HOLES} holes with water, and this has {wet}.")
    if flows_m3s[0] or flows_m3s[-1]:
        doubts.append("Water flows in an outermost hole, and any beyond it is left out.")
    if odd := sum(hole.flow_depth_m > 0 and _velocities_ms(hole)[0] is None for hole in holes):
        doubts.append(f"In {odd} of the holes the meter was not where the depth calls for it.")
    return Gauging(
        discharge_m3s,
        area_m2,
        discharge_m3s and discharge_m3s / area_m2,
        places_m[-1] - places_m[0],
        discharge_m3s and 100 * max(flows_m3s) / discharge_m3s,
        wet,
        " ".join(doubts) or None,
    )


def _mean_velocity_ms(hole: Hole) -> float:
    depth_m = hole.flow_depth_m
    where = f"the hole at {hole.distance_m:g} m"
    if depth_m < 0:
        raise RowError(
            hole,
            f"{where} has the base of its ice below the bed. Measure both from the water's "
            "surface; where it is frozen to the bed they are equal.",
        )
    due_ms, other_ms = _velocities_ms(hole)
    speed_ms = other_ms if due_ms is None else due_ms
    if not depth_m and speed_ms:
        raise RowError(hole, f"{where} has a velocity but no water. Check its two depths.")
    if depth_m and speed_ms is None:
        points = "0.2 and 0.8" if depth_m >= TWO_POINTS_FROM_M else "0.6"
        raise RowError(
            hole,
            f"{where} lacks a velocity: {depth_m:.2f} m of flow calls for {points} of its depth. "
            "Write 0 for still water.",
        )
    return speed_ms or 0.0


def _velocities_ms(hole: Hole) -> tuple[float | None, float | None]:
    """The mean by the method that its depth calls for, and by the other one."""
    one = None if hole.v06_ms is None else ONE_POINT_COEFFICIENT * hole.v06_ms
    two = None if hole.v02_ms is None or hole.v08_ms is None else (hole.v02_ms + hole.v08_ms) / 2
    return (two, one) if hole.flow_depth_m >= TWO_POINTS_FROM_M else (one, two)
