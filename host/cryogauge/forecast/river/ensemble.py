"""Freeze-ups that differ in their coefficients, their bridge and their weather: a particle filter.

A front is either here or not, so members are chosen and moved rather than averaged.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
from numpy.typing import NDArray

from cryogauge.core.errors import InputError
from cryogauge.core.site import Daily
from cryogauge.forecast.ensemble import normal_draws
from cryogauge.forecast.parameters import Perturber
from cryogauge.forecast.river.sightings import Sighting
from cryogauge.models.model import Array, Prior
from cryogauge.models.river.winter import (
    LIMITS,
    Bridge,
    Coefficients,
    Member,
    River,
    State,
    Winter,
    laws,
    run_members,
)

MEMBERS = 200

# Standard deviations of the logarithm, which are ours. Those of the ice's supply are wider than
# the physics alone asks, since real fronts also stall and leap for reasons that are not modelled.
# Porosity and roughness stay fixed: they would change a cover that is already there.
_SPREADS = {"heat_wm2_k": 0.6, "cohesion_pa": 0.4, "critical_froude": 0.15}
_INFLOW, _INFLOW_SPREAD = "inflow_factor", 1.0
_MEMORY_DAYS = 20
_WANDERING, _BRIDGING, _CHOOSING = range(40, 43)
_CONTRADICTED = 0.03
_MOST_FAILED = 0.1
_NEVER = date.min


@dataclass(frozen=True)
class Setting:
    """`columns` are the forcing from `start` on, as [day, member], and `frost_c` likewise."""

    river: River
    gauge_m: float
    bridge_m: float
    bridge_frost_c_days: float
    open_above_m2: float
    start: date
    columns: Mapping[str, Array]
    frost_c: Array

    def rows(self, first: date, last: date) -> slice:
        return slice((first - self.start).days, (last - self.start).days + 1)


class RiverEnsemble:
    def __init__(self, setting: Setting, first: date) -> None:
        usual = Coefficients()._asdict()
        priors = {
            name: Prior(usual[name], 0, *LIMITS[name], relative=True, wander=spread)
            for name, spread in _SPREADS.items()
        } | {_INFLOW: Prior(1, 0, relative=True, wander=_INFLOW_SPREAD)}
        centres = {name: prior.centre for name, prior in priors.items()}
        self.day = first - timedelta(1)
        """The members stand at the end of this day."""
        self.failures: list[str] = []
        self._setting = setting
        self._perturb = Perturber(priors, centres, [prior.wander for prior in priors.values()])
        self._draws = normal_draws(len(priors), MEMBERS, _WANDERING)
        self._states: list[State | None] = [None] * MEMBERS
        along_m = setting.river.chainage_m
        above = int(np.searchsorted(along_m, setting.gauge_m).clip(1, len(along_m) - 1))
        self._watched = [above - 1, above]
        self._share = float(np.interp(setting.gauge_m, along_m[self._watched], (0, 1)))
        self._step_m = float(np.diff(along_m).max())

    @property
    def coefficients(self) -> dict[str, float]:
        """The members' medians."""
        medians = np.median(self._perturb(self._draws), axis=1).tolist()
        return {name: round(v, 4) for name, v in zip([*_SPREADS, _INFLOW], medians, strict=True)}

    def advance(self, last: date) -> tuple[Array, Array]:
        """The front, which is NaN without a cover, and the gauge's level, as [day, member]."""
        return self._settle(self._run(self._members(last)), last)

    def advance_to(
        self, last: date, seen: Sighting, likely: Sighting
    ) -> tuple[Array, Array, NDArray[np.intp]]:
        """The same, ending as was `seen`, and which of the old members each now is.

        A member that ends otherwise has its front put somewhere within `likely`.
        """
        members = self._members(last)
        winters = self._run(members)
        front_m = np.nan_to_num([winter.front_m[-1] for winter in winters], nan=-np.inf)
        wrong = (front_m < seen.low_m) | (front_m > seen.high_m)
        random = np.random.default_rng((_CHOOSING, last.toordinal()))
        kept = _resampled(self._weights(front_m, seen, wrong), random.random())
        self._draws, winters = self._draws[:, kept], [winters[member] for member in kept]
        moved = np.flatnonzero(wrong[kept]).tolist()
        places_m = likely.low_m + random.random(len(moved)) * (likely.high_m - likely.low_m)
        again = [
            self._moved(members[kept[m]], at_m) for m, at_m in zip(moved, places_m, strict=True)
        ]
        for member, winter in zip(moved, self._run(again), strict=True):
            winters[member] = winter
        return *self._settle(winters, last), kept

    def _weights(self, front_m: Array, seen: Sighting, wrong: NDArray[np.bool_]) -> Array:
        if not seen.is_exact:
            return np.where(wrong, _CONTRADICTED, 1.0)
        front_m = np.maximum(front_m, self._setting.bridge_m - self._step_m)
        misses = (front_m - seen.low_m) / (front_m.std() + self._step_m)
        return np.where(wrong, (1 + misses**2) ** -2, 1.0)

    def _members(self, last: date) -> list[Member]:
        setting, first = self._setting, self.day + timedelta(1)
        rows = setting.rows(first, last)
        frost_c = setting.frost_c[rows]
        kept = np.exp(-len(frost_c) / _MEMORY_DAYS)
        fresh = normal_draws(*self._draws.shape, _WANDERING, first.toordinal())
        self._draws = kept * self._draws + np.sqrt(1 - kept**2) * fresh
        *values, inflow_factor = self._perturb(self._draws).astype(float)
        values = [row.clip(*LIMITS[name]) for name, row in zip(_SPREADS, values, strict=True)]

        transfer_w_k = Coefficients().heat_wm2_k * setting.open_above_m2
        _, frazil_m3s_k = laws.open_water(0, -1, transfer_w_k, 1)
        columns = {name: column[rows] for name, column in setting.columns.items()}
        columns["ice_inflow_m3s"] = frazil_m3s_k * frost_c * inflow_factor
        # No model foretells the bridge, so every degree-day of frost is as likely to bring it.
        chance = np.random.default_rng((_BRIDGING, first.toordinal()))
        waits_c_days = chance.exponential(setting.bridge_frost_c_days, MEMBERS)
        waits = (frost_c.cumsum(axis=0) <= waits_c_days).sum(axis=0).tolist()
        return [
            Member(
                Daily(first, {name: column[:, member] for name, column in columns.items()}),
                Bridge(setting.bridge_m, first + timedelta(waits[member])),
                Coefficients(**{n: row[member] for n, row in zip(_SPREADS, values, strict=True)}),
                self._states[member],
            )
            for member in range(MEMBERS)
        ]

    def _moved(self, member: Member, front_m: float) -> Member:
        forcing, bridge = member.forcing, Bridge(self._setting.bridge_m, _NEVER)
        if not front_m >= bridge.chainage_m:
            return Member(forcing, bridge, member.coefficients)
        observed_m = np.append(np.full(len(forcing) - 1, np.nan), front_m)
        forcing = Daily(forcing.start, {**forcing.columns, "observed_front_m": observed_m})
        return Member(forcing, member.bridge, member.coefficients, member.start)

    def _run(self, members: Sequence[Member]) -> list[Winter]:
        """A member whose solver fails gives its place to another."""
        winters = run_members(self._setting.river, members, self._watched)
        failures = [winter.failure for winter in winters if winter.failure]
        solved = [winter for winter in winters if not winter.failure]
        if failures and (not solved or len(failures) > _MOST_FAILED * MEMBERS):
            raise InputError(failures[0])
        self.failures += failures
        return [solved[n % len(solved)] if w.failure else w for n, w in enumerate(winters)]

    def _settle(self, winters: Sequence[Winter], last: date) -> tuple[Array, Array]:
        self.day, self._states = last, [winter.end for winter in winters]
        blend = (1 - self._share, self._share)
        return (
            np.column_stack([winter.front_m for winter in winters]),
            np.column_stack([winter.stage_m @ blend for winter in winters]),
        )


def _resampled(weights: Array, offset: float) -> NDArray[np.intp]:
    """Systematically, so that equal weights keep every member."""
    edges = np.cumsum(weights) / weights.sum()
    places = (np.arange(len(weights)) + offset) / len(weights)
    return np.searchsorted(edges, places).clip(max=len(weights) - 1)
