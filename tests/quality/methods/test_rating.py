"""A made-up river that carries 10 h² m³/s. Hours count from 1 January, in UTC."""

import math
import random
from collections import Counter

import pytest

from cryogauge.core.discharge import is_upper_bound
from cryogauge.core.errors import InputError
from cryogauge.core.flags import MISSING, PASS, SUSPECT
from cryogauge.core.times import iso
from cryogauge.quality import derive
from cryogauge.service.correcting.corrections import (
    add_calibration,
    enter_readings,
    withdraw_readings,
)
from cryogauge.service.correcting.overrides import override_flag
from tests.support.host import JUMPY, at
from tests.support.ratings import FITTED, RATING, SECTION

pytestmark = pytest.mark.filterwarnings("ignore::cryogauge.core.errors.InputWarning")

JULY = 24 * 190
COLD = {"air_temp_c": -15, "water_temp_c": 0}
WARM = {"air_temp_c": 12, "water_temp_c": 9}
OPEN, POSSIBLE, AFFECTED = (
    f"open_water_rating{doubt}" for doubt in ("", ": ice_possible", ": ice_affected")
)


@pytest.fixture
def river(make_gauge):
    names = iter(range(100))
    no_flat_air = '[[checks]]\nkind = "flat_line"\nchannel = "{}_temp_c"\nenabled = false\n'
    checks = JUMPY + no_flat_air.format("air") + no_flat_air.format("water")
    return lambda text=RATING + SECTION: make_gauge(text + checks, name=f"r{next(names)}")


def feed(gauge, hours, **values):
    """A value may be a function of the hour."""
    gauge.log_all((h, {n: v(h) if callable(v) else v for n, v in values.items()}) for h in hours)


def visit(gauge, hour, **values):
    return enter_readings(gauge.archive, gauge.station, values, iso(at(hour)), who="tester")


def flows(gauge):
    return {(one.time_s - at(0)) / 3600: one for one in gauge.series("discharge_m3s")}


def gauged(flow_depth_m, float_depth_m, factor=0.8):
    return {
        "stage_m": flow_depth_m + float_depth_m,
        "float_depth_m": float_depth_m,
        "discharge_m3s": 10 * (factor * flow_depth_m) ** 2,
    }


def test_open_water_follows_the_rating_and_says_so(river):
    gauge = river()
    for hour, stage_m in enumerate([2, 5, "no_reply"]):
        gauge.log(JULY + hour, stage_m=stage_m, **WARM)
    assert [one[1:4] for one in gauge.series("discharge_m3s")] == [
        (40, PASS, OPEN),
        (250, SUSPECT, f"{OPEN}: extrapolated"),
        (None, MISSING, "no_input: stage_m no_reply"),
    ]
    assert gauge.values("discharge_method") == [1, 1]


@pytest.mark.parametrize(
    ("hour", "signs", "reason"),
    [
        (0, {}, POSSIBLE),
        (JULY, {}, OPEN),
        (0, {"air_temp_c": 6}, POSSIBLE),  # a thaw, in a winter that was not watched
        (0, {"air_temp_c": -20, "water_temp_c": 3}, OPEN),  # below a dam
        (0, {"air_temp_c": -20, "water_temp_c": 60}, POSSIBLE),
        (JULY, {"air_temp_c": -1}, POSSIBLE),
        (JULY, {"air_temp_c": 15, "water_temp_c": 0.2}, POSSIBLE),
        (JULY, {"ice_cm": 20} | WARM, AFFECTED),
    ],
)
def test_any_sign_of_ice_flags_the_open_water_rating(river, hour, signs, reason):
    gauge = river()
    feed(gauge, [hour, hour + 1], stage_m=2, **signs)
    assert {one[2:4] for one in flows(gauge).values()} == {
        (PASS if reason == OPEN else SUSPECT, reason)
    }
    assert is_upper_bound(flows(gauge)[hour]) == (reason != OPEN)


def test_the_south_has_its_winter_in_july_and_a_lost_clock_at_any_time(river):
    south = river("latitude = -50\nlongitude = -70\n" + RATING)
    feed(south, [0, JULY], stage_m=2)
    assert south.reasons("discharge_m3s") == [OPEN, POSSIBLE]
    north = river()
    north.log(JULY, stage_m=2)
    north.log(JULY + 1, synced=False, stage_m=2)
    assert north.reasons("discharge_m3s") == [OPEN, POSSIBLE]


def test_frost_is_forgotten_only_after_as_much_thaw(river):
    gauge = river()
    feed(
        gauge,
        range(JULY, JULY + 300, 3),
        stage_m=2,
        air_temp_c=lambda h: -10 + 15 * (h > JULY + 96),
    )
    assert [flows(gauge)[JULY + hours].reason for hours in (285, 291)] == [POSSIBLE, OPEN]


def test_a_thermometer_that_reads_high_under_a_cover_does_not_open_the_river(river):
    gauge = river()
    feed(
        gauge, range(0, 150, 3), stage_m=2, air_temp_c=-9, water_temp_c=lambda h: 1.4 + 2 * (h > 99)
    )
    visit(gauge, 3, ice_cover_pct=100)
    assert [flows(gauge)[hour].reason for hour in (99, 123, 126)] == [AFFECTED, AFFECTED, OPEN]


