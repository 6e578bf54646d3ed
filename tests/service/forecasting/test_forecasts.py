from datetime import date

import numpy as np
import pytest

from cryogauge.core.errors import InputError
from cryogauge.core.times import to_seconds
from cryogauge.service.forecasting.forecast_views import forecast_view
from cryogauge.service.forecasting.forecasts import current_forecast, update_forecast
from cryogauge.service.stations import get_station
from cryowire.record import Record
from tests.support.gauged import (
    PLACE,
    frozen_station,
    grown_cm,
    issued,
    log_hours,
    visit,
    width_cm,
    write_ahead,
)
from tests.support.host import at
from tests.support.lakes import lake, made_up_weather, write_folder

FILE = 'weather_file = "ahead.csv"\n'


def median_cm(forecast, day=0):
    return forecast.variables["ice_cm"].q50[day]


def test_a_forecast_starts_from_the_probe_and_is_stored_with_what_it_rests_on(make_gauge):
    gauge = frozen_station(
        make_gauge, FILE + 'weather_label = "the duty forecast"\nfeed_key = "s3cret"'
    )
    write_ahead(gauge, -15)
    forecast = issued(gauge)
    assert forecast == gauge.archive.forecasts.latest(gauge.id)
    assert (forecast.dates[0], len(forecast.dates)) == (date(2024, 1, 11), 10)
    assert median_cm(forecast) == pytest.approx(grown_cm(264), abs=2)
    assert median_cm(forecast, -1) > median_cm(forecast) + 3
    assert (forecast.weather, forecast.trusted) == ("the duty forecast", True)
    assert "(probe) on 2024-01-10" in forecast.started_from
    assert set(forecast.variables) == {
        "ice_cm",
        "black_ice_cm",
        "white_ice_cm",
        "slush_cm",
        "snow_cm",
    }
    assert forecast.inputs["weather_ahead"]["air_temp_c"] == [-15] * 10
    assert "snow_catch" in forecast.parameters
    assert "s3cret" not in forecast.to_json()


def test_a_correction_overtakes_only_the_forecast_that_did_not_know_of_it(make_gauge):
    gauge = frozen_station(make_gauge)
    archive, now_s = gauge.archive, issued(gauge).issued_s
    station = get_station(archive, gauge.name)
    for logged_s in (now_s, now_s + 10**9):  # in the same second; by a clock that is not a replay's
        archive.changes.log(gauge.id, logged_s, "duty", "override", "ice_cm is suspect")
        assert forecast_view(archive, station).overtaken
        update_forecast(archive, station, now_s)
        assert not forecast_view(archive, station).overtaken


def test_the_outlook_gives_dates_and_runs_until_the_ice_has_gone(make_gauge):
    forecast = issued(frozen_station(make_gauge, "limit_cm = 45"))
    opening, closing, ice_off = (forecast.events[n] for n in ("opening", "closing", "ice_off"))
    assert forecast.dates[0] < opening.q50 < closing.q50 < ice_off.q50
    assert ice_off.q05 < ice_off.q50 < ice_off.q95 <= forecast.outlook.dates[-1]
    assert forecast.outlook.variables["ice_cm"].q95[-1] == 0


def test_a_thaw_ahead_thins_the_ice_and_withholds_the_load(make_gauge):
    gauge = frozen_station(make_gauge, FILE + "load_a_kg_cm2 = 3.5")
    write_ahead(gauge, -15)
    cold = issued(gauge)
    assert 2000 < cold.guidance["load_kg"].values[0] <= 3.5 * cold.variables["ice_cm"].q05[0] ** 2
    write_ahead(gauge, 9)
    warm = issued(gauge)
    assert median_cm(warm, -1) < median_cm(warm) - 5
    assert set(warm.guidance["load_kg"].values) == {None}


def test_with_no_weather_ahead_the_band_is_wider_and_says_why(make_gauge):
    gauge = frozen_station(make_gauge, FILE)
    guessed = issued(gauge)
    write_ahead(gauge, -15)
    assert width_cm(guessed) > width_cm(issued(gauge))
    assert guessed.weather.startswith("a guess with a wide spread")
    assert "The weather file was not used" in guessed.warnings[0]


def test_past_winters_take_over_where_the_file_ends(make_gauge):
    gauge = frozen_station(make_gauge, FILE + 'history = "past"')
    write_folder(gauge.archive.home / "past", lake(weather=made_up_weather(8, date(2019, 8, 1))))
    write_ahead(gauge, -15, days=4)
    expected = "4 day(s) of the file ahead.csv, then 6 day(s) of the same season in 4 past years"
    assert issued(gauge).weather == expected


def test_a_stations_own_past_winters_are_used(make_gauge):
    gauge = make_gauge(PLACE)
    air_c = made_up_weather(2.45).columns["air_temp_c"]
    gauge.log_all((24 * (day - 500) + 12, {"air_temp_c": c}) for day, c in enumerate(air_c))
    assert issued(gauge).weather == "the same season in 2 past years"


def test_a_warm_bias_is_learnt_from_earlier_forecasts_and_taken_out(make_gauge):
    gauge = frozen_station(make_gauge, FILE, days=20)
    for day in (2, 11, 20):
        write_ahead(gauge, -10, first=date(2024, 1, day + 1))
        forecast = issued(gauge, 24 * day)
    assert "corrected by -4.5 °C after 18 days" in forecast.weather


