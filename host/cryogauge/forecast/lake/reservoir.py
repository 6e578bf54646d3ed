"""A plan of releases from the forecast of inflow, and the level that would follow from it."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from cryogauge.core.forecast import Filling, Forecast, PlannedDay, ReleasePlan
from cryogauge.core.site import Daily
from cryogauge.core.times import DAY_S
from cryogauge.core.units import amount
from cryogauge.forecast.ensemble import normal_draws
from cryogauge.forecast.issue import DAYS
from cryogauge.forecast.lake.ice_below import IceBelow, Phase
from cryogauge.forecast.lake.part import FRESH_DAYS, LackingError, Measured, lake_part
from cryogauge.forecast.lake.settings import (
    RELEASE,
    RESERVOIR_LEVEL,
    GuidePeriod,
    ReservoirSettings,
)
from cryogauge.forecast.settings import DISCHARGE
from cryogauge.forecast.volume import NO_VOLUME, three_figures
from cryogauge.models.lake.operation import RATES_PCT, Pool, weekly_release
from cryogauge.models.lake.rule_curve import steady_release_m3s
from cryogauge.models.model import Array
from cryogauge.models.river.release_rules import winter_release

_GAUGE_ERROR_M = 0.02
_BEYOND_THE_TABLE = 0.1
_FORMING_CM = 10


@dataclass(frozen=True)
class ReservoirBasis:
    """`inflow_m3s` is [day, member] behind `inflow`. `air` runs to the forecast's last day."""

    settings: ReservoirSettings
    inflow_station: str
    inflow: Forecast
    inflow_m3s: Array
    air: Daily
    level: Measured
    release: Measured
    below: IceBelow
    own_ice: Forecast | None


class _Storage:
    """The table of levels and volumes. Beyond its ends, their slopes go on."""

    def __init__(self, settings: ReservoirSettings) -> None:
        points = np.array([(point.level_m, point.volume_m3) for point in settings.storage])
        far = [
            points[end] + 1e6 * (points[end] - points[inner]) for end, inner in ((0, 1), (-1, -2))
        ]
        self._levels_m, self._volumes_m3 = np.vstack([far[0], points, far[1]]).T
        marks_m = (settings.storage[0].level_m, settings.full_m, settings.spillway_m)
        lowest_m3, full_m3, surcharge_m3 = self.volume_m3(np.array(marks_m)).tolist()
        self.pool = Pool(lowest_m3, full_m3, surcharge_m3, settings.outlet_m3s)

    def volume_m3(self, level_m: Array | float) -> Array:
        return np.asarray(np.interp(level_m, self._levels_m, self._volumes_m3))

    def level_m(self, volume_m3: Array) -> Array:
        return np.asarray(np.interp(volume_m3, self._volumes_m3, self._levels_m))


def plan_releases(basis: ReservoirBasis, issued_s: int) -> Forecast:
    settings, inflow, level = basis.settings, basis.inflow, basis.level
    level.require(FRESH_DAYS)
    _require_on_the_table(level, settings)
    storage = _Storage(settings)
    space_m3 = max(storage.pool.full_m3 - float(storage.volume_m3(level.last)), 0.0)
    filling = _filling(basis, space_m3)
    if not (filling or settings.guide):
        lack = next(said for said in inflow.warnings if said.startswith(NO_VOLUME))
        raise LackingError(f"It needs the season's inflow at {basis.inflow_station}. {lack}")

    rules, levels_m, releases_m3s = _operate(basis, storage, filling)
    phases = list(basis.below.phases(basis.air, inflow.dates[0]))
    planned_m3s = [three_figures(m3s) for m3s in np.median(releases_m3s, axis=1)]
    moves_m = np.abs(np.diff(np.median(levels_m, axis=1), prepend=level.last)).tolist()
    days = [
        PlannedDay(
            release_m3s=planned_m3s[day],
            rule=rules[day],
            ice=phases[day],
            breaks=(
                *_limits_broken(settings, float(np.median(releases_m3s[day]))),
                *_winter_rules_broken(basis, day, phases[day], planned_m3s, moves_m[day]),
            ),
        )
        for day in range(DAYS)
    ]
    of_inflow = [f"Inflow: {said}" for said in inflow.warnings]
    part = lake_part(
        "reservoir",
        issued_s,
        inflow.dates[0] - timedelta(1),
        {RESERVOIR_LEVEL: levels_m, RELEASE: releases_m3s},
        level,
        None,  # It would score whether the advice was taken.
        weather=inflow.weather,
        started_from=f"a level of {level.described()}, and the inflow at {basis.inflow_station}",
        doubts=[*level.doubts(), *(() if inflow.trusted else of_inflow)],
        warnings=[*_unchecked(basis, phases), *(of_inflow if inflow.trusted else ())],
        inputs={
            "settings": settings.model_dump(mode="json"),
            "inflow_m3s": list(inflow.variables[DISCHARGE].q50),
            "release_m3s": _present_m3s(basis),
            "ice_cover_pct": {str(day): pct for day, pct in basis.below.cover_pct.items()},
        },
    )
    plan = ReleasePlan(days=tuple(days), filling=filling)
    return part.model_copy(update={"plan": plan, "marks_m": {"full": settings.full_m}})


