from dataclasses import astuple
from datetime import UTC, date, datetime, timedelta

import numpy as np
import pytest
from pytest import approx

from cryogauge import InputError, calc

pytestmark = pytest.mark.filterwarnings("ignore::cryogauge.core.errors.InputWarning")


def test_the_recession_lies_midway_between_the_fastest_falls_and_none():
    flows, first = [], date(2000, 1, 1)
    for count, m3s in enumerate(np.geomspace(2, 40, 30).tolist() * 2):
        kept = 2 * 0.916 * m3s**-0.026 - 1 if count < 30 else 0.99
        flows += [calc.DailyFlow(first + timedelta(3 * count + n), m3s * kept**n) for n in (0, 1)]
    found = calc.recession_fit(flows[:60])
    assert astuple(found) == approx((0.916, -0.026, 30), abs=0.002)
    with_slow_days = calc.recession_fit(flows)
    at_10_m3s = with_slow_days.recession_at_1 * 10**with_slow_days.recession_exponent
    assert at_10_m3s == approx(0.863, abs=0.015)


def steps(errors_m3s, ahead_m3s):
    pairs = [(50, 50 + error) for error in errors_m3s] + [(m3s, None) for m3s in ahead_m3s]
    first = datetime(2024, 6, 1, tzinfo=UTC)
    return [calc.SimulatedStep(first + timedelta(hours=n), *two) for n, two in enumerate(pairs)]


def test_the_last_error_fades_as_past_ones_did_and_no_flow_is_negative():
    errors_m3s = [0.0]
    for noise in np.random.default_rng(0).normal(size=3000).tolist():
        errors_m3s.append(0.8 * errors_m3s[-1] + noise)
    found = calc.flow_correction(steps([*errors_m3s, -5], [50, 50, 1]))
    assert [one.discharge_m3s for one in found] == approx([46, 46.8, 0], abs=0.2)
    (halved,) = calc.flow_correction(steps([2**-n for n in range(-4, 8)], [50]))
    assert halved.correction_m3s == approx(2**-8)
    with pytest.raises(InputError, match="then rows without it"):
        calc.flow_correction(steps(errors_m3s[:20], []))
