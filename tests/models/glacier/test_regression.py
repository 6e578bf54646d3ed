import csv
import math
from datetime import date, timedelta
from itertools import islice
from pathlib import Path

import numpy as np
import pytest

from cryogauge.core.errors import InputError
from cryogauge.models.glacier.regression import Regression, regression_hindcast
from tests.support.commands import typed

__all__ = ["typed"]

PHELAN_1977 = np.array([0.146, 0.878, 0.049])
AIR_C, SUN_WM2, PRECIP_MM = np.random.default_rng(5).uniform(0, [[10], [800], [5]], (3, 200))


def reservoir_m3s():
    """It has a constant of four steps."""
    flows, kept = [5.0], math.exp(-1 / 4)
    for supply in (0.5 * AIR_C + 0.01 * SUN_WM2)[1:]:
        flows.append(kept * flows[-1] + (1 - kept) * supply)
    return np.array(flows)


def phelan_m3s(start_m3s, air_c):
    flows = np.r_[start_m3s, np.full(len(air_c) - 1, np.nan)]
    leads = Regression("daily", air_c, air_c).leads(PHELAN_1977, flows)
    return np.r_[start_m3s, [one[n] for n, one in enumerate(islice(leads, len(air_c) - 1), 1)]]


def test_langs_regression_recovers_a_reservoir_at_any_lead():
    regression, flows = Regression("lang", AIR_C, PRECIP_MM, SUN_WM2), reservoir_m3s()
    fitted = regression.fit(flows)
    assert fitted[[4, 6]] == pytest.approx([0.11060, 0.002212], rel=1e-4)
    for ahead in islice(regression.leads(fitted, flows), 5):
        assert ahead[7:] == pytest.approx(flows[7:], abs=1e-9)


def test_phelan_creeks_step_and_what_a_warm_bias_does_to_it():
    assert phelan_m3s(5, np.full(2, 6.0))[1] == pytest.approx(6.379, abs=5e-4)
    steady = {air_c: phelan_m3s(5, np.full(120, float(air_c)))[-1] for air_c in range(3, 8)}
    assert steady[5] == pytest.approx(24.7, abs=0.05)
    peaks = [1.5 * steady[5 + bias_c] / steady[5] for bias_c in (1, 2, -1, -2)]
    assert peaks == pytest.approx([2.24, 3.35, 1.00, 0.67], abs=0.005)


def test_the_daily_fit_recovers_its_law_across_gaps_and_dry_days():
    flows = phelan_m3s(5, AIR_C)
    flows[[20, 21, 90]] = np.nan, np.nan, 0
    assert Regression("daily", AIR_C, PRECIP_MM).fit(flows) == pytest.approx(PHELAN_1977)


@pytest.mark.parametrize("method", ["lang", "daily"])
def test_a_hindcast_sees_no_flow_within_its_lead(method):
    flows, spoilt = reservoir_m3s(), reservoir_m3s()
    spoilt[150:] *= 2
    one, other = (regression_hindcast(method, q, AIR_C, PRECIP_MM, 100, 3) for q in (flows, spoilt))
    assert (one[10:153] == other[10:153]).all() and one[153] != other[153]


def test_a_law_that_runs_away_is_refused():
    with pytest.raises(InputError, match="grow without end"):
        Regression("daily", AIR_C, PRECIP_MM).fit(np.exp(1.01 ** np.arange(200)))


def write(rows):
    lines = [",".join(map(str, row)) for row in rows]
    Path("flow.csv").write_text("\n".join(["date,discharge_m3s,air_temp_c,shortwave_wm2", *lines]))


def record(known):
    days = (date(2024, 4, 1) + timedelta(count) for count in range(200))
    flows = [*reservoir_m3s()[:known], *[""] * (200 - known)]
    return list(zip(days, flows, AIR_C, SUN_WM2, strict=True))


def test_the_command_forecasts_the_rows_that_have_no_flow_yet(typed):
    write(record(197))
    rows = list(csv.DictReader(typed("calc glacier-regression flow.csv").out.splitlines()))
    flows = [float(row["discharge_m3s"]) for row in rows]
    assert flows == pytest.approx(reservoir_m3s()[197:], abs=1e-4)
    assert float(rows[2]["fit_error_m3s"]) == 0 < float(rows[2]["persistence_error_m3s"])


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (record(200), "0 rows follow"),
        (record(20), "Only 17 rows"),
        (record(0), "Only 0 rows"),
        (record(197)[:1], "Only 0 rows"),
        (record(197)[:50] + record(197)[51:], "line 52: it is 2 days"),
        ([*record(197)[:-1], ("2024-10-17", "", "", 100)], "line 201: it, or one"),
    ],
)
def test_a_record_that_gives_no_forecast_says_why(typed, rows, message):
    write(rows)
    assert message in typed("calc glacier-regression flow.csv", status=2).err
