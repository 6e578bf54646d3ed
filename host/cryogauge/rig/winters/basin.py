"""The melt in a made-up mountain basin with a glacier. Nothing in it was measured.

Its truth is a degree-day pack in each band, over two linear stores. On purpose that is not the
forecast's model.
"""

from datetime import date, timedelta

import numpy as np

from cryogauge.core.site import Daily
from cryogauge.core.times import HOUR_S
from cryogauge.rig.winters.susitna import FORECAST_DAYS, ZONE
from cryogauge.rig.winters.winter import (
    STAGE_SENSOR,
    THERMOMETER,
    Hourly,
    Winter,
    hourly_air_temp_c,
    local_s,
    loop_ma,
    smoothly,
)

BASIN = "demo-basin"

_FIRST, _LOGGED_FROM, _LAST = date(1978, 9, 1), date(1983, 5, 13), date(1983, 5, 24)
_GAUGE_M = 900
_BANDS = ((1000, 50, 0), (1400, 45, 10), (1900, 25, 20))  # height, area and glacier, m and km²
_LAPSE_K_PER_M = 0.006
_SNOW_MELT_MM_PER_K, _ICE_MELT_MM_PER_K = 3.2, 6.0
_SWE_MM_PER_CM = 3.3
_AT_1_M_M3S, _RATING_EXPONENT = 14.0, 1.8
_STAGE_SPAN_M, _RANGER_HEIGHT_M = 4.0, 3.5
_FLOOD_M3S = 30

_NOTE = "A simulated logger in a made-up basin, with made-up past years. No value was measured."

_SDI12 = "tx = 8, rx = 9, direction = 10"
_SENSORS = (
    STAGE_SENSOR,
    THERMOMETER,
    'type = "ds18b20", pin = 17, channel = "water_temp_c"',
    f'type = "sr50a", {_SDI12}',
    f'type = "sdi12", {_SDI12}, address = "1", channels = [{{ name = "precip_mm", decimals = 2 }}]',
)

_BAND = "{{ elevation_m = {}, area_km2 = {}, glacier_km2 = {} }}"
_STATION = f"""
title = "Snow and glacier basin"
kind = "land"
latitude = 62.75
longitude = -149.1
elevation_m = {_GAUGE_M}
timezone = "{ZONE.key}"

[forecast]
weather_file = "{BASIN}-weather.csv"
weather_label = "the made-up days that follow, standing in for a weather forecast"

[snow]

[runoff]
area_km2 = {sum(area_km2 for _, area_km2, _ in _BANDS)}
flood_m3s = {_FLOOD_M3S}
bands = [{", ".join(_BAND.format(*band) for band in _BANDS)}]

[[calibrations]]
method = "current_loop"
at_4_ma = 0
at_20_ma = {_STAGE_SPAN_M}

[[calibrations]]
method = "rating"
stages_m = [0.1, 1, {_STAGE_SPAN_M}]
discharges_m3s = {[round(_AT_1_M_M3S * m**_RATING_EXPONENT, 3) for m in (0.1, 1, _STAGE_SPAN_M)]}
zero_flow_m = 0

[[calibrations]]
method = "sonic"
input = "snow_distance_at_0c_m"
output = "snow_depth_cm"
height_m = {_RANGER_HEIGHT_M}
sensor_corrects_temperature = false

[[alerts]]
kind = "forecast"
name = "Melt may flood the ford"
channel = "highest_discharge_m3s"
above = {_FLOOD_M3S}
within_days = 10
"""


def basin_spring() -> Winter:
    weather = _weather()
    truth = Daily(_FIRST, {**weather.columns, **_snow_and_flow(weather)})
    logged = truth.between(_LOGGED_FROM, truth.end).columns
    stage_m = (smoothly(logged["discharge_m3s"]) / _AT_1_M_M3S) ** (1 / _RATING_EXPONENT)
    air_temp_c = hourly_air_temp_c(logged["air_temp_c"])
    return Winter(
        note=_NOTE,
        station=_STATION,
        sensors=_SENSORS,
        start_s=local_s(_LOGGED_FROM, 0, ZONE),
        end_s=local_s(_LAST, 9, ZONE),
        sample_every_s=HOUR_S,
        signals={
            "air_temp_c": air_temp_c,
            "water_temp_c": 1.6 + 0.15 * np.maximum(air_temp_c, 0),
            "precip_mm": np.repeat(logged["precip_mm"] / 24, 24),
            "snow_distance_m": _RANGER_HEIGHT_M - smoothly(logged["snow_depth_cm"]) / 100,
            "stage_ma": loop_ma(stage_m, _STAGE_SPAN_M),
        },
        forecast_every_days=None,
        weather_ahead=weather.between(_LAST, weather.end),
        past=truth.between(_FIRST, _LOGGED_FROM - timedelta(1)),
    )


def _weather() -> Daily:
    days, random = (_LAST - _FIRST).days + 1 + FORECAST_DAYS, np.random.default_rng(1983)
    phase = 2 * np.pi * (np.arange(days) + (_FIRST - date(_FIRST.year, 7, 18)).days) / 365.25
    spells_k = np.convolve(random.normal(0, 1, days), np.ones(5), "same")
    air_temp_c = -0.5 + 12 * np.cos(phase) + spells_k
    precip_mm = random.gamma(0.8, 7, days) * (random.random(days) < 0.5)
    return Daily(_FIRST, {"air_temp_c": air_temp_c.round(1), "precip_mm": precip_mm.round(1)})


def _snow_and_flow(weather: Daily) -> dict[str, Hourly]:
    """The gauge's own snow is that of a band with no area."""
    height_m, area_km2, glacier_km2 = np.array([(_GAUGE_M, 0, 0), *_BANDS], dtype=float).T
    pack_mm, quick, slow = np.zeros(len(height_m)), 0.0, 8000.0  # The stores are in mm km².
    depths_cm, flows_m3s = [], []
    for air_c, precip_mm in zip(*weather.columns.values(), strict=True):
        warmth_k = np.maximum(air_c - _LAPSE_K_PER_M * (height_m - _GAUGE_M), 0)
        rain_mm = precip_mm * (warmth_k > 1)
        pack_mm += precip_mm - rain_mm
        melt_mm = np.minimum(pack_mm, _SNOW_MELT_MM_PER_K * warmth_k)
        pack_mm -= melt_mm
        ice_mm = _ICE_MELT_MM_PER_K * warmth_k * (pack_mm == 0)
        water = 0.85 * (melt_mm + rain_mm) @ area_km2 + ice_mm @ glacier_km2
        quick, slow = quick + 0.7 * water, slow + 0.3 * water
        flows_m3s.append((0.3 * quick + 0.008 * slow) / 86.4)
        depths_cm.append(pack_mm[0] / _SWE_MM_PER_CM)
        quick, slow = 0.7 * quick, 0.992 * slow
    return {"snow_depth_cm": np.round(depths_cm, 1), "discharge_m3s": np.round(flows_m3s, 2)}
