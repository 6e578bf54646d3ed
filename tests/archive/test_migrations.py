import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from cryogauge.archive import FILE_NAME, Archive
from cryogauge.archive.database import Database
from cryogauge.archive.settings import archive_url
from cryogauge.archive.transfer import copy_tables
from cryogauge.ingest.store import Stored, store_records
from cryogauge.service.correcting.gaugings import stored_notes
from cryogauge.service.stations import get_station
from cryogauge.service.upkeep import catch_up, judge_station
from cryowire.record import Record
from tests.support.delivery import Office, contact
from tests.support.host import JOURNAL, at

SAMPLE = Path(__file__).parents[1] / "fixtures/formats/archive_v1.sql"
LAYOUT = (("ice_probe_us", 4), ("ice_reference_us", 4), ("air_temp_c", 4))
VALUES = (12_000_000, 1_000_000, -200_000)


@pytest.fixture(params=["sqlite", "postgres"])
def home_of_format(request, tmp_path):
    def make(number):
        file, revision = tmp_path / FILE_NAME, f"{number:04}"
        with closing(sqlite3.connect(file)) as plain:
            plain.executescript(SAMPLE.with_name(f"archive_v{number}.sql").read_text())
        if request.param == "postgres":
            request.getfixturevalue("postgres").new_home(tmp_path, with_tables=False)
            with (
                closing(Database(file, revision=revision)) as source,
                closing(Database(archive_url(tmp_path), revision=revision)) as target,
            ):
                copy_tables(source, target)
            file.unlink()
        return tmp_path

    return make


@pytest.fixture
def old(home_of_format):
    with Archive(home_of_format(1)) as opened:
        yield opened


def test_everything_in_an_archive_of_format_1_can_still_be_read(old):
    id_ = get_station(old, "weir").id
    assert [one.value for one in old.series.read(id_, "ice_cm")] == [24, 27]
    assert old.series.latest(id_)["air_temp_c"].reason == "no_reply"
    assert [one.lost for one in old.journals.gaps(id_)] == [2]
    assert [one.name for one in old.journals.events(id_)] == ["boot"]
    assert [one.kind for one in old.rejects.of(id_)] == ["corrupt"]
    assert [one.value for one in old.readings.of(id_)] == [27]
    assert old.forecasts.latest(id_).variables["ice_cm"].q50[0] == 28


def test_a_station_of_format_1_carries_on_where_it_was(old):
    station = get_station(old, "weir")
    batch = [Record(0, at(0), VALUES), Record(5, at(2), VALUES)]
    assert store_records(old, "weir", JOURNAL, LAYOUT, batch, at(2)) == Stored(6, 1, 1, 0)
    catch_up(old, station)
    judge_station(old, station.id, at(2))
    (alert,) = old.alerts.page()
    assert (alert.acknowledged_by, alert.value, alert.breached_s) == ("duty", 27, at(2))


def test_an_alert_of_format_1_gains_its_history_and_is_no_news(old):
    (alert,) = old.alerts.page()
    assert [(one.action, one.by) for one in old.history.of(alert.id)] == [
        ("raised", None),
        ("acknowledged", "duty"),
    ]
    assert alert.brief == alert.message and old.history.waiting(1) == []


def test_threads_can_make_archives_at_the_same_time(tmp_path):
    def stations_of_a_new_one(name):
        with Archive(tmp_path / name, create=True) as archive:
            return archive.stations.page()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(stations_of_a_new_one, "abcd")) == [[]] * 4


def test_an_archive_of_format_4_is_read_and_its_delivery_carries_on(home_of_format):
    with Archive(home_of_format(4)) as old:
        id_ = get_station(old, "weir").id
        assert [one.reason for one in old.changes.overrides(id_)] == ["ice in the well"]
        assert [one.kind for one in old.changes.page(id_, None, None)] == ["override"]
        assert [one.user for one in old.accounts.tokens("api")] == ["duty"]
        assert [one.action for one in old.history.of(1)] == ["raised", "sent", "note", "shelved"]
        assert old.alerts.get(1).is_shelved(at(4))
        assert old.outbox.route("duty").failure == "the connection was refused"
        office = Office(old)
        office.set_up(contact("duty") + contact("chief", more="after_minutes = 15"))
        assert office.heads(5) == {"duty": ["WARNING network"]}
        assert [one.acknowledged for one in old.outages.all()] == [True]


def test_an_archive_of_format_6_keeps_its_imports_and_gauging_and_its_rating_goes_on(
    home_of_format,
):
    with Archive(home_of_format(6)) as old:
        station = get_station(old, "weir")
        assert old.imports.files(station.id) == {-1: "stages.csv", -2: "again.csv"}
        assert stored_notes(old, station, at(1)).gauging.discharge_m3s == pytest.approx(0.7076)
        store_records(old, "weir", JOURNAL, (("stage_m", 2),), [Record(0, at(6), (30,))], at(6))
        catch_up(old, station)
        assert old.series.latest(station.id)["discharge_m3s"][:2] == (at(6), 0.7076)
