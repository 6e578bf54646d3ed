from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cryogauge.core.errors import RowError
from cryogauge.formats.tables.dates import iso_times, parse_stamps


@pytest.mark.parametrize(
    ("cell", "time"),
    [
        ("Wednesday, January 31st, 2024", "2024-01-31T00:00:00"),
        ("3-Sept-24", "2024-09-03T00:00:00"),
        ("31.1.99", "1999-01-31T00:00:00"),
        ("1/31/2024 12:05 AM", "2024-01-31T00:05:00"),
        ("1/31/2024 1:05:09 p.m.", "2024-01-31T13:05:09"),
        ("2024-01-31 24:00", "2024-02-01T00:00:00"),
        ("2024-01-31T06:00:00.5Z", "2024-01-31T06:00:00.500000+00:00"),
        ("2024-01-31 06:00 GMT-03:30", "2024-01-31T06:00:00-03:30"),
    ],
)
def test_spellings_of_times(cell, time):
    assert parse_stamps([cell])[0].time.isoformat() == time


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["01/02/2024", "03/04/2024"], "may be 2024-01-02 or 2024-02-01"),
        (["13/02/2024", "02/14/2024"], "month first, but '13/02/2024' above has the day first"),
        (["14-01-15"], "may be 2014-01-15 or 2015-01-14"),
        (["2023-02-29"], "not a date"),
        (["2024-31-01"], "not a date"),
        (["2024-01-31 24:30"], "not a date"),
        (["45322"], "serial number"),
    ],
)
def test_an_unclear_date_is_never_guessed(cells, message):
    with pytest.raises(RowError, match=message):
        parse_stamps(cells)


def test_rows_known_to_be_daily_settle_the_order():
    cells = ["02/01/2024", "02/02/2024", "02/03/2024"]
    assert parse_stamps(cells, daily=True)[2].day == date(2024, 2, 3)


@settings(derandomize=True)
@given(
    st.lists(st.dates(date(1800, 1, 1), date(2200, 1, 1))),
    st.sampled_from(["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%Y%m%d", "%d %b %Y", "%B %d, %Y"]),
)
def test_one_clear_date_settles_the_whole_column(days, spelling):
    days = [*days, date(2024, 1, 31)]
    assert [stamp.day for stamp in parse_stamps([day.strftime(spelling) for day in days])] == days


@pytest.mark.parametrize(
    "cell",
    ["2024-02-29", "1000-01-01 00:00", "2999-12-31T23:59:59Z", "2024-01-31T14:30-03:30"],
)
def test_the_quick_reading_of_iso_times_is_the_usual_one(cell):
    (quick,), (usual,) = iso_times([cell]), parse_stamps([cell])
    assert (quick, quick.utcoffset()) == (usual.time, usual.time.utcoffset())


@pytest.mark.parametrize("cell", ["", "2023-02-29", "2024-01-31 24:00", "3024-01-01", "2024-W05-3"])
def test_the_quick_reading_leaves_any_doubt_to_the_usual_one(cell):
    assert iso_times(["2024-01-01", cell]) is None
