"""Sediment, its load and its loop at a live station, on simulated records."""

import pytest

from cryogauge.core.errors import InputError, InputWarning
from cryogauge.core.flags import FAIL, PASS, SUSPECT
from cryogauge.core.times import iso
from cryogauge.service.correcting.corrections import add_calibration, withdraw_readings
from tests.support.host import at
from tests.support.imported import hourly, mapping, take
from tests.support.silty import FITTED, LOAD, enter, flow_m3s, sample, silty_river, turbidity_ntu

GIVEN = {"method": "sediment", "coefficient": 2, "lowest": 10, "highest": 1000}
HIGH = '[[alerts]]\nkind = "threshold"\nchannel = "sediment_load_tday"\nabove = 10000\n'
TRANSFER = '[[calibrations]]\nmethod = "sediment_transfer"\ngain = 20\nlag_hours = 1\n'


def test_samples_fit_a_curve_that_reaches_back_and_its_load_raises_an_alert(make_gauge):
    gauge = silty_river(make_gauge, FITTED + LOAD + HIGH)
    assert "There is no curve yet" in sample(gauge, (4, 7, 10))
    assert set(gauge.reasons("sediment_mgl")) == {"no_input: too few samples"}
    assert "poor curve" in sample(gauge, [16])
    assert set(gauge.reasons("sediment_load_tday")) == {"poor_curve"}
    assert "2 × turbidity_ntu^1.000, from 8 samples" in sample(gauge, (20, 24, 30, 35))
    first = gauge.series("sediment_load_tday")[0]
    assert (first.value, first.flag) == (pytest.approx(0.0864 * 40 * 800), PASS)
    assert gauge.judge() == []

    (alert,) = gauge.send(48, turbidity_ntu=3000, discharge_m3s=45)
    assert alert.value == pytest.approx(0.0864 * 45 * 6000)
    assert gauge.reasons("sediment_load_tday")[-1] == "beyond_samples"
    gauge.log(24 * 400, turbidity_ntu=300, discharge_m3s=45)
    assert gauge.reasons("sediment_mgl")[-1] == "old_samples"
    withdraw_readings(gauge.archive, gauge.station, iso(at(35)), who="duty")
    assert gauge.reasons("sediment_mgl")[0] == "poor_curve"


def test_a_sample_with_no_record_beside_it_says_what_it_lacks(make_gauge):
    gauge = silty_river(make_gauge, hours=3)
    assert "serves no curve" in enter(gauge, 9, sediment_mgl=500)
    with pytest.warns(InputWarning, match="replaces"):
        assert "and has 1" in enter(gauge, 9, sediment_mgl=500, turbidity_ntu=250)


def test_a_curve_of_discharge_is_fitted_without_a_gauging(make_gauge):
    gauge = silty_river(make_gauge, FITTED + 'input = "discharge_m3s"\n', hours=24)
    for hour in range(0, 24, 3):
        enter(gauge, hour, sediment_mgl=3 * flow_m3s(hour) ** 1.5)
    assert gauge.values("sediment_mgl")[1] == pytest.approx(3 * flow_m3s(1) ** 1.5, rel=1e-4)
    assert "discharge_m3s" not in {one.variable for one in gauge.archive.readings.of(gauge.id)}


def test_a_new_curve_holds_from_its_date_and_owes_nothing_to_the_old(make_gauge):
    gauge = silty_river(make_gauge)
    sample(gauge, range(0, 24, 3))
    given = {"coefficient": 5, "lowest": 0, "highest": 900}
    add_calibration(gauge.archive, gauge.station, "sediment", at(24), given, who="duty")
    values = gauge.values("sediment_mgl")
    assert (values[0], values[24]) == pytest.approx((800, 2000))


def test_clear_water_and_a_wild_reading(judged):
    curve = GIVEN | {"exponent": 2}
    found = judged({"turbidity_ntu": [-0.4, 20, 1e200]}, calibrations=[curve])["sediment_mgl"]
    assert [one[:2] for one in found[:2]] == [(0, SUSPECT), (pytest.approx(800), PASS)]
    assert found[2].flag == FAIL


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        (FITTED + 'input = "turbidity_mv"', "must end in _ntu or _fnu or _m3s"),
        (FITTED + "exponent = 1.2", "Keep one"),
        (FITTED.replace("fit = true", "coefficient = 2"), "lowest and highest"),
        (LOAD + 'discharge = "flow_cfs"', "must end in _m3s"),
    ],
)
def test_a_table_in_the_wrong_unit_or_with_half_a_curve_is_refused(make_gauge, text, cure):
    with pytest.raises(InputError, match=cure):
        make_gauge(text)


def test_a_failed_sensor_is_bridged_from_the_flow_for_a_while_and_a_sample_anchors_it(make_gauge):
    gauge = make_gauge(TRANSFER + "longest_hours = 3\n")
    for hour, discharge_m3s in enumerate([10, 10, 12, 15, 15, 15, 15, 20, 20]):
        gauge.send(hour, discharge_m3s=discharge_m3s, sediment_mgl=100 if hour < 2 else "timeout")
    enter(gauge, 6.5, sediment_mgl=300)
    assert gauge.values("sediment_filled_mgl") == [100, 100, 100, 140, 200, None, None, 300, 400]
    assert gauge.reasons("sediment_filled_mgl")[1:3] == [None, "from_the_flow"]


def test_each_days_loop_comes_with_the_next_and_a_broken_day_is_suspect(make_gauge):
    gauge = make_gauge('[[calibrations]]\nmethod = "hysteresis"\ninput = "turbidity_ntu"\n')
    for hour in (hour for hour in range(6, 55) if not 40 < hour < 47):
        gauge.send(hour, turbidity_ntu=turbidity_ntu(hour), discharge_m3s=flow_m3s(hour))
    whole, broken = gauge.series("sediment_loop")
    assert whole[:3] == (at(30), 0.3882, PASS) and broken.reason == "incomplete"


def test_light_depth_is_suspect_outside_silty_water(judged):
    found = judged({"turbidity_ntu": [10, 1, 0]}, calibrations=[{"method": "light_depth"}])
    assert [one.flag for one in found["light_depth_m"][:2]] == [PASS, SUSPECT]
    assert found["light_depth_m"][2].number is None


def test_a_spreadsheets_units_are_understood_and_fnu_is_not_taken_for_ntu(make_gauge):
    gauge = make_gauge()
    header = "Turbidity (FNU),SSC (g/L),Sediment load (tons/day),Frost depth (in)"
    channels = list(mapping(take(gauge, hourly(header, {0: "40,1.5,100,10"}))).values())
    assert channels == ["turbidity_fnu", "sediment_mgl", "sediment_load_tday", "frost_depth_cm"]
    assert [gauge.values(name)[0] for name in channels] == pytest.approx([40, 1500, 90.7185, 25.4])
    with pytest.raises(InputError, match="FNU"):
        take(gauge, hourly("T (FNU)", {1: "40"}), "other.csv", map=["T=turbidity_ntu"])


def test_turbidity_that_was_once_imported_as_plain_numbers_still_is(make_gauge):
    gauge, header = make_gauge(), "Turbidity (NTU)"
    take(gauge, hourly(header, {0: "40"}), map=["Turbidity=turbidity_ntu"], unit=["Turbidity=none"])
    take(gauge, hourly(header, {1: "50"}), "later.csv")
    assert gauge.values("turbidity_ntu") == [40, 50]
