import math
from statistics import geometric_mean

import numpy as np
import pytest

from cryogauge.core.times import DAY_S, HOUR_S
from cryogauge.formats.tables.table import read_table
from cryogauge.models.glacier.chapman import days_to_come
from cryogauge.models.glacier.drawdown import Drawdown
from cryogauge.models.glacier.growth import Draining, crest, growth_line, opening_m2
from cryogauge.models.glacier.lake import Lake, Storage
from cryogauge.models.glacier.outburst import PastFlood, forecast, log_coefficients
from tests.support.outbursts import FLOODS, stages_m
from tools.outburst_skill import LAKE, TABLES

DAILY = read_table(TABLES / "outburst_snow_river_daily.csv", ("event_year",))
DAYS = [day for flood in FLOODS.values() for day in flood.days]


def test_the_lakes_shape_gives_the_printed_heads():
    heads_m = LAKE.head_m([day.left_m3 for day in DAYS])
    assert len(DAYS) == 185 and np.abs(heads_m - DAILY.numbers("head_m")).max() < 0.14
    assert LAKE.head_m(159.24e6) == pytest.approx(123.2, abs=0.05)


def test_all_printed_openings_but_two_misprints_follow_from_their_rows():
    shaft = Lake([Storage(0, 0), Storage(200, 200)])  # Its volume is its head.
    printed = zip(DAILY.dates("date"), DAYS, *map(DAILY.numbers, ("head_m", "ca_m2")), strict=True)
    wrong = [
        str(date)
        for date, day, head_m, area_m2 in printed
        if area_m2 > 0 and abs(opening_m2(shaft, day._replace(left_m3=head_m)) - area_m2) > 0.03
    ]
    assert wrong == ["1956-10-22", "1970-09-15"]


def test_chapmans_forecast_of_1985():
    seen = FLOODS[1985].days[1:4]
    line = growth_line(LAKE, seen)
    assert line == pytest.approx((0.2945, 0.736), abs=5e-4)
    ahead = list(days_to_come(LAKE, seen[-1], *line))
    flows_m3s = [day.outflow_m3s for day in ahead]
    assert flows_m3s[:7] == pytest.approx([56, 92, 137, 187, 238, 279, 296], abs=0.6)
    assert max(flows_m3s) == flows_m3s[6]


def test_chapmans_curve_through_the_latest_point_and_the_volume_law():
    state = FLOODS[1985].days[3]
    at_a_million_m2 = opening_m2(LAKE, state) / (state.released_m3 / 1e6) ** 0.75
    top = max(days_to_come(LAKE, state, at_a_million_m2, 0.75), key=lambda day: day.outflow_m3s)
    assert (top.outflow_m3s, top.time_s) == (pytest.approx(290, abs=0.6), 10 * DAY_S)
    found = crest(LAKE, state, 0.75)
    assert found.outflow_m3s == pytest.approx(290, rel=0.01)
    assert found.after_s / DAY_S == pytest.approx(7, abs=0.5)
    logs = log_coefficients([flood.record for flood in FLOODS.values()])
    assert geometric_mean(map(math.exp, logs)) == pytest.approx(14.72, abs=0.005)


@pytest.mark.parametrize("year", FLOODS)
def test_chapmans_hydrograph_holds_the_whole_lake(year):
    seen = FLOODS[year].days[1:5]
    days = [seen[-1], *days_to_come(LAKE, seen[-1], *growth_line(LAKE, seen))]
    passed_m3 = np.trapezoid([day.outflow_m3s for day in days], [day.time_s for day in days])
    assert passed_m3 == pytest.approx(seen[-1].left_m3)


def test_any_forecast_is_in_order_and_no_lower_than_the_flow_that_has_come():
    random = np.random.default_rng(1)
    for _ in range(200):
        volume_m3, share, flow_m3s = 10 ** random.uniform([4, -4, -2], [8.4, -0.001, 4])
        state = Draining(5, flow_m3s, share * volume_m3, (1 - share) * volume_m3, flow_m3s / 3)
        past = [PastFlood(*10 ** random.uniform([4, 0], [9, 4])) for _ in range(random.integers(4))]
        peak_m3s, time_s = forecast(LAKE, state, past)
        assert flow_m3s <= peak_m3s.low <= peak_m3s.likely <= peak_m3s.high < math.inf
        assert 5 <= time_s.low <= time_s.likely <= time_s.high < math.inf


def test_a_flood_that_outgrows_its_lakes_record_is_believed():
    tame = [PastFlood(150e6, peak_m3s) for peak_m3s in (100, 101, 102, 103, 104, 105)]
    peak_m3s = forecast(LAKE, FLOODS[1967].days[2], tame).peak_m3s
    assert peak_m3s.likely > 600 and peak_m3s.high > 760


CONE = Lake([Storage(2000 + h, 5e6 * (h / 40) ** 3) for h in range(0, 41, 5)])


def tunnel_flood(exponent, inflow_m3s):
    """A simulated lake of 5 million m³, filling until its tunnel opens after four days."""
    left_m3, released_m3, rows = 5e6 - 5 * DAY_S * inflow_m3s, 2e3, []
    for time_s in range(0, 40 * DAY_S, 300):
        flow_m3s = 25 * (released_m3 / 2.5e6) ** exponent * (left_m3 / 5e6) ** (1 / 6)
        flow_m3s *= time_s >= 4 * DAY_S
        rows.append((time_s, left_m3, flow_m3s))
        released_m3 += 300 * flow_m3s
        if (left_m3 := left_m3 + 300 * (inflow_m3s - flow_m3s)) <= 0:
            break
    times_s, lefts_m3, flows_m3s = np.array(rows).T
    return times_s, 2000 + CONE.head_m(lefts_m3), flows_m3s


@pytest.mark.parametrize(("exponent", "inflow_m3s"), [(0.6, 0), (0.8, 0), (0.8, 3), (4 / 3, 0)])
def test_an_unknown_lakes_range_holds_its_peak(exponent, inflow_m3s):
    times_s, stages, flows_m3s = tunnel_flood(exponent, inflow_m3s)
    top = len(stages) - 1 - int(stages[::-1].argmax())
    now = top + int((stages[top:] < stages[top] - 1).argmax())
    state = Drawdown(CONE, times_s, stages, top).at(times_s[now]).widest
    assert state.outflow_m3s == pytest.approx(np.interp(state.time_s, times_s, flows_m3s), rel=0.05)
    peak_m3s, time_s = forecast(CONE, state, [])
    assert peak_m3s.low < flows_m3s.max() < peak_m3s.high
    assert time_s.low - HOUR_S < times_s[flows_m3s.argmax()] < time_s.high


def test_no_later_stage_shapes_what_is_said_of_an_earlier_one():
    hours = np.arange(0, 14 * 24.0)
    times_s, stages = hours * HOUR_S, stages_m(1985, hours, 0.02)
    whole = Drawdown(LAKE, times_s, stages, 0)
    for end in range(1, len(hours), 17):
        so_far = Drawdown(LAKE, times_s[:end], stages[:end], 0)
        assert so_far.at(times_s[end - 1]) == whole.at(times_s[end - 1])