def _require_on_the_table(level: Measured, settings: ReservoirSettings) -> None:
    lowest_m, highest_m = settings.storage[0].level_m, settings.storage[-1].level_m
    margin_m = _BEYOND_THE_TABLE * (highest_m - lowest_m)
    if not lowest_m - margin_m <= level.last <= highest_m + margin_m:
        raise LackingError(
            f"The level of {amount(level.last, level.channel)} is far outside the storage table, "
            f"{lowest_m:g} m to {highest_m:g} m. Check the reservoir, the gauge and its datum."
        )


def _filling(basis: ReservoirBasis, space_m3: float) -> Filling | None:
    """The rule curve, solved on each member's own hydrograph, which needs no regression."""
    settings, today = basis.settings, basis.inflow.dates[0]
    if not (volume := basis.inflow.volume):
        return None
    inflow_m3s = basis.inflow_m3s[(volume.first - today).days : (volume.last - today).days + 1]
    # What low days draw to keep up the least release must be stored too.
    drawn_m3 = DAY_S * np.maximum(settings.least_m3s - inflow_m3s, 0).sum(axis=0)
    steady_m3s = steady_release_m3s(inflow_m3s, space_m3 + drawn_m3)

    def filling_with(chance_pct: float) -> float:
        return three_figures(np.percentile(steady_m3s, 100 - chance_pct))

    limits_m3s = (settings.least_m3s, settings.outlet_m3s)
    chosen_m3s = float(np.clip(filling_with(settings.fill_chance_pct), *limits_m3s))
    released_m3s = np.clip(inflow_m3s, settings.least_m3s, chosen_m3s)
    most_stored_m3 = DAY_S * np.maximum((inflow_m3s - released_m3s).cumsum(axis=0).max(axis=0), 0)
    return Filling(
        inflow=volume,
        space_m3=three_figures(space_m3),
        releases_m3s={chance: filling_with(chance) for chance in volume.exceeded_m3},
        chosen_m3s=chosen_m3s,
        chance=round(float(np.mean(most_stored_m3 >= space_m3)), 2),
    )


def _operate(
    basis: ReservoirBasis, storage: _Storage, filling: Filling | None
) -> tuple[list[str], Array, Array]:
    """Each day's rule, and [day, member] of levels and releases. All members share one plan."""
    settings, inflow_m3s = basis.settings, basis.inflow_m3s[:DAYS]
    stored_m3, guide = _stored_now_m3(basis, storage), _Guide(basis)
    rules, levels_m, releases_m3s = [], [], []
    peaks_m3s = np.maximum.accumulate(inflow_m3s)
    for day, today_m3s, peak_m3s in zip(basis.inflow.dates, inflow_m3s, peaks_m3s, strict=True):
        rule, wanted_m3s = "hold the level", float(np.median(today_m3s))
        if filling and filling.inflow.first <= day <= filling.inflow.last:
            rule, wanted_m3s = "rule curve", min(wanted_m3s, filling.chosen_m3s)
        elif settings.guide:
            rule, wanted_m3s = guide.on(day, float(np.median(storage.level_m(stored_m3))))
        if wanted_m3s <= settings.least_m3s:
            rule = "least release"
        wanted_m3s = min(max(wanted_m3s, settings.least_m3s), settings.outlet_m3s)
        members = zip(stored_m3.tolist(), today_m3s.tolist(), peak_m3s.tolist(), strict=True)
        stored_m3, out_m3s = np.array(
            [storage.pool.after_day(m3, m3s, wanted_m3s, peak) for m3, m3s, peak in members]
        ).T
        if not np.isclose(forced_m3s := np.median(out_m3s), wanted_m3s):
            rule = "flood rule" if forced_m3s > wanted_m3s else "all that is left"
        rules.append(rule)
        levels_m.append(storage.level_m(stored_m3))
        releases_m3s.append(out_m3s)
    return rules, np.array(levels_m), np.array(releases_m3s)


def _stored_now_m3(basis: ReservoirBasis, storage: _Storage) -> Array:
    """Since the level was read, the flows in and out may have differed by much of either."""
    level, (gauge, unseen) = basis.level, normal_draws(2, basis.inflow_m3s.shape[1], 41)
    unseen_days = 0 if level.is_of_today else 0.5 + (level.age_days or 0)
    flow_m3s = max(float(np.median(basis.inflow_m3s[0])), _present_m3s(basis) or 0)
    unseen_m3 = unseen_days * DAY_S * flow_m3s / 2 * unseen
    return np.asarray(storage.volume_m3(level.last + _GAUGE_ERROR_M * gauge) + unseen_m3)


