"""A reservoir below the simulated basin, and a lake beside a simulated river."""

from datetime import date, timedelta

import numpy as np

from cryogauge.core.site import Daily
from tests.support.host import NO_SILENCE
from tests.support.imported import take
from tests.support.thawing import (
    AHEAD,
    BASIN,
    FITTED,
    PLACE,
    SPRING,
    basin_station,
    hours_of,
    table,
    truth,
)

NOW = hours_of(SPRING) + 1
EVE = SPRING - timedelta(1)
# Each metre holds two million m³.
RESERVOIR = """[reservoir]
storage = [{ level_m = 100, volume_m3 = 0 }, { level_m = 130, volume_m3 = 60e6 }]
full_m = 125
surcharge_m = 126
outlet_m3s = 40
least_m3s = 1
damaging_m3s = 30
"""
PERCHED = """[lake_level]
river_level = "river_m"
area_km2 = 0.069
bed_m = 2.9
sill_m = 3.813
control_m = 4.25
outlet_m3s = 0.2
"""
PROFILE = """[lake_temperature]
area_km2 = 2
max_depth_m = 20
sensors = { water_temp_c = 1, deep_temp_c = 15 }
"""
SHORE = f'kind = "lake"\nmean_depth_m = 8\n{PLACE}{AHEAD}'
DAM = f'{SHORE}{BASIN}params = "fit.toml"\n{RESERVOIR}'


def dam_station(make_gauge, more="", level_m=110, **options):
    """It has let out 3 m³/s for ten days, up to SPRING."""
    gauge = basin_station(make_gauge, DAM + more + NO_SILENCE, date.min, **options)
    (gauge.archive.home / "fit.toml").write_text(FITTED)
    gauge.log_all(
        (NOW - hours, {"stage_m": level_m - hours / 1e4, "release_m3s": 3 + hours / 1e5})
        for hours in range(240, -1, -6)
    )
    return gauge


def lake_record(last=EVE):
    """The river floods each year around 20 April."""
    weather = truth().between(date.min, last)
    since_peak = np.array([(day - date(day.year, 4, 20)).days for day in weather.dates])
    ripple = np.sin(np.arange(len(weather))) / 100
    columns = {name: weather.columns[name] for name in ("air_temp_c", "precip_mm")} | {
        "river_m": 2.5 + 3 * np.exp(-((since_peak / 6) ** 2)) + ripple,
        "stage_m": 3.6 + ripple,
        "water_temp_c": 1 + 3 * ripple,
        "deep_temp_c": 3.7 + 3 * ripple,
    }
    return Daily(weather.start, columns)


def take_lake(gauge, record, without=()):
    kept = {name: values for name, values in record.columns.items() if name not in without}
    take(gauge, table(Daily(record.start, kept)), f"{gauge.name}-lake.csv")
    return gauge
