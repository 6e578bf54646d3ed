import sqlite3
import stat
import threading
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from cryogauge.archive import FILE_NAME, Archive, migrations, schema
from cryogauge.core.errors import InputError
from cryowire.record import Record
from tests.support.engines import only_on
from tests.support.host import at


def test_the_migrations_make_exactly_the_tables_of_the_schema(archive):
    with archive.transaction() as connection:
        assert compare_metadata(MigrationContext.configure(connection), schema.metadata) == []
    assert migrations.revisions()[0] == schema.REVISION


@only_on("sqlite")
def test_commits_are_synced_to_disk(archive):
    with archive.transaction() as connection:
        assert connection.exec_driver_sql("PRAGMA journal_mode").scalar() == "wal"
        assert connection.exec_driver_sql("PRAGMA synchronous").scalar() == 2


def test_only_the_owner_can_read_a_home(archive, make_gauge):
    make_gauge()
    assert stat.S_IMODE(archive.home.stat().st_mode) == 0o700
    assert {stat.S_IMODE(file.stat().st_mode) for file in archive.home.iterdir()} == {0o600}


def test_a_failure_takes_back_the_whole_transaction(archive):
    with pytest.raises(ZeroDivisionError), archive.transaction():
        archive.stations.add("weir", "", 0)
        raise ZeroDivisionError
    assert archive.stations.page() == []


def test_a_reader_neither_waits_for_a_writer_nor_sees_its_work_early(archive):
    seen = []
    with archive.transaction():
        archive.stations.add("weir", "", 0)
        reader = threading.Thread(target=lambda: seen.append(archive.stations.page()))
        reader.start()
        reader.join()
    assert seen == [[]]


def test_an_archive_from_a_newer_release_is_refused(archive):
    with archive.transaction() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(InputError, match=r"format 9999.*Upgrade"):
        Archive(archive.home)


def test_a_file_that_is_no_database_gets_a_message(tmp_path):
    (tmp_path / FILE_NAME).write_text("not a database, " * 100)
    with pytest.raises(InputError, match="cannot be used"):
        Archive(tmp_path)


def test_another_programs_database_is_left_alone(tmp_path):
    with closing(sqlite3.connect(tmp_path / FILE_NAME)) as plain:
        plain.execute("CREATE TABLE recipes (name)")
    with pytest.raises(InputError, match="not a cryogauge archive"):
        Archive(tmp_path, create=True)


def test_a_missing_home_is_made_only_on_request(tmp_path):
    with pytest.raises(InputError, match="cryogauge init"):
        Archive(tmp_path / "typo")
    assert not (tmp_path / "typo").exists()


def test_a_file_cannot_be_a_home(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="cannot be a home"):
        Archive(tmp_path / "file", create=True)


def test_a_homes_path_may_hold_what_an_address_may_not(tmp_path):
    with Archive(tmp_path / "100% ice? #é", create=True) as archive:
        archive.stations.add("weir", "", 0)
    assert (tmp_path / "100% ice? #é" / FILE_NAME).stat().st_size > 0


def test_a_failed_attempt_takes_back_only_its_own_work(archive):
    with archive.transaction():
        archive.stations.add("kept", "", 0)
        with pytest.raises(ZeroDivisionError), archive.attempt():
            archive.stations.add("undone", "", 0)
            raise ZeroDivisionError
    assert [row.name for row in archive.stations.page()] == ["kept"]


@only_on("sqlite")
def test_a_full_disk_under_ingest_gets_a_message_and_stores_nothing(archive, make_gauge):
    gauge = make_gauge()
    with pytest.raises(InputError, match="full"), archive.transaction() as connection:
        connection.exec_driver_sql("PRAGMA max_page_count = 1")
        gauge.store((("stage_m", 0),), [Record(n, at(0) - n, (n,)) for n in range(2000)])
    assert archive.journals.count_samples(gauge.id) == 0