def test_past_forecasts_are_scored_as_readings_arrive(make_gauge):
    gauge = frozen_station(make_gauge, days=14)
    forecast = [issued(gauge, 24 * day - 1) for day in (2, 3, 14, 14)][-1]
    assert [(score.lead_days, score.count) for score in forecast.scores] == [
        (1, 2),
        (3, 2),
        (10, 2),
    ]
    assert forecast.scores[0].rmse < 2
    assert len(gauge.archive.forecasts.between(gauge.id)) == 3


def test_later_records_do_not_reach_an_earlier_forecast(make_gauge):
    short, long = (frozen_station(make_gauge, days=days, name=f"s{days}") for days in (5, 9))
    visit(long, 130, ice_cm=10)
    assert issued(short, 119) == issued(long, 119)


def test_flagged_readings_are_not_used_and_old_ones_are_not_trusted(make_gauge):
    gauge = frozen_station(make_gauge, "load_a_kg_cm2 = 3.5")
    log_hours(gauge, range(240, 432, 3), lambda _: 140, -15)
    assert not gauge.series("ice_cm")[-1].trusted
    forecast = issued(gauge)
    assert median_cm(forecast) < 55
    assert "on 2024-01-10, 8 days before" in forecast.started_from
    assert (forecast.trusted, set(forecast.guidance["load_kg"].values)) == (False, {None})


def test_after_a_thaw_the_model_carries_the_melt_that_the_probe_cannot_see(make_gauge):
    gauge = frozen_station(make_gauge)
    log_hours(gauge, range(240, 480, 3), lambda h: grown_cm(240) + h % 2 / 10, 8)
    thawed = issued(gauge)
    assert median_cm(thawed) < grown_cm(240) - 5
    assert not thawed.trusted
    visit(gauge, 476, ice_cm=22)
    drilled = issued(gauge)
    assert (drilled.trusted, median_cm(drilled)) == (True, pytest.approx(22, abs=4))


def test_a_silent_station_gets_a_wider_untrusted_forecast_from_today(make_gauge):
    gauge = frozen_station(make_gauge)
    fresh, late = issued(gauge), issued(gauge, 24 * 40)
    assert (late.dates[0], late.trusted) == (date(2024, 2, 10), False)
    assert width_cm(late, 0) > 1.5 * width_cm(fresh, 0)
    assert "air temperature of 30 day(s)" in late.warnings[0]


def test_an_auger_and_a_weather_file_are_enough(make_gauge):
    gauge = make_gauge(f"{PLACE}[forecast]\n{FILE}")
    visit(gauge, 200, ice_cm=35, white_ice_cm=20, snow_cm=10)
    assert issued(gauge, 240) is None
    write_ahead(gauge, -15)
    forecast = issued(gauge, 240)
    assert median_cm(forecast) == pytest.approx(37, abs=3)
    assert forecast.variables["white_ice_cm"].q50[0] > 12


def test_a_surprising_reading_is_followed_and_pointed_out(make_gauge):
    gauge = frozen_station(make_gauge)
    visit(gauge, 236, ice_cm=12)
    forecast = issued(gauge)
    assert median_cm(forecast) < 20
    assert any("far from what the model expected" in warning for warning in forecast.warnings)


def test_a_winter_before_1970_in_a_western_zone_with_no_position(make_gauge):
    gauge = make_gauge('timezone = "America/Anchorage"', clock_s=to_seconds(date(1961, 1, 1)))
    start_s = to_seconds(date(1961, 1, 1), gauge.station.settings.zone)
    records = [
        Record(n, start_s + 3600 * n, (-200 + n % 9, 400 + n % 3), synced=True) for n in range(72)
    ]
    gauge.now_s = start_s + 72 * 3600
    gauge.archive.stations.update(gauge.id, added_s=start_s)
    gauge.store((("air_temp_c", 1), ("ice_cm", 1)), records, live=False)
    forecast = update_forecast(gauge.archive, gauge.station, gauge.now_s)
    assert forecast.dates[0] == date(1961, 1, 4)
    assert median_cm(forecast) == pytest.approx(43, abs=4)
    assert "no latitude" in forecast.warnings[0]


def test_in_autumn_it_foretells_freeze_up(make_gauge):
    gauge = make_gauge(PLACE)
    hours = range(24 * 240, 24 * 280, 6)
    gauge.log_all(zip(hours, ({"air_temp_c": c} for c in np.linspace(12, 3, 160)), strict=True))
    forecast = issued(gauge)
    assert (median_cm(forecast), forecast.trusted) == (0, False)
    assert date(2024, 10, 20) < forecast.events["freeze_up"].q50 < date(2024, 12, 20)


@pytest.mark.parametrize(("kind", "message"), [("lake", "needs records"), ("land", "on land")])
def test_a_station_with_nothing_to_forecast_says_what_it_needs(make_gauge, kind, message):
    gauge = make_gauge(f'kind = "{kind}"')
    assert update_forecast(gauge.archive, gauge.station, at(0)) is None
    with pytest.raises(InputError, match=message):
        current_forecast(gauge.archive, gauge.name)


def test_a_missing_parameter_file_is_not_passed_over(make_gauge):
    with pytest.raises(InputError, match=r"lost\.toml"):
        issued(frozen_station(make_gauge, 'params = "lost.toml"'))


def test_a_biased_source_gives_nearly_the_forecast_of_a_true_one(make_gauge):
    found = []
    for air_c in (-15, -5):
        gauge = frozen_station(make_gauge, FILE, days=30, name=f"s{-air_c}")
        write_ahead(gauge, air_c, first=date(2024, 1, 1), days=40)
        forecast = issued(gauge)
        found.append(median_cm(forecast, -1) - median_cm(forecast))
    assert found[1] == pytest.approx(found[0], rel=0.1)
