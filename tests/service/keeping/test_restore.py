import os
import shutil
from pathlib import Path

import pytest

from cryogauge.archive import FILE_NAME, Archive
from cryogauge.archive.settings import archive_url
from cryogauge.core.errors import InputError
from cryogauge.service.export import export_rows
from cryogauge.service.home import await_archive, claim, open_archive
from cryogauge.service.hosting.moving import move_archive
from cryogauge.service.hosting.settings import change_host_settings, read_host_settings
from cryogauge.service.keeping.backup import back_up
from cryogauge.service.keeping.restore import restore
from cryogauge.service.keeping.starting import open_to_serve
from cryogauge.service.loggers.identity import remember_port
from cryogauge.service.loggers.revoking import revoke_logger
from cryogauge.service.stations import get_station
from tests.support.host import LOOP, Gauge

SAMPLE = Path(__file__).parents[2] / "fixtures/formats/home-v1.backup"


def filled(home, name="weir"):
    with open_archive(home, create=True) as archive:
        Gauge(archive, LOOP, name).log_all([(0, {"stage_ma": 5}), (1, {"stage_ma": "no_reply"})])
    (home / "keys").mkdir()
    (home / "keys/whose").write_text(name)
    (home / "whose").write_text(name)
    return home


def contents(home):
    with open_archive(home) as archive:
        names = [row.name for row in archive.stations.page()]
        rows = [list(export_rows(archive, get_station(archive, name))) for name in names]
    return rows, (home / "keys/whose").read_text(), (home / "whose").read_text()


def listing(home):
    return {path: path.is_file() and path.read_bytes() for path in home.rglob("*")}


@pytest.fixture
def first(tmp_path):
    return filled(tmp_path / "first")


@pytest.fixture
def file(first, tmp_path):
    return back_up(tmp_path / "home.backup", first).path


def test_a_home_fresh_from_init_holds_no_data(first, file, tmp_path):
    open_archive(home := tmp_path / "new", create=True).close()
    assert restore(file, home).set_aside is None
    assert contents(home) == contents(first)
    assert not [*home.glob("replaced*"), *home.glob(".*")]


def test_a_home_with_data_is_replaced_only_by_force_and_then_set_aside(first, file, tmp_path):
    home = filled(tmp_path / "other", "bridge")
    (home / "unrelated").touch()
    held, before = contents(home), listing(home)
    with pytest.raises(InputError, match=r"already holds data.*--force"):
        restore(file, home)
    assert listing(home) == before
    done = restore(file, home, force=True)
    assert contents(home) == contents(first) and contents(done.set_aside) == held
    assert (home / "unrelated").exists()
    assert done.cautions == [
        "Stations that the backup lacks, whose loggers will be refused: bridge."
    ]


@pytest.mark.parametrize(("name", "text"), [("whose", ""), (FILE_NAME, "no database" * 99)])
def test_files_that_would_be_replaced_are_data_too(file, tmp_path, name, text):
    (home := tmp_path / "new").mkdir()
    (home / name).write_text(text)
    with pytest.raises(InputError, match=f"already holds data.*{name}"):
        restore(file, home)
    assert listing(home) == {home / name: text.encode()}
    assert (restore(file, home, force=True).set_aside / name).read_text() == text


def test_a_damaged_backup_leaves_every_home_as_it_was(first, file, tmp_path):
    whole, before = file.read_bytes(), listing(first)
    file.write_bytes(whole[:3000] + b"ice" + whole[3003:])
    for home in (first, tmp_path / "new"):
        with pytest.raises(InputError, match="checksum"):
            restore(file, home, force=True)
    assert listing(first) == before and not (tmp_path / "new").exists()


def test_a_home_that_is_served_is_refused_even_by_force(first, file):
    with claim(first), pytest.raises(InputError, match="being served"):
        restore(file, first, force=True)


def test_credentials_that_come_back_are_named(first, tmp_path):
    with open_archive(first) as archive:
        for name in ("ada", "bo"):
            archive.accounts.add_user(name, "admin", "hash", 0)
        back_up(tmp_path / "b", first)
        revoke_logger(archive, get_station(archive, "weir"), who="ada")
        archive.accounts.delete_user(archive.accounts.user("bo").id)
    stations, users = restore(tmp_path / "b", first, force=True).cautions
    assert "revoked" in stations and stations.endswith(": weir.") and users.endswith(": bo.")


