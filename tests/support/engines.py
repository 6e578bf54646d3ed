"""Fixtures that put a test's archive in PostgreSQL.

With CRYOGAUGE_TEST_POSTGRES=1, every home that a test's own process makes has its archive there.
"""

import os

import pytest

import cryogauge.archive
from cryogauge.archive import FILE_NAME, Archive
from cryogauge.archive.settings import archive_url
from tests.support.postgres import Cluster, programs

SWITCH = "CRYOGAUGE_TEST_POSTGRES"


@pytest.fixture(scope="session")
def postgres_cluster():
    if programs() is None:
        pytest.skip("install PostgreSQL (`apt install postgresql`) to run this test")
    with Cluster() as cluster:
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
    with Archive(tmp_path / "home", create=True) as opened:
        yield opened


@pytest.fixture(autouse=bool(os.environ.get(SWITCH)))
def every_home_on_postgres(postgres, monkeypatch):
    open_as_set = cryogauge.archive._open

    def open_on_postgres(home, create, *others, **options):
        if create and not (home / FILE_NAME).exists() and archive_url(home) is None:
            postgres.new_home(home)
        return open_as_set(home, create, *others, **options)

    monkeypatch.setattr(cryogauge.archive, "_open", open_on_postgres)
