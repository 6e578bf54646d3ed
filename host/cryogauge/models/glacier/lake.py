"""How much water a lake holds at each stage."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cryogauge.core.errors import InputError, RowError
from cryogauge.models.method import Quantity
from cryogauge.models.tables import Array, column, in_order

MOST_M3 = 1e13

_LEVELS = 2001
# How far past its last row a table is carried on, as a share of its depth.
_MOST_ABOVE = 0.5


class Storage(NamedTuple):
    stage_m: Annotated[float, Quantity("Of the lake.", -1000, 9000)]
    volume_m3: Annotated[float, Quantity("What can drain from that stage.", 0, MOST_M3)]


class Lake:
    """A smooth curve through a storage table. Above its last row, the shores are upright."""

    def __init__(self, storage: Sequence[Storage]) -> None:
        self._rows = rows = in_order(storage, "stage_m")
        if len(rows) < 2 or rows[0].volume_m3 != 0:
            raise InputError(
                "The storage table needs two rows or more, and a volume of 0 at its lowest stage. "
                "Add the stage at which the lake is empty."
            )
        for lower, upper in pairwise(rows):
            if upper.volume_m3 <= lower.volume_m3:
                raise RowError(upper, f"the volume does not rise to {upper.stage_m:g} m. Check it.")
        self.empty_m, self.top_m = rows[0].stage_m, rows[-1].stage_m

    def holds(self, stage_m: float) -> bool:
        """Whether the table can say anything of that stage. If not, its datum is likely wrong."""
        return self.empty_m < stage_m <= self.top_m + _MOST_ABOVE * (self.top_m - self.empty_m)

    def doubt(self, stage_m: float) -> str:
        if self.empty_m < stage_m <= self.top_m:
            return ""
        table = f"the storage table's {self.empty_m:g} m to {self.top_m:g} m"
        return f"the stage of {round(stage_m, 2):g} m is outside {table}"

    def volume_m3(self, stage_m: ArrayLike) -> Array:
        return np.asarray(np.interp(np.asarray(stage_m, float), *self._curve))

    def head_m(self, volume_m3: ArrayLike) -> Array:
        stages_m, volumes_m3 = self._curve
        return np.asarray(
            np.interp(np.asarray(volume_m3, float), volumes_m3, stages_m) - self.empty_m
        )

    @cached_property
    def _curve(self) -> tuple[Array, Array]:
        # Straight lines would make the area, and so the outflow, jump at each row.
        stages_m = np.linspace(self.empty_m, self.top_m, _LEVELS)
        table = (column(self._rows, name) for name in Storage._fields)
        volumes_m3 = _smoothly(stages_m, *table)
        (lower_m, lower_m3), (top_m, top_m3) = self._rows[-2:]
        above_m = _MOST_ABOVE * (top_m - self.empty_m)
        far_m3 = top_m3 + above_m * (top_m3 - lower_m3) / (top_m - lower_m)
        return np.append(stages_m, top_m + above_m), np.append(volumes_m3, far_m3)


def _smoothly(at: Array, xs: Array, ys: Array) -> Array:
    """The rising cubic through rising points (PCHIP). scipy's takes too long to load."""
    runs = np.diff(xs)
    rates = np.maximum(np.diff(ys) / runs.clip(1e-12), 1e-12)
    slopes = np.full(len(xs), rates[0])
    if len(xs) > 2:
        before, after = 2 * runs[1:] + runs[:-1], runs[1:] + 2 * runs[:-1]
        slopes[1:-1] = (before + after) / (before / rates[:-1] + after / rates[1:])
        for end, inner in ((0, 1), (-1, -2)):
            bend = (rates[end] - rates[inner]) * runs[end] / (runs[end] + runs[inner])
            slopes[end] = max(rates[end] + bend, 0)
    row = (np.searchsorted(xs, at, side="right") - 1).clip(0, len(runs) - 1)
    share, rate = (at - xs[row]) / runs[row], rates[row]
    bulge = (1 - share) * ((1 - share) * (slopes[row] - rate) - share * (slopes[row + 1] - rate))
    return np.asarray(ys[row] + (at - xs[row]) * (rate + bulge))