class PowerCut(BaseException):
    pass


def test_a_restore_cut_at_any_step_leaves_the_old_home_or_the_new(
    first, file, tmp_path, monkeypatch
):
    rename, left, wanted, outcomes = Path.rename, 0, contents(first), []

    def until_the_cut(path, new):
        nonlocal left
        if (left := left - 1) == 0:
            raise PowerCut
        return rename(path, new)

    monkeypatch.setattr(Path, "rename", until_the_cut)
    template = filled(tmp_path / "other", "bridge")
    old = contents(template)
    for steps in range(1, 99):
        home, left = shutil.copytree(template, tmp_path / str(steps)), steps
        try:
            restore(file, home, force=True)
            break
        except PowerCut:
            if steps % 2 == 0:  # The same command again does as well as any other, unforced.
                restore(file, home)
        outcomes.append(contents(home))
        assert outcomes[-1] == old or contents(*home.glob("replaced-*-*")) == old
    assert len(outcomes) > 8 and outcomes == [old] + [wanted] * (len(outcomes) - 1)


def test_a_backup_of_format_1_with_an_archive_of_format_4_restores_and_is_upgraded(tmp_path):
    done = restore(SAMPLE, tmp_path)
    assert done.backup.archive_format == "0004"
    with Archive(tmp_path, upgrade=False) as archive:
        assert archive.database.is_current()
        id_ = get_station(archive, "weir").id
        assert [one.reason for one in archive.changes.overrides(id_)] == ["ice in the well"]
    assert read_host_settings(tmp_path).backup.keep == 30
    assert os.stat(tmp_path / "weather/ahead.csv").st_mtime == 1_704_067_200


def test_serve_does_not_put_an_empty_archive_in_place_of_a_lost_one(first):
    remember_port(first, 1883)
    (first / FILE_NAME).unlink()
    with pytest.raises(InputError, match=r"is missing.*restore"):
        open_to_serve(first)
    assert not (first / FILE_NAME).exists()


def test_a_host_does_not_begin_again_in_an_archive_that_was_emptied(first):
    claim(first).close()
    (first / FILE_NAME).write_bytes(b"")
    for opening in (open_archive, open_to_serve):
        with pytest.raises(InputError, match=r"holds no archive.*restore"):
            opening(first)
    open_archive(first, create=True).close()
    open_to_serve(first).close()


def test_nor_in_a_database_that_was_made_anew(postgres, tmp_path):
    home = postgres.new_home(tmp_path / "home", with_tables=False)
    claim(home).close()
    with pytest.raises(InputError, match=r"holds no archive.*restore"):
        await_archive(home)


def test_a_move_finishes_an_interrupted_restore_first(first, file, tmp_path, postgres, monkeypatch):
    def cut(_):
        raise PowerCut

    home = filled(tmp_path / "other", "bridge")
    monkeypatch.setattr("cryogauge.service.keeping.restore.place", cut)
    with pytest.raises(PowerCut):
        restore(file, home, force=True)
    move_archive(postgres.new_database(), home)
    with Archive(home) as archive:
        assert [row.name for row in archive.stations.page()] == ["weir"]


def test_a_backup_from_postgres_goes_where_its_new_home_says(postgres, postgres_home, tmp_path):
    live = filled(postgres_home)
    change_host_settings(live, ingest={"workers": 2})
    wanted, file = contents(live), back_up(tmp_path / "b", live).path
    with open_archive(live) as archive:
        Gauge(archive, name="later")
    later = contents(live)

    assert "was not touched" in restore(file, laptop := tmp_path / "laptop").cautions[0]
    assert archive_url(laptop) is None and contents(laptop) == wanted
    assert read_host_settings(laptop).ingest.workers == 0

    url = archive_url(spare := postgres.new_home(tmp_path / "spare", with_tables=False))
    restore(file, spare)
    assert archive_url(spare) == url and contents(spare) == wanted

    (twin := tmp_path / "twin").mkdir()
    change_host_settings(twin, archive={"url": archive_url(live)})
    with pytest.raises(InputError, match="already holds data"):
        restore(file, twin)
    with open_archive(live), pytest.raises(InputError, match="is in use"):
        restore(file, twin, force=True)
    assert contents(live) == later

    aside = restore(file, live, force=True).set_aside
    assert contents(live) == wanted
    (aside / "host.toml").unlink()
    assert contents(aside) == later
