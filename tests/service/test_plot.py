from cryogauge.core.flags import PASS, SUSPECT
from cryogauge.service.correcting.overrides import override_flag
from cryogauge.service.plot import plot
from cryowire.record import Record
from tests.support.host import at, forecast_of


def test_thinning_keeps_a_single_peak_and_a_single_trough(archive, make_gauge):
    gauge = make_gauge(clock_s=at(5000))
    gauge.now_s = at(5000)
    stages = [{1234: 900, 4321: -900}.get(hour, hour % 7) for hour in range(5001)]
    gauge.store((("stage_m", 0),), [Record(n, at(n), (one,)) for n, one in enumerate(stages)])
    points = plot(archive, gauge.station, "stage_m", at(0)).points
    assert len(points) < 2100
    assert {(at(1234), 900), (at(4321), -900), (at(5000), 2)} <= {point[:2] for point in points}


def test_outages_faults_and_the_present_silence_are_holes(archive, make_gauge):
    gauge = make_gauge(clock_s=at(60))
    hours = [*range(10), *range(30, 40)]
    gauge.log_all((hour, {"stage_m": "timeout" if hour == 35 else 1}) for hour in hours)
    assert plot(archive, gauge.station, "stage_m", at(-720)).holes == [
        (at(9), at(30), "no_records"),
        (at(34), at(36), "timeout"),
        (at(39), at(60), "no_records"),
    ]


def test_a_logger_that_slows_down_leaves_no_holes(archive, make_gauge):
    gauge = make_gauge(clock_s=at(80))
    gauge.log_all((hour, {"stage_m": 1}) for hour in [*range(20), *range(20, 81, 6)])
    assert plot(archive, gauge.station, "stage_m", at(-720)).holes == []


def test_a_forecast_is_drawn_at_the_end_of_each_local_day(archive, make_gauge):
    gauge = make_gauge('timezone = "Europe/Helsinki"', clock_s=at(0))
    archive.forecasts.add(gauge.id, forecast_of([40], at(0)))
    assert plot(archive, gauge.station, "ice_cm", at(-720)).forecast.time_s[0] == at(46)


def long_record(gauge, values):
    """Hourly. A value of None is an hour with no record."""
    gauge.now_s = at(len(values))
    known = [(hour, value) for hour, value in enumerate(values) if value is not None]
    gauge.store((("turns", 0),), [Record(n, at(h), (v,)) for n, (h, v) in enumerate(known)])


def test_thinning_keeps_an_outage_a_single_fault_and_a_single_suspect_value(archive, make_gauge):
    gauge = make_gauge(clock_s=at(6000))
    long_record(
        gauge,
        [None if 2000 <= h < 2100 else "timeout" if h == 3333 else h % 7 for h in range(6000)],
    )
    override_flag(archive, gauge.station, "turns", at(4000), at(4001), SUSPECT, "ice", who="duty")
    drawn = plot(archive, gauge.station, "turns", at(0))
    outage, (start_s, end_s, cause) = drawn.holes
    assert outage == (at(1999), at(2100), "no_records")
    assert cause == "timeout" and start_s < at(3333) < end_s <= start_s + drawn.bucket_s
    assert [point[0] for point in drawn.points if point[2] == SUSPECT] == [at(4000)]


def test_a_suspect_spike_does_not_hide_the_true_peak_beside_it(archive, make_gauge):
    gauge = make_gauge(clock_s=at(6000))
    long_record(gauge, [{3004: 9, 3005: 8}.get(hour, hour % 3) for hour in range(6000)])
    override_flag(archive, gauge.station, "turns", at(3000), at(3010), PASS, "seen", who="duty")
    override_flag(archive, gauge.station, "turns", at(3004), at(3005), SUSPECT, "ice", who="duty")
    points = {point[:3] for point in plot(archive, gauge.station, "turns", at(0)).points}
    assert {(at(3004), 9, SUSPECT), (at(3005), 8, PASS)} <= points


def test_zooming_in_gives_every_sample_and_a_hole_that_began_before(archive, make_gauge):
    gauge = make_gauge(clock_s=at(3000))
    long_record(gauge, [None if 90 <= hour < 110 else 1 for hour in range(3000)])
    archive.forecasts.add(gauge.id, forecast_of([40], at(0)))
    drawn = plot(archive, gauge.station, "turns", at(100), at(130))
    assert [point[0] for point in drawn.points] == [at(hour) for hour in range(110, 130)]
    assert (drawn.bucket_s, drawn.holes) == (0, [(at(100), at(110), "no_records")])
    assert plot(archive, gauge.station, "ice_cm", at(100), at(130)).forecast is None


def test_a_station_silent_for_the_whole_period_is_one_hole(archive, make_gauge):
    gauge = make_gauge(clock_s=at(500))
    gauge.log(0, turns=1)
    assert plot(archive, gauge.station, "turns", at(300)).holes == [
        (at(300), at(500), "no_records")
    ]


def test_a_sensor_that_was_added_late_is_drawn_from_its_own_start(archive, make_gauge):
    gauge = make_gauge(clock_s=at(100))
    gauge.log(0, turns=1)
    gauge.log(10, stage_m=1)
    gauge.log(90, water_temp_c=1)
    channels = ("turns", "stage_m", "water_temp_c")
    starts_s = [plot(archive, gauge.station, name, at(-720)).start_s for name in channels]
    assert starts_s == [at(0), at(0), at(90)]
