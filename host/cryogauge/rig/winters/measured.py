"""A site's measured winter, with an idealised probe standing in its ice."""

import json
import math
from collections import defaultdict
from datetime import date, timedelta
from pathlib import Path
from statistics import fmean

import numpy as np

from cryogauge.core.errors import InputError
from cryogauge.core.site import Site, winter_of
from cryogauge.core.times import HOUR_S, to_seconds
from cryogauge.formats.sites.folder import read_site
from cryogauge.rig.winters.ice_station import SENSORS, TABLES, station_signals
from cryogauge.rig.winters.winter import Winter, hourly_air_temp_c, sunshine_wm2

_SAMPLE_EVERY_H = 3
_LEAST_DAYS = 10
_STEFAN_CM2_PER_K_DAY = 4.0  # for a lake with snow on it
_LONGEST_GROWTH_DAYS = 180

_NOTE = """\
A simulated logger in this site's measured ice, interpolated between readings, under its recorded \
air temperature. The probe is idealised to see the total thickness; a real one sees only the \
underside. Sunshine, water temperature and battery are synthesised."""

_STATION = """
title = {title}
kind = "{site.kind}"
latitude = {site.latitude}
longitude = {site.longitude}
{depth}

[forecast]
history = {folder}

[[calibrations]]
method = "ice_probe"
measures = "total"
length_cm = {length_cm}
reference_length_cm = 10
settling_days = 0
jump_cm = {length_cm}  # readings of one winter come from different holes
"""


def measured_winter(folder: Path, year: int) -> Winter:
    """From freeze-up through the day of the last reading with ice, in UTC."""
    site = read_site(folder)
    readings = _readings(site, year, folder)
    with_ice = [day for day, ice_cm in readings.items() if ice_cm > 0]
    freeze_up, last = _freeze_up(site, year, readings, with_ice[0]), with_ice[-1]
    first = max(min(freeze_up, last - timedelta(_LEAST_DAYS)), site.weather.start)
    if first > with_ice[0] or last > site.weather.end:
        raise InputError(
            f"{folder}: its weather runs from {site.weather.start} to {site.weather.end}, but the "
            f"ice of winter {year} was read from {with_ice[0]} to {last}. Choose another winter."
        )
    weather = site.weather.between(first, last).columns
    start_s, hours = to_seconds(first), 24 * ((last - first).days + 1)

    # A reading has no time of day, so it holds through the whole of its day.
    knots = {24 * (freeze_up - first).days: 0.0}
    for day, ice_cm in readings.items():
        if day >= freeze_up:
            knots |= {24 * (day - first).days + hour: ice_cm for hour in (0, 23)}
    ice_cm_by_hour = np.interp(np.arange(hours), list(knots), list(knots.values()))
    length_cm = max(150, 50 * math.ceil(max(readings.values()) / 50 + 0.5))
    return Winter(
        note=_NOTE,
        station=_STATION.format(
            site=site,
            title=json.dumps(f"{site.name[:60]}, winter {year}", ensure_ascii=False),
            depth=f"mean_depth_m = {site.mean_depth_m}" if site.mean_depth_m else "",
            folder=json.dumps(str(folder.resolve()), ensure_ascii=False),
            length_cm=length_cm,
        )
        + TABLES,
        sensors=SENSORS,
        start_s=start_s,
        end_s=start_s + (hours - _SAMPLE_EVERY_H) * HOUR_S,
        sample_every_s=_SAMPLE_EVERY_H * HOUR_S,
        signals=station_signals(
            ice_cm_by_hour,
            length_cm,
            hourly_air_temp_c(weather["air_temp_c"]),
            sunshine_wm2(start_s, hours, site.latitude, site.longitude),
        ),
        forecast_every_days=7,
    )


def _readings(site: Site, year: int, folder: Path) -> dict[date, float]:
    winters: dict[int, dict[date, list[float]]] = defaultdict(lambda: defaultdict(list))
    for seen in site.observed:
        if seen.variable == "ice_cm":
            winter = winter_of(seen.date) if site.latitude >= 0 else seen.date.year
            winters[winter][seen.date].append(seen.value)
    icy = [winter for winter, days in winters.items() if any(map(any, days.values()))]
    if year not in icy:
        nearest = sorted(sorted(icy, key=lambda winter: abs(winter - year))[:5])
        cure = f"The nearest that have are {', '.join(map(str, nearest))}." if icy else "None has."
        raise InputError(
            f"{folder}: the winter that ends in {year} has no reading with ice. {cure}"
        )
    return {day: fmean(values) for day, values in sorted(winters[year].items())}


def _freeze_up(site: Site, year: int, readings: dict[date, float], first_ice: date) -> date:
    """As recorded; else as long before the first reading as its ice would have taken to grow."""
    open_water = [day for day in readings if day < first_ice]
    recorded = [dates.ice_on for dates in site.cover_dates if dates.winter == year and dates.ice_on]
    if recorded and recorded[0] < first_ice:
        return max([recorded[0], *open_water])
    before = site.weather.between(first_ice - timedelta(_LONGEST_GROWTH_DAYS), first_ice)
    frost_k_days = np.cumsum(np.maximum(-before.columns["air_temp_c"][::-1], 0))
    needed = readings[first_ice] ** 2 / _STEFAN_CM2_PER_K_DAY
    days = np.searchsorted(frost_k_days, min(needed, 0.98 * frost_k_days.max(initial=0)))
    return max([first_ice - timedelta(int(days) + 1), *open_water])
