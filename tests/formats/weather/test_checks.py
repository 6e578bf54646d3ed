import warnings
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cryogauge.core.errors import InputError, InputWarning
from cryogauge.core.site import Daily
from cryogauge.formats.weather.checks import MAX_GAP_DAYS, complete_weather

RANDOM = np.random.default_rng(1)
SEASON = -np.cos(np.arange(730) * 2 * np.pi / 365)
AIR_C = 4 + 15 * SEASON + RANDOM.normal(0, 3, 730)
PRECIP_MM = RANDOM.exponential(4, 730) * (RANDOM.random(730) < 0.5)


def completed(latitude=60, days=730, **columns):
    columns = {"air_temp_c": AIR_C, "precip_mm": PRECIP_MM} | columns
    weather = Daily(date(2020, 1, 1), {name: values[:days] for name, values in columns.items()})
    return complete_weather(weather, "w", latitude)


def changed(values, start, days, value=np.nan):
    values = values.copy()
    values[start : start + days] = value
    return values


def test_a_gap_eases_from_the_last_day_to_the_recent_mean():
    air_c = changed(changed(np.zeros(730), 19, 1, -14), 20, 2)
    with pytest.warns(InputWarning, match=r"air_temp_c .* 2 days \(2020-01-21 to 2020-01-22\)"):
        filled = completed(air_temp_c=air_c).columns["air_temp_c"]
    assert filled[20:22] == pytest.approx([-1 - 13 * 0.7, -1 - 13 * 0.49])


@settings(derandomize=True, max_examples=30, deadline=None)
@given(st.integers(1, 700), st.integers(1, MAX_GAP_DAYS))
def test_filling_keeps_what_was_measured_and_ignores_later_weather(start, days):
    warnings.simplefilter("ignore", InputWarning)
    for name, values in (("air_temp_c", AIR_C), ("precip_mm", PRECIP_MM)):
        gappy = changed(values, start, days)
        filled = completed(**{name: gappy}).columns[name]
        other = completed(**{name: changed(gappy, start + days, 3, 9.0)}).columns[name]
        assert np.isfinite(filled).all()
        np.testing.assert_array_equal(changed(filled, start, days), gappy)
        np.testing.assert_array_equal(filled[: start + days], other[: start + days])


def test_a_long_gap_is_refused_in_temperature_but_left_in_wind():
    with pytest.raises(InputError, match=r"6 days \(2020-01-11 to 2020-01-16\).*up to 5"):
        completed(air_temp_c=changed(AIR_C, 10, 6))
    with pytest.warns(InputWarning, match="wind_ms is missing, and was not filled"):
        weather = completed(wind_ms=changed(np.full(730, 3.0), 10, 6))
    assert np.isnan(weather.columns["wind_ms"]).sum() == 6


def test_empty_ends_are_cut_but_a_last_day_with_a_temperature_stays():
    with pytest.warns(InputWarning) as caught:
        weather = completed(
            air_temp_c=changed(changed(AIR_C, 0, 2), 720, 10), precip_mm=changed(PRECIP_MM, 718, 12)
        )
    assert (weather.start, len(weather)) == (date(2020, 1, 3), 718)
    assert "left out the weather on 12 days" in str(caught[0].message)


@pytest.mark.parametrize(
    ("name", "values", "message"),
    [
        ("air_temp_c", AIR_C * 1.8 + 32, "Fahrenheit"),
        ("air_temp_c", AIR_C + 273.15, "kelvin"),
        ("air_temp_c", changed(AIR_C, 4, 1, -9999), "2020-01-05.*marker"),
        ("air_temp_c", changed(AIR_C, 4, 1, 81), "81 is outside.*Correct it"),
        ("precip_mm", changed(PRECIP_MM, 4, 1, 999.9), "marker"),
        ("precip_mm", changed(PRECIP_MM, 4, 1, -2), "outside"),
        ("precip_mm", PRECIP_MM / 1000, "metres"),
        ("snowfall_mm", PRECIP_MM * 10, "depth of snow"),
        ("rh_pct", np.full(730, 0.8), "fraction"),
        ("shortwave_wm2", 12 + 11 * SEASON, "MJ"),
        ("pressure_hpa", np.full(730, 98_000.0), "like Pa"),
    ],
)
def test_impossible_values_and_wrong_units_are_refused(name, values, message):
    with pytest.raises(InputError, match=message):
        completed(**{name: values})


def test_units_that_a_rare_climate_could_explain_get_a_warning():
    with pytest.warns(InputWarning, match="inches"):
        completed(precip_mm=PRECIP_MM / 25.4)
    with pytest.warns(InputWarning, match="Fahrenheit"):
        completed(days=50, air_temp_c=AIR_C * 1.8 + 32)


@pytest.mark.parametrize(
    ("latitude", "air_c", "precip_mm"),
    [
        (63, AIR_C * 2 - 24, PRECIP_MM / 4),
        (-78, -55 - 20 * SEASON, PRECIP_MM / 3),
        (-45, 8 - 9 * SEASON, PRECIP_MM * 8),
        (41, 13 + 20 * SEASON, PRECIP_MM / 3),
        (-1, np.full(730, 27.0), PRECIP_MM * 4),
    ],
    ids=["Siberian", "Antarctic", "southern fjord", "continental desert", "tropical"],
)
def test_unusual_climates_pass_unchanged(latitude, air_c, precip_mm):
    weather = completed(latitude, air_temp_c=air_c, precip_mm=precip_mm)
    np.testing.assert_array_equal(weather.columns["air_temp_c"], air_c)


def test_an_instruments_slight_excess_is_trimmed():
    assert completed(rh_pct=np.full(730, 102.0)).columns["rh_pct"].max() == 100
