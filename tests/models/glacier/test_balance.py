from dataclasses import astuple

import numpy as np
import pytest
from pytest import approx

from cryogauge import InputError, InputWarning, calc
from tests.support.tables import example_rows, table

pytestmark = pytest.mark.filterwarnings("ignore::cryogauge.core.errors.InputWarning")


def test_stakes_are_weighted_by_their_areas():
    assert astuple(calc.glacier_balance(example_rows("stakes", calc.Stake))) == approx(
        (-1e6, -0.05, 20, 65)
    )


def test_four_years_of_nigardsbreen_close():
    years = [
        [1e6 * m3 for m3 in list(r.values())[1:]]
        for r in table("glacierhydro_nigardsbreen_balance")
    ]
    for runoff_m3, balance_m3, steady_m3 in years:
        assert calc.steady_runoff(runoff_m3, balance_m3).steady_runoff_m3 == approx(steady_m3)
    shares = [
        calc.steady_runoff(*np.sum(two, axis=0)[:2]).from_ice_pct for two in (years[:2], years[2:])
    ]
    assert shares == approx([-24.1, 18.0], abs=0.05)


def test_the_balance_may_come_from_precipitation():
    with pytest.warns(InputWarning, match="several years"):
        assert astuple(calc.steady_runoff(250, precip_m3=210, evaporation_m3=10)) == (200, -50, 20)
    with pytest.raises(InputError, match="either"):
        calc.steady_runoff(250, precip_m3=210)


def test_wastage_and_surges_in_the_susitna_basin():
    wastage = calc.glacier_wastage(13, 790, 33, gauged_m3s=275)
    assert astuple(wastage)[:3] == approx((0.31e9, 9.86, 265.1), rel=5e-3)
    with pytest.warns(InputWarning, match="Variegated"):
        surge = calc.surge_sediment(250, yearly_load_t=6.8e6)
    assert astuple(surge)[:2] == approx((2.03e8, 29.8), rel=3e-3)
    for years_m3, flow_m3, gain_m3 in (((98, 82, 113), 54, 43.7), ((50, 34, 71), 14, 37.7)):
        found = calc.surge_storage(1e6 * np.mean(years_m3), 1e6 * flow_m3)
        assert found.yearly_gain_m3 / 1e6 == approx(gain_m3, abs=0.05)


def test_knik_river_and_bering_glacier_from_their_equilibrium_lines():
    rows = table("glacier_ela_runoff_units")

    def as_printed(basin):
        own = (row for row in rows if row["basin"] == basin)
        return calc.ela_runoff(
            [calc.BasinUnit("glacier", r["area_km2"], None, r["runoff_m_yr"]) for r in own]
        )

    assert as_printed("knik_river").runoff_m == approx(1.993, abs=5e-4)
    assert astuple(as_printed("bering"))[1:3] == approx((33.9e9, 1075), rel=2e-3)
    for row in (row for row in rows if row["ela_m"]):
        unit = calc.BasinUnit("alpine" if row["unit"] == "Alpine" else "glacier", 1, row["ela_m"])
        assert calc.ela_runoff([unit]).runoff_m == approx(row["runoff_m_yr"], abs=0.085)
    by_the_curve = calc.ela_runoff(example_rows("units", calc.BasinUnit))
    assert (by_the_curve.runoff_m, by_the_curve.from_glaciers_pct) == approx((2.0, 78), rel=0.01)


def test_a_unit_off_the_curves_is_doubted_and_one_without_a_number_refused():
    with pytest.warns(InputWarning, match="spans 900 to 2050"):
        assert calc.ela_runoff([calc.BasinUnit("forest", 1, 500)]).runoff_m == 0.8
    with pytest.raises(InputError, match="neither"):
        calc.ela_runoff([calc.BasinUnit("alpine", 1)])


def test_eklutna_lake_traps_98_percent():
    months = example_rows("lake-months", calc.SedimentPeriod)
    year = calc.lake_sediment(months)
    assert (year.in_t, year.out_t) == approx((42_039, 897), abs=0.6)
    assert year.trapped_pct == approx(97.9, abs=0.05)
    with pytest.warns(InputWarning, match="under a year"):
        assert calc.lake_sediment(months[9:11]).in_t / year.in_t == approx(0.91, abs=0.005)
    assert calc.trap_efficiency(2).trapped_pct == approx(97.5, abs=0.05)
