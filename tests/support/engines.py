"""Fixtures that put a test's archive in PostgreSQL.

With CRYOGAUGE_TEST_POSTGRES=1, every home that a test's own process makes has its archive there.
"""

import os
from contextlib import contextmanager

import pytest

import cryogauge.archive
from cryogauge.archive import FILE_NAME, Archive, open_file
from cryogauge.archive.settings import archive_url
from tests.support.postgres import Cluster, programs

SWITCH = "CRYOGAUGE_TEST_POSTGRES"

_ROWS_READ = (
    "SELECT sum(pg_stat_get_xact_tuples_returned(oid)) FROM pg_class"
    " WHERE relnamespace = 'public'::regnamespace"
)


@pytest.fixture(scope="session")
def postgres_cluster():
    if programs() is None:
        pytest.skip("install PostgreSQL (`apt install postgresql`) to run this test")
    # Plans must not change at a moment of its own choosing.
    with Cluster(autovacuum_naptime="1d") as cluster:
        yield cluster


@pytest.fixture
def postgres(postgres_cluster):
    """The process's one server, which a test may leave dead."""
    with postgres_cluster.borrowed():
        yield postgres_cluster


@pytest.fixture
def postgres_home(postgres, tmp_path):
    return postgres.new_home(tmp_path / "home")


@pytest.fixture(name="archive", params=["sqlite", "postgres"])
def archive_on_each_engine(request, tmp_path):
    if request.param == "postgres":
        request.getfixturevalue("postgres_home")
    else:
        open_file(tmp_path / "home", create=True).close()
    with Archive(tmp_path / "home") as opened:
        yield opened


def only_on(engine):
    """For a test of what is particular to one engine."""
    return pytest.mark.parametrize("archive", [engine], indirect=True)


def rows_read(connection):
    """By PostgreSQL so far, from tables and indexes. Only its growth in one transaction tells."""
    return connection.exec_driver_sql(_ROWS_READ).scalar()


@contextmanager
def work_counted(archive):
    """Gives a list whose sum is the block's work: SQLite's steps, or rows that PostgreSQL read."""
    steps = []
    with archive.transaction() as connection:
        if archive.is_shared:
            steps.append(-rows_read(connection))
            yield steps
            steps.append(rows_read(connection))
        else:
            connection.connection.set_progress_handler(lambda: steps.append(1), 10)
            yield steps
            connection.connection.set_progress_handler(None, 0)


@pytest.fixture(autouse=bool(os.environ.get(SWITCH)))
def every_home_on_postgres(request, postgres, monkeypatch):
    if request.node.get_closest_marker("sqlite_file"):
        return
    open_as_set = cryogauge.archive._open

    def open_on_postgres(home, create, *others, **options):
        if create and not (home / FILE_NAME).exists() and archive_url(home) is None:
            postgres.new_home(home)
        return open_as_set(home, create, *others, **options)

    monkeypatch.setattr(cryogauge.archive, "_open", open_on_postgres)
