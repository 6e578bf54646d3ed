from datetime import UTC, date

import numpy as np
import pytest
from numpy.testing import assert_allclose

from cryogauge.core.errors import InputError, InputWarning
from cryogauge.formats.tables.table import parse_table
from cryogauge.formats.weather.table import COLUMNS, daily_weather


def read(rows, header="date,air_temp_c,precip_mm", zone=None):
    return daily_weather(parse_table("\n".join([header, *rows]), "w", COLUMNS), [], zone)


def test_rows_are_sorted_repeats_merged_and_missing_days_left_empty():
    weather = read(["2024-01-04,-4,", "2024-01-01,-1,0", "2024-01-04,-4,2"])
    assert weather.start == date(2024, 1, 1)
    assert_allclose(weather.columns["precip_mm"], [0, np.nan, np.nan, 2])


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (
            "2024-01-01,-2,0",
            "line 4: repeats the date of line 2, with air_temp_c -2 in place of -1",
        ),
        ("2024-01-03,-9999,0", "line 4: air_temp_c -9999 looks like a marker"),
        ("1024-01-03,-2,0", "line 4: the dates span"),
    ],
)
def test_a_bad_row_is_named(row, message):
    with pytest.raises(InputError, match=message):
        read(["2024-01-01,-1,0", "2024-01-02,-1,0", row])


def test_hours_become_means_and_totals_of_whole_days_only():
    rows = [f"2024-01-0{1 + hour // 24},{hour % 24}:00,{hour},0.5" for hour in range(36)]
    weather = read(rows, "date,time,air_temp_c,precip_mm")
    assert_allclose(weather.columns["air_temp_c"], [11.5, np.nan])
    assert_allclose(weather.columns["precip_mm"], [12, np.nan])


def test_a_day_that_lacks_one_hour_is_used_and_reported():
    with pytest.warns(InputWarning, match="lack up to an hour"):
        weather = read(f"2024-03-31 {hour}:00,-3,0" for hour in range(24) if hour != 2)
    assert_allclose(weather.columns["air_temp_c"], [-3])


def test_times_that_run_to_24_00_mark_the_end_of_each_step():
    weather = read(f"2024-01-01 {hour}:00,-3,1" for hour in (6, 12, 18, 24))
    assert (weather.start, weather.columns["precip_mm"].tolist()) == (date(2024, 1, 1), [4])


def test_times_with_an_offset_move_to_the_zone_asked_for():
    rows = [f"2024-01-0{day}T{hour:02}:00+12:00,0,{day}" for day in (1, 2) for hour in (0, 12)]
    assert_allclose(read(rows).columns["precip_mm"], [2, 4])
    assert_allclose(read(rows, zone=UTC).columns["precip_mm"], [np.nan, 3, np.nan])


def test_a_column_in_another_unit_is_reported_not_used():
    with pytest.warns(InputWarning, match="'wind_kmh'. If it is wind_ms"):
        assert list(read(["2024-01-01,-1,20"], "date,air_temp_c,wind_kmh").columns) == [
            "air_temp_c"
        ]
