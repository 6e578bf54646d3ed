"""The Susitna's ice front of 1982 nears the gauge at Curry, river mile 120.7.

The front was seen where and when it is here, and came to Curry on 20 November, two days after
this ends. The sections are rectangles, fitted to open-water levels. See `susitna` for the source.
"""

from datetime import date
from pathlib import Path

from cryogauge.core.flags import FieldReading
from cryogauge.core.times import HOUR_S
from cryogauge.rig.winters.susitna import ZONE, susitna_record
from cryogauge.rig.winters.winter import (
    STAGE_SENSOR,
    THERMOMETER,
    Winter,
    hourly_air_temp_c,
    local_s,
    loop_ma,
    smoothly,
)

RIVER = "demo-river"

_FRONTS_M = {5: 0, 8: 7600, 9: 12200, 15: 24300, 18: 29100}  # by the day of November
_DEPTH_AT_85_M3S_M = 0.656
_STAGE_SPAN_M = 5.0

_NOTE = """\
A simulated logger in November 1982. Air temperature, discharge and sightings of the ice front are \
the Susitna record; the stage is synthesised, and the flood stage is made up."""

_STATION = f"""
title = "Susitna River at Curry"
kind = "river"
latitude = 62.62
longitude = -150.01
timezone = "{ZONE.key}"

[forecast]
weather_file = "{RIVER}-weather.csv"
weather_label = "the Susitna record of the days that followed, standing in for a weather forecast"

[reach]
name = "{RIVER}"
chainage_m = 35518
gauge_zero_m = 157.566
flood_stage_m = 2.5

[[calibrations]]
method = "current_loop"
at_4_ma = 0
at_20_ma = {_STAGE_SPAN_M}

[[alerts]]
kind = "forecast"
name = "The ice front may lift the river over its bank"
channel = "highest_stage_m"
above = 2.5
"""


def ice_front() -> Winter:
    record, flows = susitna_record("air_temp_c", "wind_ms"), susitna_record("discharge_m3s")
    seen_s = {day: local_s(date(1982, 11, day), 11, ZONE) for day in _FRONTS_M}
    last = date(1982, 11, max(_FRONTS_M))
    stage_m = _DEPTH_AT_85_M3S_M * (smoothly(flows.columns["discharge_m3s"]) / 85) ** 0.6
    return Winter(
        note=_NOTE,
        station=_STATION,
        sensors=(STAGE_SENSOR, THERMOMETER),
        start_s=local_s(record.start, 0, ZONE),
        end_s=local_s(last, 21, ZONE),
        sample_every_s=HOUR_S,
        signals={
            "air_temp_c": hourly_air_temp_c(record.columns["air_temp_c"]),
            "stage_ma": loop_ma(stage_m, _STAGE_SPAN_M),
        },
        forecast_every_days=None,
        send_every_s=6 * HOUR_S,
        weather_ahead=record,
        field_readings=[
            FieldReading(seen_s[day], "ice_front_m", at_m) for day, at_m in _FRONTS_M.items()
        ],
        past=flows.between(flows.start, last),
        reach=Path(__file__).with_name("susitna_sections.csv"),
    )
