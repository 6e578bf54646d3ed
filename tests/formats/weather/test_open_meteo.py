from datetime import date
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from numpy.testing import assert_allclose

from cryogauge.core.errors import InputError, InputWarning
from cryogauge.formats.weather.open_meteo import parse

DAILY = {
    "daily_units": {"temperature_2m_min": "°C", "temperature_2m_max": "°C"}
    | {"precipitation_sum": "mm", "snowfall_sum": "cm"},
    "daily": {
        "time": ["2024-01-17"],
        "temperature_2m_min": [-9],
        "temperature_2m_max": [-3],
        "precipitation_sum": [11],
        "snowfall_sum": [7],
    },
}


def test_precipitation_belongs_to_the_hour_before_its_time(open_meteo_json):
    open_meteo_json["hourly"]["precipitation"][24] = 5.5
    weather = parse(open_meteo_json, "f").weather
    assert_allclose(weather.columns["air_temp_c"], [-10, -9, -8])
    assert_allclose(weather.columns["precip_mm"], [17, 12, np.nan])


def test_days_cut_short_by_the_zone_are_left_out(open_meteo_json):
    weather = parse(open_meteo_json, "f", ZoneInfo("America/Winnipeg")).weather
    assert weather.start == date(2024, 1, 15)
    assert_allclose(weather.columns["air_temp_c"], [-9.75, -8.75])


def test_fahrenheit_and_inches_are_converted(open_meteo_json):
    open_meteo_json["hourly_units"] = {"temperature_2m": "°F", "precipitation": "inch"}
    columns = parse(open_meteo_json, "f").weather.columns
    assert (columns["air_temp_c"][0], columns["precip_mm"][0]) == pytest.approx((-70 / 3, 304.8))


def test_daily_values_serve_only_where_hours_are_lacking(open_meteo_json):
    columns = parse(open_meteo_json | DAILY, "f").weather.columns
    assert [columns[name][2] for name in ("air_temp_c", "precip_mm", "snowfall_mm")] == [-8, 11, 10]
    assert parse({"utc_offset_seconds": 0} | DAILY, "f").weather.columns["air_temp_c"] == [-6]


def test_daily_values_of_a_distant_zone_are_reported():
    with pytest.warns(InputWarning, match="only daily values"):
        parse({"utc_offset_seconds": 0} | DAILY, "f", ZoneInfo("America/Nome"))


def test_a_null_hour_ends_the_forecast(open_meteo_json):
    open_meteo_json["hourly"]["temperature_2m"][30] = None
    with pytest.warns(InputWarning, match="2024-01-16 has no air temperature"):
        assert len(parse(open_meteo_json, "f").weather) == 1


@pytest.mark.parametrize(
    ("block", "key", "value", "message"),
    [
        ("hourly_units", "temperature_2m", "K", "unknown unit 'K'"),
        ("hourly", "temperature_2m", [1], "1 values for 72 times"),
        ("hourly", "temperature_2m", [None] * 72, "no whole day"),
        ("hourly", "temperature_2m", [-999] + [0] * 71, "marker"),
        ("hourly", "time", ["2024-01-15T00:00"] * 72, "out of order"),
    ],
)
def test_a_damaged_response_is_refused(open_meteo_json, block, key, value, message):
    open_meteo_json[block][key] = value
    with pytest.raises(InputError, match=message):
        parse(open_meteo_json, "f")
