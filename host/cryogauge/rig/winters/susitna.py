"""The Susitna River's freeze-up of 1982–83, at river mile 103.3.

Daily air temperature, wind and discharge, the day of freeze-up and its stage were measured by R&M
Consultants, and are taken from Harza-Ebasco's "Instream Ice Calibration of Computer Model" (1984),
as model-transcribed. The table's `filled` column names its gaps. All else is synthesised.
"""

from datetime import date, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np

from cryogauge.core.flags import FieldReading
from cryogauge.core.site import Daily
from cryogauge.core.times import DAY_S, HOUR_S
from cryogauge.formats.tables.table import read_table
from cryogauge.rig.winters.ice_station import SENSORS, TABLES, station_signals
from cryogauge.rig.winters.winter import (
    STAGE_SENSOR,
    Hourly,
    Winter,
    hourly_air_temp_c,
    local_s,
    loop_ma,
    smoothly,
    sunshine_wm2,
)

ZONE = ZoneInfo("America/Anchorage")
_LATITUDE, _LONGITUDE = 62.39, -150.14
FORECAST_DAYS = 10
_FREEZE_UP_HOUR = 7 * 24 + 10  # 8 November
_AUGER_DAYS = (date(1982, 11, 24), date(1982, 12, 11), date(1983, 1, 3))

# Stages are above 372 ft. The front raised the river to 383.9 ft; the bank is at 384.1 ft.
_FREEZE_UP_STAGE_M = 3.63
_WINTER_BACKWATER_M = 1.5
_STAGE_SPAN_M = 5.0

_FUSION_J_M2_PER_CM = 3.06e6
_ICE_W_M_K, _SNOW_W_M_K = 2.2, 0.25
_HEAT_FROM_WATER_WM2 = 4.0

_NOTE = """\
A simulated logger in the winter of 1982–83. Air temperature, wind and discharge are the Susitna \
record; ice, stage, sunshine, battery and auger readings are synthesised."""

_STATION = f"""
title = "Ice road over the Susitna at mile 103"
kind = "river"
latitude = {_LATITUDE}
longitude = {_LONGITUDE}
timezone = "{ZONE.key}"

[forecast]
weather_file = "demo-weather.csv"
weather_label = "the Susitna record of the days that followed, standing in for a weather forecast"
limit_cm = 55
load_a_kg_cm2 = 3.5

[[calibrations]]
method = "ice_probe"
length_cm = 150
reference_length_cm = 10
settling_days = 0

[[calibrations]]
method = "current_loop"
at_4_ma = 0
at_20_ma = {_STAGE_SPAN_M}

[[alerts]]
kind = "threshold"
name = "Ice under the limit for trucks"
channel = "ice_cm"
below = 55
level = "advisory"

[[alerts]]
kind = "threshold"
name = "River near the top of its bank"
channel = "stage_m"
above = 3.3
level = "critical"

[[alerts]]
kind = "rate"
rise = 0.5
within_hours = 3
{TABLES}"""


def susitna_record(*names: str) -> Daily:
    table = read_table(Path(__file__).with_name("susitna_1982_83.csv"), expect=["date"])
    return Daily(table.dates("date")[0], {name: table.numbers(name) for name in names})


def susitna_winter() -> Winter:
    record = susitna_record("air_temp_c", "wind_ms")
    start_s = local_s(record.start, 0, ZONE)
    hours = 24 * (len(record) - FORECAST_DAYS)

    air_temp_c = hourly_air_temp_c(record.columns["air_temp_c"])[:hours]
    base_cm, total_cm = _ice_cm(air_temp_c, np.repeat(record.columns["wind_ms"], 24))
    sun_wm2 = sunshine_wm2(start_s, hours, _LATITUDE, _LONGITUDE)
    stage_m = _stage_m(susitna_record("discharge_m3s").columns["discharge_m3s"])[:hours]
    visits_s = [local_s(day, 13, ZONE) for day in _AUGER_DAYS]
    unplugged_s = local_s(_AUGER_DAYS[0] - timedelta(2), 4, ZONE)
    return Winter(
        note=_NOTE,
        station=_STATION,
        sensors=(*SENSORS, STAGE_SENSOR),
        start_s=start_s,
        end_s=start_s + (hours - 1) * HOUR_S,
        sample_every_s=HOUR_S,
        signals=station_signals(base_cm, 150, air_temp_c, sun_wm2)
        | {"stage_ma": loop_ma(stage_m, _STAGE_SPAN_M)},
        forecast_every_days=3,
        weather_ahead=record,
        field_readings=[
            FieldReading(
                s, "ice_cm", round(total_cm[(s - start_s) // HOUR_S]), "auger", "simulated"
            )
            for s in visits_s
        ],
        unplugged=[("water_temp_c", unplugged_s, visits_s[0])],
    )


def _ice_cm(air_temp_c: Hourly, wind_ms: Hourly) -> tuple[Hourly, Hourly]:
    """The base's depth below the first surface, and the thickness after melting from the top.

    Conduction through ice, thin snow and the air above. On purpose it is not the forecast's model.
    """
    base_cm, melted_cm = np.zeros(len(air_temp_c)), np.zeros(len(air_temp_c))
    for hour in range(_FREEZE_UP_HOUR, len(air_temp_c)):
        air_w_m2_k = 12 + 4 * wind_ms[hour]
        snow_m = 0.0005 * (hour - _FREEZE_UP_HOUR) * HOUR_S / DAY_S
        resistance = base_cm[hour - 1] / 100 / _ICE_W_M_K + snow_m / _SNOW_W_M_K + 1 / air_w_m2_k
        freezing_wm2 = max(-air_temp_c[hour], 0) / resistance - _HEAT_FROM_WATER_WM2
        melting_wm2 = max(air_temp_c[hour], 0) * air_w_m2_k
        base_cm[hour] = max(base_cm[hour - 1] + freezing_wm2 * HOUR_S / _FUSION_J_M2_PER_CM, 0)
        melted_cm[hour] = melted_cm[hour - 1] + melting_wm2 * HOUR_S / _FUSION_J_M2_PER_CM
    return base_cm, base_cm - melted_cm


def _stage_m(daily_discharge_m3s: Hourly) -> Hourly:
    """An open-water rating through the two published stages, and the cover's backwater."""
    hours = np.arange(24 * len(daily_discharge_m3s))
    open_m = 0.95 * (smoothly(daily_discharge_m3s) / 85) ** 0.62
    peak_m = _FREEZE_UP_STAGE_M - open_m[_FREEZE_UP_HOUR]
    since_h = hours - _FREEZE_UP_HOUR
    settling_m = (peak_m - _WINTER_BACKWATER_M) * np.exp(-np.maximum(since_h, 0) / 150)
    arrived = np.clip(since_h / 10 + 1, 0, 1)
    return np.asarray(open_m + arrived * (_WINTER_BACKWATER_M + settling_m))
