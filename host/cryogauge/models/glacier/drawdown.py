"""A draining lake's outflow, from its falling stage and the inflow that was filling it."""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cryogauge.core.times import DAY_S, HOUR_S
from cryogauge.models.glacier.growth import Draining, jet_ms
from cryogauge.models.glacier.lake import Lake
from cryogauge.models.tables import Array

# A rate is taken over half of the fall so far, but no more than this, against waves and noise.
_MOST_FALL_M = 1.5
_SHORTEST_S = HOUR_S
_PAST_PEAK_SHARE, _STALLED_SHARE = 0.8, 0.5


class Progress(NamedTuple):
    """An outlet does not close while it runs, so a forecast rests on the `widest` so far."""

    phase: Literal["rising", "stalled", "past"]
    widest: Draining
    highest: Draining


class Drawdown:
    """The fall from the sample at `top`. What is said of a sample rests on no later one."""

    def __init__(
        self, lake: Lake, times_s: Array, stages_m: Array, top: int, least_fall_m: float = 0.1
    ) -> None:
        top_s, volumes_m3 = times_s[top], lake.volume_m3(stages_m)
        # The leak began before the top, when it was still less than the inflow.
        earlier_m3, later_m3 = np.interp([top_s - 3 * DAY_S, top_s - DAY_S], times_s, volumes_m3)
        self._inflow_m3s = inflow_m3s = max(later_m3 - earlier_m3, 0) / (2 * DAY_S)
        unleaked_m3 = max(later_m3 + inflow_m3s * DAY_S, volumes_m3[top])

        times_s, stages_m, volumes_m3 = times_s[top:], stages_m[top:], volumes_m3[top:]
        released_m3 = unleaked_m3 + inflow_m3s * (times_s - top_s) - volumes_m3
        starts = _starts(times_s, stages_m)
        # Four samples for each, which cut the stretch behind it in three.
        cuts = np.linspace(starts.clip(0), np.arange(len(starts)), 4).round().astype(int)
        rates_m3s = np.diff(released_m3[cuts], axis=0) / np.diff(times_s[cuts], axis=0).clip(1)
        flows_m3s = np.median(rates_m3s, axis=0)
        middle_s, passed_m3, left_m3 = (
            one[cuts[1:3]].mean(axis=0) for one in (times_s, released_m3, volumes_m3)
        )
        self._times_s, self._latest_m3s = times_s, rates_m3s[-1]
        self._states = np.column_stack([middle_s, flows_m3s, passed_m3, left_m3])

        # A sensor that slips makes one step, which is no flow.
        is_steady = flows_m3s - inflow_m3s > (rates_m3s.mean(axis=0) - inflow_m3s) / 2
        is_steady &= (starts >= 0) & (flows_m3s > inflow_m3s)
        is_steady &= (passed_m3 > 0) & (left_m3 > 0)
        is_steady &= stages_m[0] - stages_m >= least_fall_m
        flows_m3s = np.where(is_steady, flows_m3s, 0)
        self._highest = _best_so_far(flows_m3s)
        self._widest = _best_so_far(flows_m3s / np.maximum(jet_ms(lake, left_m3), 1e-9))
        self._is_half_gone = volumes_m3 < volumes_m3[0] / 2

    def at(self, time_s: float) -> Progress | None:
        """None until the stage has fallen steadily."""
        place = int(np.searchsorted(self._times_s, time_s, side="right")) - 1
        if place < 0 or self._widest[place] < 0:
            return None
        widest, highest = (
            Draining._make([*self._states[best[place]].tolist(), float(self._inflow_m3s)])
            for best in (self._widest, self._highest)
        )
        share = self._latest_m3s[place] / highest.outflow_m3s
        if self._is_half_gone[place] and share < _PAST_PEAK_SHARE:
            return Progress("past", widest, highest)
        return Progress("stalled" if share < _STALLED_SHARE else "rising", widest, highest)


def _starts(times_s: Array, stages_m: Array) -> NDArray[np.intp]:
    """Where each sample's stretch begins. Negative if it would begin before the first."""
    lowest_m = np.minimum.accumulate(stages_m)
    from_m = lowest_m + np.minimum((lowest_m[0] - lowest_m) / 2, _MOST_FALL_M)
    far_enough = np.searchsorted(-lowest_m, -from_m, side="right") - 1
    long_enough = np.searchsorted(times_s, times_s - _SHORTEST_S, side="right") - 1
    return np.asarray(np.min([far_enough, long_enough, np.arange(len(times_s)) - 3], axis=0))


def _best_so_far(values: Array) -> NDArray[np.intp]:
    """The place of the greatest positive value up to each, or -1."""
    is_record = (values > 0) & (values == np.maximum.accumulate(values))
    return np.maximum.accumulate(np.where(is_record, np.arange(len(values)), -1))
