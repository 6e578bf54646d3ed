"""A flood-fed lake's level: carried from its last reading to today, and then on ahead."""

from collections.abc import Iterator
from datetime import timedelta

import numpy as np

from cryogauge.core.forecast import Forecast
from cryogauge.core.times import DAY_S
from cryogauge.forecast.ensemble import MEMBERS, normal_draws
from cryogauge.forecast.issue import DAYS, Basis, Weather, event_of
from cryogauge.forecast.lake.part import (
    FRESH_DAYS,
    LackingError,
    Measured,
    lake_part,
    surface_weather,
    unconfirmed,
)
from cryogauge.forecast.lake.river_ahead import river_ahead
from cryogauge.forecast.lake.settings import LAKE_LEVEL, LakeLevelSettings
from cryogauge.forecast.precipitation import PRECIPITATION
from cryogauge.models.lake import surface
from cryogauge.models.lake.evaporation import evaporation_mm_s
from cryogauge.models.lake.perched import PerchedLake
from cryogauge.models.model import Array
from cryogauge.models.seasons import first_true

# Half of Marsh's greatest errors, in flood and after it.
_FLOOD_ERROR_M, _LEVEL_ERROR_M = 0.09, 0.014
_EVAPORATION_SPREAD, _OUTLET_SPREAD, _UNSEEN_M_DAY = 0.25, 0.4, 0.001
_MOST_MISMATCH_M = 0.3
_ICE_MEMORY_DAYS = 20


def issue_level(
    settings: LakeLevelSettings,
    basis: Basis,
    weather: Weather,
    level: Measured,
    river: Measured,
    issued_s: int,
) -> Forecast:
    """The weather begins no later than the level's last reading."""
    age_days, yesterday = level.age_days or 0, level.daily.end
    stage_m = _bridged(river, age_days) + settings.river_offset_m
    ahead_m, years = river_ahead(stage_m, yesterday.toordinal())
    then_m, since_m = stage_m[-1 - age_days], stage_m[len(stage_m) - age_days :]
    river_m = np.vstack([np.repeat(since_m[:, None], MEMBERS, axis=1), ahead_m])
    start, slope, outlet, drying, unseen = normal_draws(5, MEMBERS, 43)
    if not age_days and min(then_m, level.last) > settings.control_m:
        # The two are one water just now, so the lake's gauge gives the river's slope.
        river_m += level.last - then_m + _LEVEL_ERROR_M * slope
    else:
        river_m += _FLOOD_ERROR_M * slope

    days = age_days + DAYS
    lost_m = _evaporation_m(weather, basis.site.latitude, days)
    fallen_m = weather.column(PRECIPITATION, len(weather.recorded.central) + DAYS)[-days:] / 1000
    gains_m = fallen_m - lost_m * np.exp(_EVAPORATION_SPREAD * drying) + _UNSEEN_M_DAY * unseen
    sizes = (1e6 * settings.area_km2, settings.bed_m, settings.sill_m, settings.control_m)
    levels_m = np.empty((days, MEMBERS))
    for member in range(MEMBERS):
        outlet_m3s = settings.outlet_m3s * float(np.exp(_OUTLET_SPREAD * outlet[member]))
        lake = PerchedLake(*sizes, outlet_m3s, settings.outlet_exponent)
        level_m = level.last + _LEVEL_ERROR_M * float(start[member])
        for day, step in enumerate(zip(river_m[:, member], gains_m[:, member], strict=True)):
            level_m = levels_m[day, member] = lake.step(level_m, *step, DAY_S)[0]
    flooded = river_m[age_days:] > settings.sill_m

    source = f"as it moved at this season in {years} past years" if years else "as it lately moved"
    part = lake_part(
        "lake_level",
        issued_s,
        yesterday,
        {LAKE_LEVEL: levels_m[age_days:]},
        level,
        weather.record,
        weather=f"{weather.source}; and the river {source}",
        started_from=f"a level of {level.described()}, and the river at {river.described()}",
        doubts=[
            *unconfirmed(level, basis.trust_days),
            *level.doubts(),
            *river.doubts(),
            *_doubts(settings, level, then_m, years),
        ],
        warnings=[*basis.warnings, *weather.recorded.warnings],
        inputs={
            "settings": settings.model_dump(mode="json"),
            "river_m": np.median(river_m, axis=1).round(3).tolist(),
        },
    )
    events = {"river_over_sill": event_of(first_true(flooded) + 1, yesterday)}
    return part.model_copy(update={"events": events, "marks_m": {"sill": settings.sill_m}})


def _bridged(river: Measured, age_days: int) -> Array:
    """With a stage on every day since the lake was read. A longer gap could hide a flood."""
    river.require(FRESH_DAYS)
    stage_m, first = river.values.copy(), len(river.values) - 1 - age_days
    known = np.flatnonzero(~np.isnan(stage_m))
    for before, after in zip([-1, *known[:-1].tolist()], known.tolist(), strict=True):
        if after - max(before, first) > FRESH_DAYS + 1:
            raise LackingError(
                f"Station {river.station} has a gap in {river.channel} before "
                f"{river.daily.start + timedelta(after)}, in which the lake may have flooded. "
                "Read the lake's level."
            )
    stage_m[first:] = np.interp(np.arange(first, len(stage_m)), known, stage_m[known])
    return stage_m


def _evaporation_m(weather: Weather, latitude: float, days: int) -> Array:
    """[day, member] of the last `days`. Water is as warm as the air, or frozen after frost."""
    lost_m = np.zeros((days, MEMBERS))
    for member, fields in enumerate(surface_weather(weather, latitude)):
        air_c = fields[:, 0]
        lately_c = np.convolve(air_c, np.ones(_ICE_MEMORY_DAYS))[: len(air_c)]
        is_open = (np.minimum(air_c, lately_c) > 0)[-days:]
        for row in np.flatnonzero(is_open).tolist():
            day = surface.Weather(*fields[row - days].tolist())
            net_wm2 = day.shortwave_wm2 * (1 - surface.WATER_ALBEDO) + day.radiated_wm2(day.air_c)
            lost_m[row, member] = evaporation_mm_s(day.air_c, max(net_wm2, 0)) * DAY_S / 1000
    return lost_m


def _doubts(
    settings: LakeLevelSettings, level: Measured, river_m: float, years: int
) -> Iterator[str]:
    if not years:
        yield "The river has no two past years on record at this season: no flood can be foreseen."
    lowest_m = river_m if river_m > settings.sill_m else settings.bed_m
    highest_m = max(river_m, settings.control_m)
    if not lowest_m - _MOST_MISMATCH_M <= level.last <= highest_m + _MOST_MISMATCH_M:
        yield (
            f"A lake at {level.last:.2f} m does not fit its sill, its bed and a river at "
            f"{river_m:.2f} m. Check river_offset_m and the datums, and look for a blocked channel."
        )
