"""A season to replay at a station, and what such seasons are made from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, tzinfo
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from cryogauge.core.flags import FieldReading
from cryogauge.core.site import Daily
from cryogauge.core.times import DAY_S, HOUR_S

Hourly = NDArray[np.float64]

THERMOMETER = 'type = "ds18b20", pin = 16, channel = "air_temp_c"'
STAGE_SENSOR = 'type = "current_loop"'

_DAILY_SWING_K = 2.0
_MEAN_SUNSHINE_WM2 = 600.0  # with the sun overhead, under an average sky

_STATION_FILE = """\
format = 1
name = "{name}"
note = "{winter.note}"
{winter.station}
[logger]
board = "rp2"
sample_every_s = {winter.sample_every_s}
send_every_s = {winter.send_every_s}
sensor_power_pin = 22
broker = {{ port = {port}, tls = false }}
links = [{{ type = "wifi", ssid = "simulated" }}]
sensors = [
{sensors}]
"""


@dataclass(frozen=True)
class Winter:
    """`signals` holds each channel's true value, every hour from `start_s` to `end_s`.

    `station` is a station file that lacks only its name, the `note` and its logger.
    `past` is what an earlier gauge recorded there, and is imported.
    """

    note: str
    station: str
    sensors: Sequence[str]
    start_s: int
    end_s: int
    sample_every_s: int
    signals: Mapping[str, Hourly]
    forecast_every_days: int | None
    send_every_s: int = 3 * HOUR_S
    weather_ahead: Daily | None = None
    field_readings: Sequence[FieldReading] = ()
    unplugged: Sequence[tuple[str, int, int]] = ()  # a channel, from when and until when
    past: Daily | None = None
    reach: Path | None = None

    def station_file(self, name: str, mqtt_port: int) -> str:
        sensors = "".join(f"    {{ {sensor} }},\n" for sensor in self.sensors)
        return _STATION_FILE.format(name=name, winter=self, port=mqtt_port, sensors=sensors)


def local_s(day: date, hour: int, zone: tzinfo) -> int:
    return int(datetime(day.year, day.month, day.day, hour, tzinfo=zone).timestamp())


def smoothly(daily: NDArray[np.float64]) -> Hourly:
    """Through each day's value at noon."""
    hours = np.arange(24 * len(daily))
    return np.asarray(np.interp(hours, hours[12::24], daily))


def hourly_air_temp_c(daily_c: NDArray[np.float64]) -> Hourly:
    """Smooth, warmest in the afternoon, and with each day's mean as given."""
    hours = np.arange(24 * len(daily_c))
    smooth = smoothly(daily_c) + _DAILY_SWING_K * np.cos((hours - 15) / 24 * 2 * np.pi)
    return np.asarray(smooth + np.repeat(daily_c - smooth.reshape(-1, 24).mean(axis=1), 24))


def sunshine_wm2(start_s: int, hours: int, latitude: float, longitude: float) -> Hourly:
    days = (start_s + HOUR_S * np.arange(hours)) / DAY_S
    declination = np.radians(-23.44) * np.cos((days + 10) / 365.2425 * 2 * np.pi)
    hour_angle = (days + longitude / 360 - 0.5) * 2 * np.pi
    north = np.radians(latitude)
    height = np.sin(north) * np.sin(declination)
    height += np.cos(north) * np.cos(declination) * np.cos(hour_angle)
    return np.asarray(_MEAN_SUNSHINE_WM2 * np.maximum(height, 0))


def loop_ma(stage_m: Hourly, span_m: float) -> Hourly:
    return 4 + 16 * stage_m / span_m
