"""A spring break-up past three gauges on a made-up river. Nothing in it was measured.

Frost gives way to thaw and rain. The cover breaks at the town, the ice stalls just below it, lets
go, and jams there again. The stages are made up to follow Calkins's (1986) description.
"""

from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np

from cryogauge.core.flags import FieldReading
from cryogauge.core.times import HOUR_S
from cryogauge.rig.winters.winter import (
    STAGE_SENSOR,
    THERMOMETER,
    Hourly,
    Winter,
    hourly_air_temp_c,
    loop_ma,
)

UPPER, TOWN, LOWER = "demo-upper", "demo-town", "demo-lower"
NOTE = "A simulated break-up on a made-up river. No value in it was measured."

_ZONE = ZoneInfo("America/Anchorage")
_START_S = int(datetime(2024, 4, 24, tzinfo=_ZONE).timestamp())
_DAILY_AIR_C = (-11.0, -5.0, 3.0, 6.0, 7.0, 6.0)
_HOURS = np.arange(24 * len(_DAILY_AIR_C))
_STAGE_SPAN_M = 10.0
_RAIN_H = (72, 90)  # At one tip a quarter of an hour.

# The stage in metres, by the hour since the start.
_STAGES_M = {
    UPPER: {0: 1.4, 60: 1.4, 100: 2.1, 106: 2.3, 112: 2.4, 120: 2.7, 128: 2.6, 143: 2.5},
    TOWN: {0: 2.0, 60: 2.0, 100: 2.7, 106: 3.0, 108: 2.1, 109: 2.1, 112: 4.9, 116: 5.3}
    | {126: 5.4, 129: 2.6, 138: 2.4, 141: 4.3, 143: 4.6},
    LOWER: {0: 1.8, 62: 1.8, 102: 2.5, 107: 2.7, 109: 3.1, 113: 1.9, 126: 2.2, 129: 4.1}
    | {135: 2.9, 139: 2.7, 142: 1.9, 143: 1.9},
}

_SENSORS = (STAGE_SENSOR, THERMOMETER, 'type = "rain_gauge", pin = 13')
_GAUGE = f"""
kind = "river"
timezone = "{_ZONE.key}"

[[calibrations]]
method = "current_loop"
at_4_ma = 0
at_20_ma = {_STAGE_SPAN_M}

[[calibrations]]
method = "linear"
input = "rain_tips"
output = "rain_mm"
gain = 0.2

[[alerts]]
kind = "silence"
after_hours = 6
"""

_UPPER_RULES = """
[[alerts]]
kind = "frazil"
velocity_ms = 1.2
"""

_TOWN_RULES = f"""
[[alerts]]
kind = "jam"
upstream = "{UPPER}"
downstream = "{LOWER}"

[[alerts]]
kind = "breakup"

[[alerts]]
kind = "threshold"
name = "Water over the low road"
channel = "stage_m"
above = 5.0
level = "critical"
"""

# Its title, the share of the river there that has ice, and its rules. The town's need the others.
_STATIONS = {
    UPPER: ("Rapids above the town", 40, _UPPER_RULES),
    LOWER: ("Gauge below the narrows", 100, ""),
    TOWN: ("Town bridge", 100, _TOWN_RULES),
}


def breakup_gauges() -> dict[str, Winter]:
    weather = {
        "air_temp_c": hourly_air_temp_c(np.array(_DAILY_AIR_C)),
        "rain_tips": ((_RAIN_H[0] <= _HOURS) & (_RAIN_H[1] > _HOURS)).astype(float),
    }
    return {
        name: Winter(
            note=NOTE,
            station=f'title = "{title}"{_GAUGE}{rules}',
            sensors=_SENSORS,
            start_s=_START_S,
            end_s=_START_S + int(_HOURS[-1]) * HOUR_S,
            sample_every_s=HOUR_S // 4,
            send_every_s=HOUR_S,
            signals=weather | {"stage_ma": loop_ma(_stage_m(name), _STAGE_SPAN_M)},
            forecast_every_days=None,
            field_readings=[FieldReading(_START_S, "ice_cover_pct", cover_pct, note="simulated")],
        )
        for name, (title, cover_pct, rules) in _STATIONS.items()
    }


def _stage_m(name: str) -> Hourly:
    knots = _STAGES_M[name]
    return np.asarray(np.interp(_HOURS, list(knots), list(knots.values())))
