"""A server that is set up badly, goes away or fills up, and what is said of it."""

import logging
import signal
import subprocess
import sys
import traceback
from concurrent.futures import ThreadPoolExecutor

import pytest

from cryogauge.archive import Archive
from cryogauge.archive.database import ArchiveError
from cryogauge.archive.engines import ServerAwayError, postgres_server
from cryogauge.archive.engines.postgres import Postgres
from cryogauge.archive.settings import SETTINGS_FILE, archive_url, with_password
from cryogauge.core.errors import InputError
from cryogauge.service.home import open_archive
from tests.support.host import Gauge, eventually
from tests.support.postgres import PASSWORD, USER

_WAITING = "SELECT pid FROM pg_locks WHERE NOT granted"
_ADDS_A_STATION = """
import sys
from pathlib import Path
from cryogauge.archive import Archive
with Archive(Path(sys.argv[1]), create=True) as archive:
    archive.stations.add(sys.argv[2], "", 0)
"""


@pytest.fixture
def archive(postgres_home):
    with Archive(postgres_home) as opened:
        yield opened


def home_with(folder, url):
    (folder / SETTINGS_FILE).touch(0o600)
    (folder / SETTINGS_FILE).write_text(f"format = 1\n[archive]\nurl = '{url}'\n")
    return folder


def setting(archive, name):
    with archive.transaction() as connection:
        return connection.exec_driver_sql(f"SHOW {name}").scalar()


def test_processes_that_find_it_empty_at_once_make_one_set_of_tables(postgres, tmp_path):
    home = postgres.new_home(tmp_path, with_tables=False)
    with pytest.raises(InputError, match=r"holds no archive.*cryogauge init"):
        Archive(home)
    engine = Postgres(archive_url(home))
    with engine.pool.connect() as connection:
        engine.begin_writing(connection, alone=True)
        engine.allow_long_work(connection)
        openers = [subprocess.Popen([sys.executable, "-c", _ADDS_A_STATION, home, n]) for n in "ab"]
        eventually(lambda: len(postgres.run(_WAITING)) == 2, 120)
    engine.pool.dispose()
    assert [one.wait() for one in openers] == [0, 0]
    with Archive(home) as archive:
        assert [row.name for row in archive.stations.page()] == ["a", "b"]


@pytest.mark.parametrize(("given", "used"), [("off", "on"), ("remote_apply", "remote_apply")])
def test_a_commit_waits_for_the_disk_whatever_the_server_prefers(postgres, tmp_path, given, used):
    url = f"{postgres.new_database()}?options=-csynchronous_commit%3D{given}"
    with Archive(home_with(tmp_path, url)) as archive:
        assert setting(archive, "synchronous_commit") == used


def test_a_killed_server_confirms_nothing_and_is_used_again_when_it_is_back(
    archive, postgres, caplog
):
    gauge = Gauge(archive)
    for hour in range(3):
        gauge.log(hour, stage_m=1)
    with Archive(archive.home) as idle:
        with pytest.raises(ServerAwayError), archive.transaction(), archive.attempt():
            gauge.log(3, stage_m=2)
            postgres.kill()
            gauge.log(4, stage_m=2)
        with pytest.raises(ServerAwayError, match="Check that PostgreSQL is running"):
            archive.stations.page()
        postgres.start()
        assert idle.series.latest(gauge.id)["stage_m"].value == 1
    assert gauge.log(3, seq=3, stage_m=3).next_wanted == 4
    assert gauge.values("stage_m") == [1, 1, 1, 3]
    assert [one for one in caplog.records if one.levelno >= logging.WARNING] == []


@pytest.mark.parametrize("then", ["commit", "read", "go on after the error"])
def test_work_on_a_connection_that_was_ended_is_never_half_kept(archive, postgres, then):
    with pytest.raises(ServerAwayError), archive.transaction() as connection:
        archive.stations.add("first", "", 0)
        pid = connection.exec_driver_sql("SELECT pg_backend_pid()").scalar()
        postgres.run(f"SELECT pg_terminate_backend({pid}, 20000)")
        if then == "read":
            archive.stations.page()
        elif then != "commit":
            with pytest.raises(Exception, match="connection"):
                archive.stations.page()
            archive.stations.add("second", "", 0)
    assert archive.stations.page() == []


def test_a_frozen_server_is_given_up_and_a_slow_one_is_not(postgres, tmp_path, monkeypatch):
    monkeypatch.setattr(postgres_server, "PATIENCE_S", 0.1)
    with Archive(home_with(tmp_path, postgres.new_database())) as archive:
        with archive.transaction() as connection:
            connection.exec_driver_sql("SELECT pg_sleep(0.4)")
        archive.database.engine.server._options["connect_timeout"] = 2  # The least there is.
        postgres.signal(signal.SIGSTOP)
        with pytest.raises(ServerAwayError, match="does not answer"):
            archive.stations.page()
        postgres.signal(signal.SIGCONT)
        assert archive.stations.page() == []


