import csv
from dataclasses import astuple
from pathlib import Path

import numpy as np
import pytest

from cryogauge import calc
from cryogauge.core.errors import InputError, InputWarning

pytestmark = pytest.mark.filterwarnings("ignore::cryogauge.core.errors.InputWarning")
TABLES = Path(__file__).parents[2] / "fixtures/runoff"


def column(table, name):
    rows = csv.DictReader((TABLES / f"{table}.csv").read_text().splitlines())
    return np.array([float(row[name]) for row in rows])


def test_the_energy_balance_of_a_melting_surface():
    melt = calc.glacier_melt(600, 0.4, 280, 5, 7, 3, 700)
    assert astuple(melt) == pytest.approx((327.52, 36.60, 14.41, 4.084, 0), abs=0.005)
    assert calc.glacier_melt(0, 0.4, 200, -2, 3, 3, 700).melt_mm_per_h == 0


def test_rain_adds_its_heat_and_two_heights_give_what_one_does():
    wet = calc.glacier_melt(600, 0.4, 280, 5, 7, 3, 700, rain_mm_per_h=3.6)
    assert (wet.rain_wm2, wet.melt_mm_per_h) == pytest.approx((20.93, 4.310), abs=0.005)
    # Half a metre up, a logarithmic profile has all but this share of its change.
    share = np.log(2 / 0.5) / np.log(2 / 0.001)
    found = calc.turbulent_heat(0.5, 2, 5 * share, 0.89 * share, 3 * share, 5, 700)
    assert astuple(found) == pytest.approx((36.60, 14.41), abs=0.005)


def test_one_degree_day_factor_gives_six_years_of_ablation_in_greenland():
    measured_mm = column("greenland_ablation", "ablation_mm")
    degree_days = column("greenland_ablation", "degree_days")
    melt_mm = np.array([calc.glacier_degree_day(total).melt_mm for total in degree_days])
    assert melt_mm.sum() / measured_mm.sum() == pytest.approx(7.6 / 7.59, abs=1e-3)
    errors = melt_mm / measured_mm - 1
    assert (errors.min(), errors.max()) == pytest.approx((-0.13, 0.18), abs=0.005)
    assert np.corrcoef(melt_mm, measured_mm)[0, 1] == pytest.approx(0.82, abs=0.005)


@pytest.mark.parametrize(
    ("hours", "surface", "expected_mm"), [(12, 1, 13.133), (24, 1, 17.816), (24, 0.75, 7.691)]
)
def test_infiltration_into_frozen_soil(hours, surface, expected_mm):
    found = calc.frozen_infiltration(100, hours, 0.5, -4, 2.05, surface)
    assert astuple(found) == pytest.approx((expected_mm, 100 - expected_mm), abs=1e-3)


def test_frozen_infiltration_is_capped_by_the_supply_and_refuses_thawed_soil():
    assert astuple(calc.frozen_infiltration(5, 24, 0.5, -4)) == (5, 0)
    with pytest.warns(InputWarning, match="made for -15 to -1"):
        nearly_thawed = calc.frozen_infiltration(200, 24, 0.5, -0.1)
    assert nearly_thawed.infiltration_mm == pytest.approx(93.7, abs=0.05)
    with pytest.raises(InputError, match="soil_temp_c"):
        calc.frozen_infiltration(5, 24, 0.5, 0)


@pytest.mark.parametrize(
    ("swe_mm", "saturation", "soil", "expected_mm"),
    [
        (100, 0.5, "limited", 36.8),
        (71, 0.484, "limited", 31.1),
        (47.8, 0, "limited", 47.8),
        (100, 0.5, "restricted", 0),
        (100, 0.5, "unlimited", 100),
    ],
)
def test_a_seasons_infiltration(swe_mm, saturation, soil, expected_mm):
    found = calc.season_infiltration(swe_mm, saturation, soil)
    assert astuple(found) == pytest.approx((expected_mm, swe_mm - expected_mm), abs=0.05)


def test_autumn_moisture_gives_the_saturation_before_melt():
    found = [calc.premelt_saturation(25, land, 0.5).saturation for land in ("fallow", "stubble")]
    assert found == pytest.approx([0.424, 0.48438])


def test_slow_melt_soaks_in_and_fast_melt_is_shared_until_the_soil_is_full():
    days = calc.daily_infiltration(list(map(calc.MeltDay, (3, 5, 22, 40, 25, 5))), 100, 0.5)
    assert [one.runoff_mm for one in days[:3]] == pytest.approx([0, 0, 22 * 63.2 / 92], abs=0.01)
    assert sum(one.infiltration_mm for one in days) == pytest.approx(36.8, abs=0.05)
    assert sum(one.infiltration_mm + one.runoff_mm for one in days) == pytest.approx(100)


def test_degree_days_until_the_ground_thaws():
    assert calc.ground_thaw(100, 30, 3000).degree_days == pytest.approx(127.0, abs=0.05)
    with pytest.warns(InputWarning) as caught:
        assert calc.ground_thaw(100, 30, 1000).degree_days == 0
    assert "so mild a winter" in str(caught[-1].message)
