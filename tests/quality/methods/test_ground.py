"""Frost, thaw and a well's recharge at a live station, on simulated records."""

import pytest

from cryogauge.core.errors import InputWarning
from cryogauge.core.flags import MISSING, PASS, SUSPECT
from cryogauge.quality.derive import derive_again
from cryogauge.service.loggers.planning import example_file
from cryogauge.service.loggers.rehearsal import rehearsal
from tests.support.boards import START_S, needs_micropython
from tests.support.host import NO_SILENCE, at
from tests.support.silty import GROUND, enter, ground_c

PROBE = '[[calibrations]]\nmethod = "frost_probe"\n'
RECHARGE = '[[calibrations]]\nmethod = "winter_recharge"\n'
SOFT = '[[alerts]]\nkind = "threshold"\nchannel = "{}"\nabove = 30\n' + NO_SILENCE


def test_a_winter_freezes_thaws_from_both_sides_and_warns_of_the_soft_road(make_gauge):
    gauge = make_gauge(GROUND + SOFT.format("thaw_depth_cm"))
    assert not gauge.send(0, **ground_c(-9, -6, -3, -1, 4))
    assert not gauge.send(24, **ground_c(1, -1, -2, -1, 4))
    (alert,) = gauge.send(48, **ground_c(6, 3, -2, 3, 4))
    assert not gauge.send(72, **ground_c(8, 5, 3, 3, 4))
    assert alert.value == 40
    assert gauge.values("frost_depth_cm") == [80, 80, 60, 0]
    assert gauge.values("thaw_depth_cm") == [0, 15, 40, 0]
    assert [one[:3] for one in gauge.series("thaw_from_below_pct")] == [(at(72), 50, PASS)]


def test_a_front_past_the_chain_or_a_dead_thermometer_is_suspect(make_gauge):
    gauge = make_gauge(GROUND + "zeros_c = [0, 0, 0, 0, 0.5]\n")
    gauge.log(0, **ground_c(-9, -6, -3, -1, 0.2))
    gauge.log(1, **ground_c("no_reply", -6, -3, 3, 4))
    gauge.log(2, **ground_c(*["no_reply"] * 4, 4))
    gauge.log(3, **ground_c(6, 3, -2, 3, 4))
    gauge.log(4, **ground_c(8, 5, 3, 3, 4))
    assert [one[1:4] for one in gauge.series("frost_depth_cm")[:3]] == [
        (100, SUSPECT, "below_chain"),
        (62.5, SUSPECT, "sensor_missing"),
        (None, MISSING, "no_input: too few sensors"),
    ]
    assert gauge.reasons("thaw_from_below_pct") == ["below_chain"]


def test_probings_go_on_the_next_record_and_raise_alerts(make_gauge):
    gauge = make_gauge(PROBE + SOFT.format("probed_thaw_cm"))
    for hour in range(4):
        gauge.send(hour, air_temp_c=5)
    enter(gauge, 0.5, frost_depth_cm=56.3, thaw_depth_cm=14)
    enter(gauge, 2.5, thaw_depth_cm=35)
    assert [one[:2] for one in gauge.series("probed_thaw_cm")] == [(at(1), 14), (at(3), 35)]
    assert gauge.judge()[0].value == 35
    enter(gauge, 3.5, frost_depth_cm=0)
    gauge.send(4, air_temp_c=5)
    assert gauge.values("probed_from_below_pct") == [pytest.approx(37.8, abs=0.05)]
    with pytest.warns(InputWarning, match="swapped"):
        enter(gauge, 5, frost_depth_cm=20, thaw_depth_cm=50)


def well_rows(precip_mm=1.5, **more):
    """Every 12 hours: ten days of frost, a day's thaw, and then the well is 0.4 m higher."""
    for step in range(32):
        is_thaw = step in (20, 21)
        weather = {
            "air_temp_c": (2 if is_thaw else -9) + step % 2,
            "precip_mm": precip_mm * is_thaw,
        }
        yield 12 * step, weather | {"well_level_m": 30 + 0.4 * (step > 22)} | more


def test_a_rise_after_a_wet_thaw_is_suspect_until_it_has_lasted(make_gauge):
    gauge = make_gauge(RECHARGE)
    for hours, values in well_rows():
        gauge.send(hours, **values)
    found = gauge.series("recharge_rise_m")
    assert [one[1:4] for one in (found[22], found[23], found[30])] == [
        (0, PASS, None),
        (0.4, SUSPECT, "new_rise"),
        (0.4, PASS, None),
    ]
    derive_again(gauge.archive, gauge.id)
    assert gauge.series("recharge_rise_m") == found
    gauge.log(24 * 60, well_level_m=31)
    assert gauge.reasons("recharge_rise_m")[-1] == "no_input: weather unknown"


@pytest.mark.parametrize("other", [{"precip_mm": 0}, {"frost_depth_cm": 0}])
def test_a_dry_thaw_or_ground_measured_as_unfrozen_explains_no_rise(make_gauge, other):
    gauge = make_gauge(RECHARGE)
    gauge.log_all(well_rows(**other))
    assert set(gauge.values("recharge_rise_m")) == {0}


@needs_micropython
def test_the_example_loggers_deliver_a_ground_chain_and_turbidity():
    def latest(name, **levels):
        with rehearsal(example_file(name), name, START_S) as trial:
            trial.board.set_levels(**levels)
            trial.board.run_for(600)
            trial.host.tick(name, trial.board.now_s, forecast=False)
            found = trial.host.archive.series.latest(trial.station.id)
        return {name: one.value for name, one in found.items()}

    temps_c = {f"ground_{cm}_c": (cm - 50) / 10 for cm in (5, 20, 40, 60, 90, 120, 160)}
    assert latest("frozen-ground", **temps_c)["frost_depth_cm"] == pytest.approx(50, abs=1)
    river = latest("glacier-river", turbidity_ntu=1234.5)
    assert river["turbidity_ntu"] == 1234.5 and river["discharge_m3s"] > 0