@pytest.fixture
def covered(river):
    """The ice deepens by a centimetre a day, and the flow falls in a way that no line gives."""

    def flow_depth_m(hour):
        return 1.5 - hour / 2400 + 0.04 * math.sin(hour / 100)

    def make(text=RATING + SECTION, stage=lambda hour, stage_m: stage_m, **weather):
        gauge = river(text)
        feed(
            gauge,
            range(0, 24 * 40, 6),
            stage_m=lambda h: stage(h, flow_depth_m(h) + 0.3 + h / 2400),
            **COLD | weather,
        )
        gauge.true_m3s = lambda hour: 10 * (0.8 * flow_depth_m(hour)) ** 2
        gauge.visit_at = lambda hour: gauged(flow_depth_m(hour), 0.3 + hour / 2400)
        return gauge

    return make


def test_between_two_gaugings_the_ice_rating_gives_the_true_flow(covered):
    gauge = covered()
    assert "factor is 0.800, from 1 gauging." in visit(gauge, 48, **gauge.visit_at(48))
    held = flows(gauge)
    assert (held[216].reason, held[222].reason) == ("ice_rating", "ice_rating: old_float_depth")
    assert held[360].value > 1.1 * gauge.true_m3s(360)

    visit(gauge, 720, **gauge.visit_at(720))
    found = flows(gauge)
    for hour in range(48, 721, 6):
        assert found[hour][1:4] == (pytest.approx(gauge.true_m3s(hour), 1e-3), PASS, "ice_rating")

    withdraw_readings(gauge.archive, gauge.station, iso(at(720)), who="tester")
    assert flows(gauge) == held


def test_the_float_depth_may_come_from_the_area_or_from_a_known_factor(covered):
    gauge = covered()
    first, second = gauge.visit_at(48), gauge.visit_at(720)
    area_m2 = 10 * (first["stage_m"] - first.pop("float_depth_m"))
    visit(gauge, 48, **first, flow_area_m2=area_m2)
    del second["float_depth_m"]
    visit(gauge, 720, **second, ice_cover_pct=100)
    assert flows(gauge)[360].value == pytest.approx(gauge.true_m3s(360), 1e-3)


@pytest.mark.parametrize(
    "upset",
    [
        {"stage": lambda hour, stage_m: stage_m + 0.5 * (hour >= 360)},
        {"air_temp_c": lambda hour: 11 if 348 < hour < 380 else -15},
    ],
)
def test_a_jam_or_a_thaw_casts_doubt_until_the_next_visit(covered, upset):
    gauge = covered(**upset)
    for hour in (48, 720):
        visit(gauge, hour, **gauge.visit_at(hour))
    assert [flows(gauge)[hour].reason for hour in (354, 360, 714, 720)] == [
        f"ice_rating{doubt}" for doubt in ("", ": unstable_cover", ": unstable_cover", "")
    ]


def test_after_break_up_the_float_depth_does_not_hide_the_flood(covered):
    gauge = covered(
        stage=lambda hour, stage_m: 3 if hour >= 400 else stage_m,
        air_temp_c=lambda hour: 11 if hour > 348 else -15,
    )
    visit(gauge, 48, **gauge.visit_at(48))
    assert flows(gauge)[402][1:4] == (90, SUSPECT, AFFECTED)


def test_gaugings_that_no_one_factor_fits_are_doubted(covered):
    gauge = covered()
    visit(gauge, 48, **gauge.visit_at(48))
    visit(gauge, 720, **gauge.visit_at(720) | {"discharge_m3s": 5})
    assert flows(gauge)[360].reason == "ice_rating: gauging_disagrees"


def test_with_no_section_or_no_stage_the_recession_passes_through_the_gaugings(covered):
    for gauge in (covered(RATING), covered(stage=lambda *_: "no_reply")):
        for hour, discharge_m3s in ((48, 10), (720, 4)):
            visit(gauge, hour, discharge_m3s=discharge_m3s, ice_cover_pct=100)
        found = [flows(gauge)[hour][1:4] for hour in (48, 384, 720)]
        assert found == [(m3s, SUSPECT, "recession_fill") for m3s in (10, 6.3246, 4)]


def test_the_recession_stops_at_a_thaw(covered):
    gauge = covered(RATING, air_temp_c=lambda hour: 11 if hour > 348 else -15)
    visit(gauge, 48, discharge_m3s=10, ice_cover_pct=100)
    assert [flows(gauge)[hour].reason for hour in (354, 360)] == ["recession_fill", AFFECTED]


def test_a_winter_without_gaugings_or_a_stage_sensor_follows_the_last_one(river):
    gauge, year = river(), 366 * 24
    feed(gauge, [year - 48, year - 24], stage_m=2, **WARM)
    feed(gauge, range(year, year + 500, 24), **COLD)
    for hour, discharge_m3s in ((-24, 10), (936, 2.5)):
        visit(gauge, hour, discharge_m3s=discharge_m3s, ice_cover_pct=100)
    visit(gauge, year, ice_cover_pct=100)
    assert flows(gauge)[year + 456][1:4] == (20, SUSPECT, "recession_fill")


