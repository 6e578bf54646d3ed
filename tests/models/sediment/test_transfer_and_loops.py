import math
from datetime import datetime, timedelta

import numpy as np
import pytest

from cryogauge.core.errors import InputError, InputWarning
from cryogauge.models.sediment.loops import Loop, QualitySample, quality_class, sediment_loop
from cryogauge.models.sediment.quantities import SedimentRecord
from cryogauge.models.sediment.transfer import sediment_fill, sediment_transfer

pytestmark = pytest.mark.filterwarnings("ignore::cryogauge.InputWarning")

START = datetime(2024, 7, 1, 6)  # noqa: DTZ001


def record(hours, flow_m3s, sediment_mgl):
    return [SedimentRecord(START + timedelta(hours=h), flow_m3s(h), sediment_mgl(h)) for h in hours]


def wave(hour):
    return 40 + 10 * math.sin(hour * math.pi / 12)


def uneven(hour):
    return wave(hour) + 3 * math.sin(hour * 1.1)


@pytest.mark.parametrize(
    ("lead_hours", "index", "direction"),
    [(2, 0.3882, "clockwise"), (-2, -0.3882, "anticlockwise"), (0, 0, "none")],
)
def test_the_loop_of_two_sine_waves(lead_hours, index, direction):
    days = record(range(48), wave, lambda hour: 30 * wave(hour + lead_hours))
    for loop in (*sediment_loop(days[:24]), *sediment_loop(days, "day")):
        assert (loop.loop_index, loop.points) == (pytest.approx(index, abs=5e-5), 24)
        assert loop.direction == direction


def test_a_loop_is_the_same_from_any_start_and_in_any_unit_and_turns_with_time():
    def index(points):
        loop = Loop()
        for point in points.tolist():
            loop.add(*point)
        return loop.index

    for seed in range(20):
        points = np.random.default_rng(seed).uniform(0, 100, (12, 2))
        assert index(np.roll(points, seed, axis=0) * [35, 1e-3] + 7) == pytest.approx(index(points))
        assert index(points[::-1]) == pytest.approx(-index(points))


def test_part_of_a_day_has_no_loop():
    with pytest.warns(InputWarning, match="only part"):
        whole, part = sediment_loop(record(range(36), wave, lambda hour: wave(hour + 2)), "day")
    assert whole.loop_index and part.loop_index is None


def test_a_steady_flow_has_no_loop():
    with pytest.raises(InputError, match="rises and falls"):
        sediment_loop(record(range(24), lambda h: 40 + wave(h) / 100, wave))


@pytest.mark.parametrize("every_hours", [1, 0.25])
def test_the_transfer_function_finds_its_gain_and_lag_and_the_next_hour(every_hours):
    hours = [hour for hour in np.arange(0, 100.1, every_hours).tolist() if not 40 < hour < 50]
    fit = sediment_transfer(record(hours, uneven, lambda hour: 60 * uneven(hour - 2)))
    assert (fit.gain, fit.lag_hours, fit.error_pct) == pytest.approx((60, 2, 0), abs=1e-6)
    assert fit.next_hour_mgl == pytest.approx(60 * uneven(99))


def test_sediment_that_leads_the_flow_cannot_be_foretold():
    with pytest.warns(InputWarning, match="does not lag"):
        fit = sediment_transfer(record(range(60), uneven, lambda hour: 60 * uneven(hour + 1)))
    assert (fit.lag_hours, fit.next_hour_mgl) == (-1, None)


def test_a_fill_starts_afresh_at_each_measurement_stays_above_zero_and_ends():
    flows_m3s, measured = [10, 10, 12, 15, 1, 10, 11, 11, 11, 11], {1: 100, 6: 500}
    rows = record(range(10), flows_m3s.__getitem__, measured.get)
    filled = sediment_fill(rows, gain=20, lag_hours=1, longest_hours=4)
    assert [one.sediment_mgl for one in filled] == [None, 100, 100, 140, 200, 0, 500, 520, 520, 520]
    assert [one.basis for one in filled[:3]] == ["missing", "measured", "estimated"]
    assert sediment_fill(rows, 20, 1, longest_hours=2)[9].sediment_mgl is None


def year(concentration):
    return [
        QualitySample(START + timedelta(weeks=week), flow_m3s(week), concentration(week))
        for week in range(52)
    ]


def flow_m3s(week):
    return math.exp(5 + math.sin(week * math.pi / 26))


@pytest.mark.parametrize(
    ("concentration", "behaviour", "loop"),
    [
        (lambda week: flow_m3s(week + 4), "rises_with_flow", "clockwise"),
        (lambda week: flow_m3s(week + 4) ** -0.3, "diluted_by_flow", "anticlockwise"),
        (lambda week: flow_m3s(2 * week), "ordered", "none"),
        (lambda week: np.random.default_rng(week).uniform(1, 2), "random", None),
    ],
)
def test_whitfield_and_whitleys_four_classes(concentration, behaviour, loop):
    found = quality_class(year(concentration))
    assert found.behaviour == behaviour and loop in (None, found.loop)


def test_a_limit_of_detection_is_warned_of():
    with pytest.warns(InputWarning, match="limit of detection"):
        quality_class(year(lambda week: max(flow_m3s(week), 150)))
