from dataclasses import astuple

import numpy as np
import pytest
from pytest import approx

from cryogauge import InputWarning, calc
from tests.support.tables import table

pytestmark = pytest.mark.filterwarnings("ignore::cryogauge.core.errors.InputWarning")


def test_the_water_level_against_a_surveyors():
    assert calc.stream_slope(62, 37.5, 10).slope_pct == approx(2.45)
    excess_pct = []
    for place in (1, 2, 3):
        rows = [row for row in table("slopemeter_comparison") if row["location"] == place]
        set_ups = [calc.SlopeSetUp(row["tube_rise_cm"], 0, row["tube_distance_m"]) for row in rows]
        surveyed_pct = np.mean([row["rod_slope_pct"] for row in rows if row["rod_slope_pct"]])
        excess_pct.append(100 * (calc.reach_slope(set_ups).slope_pct / surveyed_pct - 1))
    assert excess_pct == approx([2.00, 0.51, 1.38], abs=0.1)


@pytest.mark.parametrize(
    ("down_cm", "doubt"), [(50.3, "too small"), (30, "uphill"), (55, "tested only")]
)
def test_a_doubtful_slope_says_why(down_cm, doubt):
    with pytest.warns(InputWarning, match=doubt):
        calc.stream_slope(down_cm, 50, 10)


def test_the_ice_rod_has_its_zero_at_the_cups():
    assert astuple(calc.ice_rod(1.9238, 1.0762)) == approx((2, 1, 1.2, 1.6, 1.8))


def test_dilution_and_travel_time_give_back_the_river():
    mixed_mg_l = (0.02 * 2e5 + 500 * 6) / 500.02
    assert calc.dilution_gauging(0.02, 2e5, mixed_mg_l, 6).discharge_m3s == approx(0.5)
    found = calc.acoustic_velocity(50, 60, 50 / 1403.4, 50 / 1402.6)
    assert astuple(found)[:2] == approx((0.8, 1403))


def test_a_primary_stage_sensor_holds_a_hundredth_of_a_foot():
    assert [calc.stage_sensor_grade(mm).grade for mm in (3.048, 3.1)] == ["primary", "backup"]


def test_three_causes_make_a_jam_site():
    found = calc.jam_site(flattening=True, piers=True, pool=True, width_m=40)
    assert (found.causes, found.bypass_least_m, found.bypass_most_m) == (3, 20, 40)
    assert "expected" in found.advice and "expected" not in calc.jam_site(bend=True).advice


def test_the_susitnas_first_section_follows_from_its_two_levels():
    found = calc.effective_section(103.693, 84.95, 103.693 + 3.8 * 0.3048, 274.67, 91.4, 0.00126)
    assert (found.bed_elev_m, found.bed_manning_n) == approx((102.56, 0.0471), abs=5e-4)
