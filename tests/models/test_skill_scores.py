from dataclasses import astuple
from datetime import UTC, datetime

import numpy as np
import pytest
from pytest import approx

from cryogauge import InputWarning, calc
from tests.support.tables import table

pytestmark = pytest.mark.filterwarnings("ignore::cryogauge.core.errors.InputWarning")


def scores(observed, calculated, **options):
    return calc.skill_scores(list(map(calc.ScoredPair, observed, calculated)), **options)


def test_five_pairs_by_hand():
    found = scores([1, 2, 3, 4, 5, None, 7], [1.5, 2, 2.5, 4, 4, 9, None])
    assert astuple(found)[:5] == approx((0.85, 0.06667, -0.06667, 0.18257, 0.13333), abs=1e-5)
    # The last four rows miss by 1.25 in squares, and persistence by 4.
    assert (found.skill_over_persistence, found.pairs) == (1 - 1.25 / 4, 5)
    assert scores([1, 2, 3], [1, 2, 4], lead_steps=2).skill_over_persistence == 0.75


def test_the_reviews_means_give_its_volume_differences():
    means = [
        (r["mean_obs_native"], r["mean_calc_native"]) for r in table("glacierhydro_model_skill")
    ]
    found = [scores([seen] * 2, [made] * 2).volume_difference for seen, made in means]
    assert found == approx([0.043, 0.154, 0, 0.062, 0.059, 0.042], abs=5e-4)


def test_the_calendar_does_not_know_the_year_that_it_is_scored_on():
    flows = {(2021, 1): 10, (2021, 2): 20, (2022, 1): 12, (2022, 2): 22}
    rows = [calc.ScoredPair(q, q + 1, datetime(y, 6, d, tzinfo=UTC)) for (y, d), q in flows.items()]
    assert calc.skill_scores(rows[::-1]).skill_over_calendar == 1 - 4 / 16
    assert calc.skill_scores(rows[:2]).skill_over_calendar is None


def test_a_flat_record_has_no_efficiency():
    with pytest.warns(InputWarning, match="that vary"):
        assert scores([0.1] * 3, [0.1, 0.2, 0.3]).nse is None


def test_the_ice_ratings_error_at_sidnaw():
    rows = table("icerating_sidnaw_jan1985")
    found = scores(*([row[name] for row in rows] for name in ("measured_cfs", "predicted_cfs")))
    assert (found.pairs, found.absolute_error) == (8, approx(0.0307, abs=5e-4))


def test_the_wetness_sensor_against_calorimetry_and_its_calibration():
    rows, names = (
        table("wetness_vs_calorimetry"),
        ("calorimetry_pct_vol", "sensor_snow_cal_pct_vol"),
    )
    assert scores(*([row[name] for row in rows] for name in names)).rmse == approx(1.19, abs=0.005)
    snow = [row for row in table("wetness_calibration") if row["medium"] == "snow"]
    read = [calc.snow_wetness(row["capacitance_pf"], 153.1).wetness_pct for row in snow]
    slope = np.polyfit([row["added_water_pct_vol"] for row in snow], read, 1)[0]
    assert slope == approx(3.70 / 3.75, abs=0.002)