class _Guide:
    """A week's rate is set on its Monday, from the level then and the rate of the week before."""

    def __init__(self, basis: ReservoirBasis) -> None:
        self._basis, self._rate_pct = basis, 0.0

    def on(self, day: date, level_m: float) -> tuple[str, float]:
        monday = day - timedelta(day.weekday())
        period = self._period(monday)
        if not self._rate_pct:
            self._rate_pct = self._stepped(period, *self._before(monday, level_m))
        elif day == monday:
            self._rate_pct = self._stepped(period, self._rate_pct, level_m)
        return f"guide at {self._rate_pct:g}%", period.expected_m3s * self._rate_pct / 100

    def _before(self, monday: date, level_m: float) -> tuple[float, float]:
        """The rate nearest to what was released in the week before, and the level at its end."""
        release, level, first = self._basis.release, self._basis.level, monday - timedelta(7)
        release.require(7)
        week_m3s = release.daily.between(first, monday - timedelta(1)).columns[release.channel]
        mean_m3s = release.last if np.isnan(week_m3s).all() else np.nanmean(week_m3s)
        share_pct = 100 * mean_m3s / self._period(first).expected_m3s
        then_m = level.daily.between(monday - timedelta(1), monday).columns[level.channel][:1]
        rate_pct = min(RATES_PCT, key=lambda rate: abs(rate - share_pct))
        return rate_pct, next(iter(then_m[~np.isnan(then_m)].tolist()), level_m)

    def _period(self, day: date) -> GuidePeriod:
        periods = sorted(self._basis.settings.guide, key=lambda one: (one.month, one.day))
        begun = [one for one in periods if (one.month, one.day) <= (day.month, day.day)]
        return (begun or periods)[-1]

    @staticmethod
    def _stepped(period: GuidePeriod, rate_pct: float, level_m: float) -> float:
        step = RATES_PCT.index(rate_pct)
        rising_m, falling_m = (*period.rising_m, None)[step], (None, *period.falling_m)[step]
        week = weekly_release(level_m, rate_pct, period.expected_m3s, rising_m, falling_m)
        return week.next_rate_pct


def _limits_broken(settings: ReservoirSettings, release_m3s: float) -> Iterator[str]:
    if release_m3s < settings.least_m3s:
        yield f"There is too little water for the least release of {settings.least_m3s:g} m³/s."
    if settings.damaging_m3s is not None and release_m3s > settings.damaging_m3s:
        yield f"It is above the {settings.damaging_m3s:g} m³/s that does damage downstream."
    if release_m3s > settings.outlet_m3s:
        yield f"The spillway runs, since the outlets pass only {settings.outlet_m3s:g} m³/s."


def _winter_rules_broken(
    basis: ReservoirBasis, day: int, phase: Phase, planned_m3s: list[float], move_m: float
) -> Iterator[str]:
    before_m3s = planned_m3s[day - 1] if day else _present_m3s(basis)
    formed_m3s, jammed = _formation_m3s(basis), basis.below.is_jammed
    # Without the release at which a young cover formed, it can at least be kept steady.
    is_unsure = phase == "young-cover" and formed_m3s is None
    advice = winter_release(
        "freeze-up" if phase == "unknown" or is_unsure else phase,
        planned_m3s[day],
        planned_m3s[day] if before_m3s is None else before_m3s,
        formed_m3s,
        front_near=phase == "break-up" or jammed,
        shoving=jammed and not day,
        level_range_m=min(move_m, 100),
        reservoir_freezing=_is_freezing(basis.own_ice, basis.inflow.dates[day]),
        fishery=basis.settings.fishery,
        steady_pct=basis.settings.steady_pct,
    )
    if not advice.within_rules:
        yield f"{'If there is ice below' if phase == 'unknown' else 'Winter rule'}: {advice.advice}"


def _unchecked(basis: ReservoirBasis, phases: list[Phase]) -> Iterator[str]:
    release = basis.release
    if "unknown" in phases:
        yield (
            "The ice below the dam is not known on some days, so they were checked as if it were "
            f"freezing up. Enter a reading of ice cover at station {basis.below.station}."
        )
    if _present_m3s(basis) is None and set(phases) != {"open"}:
        yield (
            f"There is no recent {release.channel}, so the change from the present release was "
            "not checked against the winter rules."
        )
    if "young-cover" in phases and _formation_m3s(basis) is None:
        yield (
            f"There is no {release.channel} for {basis.below.formed}, when the cover was first "
            "seen whole, so the plan was not checked against the release at which it formed."
        )


def _present_m3s(basis: ReservoirBasis) -> float | None:
    return three_figures(basis.release.last) if basis.release.is_within(FRESH_DAYS) else None


def _formation_m3s(basis: ReservoirBasis) -> float | None:
    if not (formed := basis.below.formed):
        return None
    release = basis.release
    days_m3s = release.daily.between(formed - timedelta(1), formed).columns[release.channel]
    return None if np.isnan(days_m3s).all() else three_figures(float(np.nanmean(days_m3s)))


def _is_freezing(ice: Forecast | None, day: date) -> bool:
    """Whether the reservoir's own cover is likely to be thin, and growing."""
    if not (ice and ice.variables and day in ice.dates):
        return False
    ice_cm, at = ice.variables["ice_cm"].q50, ice.dates.index(day)
    return 0 < ice_cm[at] < _FORMING_CM and ice_cm[-1] > ice_cm[0]
