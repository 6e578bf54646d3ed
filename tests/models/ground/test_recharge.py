"""Munter's series are in figures, so these are made up to the sizes and lags in his text."""

from datetime import date, timedelta

import pytest

from cryogauge.core.errors import InputWarning
from cryogauge.models.ground.recharge import WellDay, winter_recharge

pytestmark = pytest.mark.filterwarnings("ignore::cryogauge.InputWarning")

FIRST, THAW = date(1984, 1, 1), 10


def winter(air_temp_c=2, precip_mm=5.3, lag=2, lasts=20, before_c=-9, level=True):
    return [
        WellDay(
            FIRST + timedelta(day),
            air_temp_c if day == THAW else before_c,
            precip_mm * (day == THAW),
            30 + 0.4 * (THAW + lag <= day < THAW + lag + lasts) if level else None,
        )
        for day in range(40)
    ]


@pytest.mark.parametrize(("precip_mm", "lag"), [(5.3, 2), (2.0, 0)])
def test_the_papers_two_wet_thaws(precip_mm, lag):
    with pytest.warns(InputWarning, match="three wells at Anchorage"):
        (event,) = winter_recharge(winter(precip_mm=precip_mm, lag=lag))
    assert (event.wet_thaw, event.rise_began) == (date(1984, 1, 11), date(1984, 1, 11 + lag))
    assert (event.rise_m, event.days, event.verdict) == (0.4, 20, "recharge")


@pytest.mark.parametrize("other", [{"precip_mm": 0}, {"air_temp_c": -1}, {"before_c": 3}])
def test_a_dry_thaw_snow_and_rain_on_unfrozen_ground_explain_nothing(other):
    assert winter_recharge(winter(**other)) == []


@pytest.mark.parametrize(
    ("days", "verdict"),
    [
        (winter(lag=4), "no_rise"),
        (winter(lasts=2), "too_brief"),
        (winter()[:14], "possible"),
        (winter(level=False), "unknown"),
    ],
)
def test_a_rise_must_come_soon_and_last(days, verdict):
    assert [event.verdict for event in winter_recharge(days)] == [verdict]


@pytest.mark.parametrize(("unread_days", "verdict"), [(6, "recharge"), (8, "unknown")])
def test_a_rise_is_not_measured_from_an_old_level(unread_days, verdict):
    days = winter()
    for day in range(THAW - unread_days, THAW + 1):
        days[day] = days[day]._replace(well_level_m=None)
    assert [event.verdict for event in winter_recharge(days)] == [verdict]


def test_a_record_that_begins_in_mid_winter_is_told_what_it_lacks():
    with pytest.warns(InputWarning, match="--frozen"):
        assert winter_recharge(winter()[9:13]) == []
    assert winter_recharge(winter()[9:], frozen=True)[0].verdict == "recharge"
