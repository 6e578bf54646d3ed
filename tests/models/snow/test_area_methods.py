import math
from dataclasses import astuple

import numpy as np
import pytest
from pytest import approx

from cryogauge import InputError, InputWarning, calc
from tests.support.tables import example_rows

pytestmark = pytest.mark.filterwarnings("ignore::cryogauge.core.errors.InputWarning")


def test_the_fence_at_north_draw():
    with pytest.warns(InputWarning, match="Wyoming"):
        found = calc.snow_fence(240, 2000)
    assert astuple(found) == approx((200, 220.2, 172, 128), abs=0.06)
    assert calc.snow_fence(100, 2000).transport_m3_per_m == 0
    cost = calc.snow_fence_yield(28_200 / 0.85, cost=47_390)
    assert astuple(cost) == approx((28_200, 0.06722), rel=1e-4)


def test_the_small_terms_of_a_packs_balance():
    melts_mm = [calc.basal_melt(wm2, 30).melt_mm for wm2 in (2.8, 1)]
    assert melts_mm == approx([21.7, 7.8], abs=0.05)
    assert calc.basal_melt(2.8, 30, loss_wm2=3).melt_mm == 0
    assert [calc.snow_evaporation(c).evaporation_mm for c in (-5, 3)] == approx([0.52, -0.28])
    assert astuple(calc.snow_mass_balance(180, 15, 2, -7, 18, 22, 10, measured_mm=140)) == (
        160,
        -20,
    )
    with pytest.raises(InputError, match="5 mm more"):
        calc.snow_mass_balance(10, outflow_mm=15)


@pytest.mark.parametrize(("linear", "scale"), [(False, 0.808), (True, 0.6527)])
def test_the_reference_is_dimmed_to_the_sun_of_the_day(linear, scale):
    pixels = [calc.Pixel(1000, 1000 * scale + off) for off in (-0.5, 0.5, 1, 9)]
    assert calc.snow_cover_map(pixels, 60, 40, linear=linear)[0].cover_pct == 75
    assert calc.snow_cover_map(pixels, 60, 40, margin=5, linear=linear)[0].cover_pct == 25


def test_the_darker_of_two_images_removes_a_cloud_in_each_zone():
    zones = calc.snow_cover_map(example_rows("pixels", calc.Pixel), 60, 40, margin=5)
    assert list(map(astuple, zones)) == [(2100, 25, 4), (2800, 100, 2)]
    # Bare ground is brighter under the higher sun of the later image, and still no snow.
    cloudy = [calc.Pixel(100, 200, 90)]
    assert [calc.snow_cover_map(cloudy, 60, 40, z)[0].cover_pct for z in (60, 50)] == [100, 0]


def test_a_survey_gives_back_the_snow_that_it_sampled():
    spread = math.sqrt(math.log(1.16))
    swe_mm = 100 * np.random.default_rng(0).lognormal(-(spread**2) / 2, spread, 5000)
    found = calc.snow_survey([calc.SurveyPoint(w, 50 * (1 + 0.2 * (1 - w / 100))) for w in swe_mm])
    assert astuple(found) == approx((100, 0.4, 0.2, *np.quantile(swe_mm, [0.1, 0.9])), rel=0.025)


def test_each_sub_basin_has_its_own_line_of_snow_on_height():
    courses = example_rows("courses", calc.SnowCourse)
    found = calc.basin_snow(courses, example_rows("bands", calc.SnowBand))
    assert astuple(found) == approx((562.5, 4.5e6, 8))
    with pytest.raises(InputError, match="two elevations"):
        calc.basin_snow(courses, [calc.SnowBand(400, 1, "north")])


def test_updating_from_a_pillow_mostly_did_harm():
    with pytest.warns(InputWarning, match="mostly did harm"):
        scores = calc.snow_update_check(example_rows("updates", calc.UpdatedSeason))
    four = [one for one in scores if one.years == 4]
    assert [one.error_mm for one in four] == approx([30.3, 40.7, 49.4, 108.8], abs=0.051)
    assert [one.not_updated_error_mm for one in four] == approx([31.9] * 4, abs=0.051)
    assert [one.update for one in scores if one.is_better] == ["reset_swe_1_jan"]
    with pytest.warns(InputWarning, match="made forecasts worse"):
        assert calc.snow_pillow_update(300, 240, 1.2).snow_factor == approx(1.5)
    with pytest.raises(InputError, match="same year and update"):
        calc.snow_update_check([calc.UpdatedSeason(1975, "none", 1, 2)] * 2)
