import pytest

from cryogauge.core.flags import SUSPECT
from cryogauge.service.alerting.alerts import acknowledge
from cryogauge.service.correcting.overrides import override_flag
from cryogauge.service.overview import overview
from tests.support.host import LOOP, NO_SILENCE, at


def rule(level):
    return f'[[alerts]]\nkind = "threshold"\nchannel = "stage_m"\nabove = 5\nlevel = "{level}"\n'


def test_stations_come_worst_first(archive, make_gauge):
    def gauge(name, text="", now_hours=0):
        made = make_gauge(text + NO_SILENCE, name=name, clock_s=at(now_hours))
        return made.send(0, stage_m=8), made.id

    gauge("a-quiet")
    gauge("b-late", now_hours=9)
    gauge("c-advisory", rule("advisory"))
    archive.stations.set_problem(gauge("d-problem")[1], "alerts", "cannot be judged")
    acknowledge(archive, gauge("e-seen", rule("warning"))[0][0].id, "duty")
    gauge("f-warning", rule("warning"))
    gauge("g-critical", rule("advisory") + rule("critical"))
    assert "".join(one.name[0] for one in overview(archive)) == "gfedcba"


def test_a_line_has_the_derived_value_its_change_in_a_day_and_the_battery(archive, make_gauge):
    gauge = make_gauge(LOOP, clock_s=at(30))
    gauge.log_all((hour, {"stage_ma": 5 + hour / 100, "battery_v": 12.6}) for hour in range(31))
    gauge.judge()
    (line,) = overview(archive)
    assert (line.lead.channel, line.battery.value, line.late) == ("stage_m", 12.6, False)
    assert (line.lead.value, line.lead.change_24h) == pytest.approx((1.3, 0.24))


@pytest.mark.parametrize("hours", [(0, 30, 48), (0, 24, 48)], ids=["a hole", "a suspect value"])
def test_no_trend_is_made_up_without_a_good_value_from_a_day_before(archive, make_gauge, hours):
    gauge = make_gauge(clock_s=at(48))
    gauge.log_all((hour, {"stage_m": hour / 100}) for hour in hours)
    override_flag(archive, gauge.station, "stage_m", at(24), at(25), SUSPECT, "ice", who="duty")
    assert overview(archive)[0].lead.change_24h is None


def test_a_station_with_no_records_or_an_unreadable_file_still_has_its_line(archive, make_gauge):
    archive.stations.update(make_gauge().id, file="format = 99")
    (line,) = overview(archive)
    assert (line.name, line.lead, line.late, line.problems) == (
        "weir",
        None,
        True,
        ["station file"],
    )
