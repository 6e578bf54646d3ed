"""What a run gives back."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import numpy as np

from cryogauge.core.reach import Array
from cryogauge.models.river.winter.records import State
from cryogauge.models.stepping import Floats


class Ledger(NamedTuple):
    """Volumes of solid ice since the river was ice-free: four sources, and four fates.

    `frozen_m3` grew in place or fell as snow and flooded. `placed_m3` made the bridge, or moved
    the front to where it was seen. `above_m3` went into the cover beyond the upstream end.
    """

    inflow_m3: float
    frazil_m3: float
    frozen_m3: float
    placed_m3: float
    melted_m3: float
    passed_m3: float
    above_m3: float
    stored_m3: float


@dataclass(frozen=True, eq=False)
class Winter:
    """Series are [day, watched node], at the end of each day. After a `failure` they are NaN."""

    dates: list[date]
    front_m: Array
    stage_m: Floats
    thickness_m: Floats
    solid_m: Floats
    border_m: Floats
    velocity_ms: Floats
    water_temp_c: Floats
    end: State
    failure: str | None

    @property
    def freeze_up(self) -> list[date | None]:
        """When the front first reached each node."""
        return self.first_days("frozen_on")

    @property
    def max_stage_m(self) -> Array:
        return self._unless_failed("max_stage_m")

    @property
    def max_thickness_m(self) -> Array:
        return self._unless_failed("max_thickness_m")

    @property
    def ledger(self) -> Ledger:
        nodes, (whole,) = self.end
        sheets_m3 = nodes["ice_width_m"] * nodes["length_m"] * (nodes["solid_m"] + nodes["loose_m"])
        booked_m3 = [whole[name] for name in Ledger._fields[:-1]]
        return Ledger(*map(float, (*booked_m3, sheets_m3.sum() + whole["packed_m3"])))

    def first_days(self, event: str) -> list[date | None]:
        return [date.fromordinal(day) if day else None for day in self.end.nodes[event].tolist()]

    def _unless_failed(self, name: str) -> Array:
        return np.where(self.failure is None, self.end.nodes[name], np.nan)
