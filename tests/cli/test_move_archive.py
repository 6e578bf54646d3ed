"""`move-archive`, from a home that has something in every table."""

import shutil
import sqlite3
import stat
import subprocess
import sys
from contextlib import closing

import pytest
from typer.testing import CliRunner

from cryogauge.archive import FILE_NAME, Archive, moving, open_file
from cryogauge.archive.engines.postgres import Postgres
from cryogauge.archive.settings import SETTINGS_FILE, archive_url
from cryogauge.archive.transfer import copy_tables, copy_to_file
from cryogauge.cli import build
from cryogauge.core.errors import InputError
from cryogauge.service.home import claim
from cryogauge.service.hosting import moving as service
from cryogauge.service.hosting.settings import change_host_settings
from tests.support.filled import fill
from tests.support.postgres import PASSWORD

KEPT = "archive-before-move.db"

_DIES_HALF_WAY = """
import os, sys
from pathlib import Path
from cryogauge.service.hosting.moving import move_archive
die = lambda done, total, _: 2 * done > total and os._exit(9)
move_archive(input(), Path(sys.argv[1]), progress=die)
"""


@pytest.fixture(scope="module")
def filled(tmp_path_factory):
    home = tmp_path_factory.mktemp("filled")
    open_file(home, create=True).close()
    with Archive(home) as archive:
        fill(archive)
    return home


@pytest.fixture
def home(filled, tmp_path):
    return shutil.copytree(filled, tmp_path / "home")


@pytest.fixture
def run(home):
    def typed(*words, stdin=None):
        words = [*words, "--home", str(home)]
        return CliRunner().invoke(build(), words, stdin, catch_exceptions=False)

    return typed


def dump(file):
    """Every table's rows, and the ids that have been given out."""
    with closing(sqlite3.connect(file)) as plain:
        names = [
            name for (name,) in plain.execute("SELECT name FROM sqlite_master WHERE type = 'table'")
        ]
        found = {name: sorted(map(repr, plain.execute(f"SELECT * FROM {name}"))) for name in names}
        found["sqlite_sequence"] = plain.execute(
            "SELECT * FROM sqlite_sequence WHERE name IN ('stations', 'alerts', 'imports')"
            " ORDER BY name"
        ).fetchall()
        return found


def is_unmoved(home, filled):
    return archive_url(home) is None and dump(home / FILE_NAME) == dump(filled / FILE_NAME)


def test_a_moved_home_exports_the_same_and_comes_back_whole(run, home, filled, postgres, tmp_path):
    assert [name for name, rows in dump(home / FILE_NAME).items() if not rows] == []
    (home / SETTINGS_FILE).touch(0o600)
    (home / SETTINGS_FILE).write_text("# Ours.\nformat = 1\n")
    before = run("export", "weir").stdout
    url = postgres.new_database(with_tables=False)
    said = run("move-archive", url.replace(f":{PASSWORD}", ""), "--ask-password", stdin=PASSWORD)
    assert "Moved and checked" in said.stdout and PASSWORD not in said.output
    assert "fsync off" in said.stderr
    assert archive_url(home) == url and "# Ours." in (home / SETTINGS_FILE).read_text()
    assert stat.S_IMODE((home / SETTINGS_FILE).stat().st_mode) == 0o600
    assert run("export", "weir").stdout == before and before.count("\n") > 100
    assert [path.name for path in home.glob("archive*")] == [KEPT]
    with Archive(home) as moved:
        copy_to_file(moved.database, tmp_path / "back.db")
        assert moved.stations.add("new", "", 0) == 4  # The third was deleted.
    assert dump(home / KEPT) == dump(tmp_path / "back.db") == dump(filled / FILE_NAME)
    with pytest.raises(InputError, match="nothing to move"):
        run("move-archive", url)


def test_a_home_that_loses_its_settings_does_not_start_afresh(run, home, postgres):
    run("move-archive", postgres.new_database())
    (home / SETTINGS_FILE).unlink()
    with pytest.raises(InputError, match=f"Put back the url.*rename {KEPT}"):
        run("init")
    shutil.copy(home / KEPT, home / FILE_NAME)
    assert "archive-before-move-2.db" in run("move-archive", postgres.new_database()).stdout