def test_a_writer_that_hangs_in_mid_copy_is_cut_off_but_long_work_is_not(
    archive, postgres, monkeypatch
):
    gauge, engine = Gauge(archive), archive.database.engine
    monkeypatch.setattr(postgres_server, "PATIENCE_S", 0.05)
    monkeypatch.setattr(postgres_server, "HUNG_S", 0)
    with ThreadPoolExecutor(1) as pool:

        def rows():
            yield (gauge.id, "hung", "")
            pool.submit(archive.stations.add, "waited", "", 0).result()

        with pytest.raises(ServerAwayError), archive.transaction(stations=[gauge.id]) as connection:
            engine.add_rows(connection, "problems", ("station_id", "part", "message"), rows())
        with archive.transaction() as connection:
            engine.allow_long_work(connection)
            pool.submit(archive.stations.add, "waited longer", "", 0)
            ((pid,),) = eventually(lambda: postgres.run(_WAITING))
            assert engine.server.looks_into(pid)
    assert len(archive.stations.page()) == 3 and archive.stations.problems(gauge.id) == {}


def test_a_full_disk_stores_nothing_and_is_got_over(archive, postgres):
    gauge, url = Gauge(archive), archive_url(archive.home)
    postgres.run(
        "CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN"
        " RAISE disk_full USING MESSAGE = 'could not extend file: No space left on device'; END $$;"
        " CREATE TRIGGER no_room BEFORE INSERT ON samples EXECUTE FUNCTION no_room()",
        url,
    )
    with pytest.raises(ArchiveError, match="Free some space on the server's disk"):
        gauge.log(0, stage_m=1)
    postgres.run("DROP TRIGGER no_room ON samples", url)
    assert gauge.log(0, seq=0, stage_m=1).new == 1


def test_a_lease_has_one_holder_and_passes_on_when_it_stops_or_hangs(archive, postgres):
    first, second = archive.lease("duties", 600), archive.lease("duties", 0.2)
    other = archive.lease("something else", 600)
    assert (first.hold(), second.hold(), first.hold(), other.hold()) == (True, False, True, True)
    first.release()
    eventually(second.hold)
    eventually(first.hold)  # The second has not been heard from.
    assert not second.hold() and not second.hold()
    for lease in (first, second, other):
        lease.release()


def test_what_is_wrong_with_an_address_is_said_without_its_password(postgres, tmp_path, caplog):
    caplog.set_level(logging.DEBUG)
    good = postgres.new_database(with_tables=False)
    server = good.removeprefix(f"postgresql://{USER}:{PASSWORD}@").partition("/")[0]
    postgres.run("CREATE DATABASE not_ours")
    postgres.run(f"CREATE DATABASE latin OWNER {USER} TEMPLATE template0 ENCODING LATIN1")
    for url, cure in {
        with_password(good, "frazil @/?%#\\"): "Check the user's name and password",
        f"postgresql://{server}/x?user={USER}&password=frazil": "Check the user's name and",
        f"{good}x": "createdb --owner",
        f"postgresql://{USER}:{PASSWORD}@{server}/not_ours": "owner of the database",
        f"postgresql://{USER}:{PASSWORD}@{server}/latin": "--encoding UTF8",
        f"{good}?frazil=1": "cannot be read",
        good.replace("frazil", "%frazil"): "cannot be read",
        good.replace("frazil", "@frazil"): "line 3: archive.url",
        good.replace("frazil", "1/frazil"): "line 3: archive.url",
        good.replace("postgresql", "mysql"): "line 3: archive.url",
        f"postgresql://{USER}:frazil/name": "line 3: archive.url",
    }.items():
        with pytest.raises(InputError, match=cure) as raised:
            open_archive(home_with(tmp_path, url), create=True)
        assert not isinstance(raised.value, ServerAwayError)
        assert "frazil" not in "".join(traceback.format_exception(raised.value)) + caplog.text
    for name in ("not_ours", "latin"):
        postgres.run(f"DROP DATABASE {name} WITH (FORCE)")


def test_settings_that_cannot_be_read_never_fall_back_on_sqlite(tmp_path):
    (tmp_path / SETTINGS_FILE).write_text("[archive]\nurl = postgresql://gauge:frazil@server/name")
    with pytest.raises(InputError, match="does not say where the archive is") as raised:
        Archive(tmp_path, create=True)
    assert "frazil" not in str(raised.value) and not list(tmp_path.glob("*.db"))


def test_without_the_driver_the_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    with pytest.raises(InputError, match=r"pip install 'cryogauge\[postgres\]'"):
        Archive(home_with(tmp_path, f"postgresql:///name?host={tmp_path}"))
