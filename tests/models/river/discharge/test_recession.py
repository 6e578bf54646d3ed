import math
import random
from datetime import date, timedelta

import pytest

from cryogauge.core.errors import InputError
from cryogauge.models.river.discharge.recession import DailyFlow, recession_fill

pytestmark = pytest.mark.filterwarnings("ignore:a recession does not hold")


def flows(by_day, year=2024):
    return [DailyFlow(date(year, 12, 1) + timedelta(day), m3s) for day, m3s in by_day.items()]


def test_midway_between_10_and_4_is_their_geometric_mean():
    days = recession_fill(flows({0: 10, 40: 4}), days_after=40)
    assert [days[n].discharge_m3s for n in (20, 80)] == pytest.approx([6.325, 1.6], abs=5e-4)
    assert [days[n].basis for n in (0, 20, 80)] == ["gauged", "estimated", "extrapolated"]


def test_one_gauging_follows_the_median_of_past_winters():
    history = [
        flow
        for year, days in ((2020, 20), (2021, 50), (2022, 500))
        for flow in flows({n: 9 * math.exp(-n / days) for n in range(60)}, year)
    ]
    days = recession_fill(flows({0: 3}), history, days_after=40)
    assert days[40].discharge_m3s == pytest.approx(3 * math.exp(-40 / 50))


def test_the_fill_passes_through_every_gauging_even_of_no_flow():
    chance = random.Random(4)

    def winter():
        return {n: max(chance.uniform(-2, 20), 0) for n in chance.sample(range(100), 5)}

    for _ in range(50):
        gaugings = flows(winter())
        filled = recession_fill(gaugings, flows(winter(), 2021) + flows(winter(), 2022))
        by_date = {day.date: day.discharge_m3s for day in filled}
        assert [by_date[day] for day, _ in gaugings] == pytest.approx([q for _, q in gaugings])
        assert min(by_date.values()) >= 0


@pytest.mark.parametrize(("days", "message"), [([0], "two gaugings"), ([0, 365], "one winter")])
def test_gaugings_that_make_no_recession_are_refused(days, message):
    with pytest.raises(InputError, match=message):
        recession_fill(flows(dict.fromkeys(days, 5)))
