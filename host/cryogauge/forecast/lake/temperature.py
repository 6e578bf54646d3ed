"""A lake's temperature profile: a year replayed beside its thermometers, and then run on ahead."""

from collections.abc import Mapping

import numpy as np

from cryogauge.core.forecast import Band, Forecast, Profile
from cryogauge.forecast.climate import AIR
from cryogauge.forecast.ensemble import MEMBERS, normal_draws
from cryogauge.forecast.issue import DAYS, Basis, Weather
from cryogauge.forecast.lake.part import (
    FRESH_DAYS,
    LackingError,
    Measured,
    lake_part,
    surface_weather,
    unconfirmed,
)
from cryogauge.forecast.lake.settings import (
    BOTTOM_TEMP,
    LAKE_TEMP,
    MEAN_TEMP,
    LakeTemperatureSettings,
)
from cryogauge.models.lake import surface
from cryogauge.models.lake.column import DENSEST_C, Column, Lake
from cryogauge.models.model import Array

_VARIANTS = 16
_SHELTER_SPREAD, _EXTINCTION_SPREAD = 0.7, 0.4
_RECENT_DAYS, _MOST_UNKNOWN_DAYS, _SPIN_UP_DAYS = 7, 3, 300
_REACH_M, _MEMORY_DAYS, _SENSOR_ERROR_C = 3.0, 30, 0.15
# By the surface's temperature. Wei and Hamblin's errors were 0.5 C in winter and 2 C in summer.
_MODEL_ERROR_C = ((4, 15), (0.7, 2.0))
_TOO_WARM_FOR_ICE_C = 7


def issue_temperature(
    settings: LakeTemperatureSettings,
    basis: Basis,
    weather: Weather,
    sensors: Mapping[float, Measured],
    issued_s: int,
) -> Forecast:
    """`sensors` are by depth, from the top down, and cover the same days as the weather."""
    recorded = basis.site.weather
    read = {depth_m: one for depth_m, one in sensors.items() if one.is_within(_MEMORY_DAYS)}
    doubts = _check_weather(recorded.columns[AIR], bool(read))
    days = surface_weather(weather, basis.site.latitude)
    variants = _replayed(settings, basis.site.mean_depth_m or 0, days[:, :-DAYS], sensors)
    lake = variants[0].lake
    profiles_c = np.empty((DAYS + 1, len(lake.depths_m), MEMBERS))
    for member in range(MEMBERS):
        column = variants[member % _VARIANTS].copy()
        profiles_c[0, :, member] = column.temps_c
        for day, fields in enumerate(days[member, -DAYS:].tolist(), 1):
            column.day(surface.Weather(*fields))
            profiles_c[day, :, member] = column.temps_c
    errors_c = _errors_c(np.array(lake.depths_m), profiles_c[:, 0].mean(axis=1), read)
    profiles_c = np.maximum(profiles_c + errors_c[..., None] * normal_draws(1, MEMBERS, 45), 0)

    depth_m, layers = settings.shown_depth_m, np.eye(len(lake.depths_m))
    at_depth = np.array([np.interp(depth_m, lake.depths_m, layer) for layer in layers])
    members = {
        LAKE_TEMP: at_depth @ profiles_c[1:],
        MEAN_TEMP: np.average(profiles_c[1:], axis=1, weights=lake.volumes_m),
        BOTTOM_TEMP: profiles_c[1:, -1],
    }
    nearest = min(sensors, key=lambda sensor_m: abs(sensor_m - depth_m), default=None)
    silent = [one.channel for one in sensors.values() if not one.is_within(FRESH_DAYS)]
    part = lake_part(
        "lake_temperature",
        issued_s,
        recorded.end,
        members,
        sensors.get(depth_m),
        weather.record,
        weather=weather.source,
        started_from=f"{len(recorded)} days of weather, and {len(read)} water thermometer(s)",
        doubts=[*doubts, *unconfirmed(None if nearest is None else sensors[nearest], FRESH_DAYS)],
        warnings=[
            *([f"There is no recent unflagged {', '.join(silent)}."] if silent else ()),
            *basis.warnings,
            *weather.recorded.warnings,
        ],
        inputs={"settings": settings.model_dump(mode="json")},
    )
    profile = Profile(
        shown_depth_m=depth_m,
        depths_m=np.round(lake.depths_m, 2).tolist(),
        now=Band.of(profiles_c[0]),
        last=Band.of(profiles_c[-1]),
        measured_c=[
            (z, round(one.last, 2)) for z, one in read.items() if one.is_within(FRESH_DAYS)
        ],
    )
    return part.model_copy(update={"profile": profile})


