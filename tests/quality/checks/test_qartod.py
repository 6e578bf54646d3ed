"""Range, spike, rate and flat line: against ioos_qc, and against what a cold station sees."""

import random
from itertools import accumulate, repeat
from pathlib import Path

import numpy as np
import pytest
from ioos_qc import qartod

from cryogauge.core.errors import InputError
from cryogauge.core.flags import FAIL, PASS, SUSPECT, UNCHECKED
from cryogauge.quality.checks import KINDS
from cryogauge.service.station_file import parse_station_file
from tests.support.host import at

seeds = pytest.mark.parametrize("seed", range(8))


def wandering(seed, count=300):
    """Calm spells, lively ones, steps and spikes."""
    dice, level, numbers = random.Random(seed), 0.0, []
    while len(numbers) < count:
        noise = dice.choice([0, 0.02, 0.05, 1])
        for _ in range(dice.randint(1, 25)):
            level = 0.99 ** (noise > 0) * level + dice.gauss(0, noise)
            numbers.append(level + (dice.random() < 0.04) * dice.gauss(0, 8))
    return numbers[:count]


@pytest.fixture
def flags(judged):
    def of(numbers, at_hours=None, **check):
        values = judged({"x": numbers}, at_hours, checks=[{"channel": "x", **check}])["x"]
        assert [value.number for value in values] == numbers
        found = [value.flag for value in values]
        assert {PASS, SUSPECT} <= set(found)
        return found

    return of


def times(hours):
    return np.array([at(hour) for hour in hours], "datetime64[s]")


@seeds
def test_the_range_check_agrees_with_ioos_qc(flags, seed):
    numbers = [*wandering(seed), -6, -2, 2, 6]
    theirs = qartod.gross_range_test(numbers, fail_span=(-6, 6), suspect_span=(-2, 2))
    assert flags(numbers, kind="range", min=-2, max=2, fail_min=-6, fail_max=6) == theirs.tolist()


@seeds
def test_the_spike_check_agrees_with_ioos_qc_between_the_two_ends(flags, seed):
    numbers = wandering(seed)
    theirs = qartod.spike_test(numbers, suspect_threshold=1, method="differential")
    assert flags(numbers, kind="spike", height=1)[1:-1] == theirs.tolist()[1:-1]


@seeds
def test_the_rate_check_agrees_with_ioos_qc_at_uneven_times(flags, seed):
    numbers = wandering(seed)
    hours = list(accumulate(random.Random(seed).choices([0.25, 1, 7], k=len(numbers))))
    theirs = qartod.rate_of_change_test(numbers, times(hours), threshold=1.5 / 3600)
    assert flags(numbers, hours, kind="rate", per_hour=1.5) == theirs.tolist()


@seeds
def test_the_flat_line_check_agrees_with_ioos_qc(flags, seed):
    numbers = wandering(seed)
    theirs = qartod.flat_line_test(numbers, times(range(300)), 6 * 3600, 299 * 3600, 0.1)
    assert flags(numbers, kind="flat_line", hours=6, tolerance=0.1) == theirs.tolist()


@pytest.mark.parametrize(
    ("channel", "number"),
    [
        ("water_temp_c", 0.0),
        ("water_temp_c", -0.0625),
        ("water_temp_c", 3.9375),
        ("ground_temp_c", 0.0),
        ("shortwave_in_wm2", 0.0),
        ("shortwave_out_wm2", -2.0),
        ("wind_ms", 0.0),
        ("rain_mm", 0.0),
        ("rh_pct", 100.0),
        ("battery_v", 12.6),
        ("stage_m", 1.5),
        ("ice_cm", 61.0),
        ("snow_cm", 0.0),
    ],
)
def test_what_rests_through_a_month_of_frost_is_not_stuck(judged, channel, number):
    values = judged({channel: [number] * 720, "air_temp_c": repeat(-25)})[channel]
    assert {value.flag for value in values} == {PASS}


