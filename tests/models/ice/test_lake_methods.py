import math
from dataclasses import astuple

import pytest
from pytest import approx

from cryogauge import calc

pytestmark = pytest.mark.filterwarnings("ignore::cryogauge.core.errors.InputWarning")


def test_the_water_under_candled_ice_is_warmest_at_a_metre_and_a_quarter():
    found = calc.candled_ice(10, 0, 4, sinking_ms=3e-8)
    assert astuple(found)[1:4] == approx((5.196, 5.35, 1.24), abs=0.005)
    assert calc.candled_ice(100, 50, 4).under_ice_wm2 == approx(38.2, abs=0.05)


@pytest.mark.parametrize("sinking_ms", [0, 1e-7, 1e-6])
def test_the_profile_solves_the_heat_equation(sinking_ms):
    depths_m = (0, 0.999, 1, 1.001, 2)
    top, up, at, down, deep = (
        calc.candled_ice(10, 0, 4, depth_m=m, sinking_ms=sinking_ms).water_temp_c for m in depths_m
    )
    conducted = 0.56 * (up - 2 * at + down) / 1e-6
    carried = 4.2e6 * sinking_ms * (down - up) / 2e-3
    assert (top, deep, carried - conducted) == approx((0, 4, 8 * math.exp(-0.8)), abs=1e-3)


def test_the_limits_of_the_waters_sinking():
    found = [calc.candled_ice(wm2, 0, 4, 0.5, 0.1, sinking_ms=1e-3) for wm2 in (5, 15, 50)]
    assert [1e8 * one.melt_ms for one in found] == approx([1.63, 4.90, 16.3], rel=3e-3)
    assert [1e4 * one.convection_ms for one in found] == approx([2.6, 3.7, 5.6], abs=0.05)


def test_a_lasting_cover_and_the_wind_that_thin_ice_lets_through():
    assert astuple(calc.freeze_over(1.9, 4.9, -5.1))[:2] == (True, 0)
    assert astuple(calc.freeze_over(2.0, 4.9, -5.1))[:2] == (False, 1)
    assert calc.freeze_over(1.9, 4.9, -5.1, ice_cm=5).wind_stress_share == 0.5