def test_an_address_put_in_the_settings_by_hand_asks_for_the_move(run, home, postgres):
    with pytest.raises(InputError, match="Say where"):
        run("move-archive")
    change_host_settings(home, archive={"url": postgres.new_database()})
    with pytest.raises(InputError, match="Run `cryogauge move-archive`"):
        run("station", "list")
    run("move-archive")
    assert "weir" in run("station", "show", "weir").stdout


def test_a_database_that_holds_anything_else_is_left_alone(run, home, filled, postgres):
    url = postgres.new_database()
    postgres.run("INSERT INTO routes (name) VALUES ('theirs')", url)
    with pytest.raises(InputError, match="already holds data"):
        run("move-archive", url)
    postgres.run("UPDATE alembic_version SET version_num = '0005'", url)
    with pytest.raises(InputError, match="already holds data"):
        run("move-archive", url)
    postgres.run("DROP TABLE alembic_version", url)
    with pytest.raises(InputError, match="not a cryogauge archive"):
        run("move-archive", url)
    assert postgres.run("SELECT name FROM routes", url) == [("theirs",)]
    assert is_unmoved(home, filled)


def test_nothing_that_is_in_use_is_moved(run, home, filled, postgres, tmp_path, monkeypatch):
    other = postgres.new_home(tmp_path / "other")
    with claim(home), pytest.raises(InputError, match="`cryogauge serve` is running"):
        run("move-archive", archive_url(other))
    with Archive(home), pytest.raises(InputError, match="another program has it open"):
        run("move-archive", archive_url(other))
    monkeypatch.setattr(moving, "_WAIT_FOR_OTHERS_S", 0)
    with Archive(other), pytest.raises(InputError, match="another cryogauge is using it"):
        run("move-archive", archive_url(other))
    assert is_unmoved(home, filled)


def test_a_move_that_is_cut_short_at_any_step_can_be_run_again(
    run, home, filled, postgres, monkeypatch
):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    before, url = run("export", "weir").stdout, postgres.new_database()
    killed = subprocess.run([sys.executable, "-c", _DIES_HALF_WAY, home], input=url.encode())
    assert killed.returncode == 9 and is_unmoved(home, filled)
    assert postgres.run("SELECT 1 FROM samples", url) == []
    for module, step in ((service, "change_host_settings"), (moving, "_set_aside")):
        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
            patch.setattr(module, step, interrupt)
            service.move_archive(url, home)
    run("move-archive", url)
    assert run("export", "weir").stdout == before


def test_a_copy_that_differs_is_not_kept(run, home, filled, postgres, monkeypatch):
    write = Postgres.add_rows

    def lose_one(engine, connection, table, names, rows):
        write(engine, connection, table, names, rows[table == "records" :])

    monkeypatch.setattr(Postgres, "add_rows", lose_one)
    url = postgres.new_database()
    with pytest.raises(InputError, match="records did not read back"):
        run("move-archive", url)
    assert postgres.run("SELECT 1 FROM stations", url) == [] and is_unmoved(home, filled)


def test_a_row_that_only_sqlite_would_take_is_named(run, home, postgres):
    with closing(sqlite3.connect(home / FILE_NAME)) as plain, plain:
        plain.execute("UPDATE stations SET added_s = 'yesterday'")
    with pytest.raises(InputError, match=r"archive.db: the table stations .*yesterday"):
        run("move-archive", postgres.new_database())


def test_a_copy_is_of_one_moment_and_can_replace_what_is_there(home, postgres, tmp_path):
    with Archive(home) as small, Archive(postgres.new_home(tmp_path / "large")) as large:
        large.stations.add("replaced", "", 0)
        for source, target in ((small, large), (large, small)):
            names = [row.name for row in source.stations.page()]

            def add_one(done, total, table, source=source):
                source.stations.add(f"later-{source.is_shared}-{done}", "", 0)

            copy_tables(source.database, target.database, replace=True, progress=add_one)
            assert [row.name for row in target.stations.page()] == names