@pytest.mark.parametrize(
    ("channel", "number", "hours"),
    [("air_temp_c", -12, 24), ("water_temp_c", 11, 72), ("wind_ms", 4, 12), ("rh_pct", 60, 24)],
)
def test_what_cannot_rest_is_stuck_until_it_moves(reasons, channel, number, hours):
    found = reasons({channel: [number] * (hours + 2) + [number + 0.1]})
    assert found == [None] * hours + ["flat_line"] * 2 + [None]


def test_equal_values_on_either_side_of_an_outage_are_no_flat_line(reasons):
    assert reasons({"air_temp_c": [-12] * 3}, hours=[0, 30, 31]) == [None] * 3


def test_a_step_blames_no_earlier_value_and_a_spike_is_named_once_it_is_over(reasons):
    assert reasons({"stage_m": [1, 1, 6, 6]}) == [None, None, "rate_of_change", None]
    assert reasons({"stage_m": [1, 1, 3, 1]}) == [None, None, "spike", None]
    assert reasons({"stage_m": [1, 1, 3, 1]}, every_hours=6) == [None] * 4


def test_noise_between_quick_samples_is_no_rate(reasons):
    assert reasons({"stage_m": [1, 1.1, 1]}, every_hours=1 / 360) == [None] * 3


def test_an_impossible_value_fails_and_disturbs_no_neighbour(judged):
    values = judged({"air_temp_c": [-20, 85, -20]})["air_temp_c"]
    assert values == [(-20, PASS, None), (85, FAIL, "impossible"), (-20, PASS, None)]


@pytest.mark.parametrize("channel", ["stage_m", "stage_ft", "ice_cm", "battery_v", "wind_ms"])
def test_no_default_fails_what_an_emergency_drives(judged, channel):
    numbers = [1000 * number for number in wandering(1)]
    values = judged({channel: numbers, "air_temp_c": repeat(-25)})[channel]
    assert max(value.flag for value in values) == SUSPECT


def test_a_given_check_replaces_its_default_and_one_with_none_stays_unchecked(judged):
    checks = [{"kind": "range", "channel": "battery_v", "enabled": False}]
    checks.append({"kind": "range", "channel": "air_temp_c", "max": 200})
    found = judged({"battery_v": [-1], "air_temp_c": [85], "stage_ma": [9]}, checks=checks)
    flags = {name: value.flag for name, (value,) in found.items()}
    assert flags == {"battery_v": UNCHECKED, "air_temp_c": PASS, "stage_ma": UNCHECKED}


@pytest.mark.parametrize("kind", KINDS)
def test_every_default_is_a_valid_check_that_no_earlier_pattern_hides(kind):
    for pattern, settings in kind.defaults.items():
        channel = pattern.replace("*", "x")
        assert kind.default_for(channel) == kind(channel=channel, **settings)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ('kind = "range"\nchannel = "stage_m"\nfail_max = 9', "ice jam"),
        ('kind = "range"\nchannel = "ice_cm"\nfail_min = 5', "thin ice"),
        ('kind = "range"\nchannel = "x"\nmin = 2\nmax = 1', "out of order"),
        ('kind = "spike"\nchannel = "x"', "Give height"),
        ('kind = "spike"\nchannel = "x"\nhieght = 1', "height"),
        ('kind = "flat_line"\nchannel = "x"\nhours = 1\nrests_to = 1', "rests_from"),
        ('kind = "second_opinion"\nchannel = "x"\ntolerance = 1', "other"),
        ('kind = "cycling"\nchannel = "x"\n[[checks]]\nkind = "cycling"\nchannel = "x"', "two"),
    ],
)
def test_a_bad_check_is_refused_with_its_line(table, message):
    with pytest.raises(InputError, match=rf"s\.toml, line \d.*{message}"):
        parse_station_file(f'name = "s"\n[[checks]]\n{table}', "s.toml")


def test_a_station_file_of_format_1_with_every_kind_of_check_still_reads():
    sample = Path(__file__).parents[2] / "fixtures/formats/station_checks_v1.toml"
    chain = parse_station_file(sample.read_text(), sample.name).chain
    assert [len(chain.checks_of(name)) for name in ("x_c", "x_m", "x_wm2")] == [4, 3, 2]
    assert chain.outputs == ["ice_chain_base_cm", "ice_chain_cm"]
