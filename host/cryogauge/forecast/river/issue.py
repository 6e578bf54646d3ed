"""Issues a river forecast: replays the freeze-up with what was seen of it, then runs on ahead."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from cryogauge.core.errors import InputError
from cryogauge.core.forecast import Band, RiverForecast
from cryogauge.core.site import Daily
from cryogauge.core.units import amount
from cryogauge.forecast.climate import AIR
from cryogauge.forecast.ensemble import normal_draws
from cryogauge.forecast.issue import DAYS, Weather, event_of, listed
from cryogauge.forecast.river import drivers
from cryogauge.forecast.river.ensemble import MEMBERS, RiverEnsemble, Setting
from cryogauge.forecast.river.gauge import Gauge, Ratings, StageErrors
from cryogauge.forecast.river.settings import FRONT, HIGHEST_STAGE, STAGE, ReachSettings
from cryogauge.forecast.river.sightings import Sighting, sightings
from cryogauge.models.model import Array
from cryogauge.models.river.nodes import SPACING_M
from cryogauge.models.river.winter import River, inputs
from cryogauge.models.seasons import first_true

RIVER_DAYS = 30
_CORRECT_EVERY_DAYS = 5
_STAGE_LASTS_DAYS = 2
_THAW_DAYS = 3
_USUAL_DEPTH_M = 2.0
_FASTEST_M_DAY = 3000.0  # Two miles: the most that was usual on the Susitna.
_DRAWING = 50


@dataclass(frozen=True)
class RiverBasis:
    """All that a river forecast rests on, over the days of the recorded weather.

    The station's own gauge is the first. `flow` has discharge_m3s and water_temp_c, with holes.
    """

    river: River
    settings: ReachSettings
    gauges: Sequence[Gauge]
    fronts_m: Mapping[date, float]
    flow: Daily
    mean_depth_m: float | None = None
    trust_days: int = 7
    stage_in_doubt: bool = False


def issue_river(basis: RiverBasis, weather: Weather) -> RiverForecast:
    gauge, today = basis.gauges[0], basis.flow.end
    setting = _setting(basis, weather)
    flows_m3s, past = setting.columns["discharge_m3s"], slice(len(basis.flow))
    ratings = Ratings(basis.river, setting.bridge_m, flows_m3s)
    for each in basis.gauges:
        ratings.check(each)
    frost_c = np.median(setting.frost_c[past], axis=1)
    central_m3s = np.median(flows_m3s[past], axis=1)
    seen = sightings(basis.flow.dates, basis.fronts_m, basis.gauges, ratings, central_m3s, frost_c)
    open_m = ratings.open_m(gauge, flows_m3s)
    ensemble, errors, present_m = _replayed(setting, gauge, seen, frost_c, open_m)

    runs = [ensemble.advance(today + timedelta(n)) for n in range(DAYS, RIVER_DAYS + 1, DAYS)]
    front_m, level_m = np.concatenate(runs, axis=1)
    draws = normal_draws(2 * (RIVER_DAYS + 1), MEMBERS, _DRAWING, today.toordinal())
    model_m = level_m - gauge.zero_m
    stage_m = errors.drawn(
        model_m, model_m - open_m[past.stop :], draws.reshape(-1, 2, MEMBERS).transpose(0, 2, 1)
    )
    bed_m = np.interp(gauge.chainage_m, basis.river.chainage_m, basis.river.bed_m)
    stage_m = np.maximum(stage_m, bed_m - gauge.zero_m)
    now_m = np.full(MEMBERS, np.nan_to_num(gauge.stage_m.columns[STAGE][-1], nan=-np.inf))
    highest_m = np.maximum.accumulate(np.vstack([now_m, stage_m]))
    events = {"front_arrival": np.vstack([present_m, front_m]) >= gauge.chainage_m}
    if (flood_m := basis.settings.flood_stage_m) is not None:
        events["flood"] = highest_m > flood_m
    air_c = setting.columns[AIR][past.stop :][:DAYS]
    doubts = list(_doubts(basis, present_m, air_c))
    return RiverForecast(
        reach=basis.settings.name,
        chainage_m=gauge.chainage_m,
        ends_m=(setting.bridge_m, basis.river.chainage_m[-1]),
        flood_stage_m=flood_m,
        dates=tuple(today + timedelta(day + 1) for day in range(RIVER_DAYS)),
        variables={
            STAGE: Band.of(stage_m),
            HIGHEST_STAGE: Band.of(highest_m[1:]),
            FRONT: Band.of(np.nan_to_num(front_m, nan=setting.bridge_m).round()),
        },
        events={name: event_of(first_true(holds), today) for name, holds in events.items()},
        fronts_m=basis.fronts_m,
        weather=f"{weather.source}; after {DAYS} days, {weather.far.source}",
        started_from=_started_from(basis, seen[today]),
        trusted=not doubts,
        warnings=(*doubts, *_caveats(basis, seen, air_c, ensemble)),
        inputs={
            "settings": basis.settings.model_dump(mode="json"),
            "members": MEMBERS,
            "start": str(basis.flow.start),
            "discharge_m3s": listed(basis.flow.columns["discharge_m3s"], 3),
            "stage_m": {g.station: listed(g.stage_m.columns[STAGE], 3) for g in basis.gauges},
        },
        parameters=ensemble.coefficients,
    )


def _setting(basis: RiverBasis, weather: Weather) -> Setting:
    settings, river, flow = basis.settings, basis.river, basis.flow
    days = len(flow) + RIVER_DAYS

    def padded(values: Array) -> Array:
        return np.append(values, np.full(RIVER_DAYS, np.nan))

    known_m3s = padded(flow.columns["discharge_m3s"])
    if np.isnan(known_m3s).all() and settings.usual_discharge_m3s is None:
        raise InputError(
            f"Station {settings.discharge_from or basis.gauges[0].station} has no discharge this "
            "season that allows for ice. Give it a rating or a reading, or set discharge_from or "
            "usual_discharge_m3s under [reach]."
        )
    if river.outlet_slope <= 0:
        raise InputError(
            f"The bed of reach {settings.name} does not fall, so the flow at its downstream end is "
            "not known. Set outlet_slope under [reach]."
        )
    air_c = weather.column(AIR, days)[:, :MEMBERS]
    depth_m = basis.mean_depth_m or _USUAL_DEPTH_M
    water_c = drivers.water_temp_c(air_c, padded(flow.columns["water_temp_c"]), depth_m)
    columns = {
        AIR: air_c,
        "water_temp_c": water_c,
        "wind_ms": np.nan_to_num(weather.column("wind_ms", days), nan=inputs.USUAL_WIND_MS),
        "discharge_m3s": drivers.discharge_m3s(
            known_m3s, settings.usual_discharge_m3s, MEMBERS, flow.start.toordinal()
        ),
    }
    bridge_m = river.chainage_m[0] if settings.bridge_at_m is None else settings.bridge_at_m
    return Setting(
        river,
        basis.gauges[0].chainage_m,
        # Never above the gauge, where the nearest node may lie.
        float(river.chainage_m[np.searchsorted(river.chainage_m, bridge_m, "right") - 1]),
        settings.bridge_frost_c_days,
        settings.open_above_m * river.reach.sections[-1].shape.width_m,
        flow.start,
        columns,
        drivers.frost_c(air_c, water_c),
    )


def _replayed(
    setting: Setting, gauge: Gauge, seen: Mapping[date, Sighting], frost_c: Array, open_m: Array
) -> tuple[RiverEnsemble, StageErrors, Array]:
    """The members as they stand today, the errors of their stages, and their fronts."""
    dates, read_m = list(seen), gauge.stage_m.columns[STAGE]
    rows = _correcting_rows(list(seen.values()), frost_c, read_m)
    ensemble, errors = RiverEnsemble(setting, dates[rows[0]]), StageErrors(MEMBERS)
    for row in rows:
        day = dates[row]
        errors.drift((day - ensemble.day).days)
        sighting = _on_the_reach(seen[day], setting)
        likely = _likely(sighting, [seen[earlier] for earlier in dates[:row]], setting)
        front_m, level_m, kept = ensemble.advance_to(day, sighting, likely)
        errors.keep(kept)
        if not np.isnan(read_m[row]):
            # A front too near the gauge must not teach that a cover raises the water little.
            is_open = not sighting.is_exact and sighting.high_m <= gauge.chainage_m
            model_m = open_m[row] if is_open else level_m[-1] - gauge.zero_m
            errors.correct(read_m[row], model_m, np.maximum(model_m - open_m[row], 0))
    errors.unsettle(float(np.nansum(np.diff(read_m[-2:]))))
    return ensemble, errors, front_m[-1]


def _correcting_rows(seen: Sequence[Sighting], frost_c: Array, read_m: Array) -> list[int]:
    """From the first frost or cover: every few days, and whenever there is news of the front."""
    last = len(seen) - 1
    latest_read = np.flatnonzero(~np.isnan(read_m))[-1:].tolist()
    begun = [row for row, one in enumerate(seen) if frost_c[row] or one.low_m > -math.inf]
    first = min([*begun[:1], *latest_read, last])
    news = [row for row in range(first + 1, last + 1) if seen[row] != seen[row - 1]]
    eves = [row - 1 for row in news if not seen[row].is_exact]
    return sorted({*range(first, last, _CORRECT_EVERY_DAYS), *news, *eves, *latest_read, last})


def _on_the_reach(seen: Sighting, setting: Setting) -> Sighting:
    """A front below the bridge leaves the reach open, and one above its top leaves it covered."""
    top_m = setting.river.chainage_m[-1]
    if seen.high_m < setting.bridge_m or (seen.high_m == setting.bridge_m and not seen.is_exact):
        return Sighting(high_m=setting.bridge_m - 1)
    return Sighting(top_m) if seen.low_m >= top_m else seen


def _likely(seen: Sighting, before: Sequence[Sighting], setting: Setting) -> Sighting:
    """Where to put a front that was seen only to be above one gauge, or below another."""
    if seen.is_exact or seen.high_m < setting.bridge_m:
        return Sighting(seen.high_m, seen.high_m)
    high_m = min(seen.high_m, setting.river.chainage_m[-1])
    if seen.low_m > -math.inf:
        since = [n for n, one in enumerate(reversed(before), 1) if one.high_m <= seen.low_m]
        high_m = min(high_m, seen.low_m + _FASTEST_M_DAY * min(since, default=math.inf))
        return Sighting(min(seen.low_m + SPACING_M, high_m), high_m)
    reached_m = [one.low_m for one in before if setting.bridge_m <= one.low_m < high_m]
    return Sighting(reached_m[-1] if reached_m else setting.bridge_m, high_m)


def _latest(series: Daily, name: str) -> tuple[date, float] | None:
    rows = np.flatnonzero(~np.isnan(series.columns[name])).tolist()
    return (series.dates[rows[-1]], float(series.columns[name][rows[-1]])) if rows else None


def _started_from(basis: RiverBasis, today: Sighting) -> str:
    gauge, parts = basis.gauges[0], []
    if basis.fronts_m:
        day = max(basis.fronts_m)
        parts.append(f"the front seen at chainage {basis.fronts_m[day]:.0f} m on {day}")
    if stage := _latest(gauge.stage_m, STAGE):
        parts.append(f"a stage of {amount(round(stage[1], 2), STAGE)} on {stage[0]}")
    if flow := _latest(basis.flow, "discharge_m3s"):
        parts.append(f"a discharge of {amount(round(flow[1], 1), 'discharge_m3s')} on {flow[0]}")
    state = ""
    if today.low_m >= gauge.chainage_m:
        state = "; the cover is taken to be at the station"
    elif today.high_m <= gauge.chainage_m:
        state = "; the river is taken to be open at the station"
    return (", ".join(parts) or "the weather alone") + state


def _doubts(basis: RiverBasis, present_m: Array, air_c: Array) -> Iterator[str]:
    """Each keeps the forecast from clearing an alert."""
    today, stage = basis.flow.end, _latest(basis.gauges[0].stage_m, STAGE)
    has_stage = stage and (today - stage[0]).days < _STAGE_LASTS_DAYS
    if not has_stage and all((today - day).days >= basis.trust_days for day in basis.fronts_m):
        yield "No recent stage or front confirms the river forecast, so it clears no alert."
    if basis.stage_in_doubt:
        yield "The latest stage is flagged and was not used, so the river forecast clears no alert."
    has_cover = np.mean(~np.isnan(present_m)) > 0.5
    if has_cover and (np.median(air_c, axis=1) > 0).sum() >= _THAW_DAYS:
        yield (
            "A thaw is ahead. Runoff and break-up jams are not modelled, and may raise the river "
            "far above this forecast, so it clears no alert."
        )


def _caveats(
    basis: RiverBasis, seen: Mapping[date, Sighting], air_c: Array, ensemble: RiverEnsemble
) -> Iterator[str]:
    if (np.median(air_c, axis=1) > 0).all():
        yield "No frost is ahead. The stages are only those of the present flow, carried forward."
    elif all(one.low_m == -math.inf for one in seen.values()):
        yield (
            "No cover has been seen on the reach, and the day of the first ice bridge is a guess. "
            "Enter the front when you see it."
        )
    flow = _latest(basis.flow, "discharge_m3s")
    if not flow:
        yield "No discharge is known this season, so usual_discharge_m3s was taken, widely spread."
    elif (basis.flow.end - flow[0]).days >= basis.trust_days:
        yield f"No discharge is known since {flow[0]}, so that day's was taken, widely spread."
    if basis.river.guesses_outlet:
        yield (
            f"The slope below the reach, {basis.river.outlet_slope:.2g}, is guessed from its bed. "
            "Set outlet_slope under [reach]."
        )
    if ensemble.failures:
        yield f"{len(ensemble.failures)} run(s) were left out. {ensemble.failures[0]}"
