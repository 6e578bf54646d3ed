"""The papers' own numbers, and values worked separately from their equations."""

import csv
import json
from dataclasses import astuple
from datetime import date
from itertools import groupby
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from cryogauge import calc
from cryogauge.core.errors import InputError, InputWarning
from cryogauge.models.snow import canopy
from cryogauge.models.snow.methods.light import SnowLayer, ice_light, snow_light
from cryogauge.models.snow.methods.melt import (
    effective_porosity,
    melt_delay,
    slope_delay,
    snow_melt,
)
from cryogauge.models.snow.methods.pattern_search import pattern_search
from cryogauge.models.snow.methods.terrain import blowing_snow, canopy_snow, snow_cover
from cryogauge.models.snow.methods.undercatch import dual_gauge, gauge_undercatch
from cryogauge.models.snow.methods.wetness import permittivity_wetness, snow_retention, snow_wetness
from tests.support.commands import typed

__all__ = ["typed"]

TABLES = Path(__file__).parents[2] / "fixtures" / "snow"
pytestmark = pytest.mark.filterwarnings("ignore::cryogauge.core.errors.InputWarning")


def table(name):
    return list(csv.DictReader((TABLES / f"{name}.csv").read_text().splitlines()))


def test_light_in_snow_reproduces_the_thesis():
    for _, group in groupby(table("marano_light"), lambda row: row["experiment"]):
        rows = list(group)
        top, *below = (SnowLayer(float(r["thickness_cm"]), float(r["density_kg_m3"])) for r in rows)
        found = snow_light(*top, below)
        assert found.albedo == approx(float(rows[0]["thesis_albedo"]), abs=0.0013)
        assert found.light_pct == approx(float(rows[0]["thesis_light_pct"]), abs=0.012)
    assert 100 - snow_light(10, 285).light_pct == approx(98.95, abs=0.005)
    found = snow_light(10, 300)
    assert (found.grain_mm, found.albedo, found.extinction_per_m) == (1.185, 0.7399, 31.97)


def test_snow_denser_than_was_fitted_is_held_to_the_range():
    with pytest.warns(InputWarning, match="191 to 488"):
        assert snow_light(10, 700) == snow_light(10, 488)


@pytest.mark.filterwarnings("always::cryogauge.core.errors.InputWarning")
def test_the_thesiss_statistics_and_calibration_are_reproduced(typed):
    command = f"calc snow-light-fit {TABLES / 'marano_light.csv'} --json"
    thesis = json.loads(typed(f"{command} --thesis").out)
    assert (thesis["albedo_r"], thesis["light_r"]) == approx((0.9286, 0.9611), abs=1e-4)
    assert thesis["albedo_error_pct"] == approx(2.95, abs=0.005)
    assert thesis["light_error_pct"] == approx(0.229, abs=0.001)
    printed = typed(command)
    fitted = json.loads(printed.out)
    assert (fitted["misfit"], fitted["thesis_misfit"]) == approx((4415.6, 6976), abs=0.5)
    assert list(fitted.values())[:4] == approx([1.134, 0.742, 0, 56.1], rel=3e-3)
    assert "disagree" not in printed.err


@pytest.mark.parametrize(
    ("rows", "message"),
    [("1,5,300,0.7,1\n", "at least 5"), ("1,5,300,,\n", "line 2: an experiment's first row")],
)
def test_a_calibration_refuses_too_little(typed, rows, message):
    Path("in.csv").write_text("experiment,thickness_cm,density_kg_m3,albedo,light_pct\n" + rows)
    assert message in typed("calc snow-light-fit in.csv", status=2).err


def test_the_pattern_search_follows_a_curved_valley_and_keeps_its_bounds():
    def valley(at):
        return 100 * (at[1] - at[0] ** 2) ** 2 + (1 - at[0]) ** 2

    low = np.array([-2.0, -2.0])
    assert pattern_search(valley, low, np.array([3, 3])).values == approx([1, 1], abs=0.01)
    assert pattern_search(valley, low, np.array([0.5, 3])).values == approx([0.5, 0.25], abs=0.01)


def test_extinction_in_ice_matches_but_for_the_two_misprints():
    misses = []
    for row in table("marano_ice"):
        row = {name: float(value) for name, value in row.items()}
        ice = row["ice_thickness_cm"], row["ice_albedo_pct"] / 100, row["iz_ice_pct"]
        found = ice_light(*ice, row["iz_snow_and_ice_pct"])
        if abs(found.extinction_per_m / 100 - row["ice_extinction_per_cm"]) > 0.001:
            misses.append((row["experiment"], round(found.extinction_per_m, 2)))
        else:
            assert found.under_snow_pct == approx(row["iz_snow_pct"], abs=0.1)
    assert misses == [(4, 2.49), (8, 1.79)]
    with pytest.raises(InputError, match="swapped"):
        ice_light(60, 0.5, 0.5, 30)


def test_melt_from_the_heat_balance():
    assert astuple(snow_melt(100, 5, 7, 2))[:4] == approx((1.472, 0, 26.67, 9.89), abs=5e-3)
    assert snow_melt(0, 2.7, 6.11, 0, rain_mm=2.3, hours=0.5).rain_wm2 == approx(14.49)
    assert astuple(snow_melt(-100, 0, 6.11, 0))[:2] == approx((0, 1.078), abs=1e-3)


def test_melt_from_temperature_and_from_a_stake():
    assert calc.daily_melt(2).melt_mm == approx(20.5)
    assert [calc.daily_melt(max_air_temp_c=c).melt_mm for c in (1.36, 1.37)] == approx([0, 0.01])
    assert calc.stake_melt(5, 450, 0.1).melt_mm == approx(20.25)


