import sqlite3
from contextlib import closing

import pytest

from cryogauge.archive import FILE_NAME, schema
from cryogauge.core.errors import InputError
from cryogauge.core.flags import FieldReading
from cryogauge.service import stations
from cryogauge.service.correcting.readings import add_readings
from tests.support.host import LOOP, START_S, forecast_of


def row_counts(archive):
    with closing(sqlite3.connect(archive.home / FILE_NAME)) as plain:
        return {
            t: plain.execute(f"SELECT count(*) FROM {t}").fetchone() for t in schema.metadata.tables
        }


def test_each_logger_has_a_password_of_its_own(archive, make_gauge):
    first, second = make_gauge(name="a"), make_gauge(name="b", logger="box-7")
    logins = [stations.credentials(archive, one.station) for one in (first, second)]
    assert [login.name for login in logins] == ["a", "box-7"]
    assert logins[0].password != logins[1].password and len(logins[0].password) == 32


@pytest.mark.parametrize(("name", "logger"), [("WEIR", None), ("new", "weir"), ("new", "a/+")])
def test_a_name_that_is_taken_or_unfit_adds_nothing(archive, make_gauge, name, logger):
    make_gauge()
    with pytest.raises(InputError, match=r"already|cannot be a name"):
        make_gauge(name=name, logger=logger)
    assert [one.name for one in stations.list_stations(archive)] == ["weir"]


def test_a_misspelt_station_is_offered_the_right_one(archive, make_gauge):
    make_gauge(name="tanana")
    with pytest.raises(InputError, match="Did you mean tanana"):
        stations.get_station(archive, "tanaan")


@pytest.mark.sqlite_file
def test_a_replay_starts_afresh_and_touches_nothing_else(archive, make_gauge):
    real = make_gauge(LOOP)
    real.send(0, stage_ma=5)
    stations.start_replay(archive, 'name = "demo"', START_S)
    before = row_counts(archive)
    archive.stations.delete(archive.stations.find("demo").id)

    demo = make_gauge(LOOP, name="demo", simulated=True, clock_s=START_S)
    demo.log(0, stage_ma=5)
    add_readings(archive, demo.station, [FieldReading(START_S, "ice_cm", 10)])
    archive.forecasts.add(demo.id, forecast_of([1], START_S))
    assert demo.judge(9)
    stations.start_replay(archive, 'name = "demo"', START_S)
    assert row_counts(archive) == before
    assert real.values("stage_m") == [1]


def test_a_replay_never_overwrites_a_real_station(archive, make_gauge):
    make_gauge(name="demo")
    with pytest.raises(InputError, match="real station named demo"):
        stations.start_replay(archive, 'name = "demo"', START_S)


def test_a_rule_on_a_channel_that_nothing_gives_is_shown(archive, make_gauge):
    gauge = make_gauge(LOOP + '[[alerts]]\nkind = "threshold"\nchannel = "stage_mm"\nabove = 3')
    assert stations.problems(archive, gauge.station) == {}
    gauge.log(0, stage_ma=5)
    assert "Did you mean stage_m?" in stations.problems(archive, gauge.station)["station file"]


def test_a_forecast_rule_with_no_forecast_to_judge_is_shown(archive, make_gauge):
    gauge = make_gauge('[[alerts]]\nkind = "forecast"\nbelow = 30', clock_s=START_S)
    gauge.log(0, ice_cm=40)
    assert list(stations.problems(archive, gauge.station)) == ["forecast"]
    archive.forecasts.add(gauge.id, forecast_of([40], START_S))
    assert stations.problems(archive, gauge.station) == {}
