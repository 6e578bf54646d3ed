"""The outlet of a draining lake widens as a power of the volume that has passed (Chapman, 1986)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cryogauge.models.glacier.lake import Lake
from cryogauge.models.tables import Array

_GRAVITY_M_S2 = 9.8
_STEPS = 300


class Draining(NamedTuple):
    """A lake at one moment of its flood."""

    time_s: float
    outflow_m3s: float
    released_m3: float
    left_m3: float
    inflow_m3s: float = 0.0

    @property
    def volume_m3(self) -> float:
        return self.released_m3 + self.left_m3

    @property
    def can_grow(self) -> bool:
        return min(self.outflow_m3s, self.released_m3, self.left_m3) > 1e-9


class Crest(NamedTuple):
    outflow_m3s: float
    after_s: float


def jet_ms(lake: Lake, left_m3: ArrayLike) -> Array:
    return np.sqrt(2 * _GRAVITY_M_S2 * lake.head_m(left_m3))


def opening_m2(lake: Lake, state: Draining) -> float:
    """The outlet's area times its coefficient of discharge."""
    return state.outflow_m3s / float(jet_ms(lake, state.left_m3))


def growth_line(lake: Lake, states: Sequence[Draining]) -> tuple[float, float]:
    """The opening once a million m³ have passed, and its exponent, by least squares on logs."""
    passed = np.log([one.released_m3 / 1e6 for one in states])
    exponent, offset = np.polyfit(passed, np.log([opening_m2(lake, one) for one in states]), 1)
    return math.exp(offset), float(exponent)


def crest(lake: Lake, state: Draining, exponent: float) -> Crest:
    """The highest flow to come, if the opening grows on from what it is now."""
    found = _crest(lake, state, exponent, 0.0)
    return _crest(lake, state, exponent, state.inflow_m3s * found.after_s)


def _crest(lake: Lake, state: Draining, exponent: float, added_m3: float) -> Crest:
    whole_m3 = state.volume_m3 + added_m3
    released_m3 = np.geomspace(state.released_m3, whole_m3, _STEPS + 1)[:-1]
    flow_m3s = opening_m2(lake, state) * (released_m3 / state.released_m3) ** exponent
    flow_m3s *= jet_ms(lake, whole_m3 - released_m3)
    rising = slice(int(flow_m3s.argmax()) + 1)
    after_s = np.trapezoid(1 / flow_m3s[rising], released_m3[rising])
    return Crest(float(flow_m3s.max()), float(after_s))
