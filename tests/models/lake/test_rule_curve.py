import csv
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cryogauge.core.errors import InputError, InputWarning
from cryogauge.models.lake.rule_curve import (
    InflowDay,
    filling_release,
    rule_curve_fit,
    steady_release_m3s,
)

ACRE_FT, CFS = 1233.48, 0.0283168
EXAMPLES = Path(__file__).parents[2] / "fixtures/lakes/rulecurve_middle_creek_examples.csv"


def middle_creek_cfs(inflow_acre_ft, space_acre_ft):
    with pytest.warns(InputWarning, match="Middle Creek"):
        return filling_release(inflow_acre_ft * ACRE_FT, space_acre_ft * ACRE_FT).release_m3s / CFS


def season(year, peak_m3s):
    flows_m3s = 1 + peak_m3s * np.exp(-(((np.arange(122) - 55 - year % 7) / 20) ** 2))
    return [InflowDay(date(year, 4, 1) + timedelta(n), float(q)) for n, q in enumerate(flows_m3s)]


def test_middle_creek_comes_out_as_its_equation_and_within_13_percent_of_its_graphs():
    cases = ((40_000, 3000), (17_500, 5000), (22_000, 5000), (27_500, 5000))
    found = [middle_creek_cfs(*case) for case in cases]
    assert found == pytest.approx([405.5, 55.0, 96.3, 158.4], abs=0.06)
    rows = [r for r in csv.reader(EXAMPLES.read_text().splitlines()) if r[1] == "apr_jul"]
    assert len(rows) == 12
    for *_, inflow, space, read_cfs in rows:
        assert middle_creek_cfs(int(inflow), int(space)) == pytest.approx(int(read_cfs), rel=0.13)


def test_a_dry_year_releases_nothing_and_another_size_of_river_is_warned_of():
    found = filling_release(1e6, 2e6, 3e5, 1e7, 0.09)
    assert (found.release_m3s, found.fills) == (0, False)
    with pytest.warns(InputWarning) as said:
        filling_release(5e9, 1e9)
    assert "known for inflows" in str(said[-1].message)
    with pytest.raises(InputError, match="all of a1"):
        filling_release(3e7, 5e6, a1=3e5)
    with pytest.raises(InputError, match="no release"):
        filling_release(3e7, 5e6, -3e5, 1e3, 0)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.floats(0, 500), min_size=1, max_size=40), st.floats(0, 1.5))
def test_the_steady_release_stores_just_the_space_or_all_there_is(flows_m3s, share):
    inflow_m3s = np.array(flows_m3s)[:, None]
    volume_m3 = 86_400 * inflow_m3s.sum()
    release_m3s = steady_release_m3s(inflow_m3s, share * volume_m3)
    stored_m3 = 86_400 * np.maximum(inflow_m3s - release_m3s, 0).sum()
    assert stored_m3 == pytest.approx(min(share, 1) * volume_m3, abs=1e-3)


def test_a_fitted_curve_fills_the_reservoir_in_a_year_that_it_has_not_seen():
    days = [day for year in range(2001, 2013) for day in season(year, 6 + year % 11)]
    curve = rule_curve_fit(days, 1e7)
    flows_m3s = np.array([day.inflow_m3s for day in season(2020, 10.5)])
    found = filling_release(86_400 * flows_m3s.sum(), 6e6, curve.a1, curve.a2, curve.a3)
    stored_m3 = 86_400 * np.maximum(flows_m3s - found.release_m3s, 0).sum()
    assert (curve.years, stored_m3) == (12, pytest.approx(6e6, rel=0.08))
    assert curve.release_rmse_m3s < 0.4


def test_a_season_with_a_hole_is_left_out_and_few_years_are_warned_of_or_refused():
    days = [day for year in range(2001, 2005) for day in season(year, year % 11)][1:]
    with pytest.warns(InputWarning) as said:
        assert rule_curve_fit(days, 1e7).years == 3
    assert ["2001 lacks" in str(said[0].message), "3 years" in str(said[1].message)] == [True] * 2
    with pytest.raises(InputError, match="too few"):
        rule_curve_fit(season(2001, 5), 1e7)


def test_a_southern_season_runs_over_the_new_year():
    days = [day for year in range(2001, 2011) for day in season(year, 6 + year % 11)]
    south = [InflowDay(date(d.year, 10, 1) + (d - date(d.year, 4, 1)), q) for d, q in days]
    south += [InflowDay(date(year, 1, 31), 1.0) for year in range(2002, 2012)]
    assert rule_curve_fit(south, 1e7, 10, 1).years == 10
