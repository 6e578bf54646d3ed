from datetime import date

import pytest

from cryogauge.core.errors import InputError, InputWarning
from cryogauge.formats.sites.observed import read_cover_dates, read_observed


def test_readings_are_sorted_and_a_copied_row_counts_once(saved):
    path = saved("date,ice_cm,method\n2024-02-01,40,Hot wire\n2024-01-01,0,\n2024-01-01,0,")
    assert [(it.value, it.method) for it in read_observed(path)] == [
        (0, "manual"),
        (40, "hot_wire"),
    ]


def test_different_readings_of_one_day_are_kept_and_reported(saved):
    with pytest.warns(InputWarning, match="line 3.*differs from line 2"):
        assert len(read_observed(saved("date,ice_cm\n2024-02-01,40\n2024-02-01,44"))) == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [("date,ice_in\n2024-02-01,9", "no column of readings"), ("date,ice_cm\n2024-02-01,-3", "-3")],
)
def test_unusable_readings_are_refused(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_observed(saved(text))


@pytest.mark.parametrize("winter", ["2024", "2023/24", "2023-2024", "2.024", "2024.0", "2.024E+03"])
def test_a_winter_is_named_by_the_year_in_which_it_ends(saved, winter):
    (cover,) = read_cover_dates(saved(f"winter,ice_off\n{winter},2024-08-10"), 75)
    assert (cover.winter, cover.ice_on, cover.ice_off) == (2024, None, date(2024, 8, 10))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("2023,2023-11-20,2024-05-01", "not in winter 2023"),
        ("2024,2024-05-01,2023-11-20", "is before ice_on"),
        ("2024,2023-11-20,\n2024,2023-12-20,", "line 3: winter 2024 is given twice"),
        ("2022/24,2023-11-20,", "not a year"),
    ],
)
def test_impossible_ice_dates_are_refused(saved, rows, message):
    with pytest.raises(InputError, match=message):
        read_cover_dates(saved(f"winter,ice_on,ice_off\n{rows}"), 60)
