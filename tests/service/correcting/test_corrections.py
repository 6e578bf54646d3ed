import pytest

from cryogauge.core.errors import InputError, InputWarning
from cryogauge.core.flags import FAIL, MISSING, PASS, SUSPECT
from cryogauge.service.correcting.corrections import (
    add_calibration,
    enter_readings,
    replace_station_file,
)
from cryogauge.service.correcting.logbook import change_log
from cryogauge.service.correcting.overrides import list_overrides, override_flag, undo_override
from tests.support.host import LOOP, NO_SILENCE, SETTLED_PROBE, at, probe

FLOOD = NO_SILENCE + '[[alerts]]\nkind = "threshold"\nchannel = "stage_m"\nabove = 5\n'


@pytest.fixture
def gauge(make_gauge):
    gauge = make_gauge(FLOOD + "# From the maker's sheet.\n" + LOOP)
    gauge.log_all((hour, {"stage_ma": 8}) for hour in range(3))
    return gauge


def override(gauge, channel, first, end, flag, reason="on the bank", who="duty"):
    archive, station = gauge.archive, gauge.station
    return override_flag(archive, station, channel, at(first), at(end), flag, reason, who=who)


def flags(gauge, channel):
    """Without catching up: a correction does that itself."""
    return [one.flag for one in gauge.archive.series.read(gauge.id, channel)]


def log(gauge):
    return [(one.who, one.kind) for one in change_log(gauge.archive, gauge.station)]


def test_an_override_flows_on_survives_recomputing_and_can_be_undone(archive, gauge):
    made = override(gauge, "stage_ma", 1, 2, FAIL)
    assert gauge.series("stage_ma")[1][1:4] == (8, FAIL, "override: on the bank")
    text = gauge.station.row.file.replace("16", "17")
    replace_station_file(archive, text, who="admin")
    gauge.log(1.5, stage_ma=8)
    assert gauge.values("stage_m") == [4.25, None, None, 4.25]
    undo_override(archive, gauge.station, made.id, who="chief")
    assert (flags(gauge, "stage_ma"), flags(gauge, "stage_m")) == ([2] * 4, [PASS] * 4)
    assert log(gauge) == [("chief", "undo"), ("admin", "station_file"), ("duty", "override")]
    assert [one.undone_by for one in list_overrides(archive, gauge.station)] == ["chief"]
    with pytest.raises(InputError, match="already undone by chief"):
        undo_override(archive, gauge.station, made.id, who="duty")


def test_the_later_override_counts_and_a_missing_value_stays_missing(archive, gauge):
    gauge.log(3, stage_ma="no_reply")
    gauge.judge()
    override(gauge, "stage_m", 0, 4, SUSPECT)
    later = override(gauge, "stage_m", 2, 4, PASS)
    assert flags(gauge, "stage_m") == [SUSPECT, SUSPECT, PASS, MISSING]
    undo_override(archive, gauge.station, later.id, who="duty")
    assert flags(gauge, "stage_m") == [SUSPECT] * 3 + [MISSING]


def test_vouching_for_a_suspect_value_lets_it_clear_an_alert(archive, gauge):
    gauge.send(3, stage_ma=10)
    assert gauge.send(3.25, stage_ma=8)
    override(gauge, "stage_m", 3.25, 3.5, PASS, "the jam has gone")
    assert not archive.alerts.open(gauge.id)


def test_failing_the_value_that_raised_an_alert_does_not_clear_it(archive, gauge):
    gauge.send(3, stage_ma=10)
    override(gauge, "stage_m", 3, 4, FAIL)
    assert archive.alerts.open(gauge.id)


def test_values_still_to_come_cannot_be_failed(make_gauge):
    gauge = make_gauge(LOOP + FLOOD, clock_s=at(0))
    gauge.send(0, stage_ma=8)
    with pytest.warns(InputWarning, match="ends now"):
        override(gauge, "stage_m", 0, 100, FAIL)
    with pytest.raises(InputError, match="still to come"):
        override(gauge, "stage_m", 1, 100, FAIL)
    assert gauge.send(1, stage_ma=10)


