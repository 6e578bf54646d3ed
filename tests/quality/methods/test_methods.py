"""Each method's sum, against an answer worked by hand."""

from datetime import UTC

import pytest
from pydantic import TypeAdapter, ValidationError

from cryogauge.core.flags import FAIL, MISSING, PASS, SUSPECT
from cryogauge.quality.calibration import Step, Value
from cryogauge.quality.methods import KINDS, AnyCalibration
from cryogauge.quality.methods.frost_probe import FrostProbe
from cryogauge.quality.methods.hysteresis import Hysteresis
from cryogauge.quality.methods.rating import StageRating
from cryogauge.quality.methods.sediment_transfer import SedimentTransfer
from cryogauge.quality.methods.winter_recharge import WinterRecharge
from cryowire import conversions

LOOP = {"method": "current_loop", "at_4_ma": 1, "at_20_ma": 9}
SONIC = {"method": "sonic", "height_m": 3, "sensor_corrects_temperature": False}
PYRANOMETER = {"method": "pyranometer", "sensitivity_uv_per_wm2": 12.5}
ROTOR = {"method": "rotor", "metres_per_turn": 0.67, "starting_ms": 0.01}
ALBEDO = {"method": "albedo"}
CHAIN = {"method": "temperature_chain", "channels": ["a_c", "b_c", "c_c"], "depths_cm": [0, 20, 40]}
GROUND = CHAIN | {"method": "ground_chain"}
SEDIMENT = {"method": "sediment", "coefficient": 2, "exponent": 1.5, "lowest": 1, "highest": 900}
LOAD, LIGHT = {"method": "sediment_load"}, {"method": "light_depth"}
# A logger cannot work these out for its own alarms.
ON_THE_HOST = (ALBEDO, CHAIN, GROUND, SEDIMENT, LOAD, LIGHT)

WORKED = [
    (CHAIN, [-6, -2, 0], 30),
    (GROUND, [-6, -2, 6], 25),
    (SEDIMENT, [100], 2000),
    (LOAD, [1000, 10], 864),
    (LIGHT, [10], 3.715),
    (LOOP, [12], 5),
    (PYRANOMETER, [5000], 400),
    (PYRANOMETER, [-25], -2),
    ({"method": "pyrgeometer", "sensitivity_uv_per_wm2": 10}, [-800, 0], 315.658 - 80),
    (ALBEDO, [400, 320], 0.8),
    ({"method": "linear", "input": "t_c", "output": "t_f", "gain": 1.8, "offset": 32}, [-40], -40),
    ({"method": "pressure", "sensor_stage_m": 0.5}, [19.6133], 2.5),
    ({"method": "pressure", "input": "water_psi"}, [1], 0.70307),
    ({"method": "pressure", "air_pressure": "air_hpa"}, [109.80665, 1000], 1),
    (ROTOR, [2], 1.35),
    (SONIC, [2, -20], 300 - 200 * 0.96269),
    (SONIC | {"sensor_corrects_temperature": True}, [2], 100),
    (SONIC | {"input": "range_mm", "output": "stage_m"}, [2000, 0], 1),
    ({"method": "ice_probe", "reference_length_cm": 10, "surface_offset_cm": 4}, [600, 100], 91),
]


def make(settings):
    return TypeAdapter(AnyCalibration).validate_python(settings)


def derived(settings, inputs):
    method = make(settings)
    values = [one if isinstance(one, Value) else Value(one) for one in inputs]
    record = Step(0, False, dict(zip(method.inputs(), values, strict=False)), (), UTC)
    return method.step({}, record).get(method.output)


def work_out(formula):
    if not isinstance(formula, list):
        return formula
    return getattr(conversions, formula[0])(*map(work_out, formula[1:]))


def test_every_method_has_a_worked_example():
    # These are more than a sum, and have their examples in the files beside this one.
    own = {StageRating, FrostProbe, Hysteresis, SedimentTransfer, WinterRecharge}
    worked = {type(make(case[0])) for case in WORKED} | own
    assert worked == set(KINDS)


@pytest.mark.parametrize(("settings", "inputs", "expected"), WORKED)
def test_host_and_logger_both_get_the_worked_answer(settings, inputs, expected):
    assert derived(settings, inputs) == (pytest.approx(expected, abs=2e-3), PASS, None)
    method = make(settings)
    if settings not in ON_THE_HOST:
        formula = method.formula(method.output, *inputs)
        assert work_out(formula) == pytest.approx(expected, abs=2e-3)


@pytest.mark.parametrize(("settings", "inputs", "_"), WORKED)
def test_a_doubtful_input_gives_a_doubtful_number_and_a_failed_one_gives_none(settings, inputs, _):
    for place, number in enumerate(inputs):
        before, after = inputs[:place], inputs[place + 1 :]
        assert derived(settings, [*before, Value(number, SUSPECT, "why"), *after]).flag == SUSPECT
        failed = derived(settings, [*before, Value(number, FAIL, "why"), *after])
        if settings is GROUND:
            assert failed[1:] == (SUSPECT, "sensor_missing")
            continue
        # A chain goes on without a failed sensor, and this one is then too short.
        assert failed[:2] == (None, MISSING if settings is CHAIN else FAIL)


@pytest.mark.parametrize(
    ("current_ma", "flag"),
    [(3.6, FAIL), (3.7, SUSPECT), (3.8, PASS), (20.5, PASS), (20.9, SUSPECT), (21, FAIL)],
)
def test_a_current_loop_is_judged_by_the_ne43_bands(current_ma, flag):
    assert derived(LOOP, [current_ma]).flag == flag


def test_a_rotor_at_rest_gives_no_speed_rather_than_its_starting_speed():
    assert derived(ROTOR, [0]).number == 0


def test_a_distance_that_assumes_freezing_cannot_be_called_corrected():
    with pytest.raises(ValidationError, match="assumes 0 °C"):
        make(SONIC | {"input": "snow_distance_at_0c_m", "sensor_corrects_temperature": True})


def test_an_output_is_named_after_its_input_unless_it_is_given():
    assert make(PYRANOMETER | {"input": "shortwave_out_uv"}).output == "shortwave_out_wm2"
    assert make(ROTOR | {"input": "current_meter_hz"}).output == "current_meter_ms"
    assert make(ROTOR | {"input": "current_meter_hz", "output": "flow_ms"}).output == "flow_ms"


def test_albedo_needs_sun_and_knows_a_covered_dome():
    assert derived(ALBEDO, [49, 40]) is None
    assert derived(ALBEDO, [60, 90]) == (1.5, SUSPECT, "upper_dome_covered")


def test_a_value_outside_the_valid_range_keeps_its_number():
    assert derived(PYRANOMETER, [50_000]) == (4000, SUSPECT, "outside_valid_range")


def test_a_range_is_never_left_uncorrected_or_corrected_by_guess():
    assert derived(SONIC, [2])[:2] == (None, MISSING)
    assert derived(SONIC, [2, -300])[:2] == (None, FAIL)
    assert derived(SONIC, [0, -5]) == (None, FAIL, "no_echo")
    with pytest.raises(ValidationError, match="sensor_corrects_temperature"):
        make({"method": "sonic", "height_m": 3})