def anchored_m(hour):
    since = (hour - 22) % 24
    return 2 + 0.2 * max(min(since / 11, 12 - since), 0) * (hour >= 22)


def test_anchor_ice_is_removed_once_it_has_let_go(river):
    gauge = river()
    feed(gauge, range(32), stage_m=anchored_m, **COLD)
    assert flows(gauge)[30][1:4] == (
        pytest.approx(10 * anchored_m(30) ** 2, 1e-3),
        SUSPECT,
        POSSIBLE,
    )
    for hour in range(32, 40):
        feed(gauge, [hour], stage_m=anchored_m, **COLD)
        found = flows(gauge)
    assert {one.value for one in found.values()} == {40}
    assert [hour for hour, one in found.items() if one.reason == "anchor_ice"] == [*range(23, 34)]
    assert Counter(gauge.values("discharge_method")) == {1: 29, 4: 11}


@pytest.mark.parametrize("seed", range(2))
def test_neither_the_order_of_arrival_nor_short_stretches_change_anything(river, monkeypatch, seed):
    def fed(items, each_time):
        gauge = river()
        gauge.now_s = at(200)
        with gauge.archive.transaction():
            for item in items:
                if item < 0:
                    visit(gauge, -item, **gauged(1.5, -item / 500))
                else:
                    gauge.log(item, seq=item, stage_m=anchored_m(item), **COLD)
                if each_time:
                    flows(gauge)
        return flows(gauge)

    items = [*range(80), -64, -76]
    at_once = fed(items, False)
    assert {"anchor_ice", "ice_rating"} <= {one.reason for one in at_once.values()}
    random.Random(seed).shuffle(items)
    monkeypatch.setattr(derive, "_VALUES_A_STRETCH", 20)
    assert fed(items, seed > 0) == at_once


def test_a_fitted_rating_waits_for_its_gaugings_and_then_holds_from_its_start(river):
    gauge = river(FITTED)
    feed(gauge, [-24 * 180, JULY + 9], stage_m=2.5, **WARM)
    visit(gauge, 0, **gauged(1, 1))
    for hour in (1, 2, 3):
        said = visit(gauge, JULY + hour, stage_m=hour, discharge_m3s=10 * hour**2, ice_cover_pct=0)
    assert "no rating yet" in said
    assert {one.flag for one in flows(gauge).values()} == {MISSING}
    said = visit(gauge, JULY + 4, stage_m=4, discharge_m3s=160, ice_cover_pct=0)
    assert "10 h^2.000" in said
    assert gauge.values("discharge_m3s") == pytest.approx([62.5, 62.5], abs=1e-3)


def test_each_rating_holds_from_its_date_and_keeps_only_what_is_still_true(river):
    gauge = river(FITTED)
    feed(gauge, range(JULY + 10, JULY + 14), stage_m=2, **WARM)
    for hour in (1, 2, 3, 4):
        visit(gauge, JULY + hour, stage_m=hour, discharge_m3s=10 * hour**2, ice_cover_pct=0)
    changes = {
        11: {"stable_within_m": 0.3},
        12: {"stages_m": [1, 3], "discharges_m3s": [10, 90]},
        13: {"fit": True},
    }
    for hour, settings in changes.items():
        add_calibration(gauge.archive, gauge.station, "rating", at(JULY + hour), settings, who="me")
    assert gauge.values("discharge_m3s") == pytest.approx([40, 40, 50, None], abs=1e-3)


def test_the_method_outlasts_a_flag_that_a_person_sets(river):
    gauge = river()
    feed(gauge, [0], stage_m=2, **COLD)
    flows(gauge)
    period = (at(0), at(0) + 1)
    override_flag(gauge.archive, gauge.station, "discharge_m3s", *period, PASS, "open", who="me")
    assert gauge.reasons("discharge_m3s") == ["override: open"]
    assert gauge.values("discharge_method") == [1]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("", "it has no rating"),
        ("stages_m = [1, 2]\ndischarges_m3s = [1]", "differ in length"),
        ("stages_m = [2, 1]\ndischarges_m3s = [1, 2]", "1 m follows 2 m"),
        ("stages_m = [1, 2]\ndischarges_m3s = [2, 1]", "falls as the stage rises"),
        ("stages_m = [1, 2]\ndischarges_m3s = [1, 2]\nzero_flow_m = 1", "zero flow"),
        ("fit = true\nice_factor = 1.03", "needs the gauge's section"),
        ("fit = true\nsection_stages_m = [1, 2]", "each with its area"),
        ('fit = true\ninput = "stage_ft"', "must end in _m"),
    ],
)
def test_a_rating_that_cannot_be_right_is_refused_with_its_line(make_gauge, settings, message):
    with pytest.raises(InputError, match=rf"line \d+: .*{message}"):
        make_gauge(f'[[calibrations]]\nmethod = "rating"\n{settings}')