def test_a_metre_of_snow_at_minus_five_refreezes_nine_millimetres():
    assert calc.cold_content(100, 300, -5).refreezing_mm == approx(9.44, abs=0.01)


def test_the_time_along_a_saturated_base():
    # 100 m x 0.5 / (5.487e6 x 3e-9 m2 x 0.1) is 30,375 s.
    assert slope_delay(100, 0.1, 0.5, 3e-3).delay_h == approx(8.44, rel=5e-3)


def test_the_delay_of_meltwater():
    found = melt_delay(2, 50, 1.5e-3)
    assert (found.wave_cm_per_h / 3.6e5, found.delay_h) == approx((5.36e-5, 2.59), rel=2e-3)
    for porosity, cm_per_h in ((0.65, 23.3), (0.55, 27.5)):
        factor = 0.6e-9 ** (1 / 3) / porosity
        assert melt_delay(3.3, 50, factor).wave_cm_per_h == approx(cm_per_h, abs=0.1)
    half_open = melt_delay(3.6, 100, permeability_mm2=3e-3, density_kg_m3=461.6)
    assert half_open.wave_cm_per_h == approx(54.9, abs=0.1)
    for row in table("sierra_flow"):
        porosity = effective_porosity(float(row["density_kg_m3"]))
        assert porosity == approx(float(row["effective_porosity_frac"]), abs=0.006)
    with pytest.raises(InputError, match="either"):
        melt_delay(2, 50, density_kg_m3=400)


def test_wetness_and_retention():
    drops = [snow_wetness(150 - pf, 150).wetness_pct for pf in (8.9, 6.1, 2.4)]
    assert drops == approx([2.37, 1.63, 0.64], abs=0.005)
    assert snow_wetness(139, 153.1).wetness_pct == approx(3.75, abs=0.02)
    assert snow_wetness(148, 150, air_pf=173, dry_air_pf=175).wetness_pct == 0
    wet = 1 + 1.92 * 0.4 + 0.44 * 0.16 + 0.187 * 3 + 0.0045 * 9
    assert permittivity_wetness(wet, 400).wetness_pct == approx(3)
    assert astuple(snow_retention(50, 200))[:2] == approx((9.45, 1.89))
    assert snow_retention(50, 121).held_mm == 0


def test_undercatch_by_date_fits_the_monthly_catches():
    def catch_pct(day):
        return gauge_undercatch(1, "wyoming", season_day=day).catch_pct

    deficits = [100 - catch_pct(day) for day in (0, 61, 153, 273)]
    assert deficits == approx([3.2, 30.7, 60.0, 19.4], abs=0.05)
    misses = [
        catch_pct((date(2001, int(row["month"]), 16) - date(2001, 8, 16)).days % 365)
        - 100 * float(row["wyoming_catch_ratio"])
        for row in table("sturges_catch")
    ]
    assert np.sqrt(np.mean(np.square(misses))) == approx(5.1, abs=0.15)


@pytest.mark.parametrize(
    ("gauge", "wind_ms", "air_c", "catch_pct"),
    [
        ("wyoming", 5, -10, 50),
        ("wyoming", 30, -10, 15),
        ("wyoming", 5, 0, 75),
        ("wyoming", 0, -10, 100),
        ("alter", 5, -10, 54.8),
        ("unshielded", 5, -10, 29.2),
        ("unshielded", 5, 8, 100),
    ],
)
def test_undercatch_by_wind(gauge, wind_ms, air_c, catch_pct):
    found = gauge_undercatch(10, gauge, wind_ms, air_c)
    assert (found.catch_pct, found.true_mm) == approx((catch_pct, 1000 / catch_pct), abs=0.06)


def test_the_dual_gauge_falls_back_on_the_shielded_one():
    assert dual_gauge(10, 6).true_mm == approx(14.52, abs=0.005)
    assert [dual_gauge(10, bare).true_mm for bare in (0, 0.1, 11)] == [10] * 3
    assert dual_gauge(0, 0).catch_pct is None


@pytest.mark.parametrize(
    ("covariance", "melt_mm", "cover_pct", "left_mm"),
    [
        (0, 0, 100, 100),
        (0, 50, 94.59, 50.384),
        (0, 100, 42.36, 15.275),
        (0, 150, 10.65, 3.512),
        (0.3, 50, 90.12, 51.006),
        (0.3, 100, 42.36, 19.857),
        (0.3, 150, 16.81, 8.133),
    ],
)
def test_log_normal_snow_bares_the_ground(covariance, melt_mm, cover_pct, left_mm):
    found = snow_cover(100, melt_mm, 0.4, covariance)
    assert astuple(found) == approx((cover_pct, left_mm), abs=0.006)


def test_even_snow_goes_all_at_once():
    assert [astuple(snow_cover(100, mm, 0)) for mm in (99, 101)] == [(100, 1), (0, 0)]


def test_snow_in_pines():
    found = canopy_snow(10, -10, 2.2, 70, 1, over_ice=True)
    assert astuple(found) == approx((13.601, 6.048, 3.952, 0.1184), rel=3e-3)
    assert canopy.sublimation_resistance(-10) == approx(3.448e7, rel=3e-3)
    assert (1 - canopy.unloaded_share(-10)) ** 168 == approx(0.678, abs=1e-3)
    assert canopy_snow(10, -10, 2.2, 95, 1).sublimation_mm_per_h == 0


def test_blowing_snow():
    found = blowing_snow(10, -10, 80, over_ice=True)
    assert astuple(found)[:4] == approx((7.96, 0.3431, 0.01694, 0.0835), rel=3e-3)
    assert blowing_snow(3, -10, 80).chance == blowing_snow(7, 0, 80, wet=True).chance == 0
    assert found.saltation_kg_m_s == approx(0.00670, rel=2e-3)
