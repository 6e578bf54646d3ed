import json
import os
from datetime import date

from tests.formats.weather.feeds.conftest import mock
from tests.support.gauged import frozen_station, issued, width_cm, write_ahead
from tests.support.host import at

__all__ = ["mock"]


def open_meteo(air_c):
    times = [f"2024-01-{10 + hour // 24}T{hour % 24:02}:00" for hour in range(24 * 16)]
    hourly = {
        "time": times,
        "temperature_2m": [air_c] * len(times),
        "precipitation": [0] * len(times),
    }
    units = {"temperature_2m": "°C", "precipitation": "mm"}
    body = {"utc_offset_seconds": 0, "hourly_units": units, "hourly": hourly}
    return 200, {"Content-Type": "application/json"}, json.dumps(body).encode()


def test_a_failed_feed_falls_back_on_its_last_answer_and_then_on_a_guess(make_gauge, mock):
    gauge = frozen_station(make_gauge, f'feed = "open-meteo"\nfeed_url = "{mock.url}"', days=17)
    mock.answers += [open_meteo(-15), *[(404, {}, b"")] * 4]
    fresh, stale, gone = (issued(gauge, 24 * day) for day in (10, 11, 17))
    assert "Open-Meteo" in fresh.weather
    assert "out of date" not in fresh.weather
    assert "out of date and so widened" in stale.weather
    assert gone.weather.startswith("a guess")
    assert all("feed failed" in forecast.warnings[0] for forecast in (stale, gone))


def test_a_stale_file_widens_the_band_and_an_old_one_is_dropped(make_gauge):
    gauge = frozen_station(make_gauge, 'weather_file = "ahead.csv"')
    path, forecasts = write_ahead(gauge, -2), []
    for age_days in (0, 3, 8):
        os.utime(path, (0, at(237 - 24 * age_days)))
        forecasts.append(issued(gauge))
    fresh, stale, old = forecasts
    assert width_cm(stale) > width_cm(fresh)
    assert "3 day(s) old, so it counts as stale" in stale.warnings[0]
    assert old.weather.startswith("a guess")


def test_a_file_for_other_days_is_not_used(make_gauge):
    gauge = frozen_station(make_gauge, 'weather_file = "ahead.csv"')
    write_ahead(gauge, -15, first=date(2023, 1, 11))
    assert "is for 2023-01-11 to 2023-01-20, so it was not used" in issued(gauge).warnings[0]


def test_a_forecast_that_leaves_out_today_is_completed_by_the_one_before(make_gauge):
    gauge = frozen_station(make_gauge, 'weather_file = "ahead.csv"')
    write_ahead(gauge, -15)
    issued(gauge)
    write_ahead(gauge, -20, first=date(2024, 1, 12))
    morning = issued(gauge, 246)
    assert (morning.dates[0], morning.weather) == (date(2024, 1, 11), "the file ahead.csv")
