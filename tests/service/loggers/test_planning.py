import pytest

from cryogauge.core.errors import InputError
from cryogauge.core.times import HOUR_S
from cryogauge.service.loggers.planning import battery_life, describe_logger, example_file
from cryogauge.service.loggers.rehearsal import rehearsal
from cryogauge.service.stations import problems
from tests.support.boards import START_S, needs_micropython
from tests.support.linked import station_text


@needs_micropython
@pytest.mark.parametrize(
    ("name", "measurements"),
    [
        ("ice-road", {"ice_cm", "albedo"}),
        ("river-gauge", {"stage_m"}),
        ("snow-station", {"snow_cm", "longwave_in_wm2", "wind_ms"}),
    ],
)
def test_each_example_reports_its_measurements_with_no_fault(name, measurements):
    text = example_file(name)
    assert "days of records" in "\n".join(describe_logger(text, name))
    noon_s = START_S + 172 * 24 * HOUR_S + 19 * HOUR_S
    with rehearsal(text, name, noon_s) as trial:
        trial.board.run_for(600)
        trial.host.tick(name, trial.board.now_s, forecast=False)
        archive = trial.host.archive
        latest = archive.series.latest(trial.station.id)
        assert measurements <= set(latest)
        assert not [channel for channel, sample in latest.items() if sample.value is None]
        assert [event.name for event in archive.journals.events(trial.station.id)] == ["boot"]
        assert set(problems(archive, trial.station)) <= {"forecast"}


@needs_micropython
def test_the_ice_road_lasts_a_year_and_would_not_with_its_sensors_always_on():
    text = example_file("ice-road")
    life = battery_life(text, "ice-road")
    assert min(life.months, life.months_without_link) >= 12
    assert {draw.what for draw in life.draws} >= {"awake", "wifi", "sensors"}
    assert battery_life(text.replace("sensor_power_pin = 4", ""), "ice-road").months < 2


@pytest.mark.parametrize(("every_s", "said"), [(20, "20 s"), (90, "90 s"), (900, "15 min")])
def test_an_interval_is_not_rounded(every_s, said):
    text = station_text(links=[], sample_every_s=every_s)
    assert f"It samples every {said}, and has no link." in describe_logger(text, "lake.toml")


def test_what_is_missing_is_named():
    with pytest.raises(InputError, match="capacity_ah"):
        battery_life(example_file("ice-road").replace("capacity_ah = 26", ""), "ice-road")
    with pytest.raises(InputError, match="names no sensors"):
        list(describe_logger('name = "lake"', "lake.toml"))
    with pytest.raises(InputError, match="river-gauge"):
        example_file("../cli/demo")
