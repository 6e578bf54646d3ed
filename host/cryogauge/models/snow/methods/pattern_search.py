"""Hooke and Jeeves's search within bounds, which needs no slopes."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cryogauge.models.tables import Array

_FIRST_STEP, _LAST_STEP = 0.45, 1e-6
_MOST_MOVES = 5000


class Found(NamedTuple):
    values: Array
    misfit: float


def pattern_search(
    misfit: Callable[[Array], float], low: Array, high: Array, start: float = 0.5
) -> Found:
    """`start` and the steps are shares of each range."""

    def at(values: Array) -> Found:
        inside = np.clip(values, low, high)
        return Found(inside, misfit(inside))

    def explored(best: Found, step: float) -> Found:
        for move in np.diag(step * (high - low)):
            trials = (at(best.values + sign * move) for sign in (1, -1))
            best = next((trial for trial in trials if trial.misfit < best.misfit), best)
        return best

    base = ahead = at(low + start * (high - low))
    step = _FIRST_STEP
    for _ in range(_MOST_MOVES):
        found = explored(ahead, step)
        if found.misfit < base.misfit:
            base, ahead = found, at(2 * found.values - base.values)
        elif ahead is not base:
            ahead = base
        elif (step := step / 2) < _LAST_STEP:
            break
    return base
