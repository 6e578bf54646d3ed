"""What the station of an ice road has, whatever its winter, and the raw signals that it reads."""

import numpy as np

from cryogauge.rig.winters.winter import THERMOMETER, Hourly

_PYRANOMETER_UV_PER_WM2 = 15.0
_REFERENCE_LENGTH_CM = 10.0
_SPACER_CM = 0.5
_SPACER_PITCH_CM = 10.0
_CONDUCTANCE_US_PER_CM = 115.0  # of 5 mm rods 38 mm apart, in water of 100 µS/cm

SENSORS = (
    'type = "ice_probe", range_pins = [10, 11, 12], return_pins = [13, 14]',
    'type = "pyranometer", inputs = [0, 1], channel = "shortwave_in_uv"',
    'type = "pyranometer", inputs = [2, 3], channel = "shortwave_out_uv"',
    THERMOMETER,
    'type = "ds18b20", pin = 17, channel = "water_temp_c"',
    'type = "battery", pin = 26',
)

TABLES = """
[[calibrations]]
method = "pyranometer"
sensitivity_uv_per_wm2 = 15

[[calibrations]]
method = "pyranometer"
input = "shortwave_out_uv"
output = "shortwave_out_wm2"
sensitivity_uv_per_wm2 = 15

[[calibrations]]
method = "albedo"

[[alerts]]
kind = "threshold"
channel = "ice_cm"
below = 25

[[alerts]]
kind = "forecast"
below = 25

[[alerts]]
kind = "threshold"
channel = "battery_v"
below = 12.2

[[alerts]]
kind = "sensor_fault"

[[alerts]]
kind = "lost_records"
"""


def station_signals(
    base_cm: Hourly, probe_length_cm: float, air_temp_c: Hourly, sun_wm2: Hourly
) -> dict[str, Hourly]:
    """What the probe, radiometers, thermometers and battery would give."""
    hours = np.arange(len(base_cm))
    wet_cm = np.maximum(probe_length_cm - base_cm, 0)
    spacers, past_cm = np.divmod(wet_cm, _SPACER_PITCH_CM + _SPACER_CM)
    bare_cm = spacers * _SPACER_PITCH_CM + np.minimum(past_cm, _SPACER_PITCH_CM)
    # Freezing leaves its salts in the water, which is what the reference pair is there to cancel.
    water_us_per_cm = _CONDUCTANCE_US_PER_CM * (1 + base_cm / 200 + 0.03 * np.sin(hours / 90))
    albedo = np.interp(base_cm, [0, 1, 15], [0.08, 0.3, 0.8])
    chill_k = np.convolve(np.minimum(air_temp_c, 0), np.ones(12) / 12)[: len(hours)]
    return {
        "ice_probe_us": bare_cm * water_us_per_cm,
        "ice_reference_us": _REFERENCE_LENGTH_CM * water_us_per_cm,
        "shortwave_in_uv": sun_wm2 * _PYRANOMETER_UV_PER_WM2,
        "shortwave_out_uv": sun_wm2 * albedo * _PYRANOMETER_UV_PER_WM2,
        "air_temp_c": air_temp_c,
        "water_temp_c": np.where(base_cm > 0, 0.0, 0.2),
        "battery_v": 12.9 - 0.3 * hours / len(hours) + np.maximum(0.025 * chill_k, -0.7),
    }