def _check_weather(air_c: Array, is_read: bool) -> list[str]:
    unknown = _RECENT_DAYS - np.count_nonzero(~np.isnan(air_c[-_RECENT_DAYS:]))
    said = f"The air temperature of {unknown} of the last {_RECENT_DAYS} days is not known."
    if unknown > _MOST_UNKNOWN_DAYS:
        raise LackingError(said)
    if not is_read and np.count_nonzero(~np.isnan(air_c)) < _SPIN_UP_DAYS:
        raise LackingError(
            f"It needs a thermometer in the water that has been read in the last {_MEMORY_DAYS} "
            f"days, named in sensors, or else {_SPIN_UP_DAYS} days of air_temp_c."
        )
    return [said] * int(unknown > 1)


def _replayed(
    settings: LakeTemperatureSettings,
    mean_depth_m: float,
    days: Array,
    sensors: Mapping[float, Measured],
) -> list[Column]:
    """Lakes that differ in shelter and clarity, each as it stood at the end of yesterday."""
    depths_m = np.array(list(sensors))
    read_c = np.array([one.values for one in sensors.values()]).reshape(-1, days.shape[1]).T
    shelter, clarity, warmth = normal_draws(3, _VARIANTS, 44)
    columns = []
    for variant in range(_VARIANTS):
        lake = Lake.of(
            settings.area_km2 * float(np.exp(_SHELTER_SPREAD * shelter[variant])),
            mean_depth_m,
            settings.max_depth_m,
            settings.extinction_per_m * float(np.exp(_EXTINCTION_SPREAD * clarity[variant])),
        )
        # The deep water that a summer's record begins with is a few degrees above its densest.
        column = Column.mixed(lake, DENSEST_C + 3 * abs(float(warmth[variant])))
        for fields, day_c in zip(days[variant].tolist(), read_c, strict=True):
            column.day(surface.Weather(*fields))
            if (known := ~np.isnan(day_c)).any():
                _correct(column, depths_m[known], day_c[known])
        columns.append(column)
    return columns


def _correct(column: Column, depths_m: Array, read_c: Array) -> None:
    """Bend the profile through the readings. Below the deepest, their say fades."""
    layers_m = np.array(column.lake.depths_m)
    misses_c = read_c - np.interp(depths_m, layers_m, column.temps_c)
    if read_c[0] > _TOO_WARM_FOR_ICE_C:
        column.ice_m = 0.0
    if column.ice_m and depths_m[0] > layers_m[0]:
        depths_m, misses_c = np.append(layers_m[0], depths_m), np.append(0.0, misses_c)
    fading = np.exp(-np.maximum(layers_m - depths_m[-1], 0) / _REACH_M)
    change_c = np.interp(layers_m, depths_m, misses_c) * fading
    column.temps_c = np.maximum(column.temps_c + change_c, 0).tolist()


def _errors_c(layers_m: Array, surface_c: Array, read: Mapping[float, Measured]) -> Array:
    """[day, layer]. The model's own error grows with time and distance from a reading."""
    days = np.arange(len(surface_c))[:, None]
    known = np.zeros((len(surface_c), len(layers_m)))
    for depth_m, sensor in read.items():
        apart = (days + (sensor.age_days or 0)) / _MEMORY_DAYS + abs(layers_m - depth_m) / _REACH_M
        known = np.maximum(known, np.exp(-apart))
    unseen_c = np.interp(surface_c, *_MODEL_ERROR_C)[:, None] * np.sqrt(1 - known)
    return np.asarray(np.hypot(unseen_c, _SENSOR_ERROR_C))
