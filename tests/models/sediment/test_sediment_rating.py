import math
from datetime import datetime, timedelta

import numpy as np
import pytest

from cryogauge.core.errors import InputError, InputWarning
from cryogauge.core.us_units import us_unit
from cryogauge.models.sediment.load import sediment_load, sediment_yield
from cryogauge.models.sediment.quantities import SedimentRecord
from cryogauge.models.sediment.rating import (
    FlowSample,
    TurbiditySample,
    fit_curve,
    lognormal_correction,
    sediment_from_flow,
    sediment_rating,
    turbidity_rating,
)

pytestmark = pytest.mark.filterwarnings("ignore::cryogauge.InputWarning")


def hourly(*sediment_mgl):
    start = datetime(2024, 7, 1)  # noqa: DTZ001
    return [SedimentRecord(start + timedelta(hours=h), 10, c) for h, c in enumerate(sediment_mgl)]


def test_lawsons_0_0027_is_short_tons_a_day_from_cubic_feet_a_second():
    load = sediment_load(us_unit("discharge_m3s").to_metric(1), 1)
    assert us_unit("load_tday").from_metric(load.load_tday) == pytest.approx(0.002697, abs=5e-7)
    assert sediment_load(40, 1500).load_kgs == 60


def test_a_scatter_of_0_3_needs_a_correction_of_1_269():
    assert lognormal_correction(0.3) == pytest.approx(1.269, abs=5e-4)
    assert sediment_from_flow(4, 10, 1.5, 0.3).sediment_mgl == pytest.approx(101.6, abs=0.1)


def test_the_corrected_curve_gives_the_true_total_where_the_bare_one_runs_low():
    random = np.random.default_rng(1)
    flows_m3s = random.uniform(5, 100, 20_000)
    sediment_mgl = 12 * flows_m3s**1.3 * 10 ** random.normal(0, 0.3, len(flows_m3s))
    curve = fit_curve(flows_m3s, sediment_mgl)
    found = (curve.exponent, curve.correction, curve.scatter_log10)
    assert found == pytest.approx((1.3, 1.269, 0.3), rel=0.02)
    rated_mgl = curve.coefficient * flows_m3s**curve.exponent
    assert rated_mgl @ flows_m3s == pytest.approx(sediment_mgl @ flows_m3s, rel=0.02)


def test_each_limb_has_its_own_curve():
    flows_m3s = (5, 10, 20, 40)
    samples = [FlowSample(q, 20 * q, "rising") for q in flows_m3s]
    samples += [FlowSample(q, 5 * q, "falling") for q in flows_m3s]
    with pytest.warns(InputWarning, match="holds only for the stream and the season"):
        both, rising, falling = sediment_rating(samples)
    assert (rising.at_1_m3s_mgl, falling.at_1_m3s_mgl) == pytest.approx((20, 5))
    assert (both.at_1_m3s_mgl, both.samples) == (pytest.approx(12.5), 8)


def test_zeros_are_left_out_and_few_samples_are_doubted():
    samples = [TurbiditySample(ntu, 2 * ntu) for ntu in (0, 10, 30, 100, 300)]
    with pytest.warns(InputWarning) as said:
        assert turbidity_rating(samples).coefficient == pytest.approx(2)
    assert "left out 1" in str(said[0].message) and "doubtful" in str(said[1].message)


@pytest.mark.parametrize(
    ("pairs", "cure"),
    [([(1, 1), (2, 2), (3, 3)], "Add more"), ([(5, c) for c in (1, 2, 3, 4)], "all alike")],
)
def test_samples_that_fix_no_curve_are_refused(pairs, cure):
    with pytest.raises(InputError, match=cure):
        sediment_rating([FlowSample(*pair) for pair in pairs])


def test_a_flow_beyond_the_samples_is_warned_of_and_mud_is_refused():
    with pytest.warns(InputWarning, match="beyond the flows"):
        sediment_from_flow(200, 12, 1.3, highest_m3s=90)
    with pytest.raises(InputError, match="mud"):
        sediment_from_flow(5000, 12, 2)


def test_a_yield_keeps_a_spike_and_counts_a_gap():
    whole = sediment_yield(hourly(*[100] * 36, 10_100, *[100] * 36))
    assert whole.load_t == pytest.approx(3 * 86.4 + 360)
    assert whole.largest_day_pct == pytest.approx(100 * (86.4 + 360) / whole.load_t)
    with pytest.warns(InputWarning, match="0.25 day"):
        broken = sediment_yield(hourly(*[100] * 10, *[None] * 5, *[100] * 10))
    assert (broken.load_t, broken.mean_load_tday) == pytest.approx((0.75 * 86.4, 86.4))
    assert math.isclose(broken.days_missing, 0.25)