def test_a_probe_that_a_person_vouches_for_is_judged_from_there_on(make_gauge):
    gauge = make_gauge(SETTLED_PROBE + NO_SILENCE)
    gauge.log_all((hour, probe(cm)) for hour, cm in enumerate([40, 55, 55]))
    assert gauge.reasons("ice_cm") == [None, "frazil", "frazil"]
    override(gauge, "ice_base_cm", 1, 2, PASS, "rafted; drilled")
    assert flags(gauge, "ice_cm") == [PASS] * 3
    override(gauge, "ice_base_cm", 2, 3, FAIL)
    assert flags(gauge, "ice_cm") == [PASS, PASS, FAIL]


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"channel": "stage_mA"}, "Did you mean stage_ma"),
        ({"end": 0}, "ends before"),
        ({"end": 1e12}, "out of range"),
        ({"flag": MISSING}, "flag 9"),
        ({"reason": " "}, "reason is needed"),
        ({"reason": "x" * 201}, "reason is needed"),
        ({"who": ""}, "name of whoever"),
    ],
)
def test_a_bad_override_changes_nothing(gauge, wrong, message):
    with pytest.raises(InputError, match=message):
        override(gauge, **{"channel": "stage_ma", "first": 0, "end": 1, "flag": FAIL} | wrong)
    assert not log(gauge)


def test_one_stations_override_cannot_be_undone_at_another(archive, gauge, make_gauge):
    made = override(gauge, "stage_ma", 0, 1, FAIL)
    with pytest.raises(InputError, match="has no override"):
        undo_override(archive, make_gauge(name="other").station, made.id, who="duty")


def test_a_change_that_cannot_be_logged_is_not_made(archive, gauge, monkeypatch):
    def full_disk(*_):
        raise OSError

    monkeypatch.setattr(archive.changes, "log", full_disk)
    with pytest.raises(OSError):
        override(gauge, "stage_ma", 0, 1, FAIL)
    assert not list_overrides(archive, gauge.station)


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_calibration_is_appended_holds_from_its_date_and_is_judged(archive, gauge, newline):
    before = gauge.station.row.file.replace("\n", newline).rstrip()
    station = replace_station_file(archive, before, who="admin")
    after = add_calibration(archive, station, "current_loop", at(2), {"at_20_ma": 24}, who="a\nb")
    assert after.row.file.startswith(before)
    assert after.row.file.count("\n") == after.row.file.count(newline)
    assert gauge.values("stage_m") == [4, 4, 6]
    assert [one.value for one in archive.alerts.open(gauge.id)] == [6]
    change = change_log(archive, station)[0]
    assert (change.who, change.kind) == ("a b", "calibration")
    assert "at_4_ma = 0, at_20_ma = 24" in change.detail


@pytest.mark.parametrize(
    ("method", "settings", "message"),
    [
        ("current_loop", {"at_20_mA": 1}, "cannot be set"),
        ("current_loop", {"at_21_ma": 1}, "new calibration.*at_20_ma"),
        ("current_loop", {"at_20_ma": '1"\nname = "x'}, "should be a number"),
        ("current_loop", {"at_20_ma": float("nan")}, "finite"),
        ("loop", {"at_20_ma": 1}, "current_loop"),
    ],
)
def test_a_bad_calibration_leaves_the_file_alone(archive, gauge, method, settings, message):
    before = gauge.station
    with pytest.raises(InputError, match=message):
        add_calibration(archive, before, method, at(1), settings, who="duty")
    assert (gauge.station.row.file, log(gauge)) == (before.row.file, [])


def test_of_two_like_instruments_the_one_to_calibrate_must_be_named(archive, make_gauge):
    table = '[[calibrations]]\nmethod = "pyranometer"\nsensitivity_uv_per_wm2 = 10\n'
    gauge = make_gauge(table + table + 'input = "shortwave_out_uv"\n')
    gauge.log(0, shortwave_in_uv=1000, shortwave_out_uv=1000)
    new = {"sensitivity_uv_per_wm2": 20}
    with pytest.raises(InputError, match="Say which"):
        add_calibration(archive, gauge.station, "pyranometer", at(0), new, who="duty")
    new["output"] = "shortwave_out_wm2"
    add_calibration(archive, gauge.station, "pyranometer", at(0), new, who="duty")
    assert gauge.values("shortwave_in_wm2") + gauge.values("shortwave_out_wm2") == [100, 50]


def test_a_corrected_reading_leaves_the_first_one_in_the_log(archive, gauge):
    enter_readings(archive, gauge.station, {"snow_cm": 41}, "2024-01-01", who="duty")
    with pytest.warns(InputWarning):
        enter_readings(archive, gauge.station, {"snow_cm": 14}, "2024-01-01", who="chief")
    newer, older = change_log(archive, gauge.station)
    assert (newer.who, newer.detail) == ("chief", "replaces snow_cm = 41")
    assert change_log(archive, gauge.station, before_id=newer.id) == [older]
