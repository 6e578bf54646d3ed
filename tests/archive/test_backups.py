"""The backup's file: what goes into it, and what is refused as one."""

import json
import os
import random
import sqlite3
import stat
import zipfile
from contextlib import closing

import pytest

from cryogauge.archive import FILE_NAME, Archive, migrations, schema
from cryogauge.archive.backups import marks, writing
from cryogauge.archive.backups.reading import unpack
from cryogauge.archive.backups.writing import BY_HAND, write_backup
from cryogauge.archive.database import Database
from cryogauge.archive.settings import archive_url
from cryogauge.core.errors import InputError, InputWarning
from tests.support.engines import only_on


@pytest.fixture
def back_up(archive, tmp_path):
    def write(path=tmp_path / "home.backup"):
        return write_backup(archive.home, archive.database, path, BY_HAND, 1000).path

    return write


@pytest.fixture
def unpacked(tmp_path_factory):
    def into_a_new_folder(path):
        unpack(path, folder := tmp_path_factory.mktemp("unpacked"))
        return folder

    return into_a_new_folder


def put(home, *names):
    for name in names:
        (home / name).parent.mkdir(parents=True, exist_ok=True)
        (home / name).write_text(name)


def files_of(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def resealed(path, change):
    """As someone would alter it who knows the format."""
    with zipfile.ZipFile(path) as zipped:
        entries = {name: zipped.read(name) for name in zipped.namelist()}
    with zipfile.ZipFile(path, "w") as zipped:
        for name, content in change(entries).items():
            zipped.writestr(name, content)
        zipped.comment = marks.SEAL + bytes(marks.DIGEST_LENGTH)
    with path.open("r+b") as file:
        file.write(marks.digest_of(file))
    return path


def with_sql(content, sql, tmp_path):
    (path := tmp_path / "changed.db").write_bytes(content)
    with closing(sqlite3.connect(path)) as plain, plain:
        plain.execute(sql)
    return path.read_bytes()


@only_on("sqlite")
def test_all_of_a_home_is_kept_but_locks_caches_and_backups(archive, back_up, unpacked, tmp_path):
    kept = ["keys/authority.json", "history/Pärnu 1/weather.csv", "ice.toml", "deep/feeds/a.lock"]
    home = archive.home
    put(home, *kept, "serve.lock", "feeds/cached.json", "processes/serve.json", "backups/old")
    put(tmp_path, "elsewhere/linked.csv")
    (home / "linked").symlink_to(tmp_path / "elsewhere")
    (home / "keys/loop").symlink_to(home)
    os.utime(home / "ice.toml", (5, 5))
    back_up(home / "earlier")
    path = back_up(home / "keys/later")
    folder = unpacked(path)
    assert files_of(folder) == {FILE_NAME, "linked/linked.csv", *kept}
    assert all((folder / name).read_text() == name for name in kept)
    assert (folder / "ice.toml").stat().st_mtime == 5
    assert {stat.S_IMODE(one.stat().st_mode) for one in (path, *folder.rglob("*"))} == {
        0o600,
        0o700,
    }


@only_on("sqlite")
def test_what_is_no_file_is_left_out_with_a_warning(archive, back_up):
    os.mkfifo(archive.home / "pipe")
    with pytest.warns(InputWarning, match="pipe is left out"):
        back_up()


def test_a_backup_neither_waits_for_a_writer_nor_holds_its_work(archive, make_gauge, unpacked):
    gauge = make_gauge()
    gauge.log(0, stage_m=1)
    with Archive(archive.home) as other, archive.transaction():
        gauge.log(1, stage_m=2)
        made = write_backup(other.home, other.database, other.home / "b", BY_HAND, 0)
    (folder := unpacked(made.path)).joinpath("host.toml").unlink(missing_ok=True)
    with Archive(folder) as copy:
        assert [one.value for one in copy.series.read(gauge.id, "stage_m")] == [1]


@only_on("sqlite")
@pytest.mark.parametrize("name", ["notes.txt", FILE_NAME, f"{FILE_NAME}-journal", "keys"])
def test_only_a_backup_is_written_over(archive, back_up, name):
    put(archive.home, "notes.txt", "keys/authority.json")
    with pytest.raises(InputError, match=r"not a backup|a folder"):
        back_up(archive.home / name)
    assert (archive.home / "notes.txt").read_text() == "notes.txt"
    assert back_up() == back_up()


@only_on("sqlite")
def test_a_failed_backup_leaves_the_last_one_and_no_litter(back_up, tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    before = back_up().read_bytes()
    monkeypatch.setattr(writing.os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        back_up()
    assert (tmp_path / "home.backup").read_bytes() == before
    assert {path.name for path in tmp_path.iterdir()} == {"home", "home.backup"}


@only_on("sqlite")
def test_a_backup_does_not_fill_the_disk(back_up, monkeypatch):
    usage = writing.shutil.disk_usage(".")._replace(free=100_000)
    monkeypatch.setattr(writing.shutil, "disk_usage", lambda _: usage)
    with pytest.raises(InputError, match="has 100 kB free"):
        back_up()


def test_a_damaged_archive_is_not_passed_off_as_a_backup(tmp_path):
    Archive(tmp_path, create=True).close()
    with open(tmp_path / FILE_NAME, "r+b") as file:
        file.seek(20 * 4096)
        file.write(b"frazil" * 1000)
    with closing(Database(tmp_path / FILE_NAME)) as one, pytest.raises(InputError, match="damaged"):
        write_backup(tmp_path, one, tmp_path / "b", BY_HAND, 0)
    assert not (tmp_path / "b").exists()


@only_on("sqlite")
def test_any_changed_byte_and_any_cut_is_refused(back_up, tmp_path):
    path, chance = back_up(), random.Random(9)
    whole = path.read_bytes()
    places = [
        *range(200),
        *range(len(whole) - 300, len(whole)),
        *chance.choices(range(len(whole)), k=50),
    ]
    changed = [whole[:at] + bytes([whole[at] ^ 1 << at % 8]) + whole[at + 1 :] for at in places]
    (folder := tmp_path / "unpacked").mkdir()
    for content in (*changed, *(whole[:at] for at in places[::5]), whole + b"\n"):
        path.write_bytes(content)
        with pytest.raises(InputError):
            unpack(path, folder)
    assert not files_of(folder)


@only_on("sqlite")
@pytest.mark.parametrize(
    "name",
    ["../out", "keys/../../out", "{tmp}/out", "./a", "a//b", "archive.db-wal", ".restoring/a"],
)
def test_a_name_that_leaves_the_home_is_refused(back_up, tmp_path, name):
    path = resealed(back_up(), lambda entries: entries | {name.format(tmp=tmp_path): b"x"})
    (folder := tmp_path / "unpacked").mkdir()
    with pytest.raises(InputError, match="tampered"):
        unpack(path, folder)
    assert not files_of(folder) and not (tmp_path / "out").exists()


@only_on("sqlite")
def test_a_link_in_a_backup_becomes_a_plain_file(back_up, unpacked):
    link = zipfile.ZipInfo("keys")
    link.external_attr = (stat.S_IFLNK | 0o4777) << 16
    folder = unpacked(resealed(back_up(), lambda entries: entries | {link: b".."}))
    assert (folder / "keys").lstat().st_mode == stat.S_IFREG | 0o700


@only_on("sqlite")
def test_what_is_newer_or_foreign_is_refused_by_name(back_up, unpacked, tmp_path):
    def newer_archive(entries):
        sql = "UPDATE alembic_version SET version_num = '9999'"
        return entries | {FILE_NAME: with_sql(entries[FILE_NAME], sql, tmp_path)}

    for change, message in [
        (lambda entries: entries | {marks.HEADER: json.dumps({"format": 2})}, "format 2.*Upgrade"),
        (newer_archive, "format 9999.*Upgrade"),
        (lambda entries: entries | {marks.HEADER: "[]"}, "damaged"),
        (lambda entries: entries | {FILE_NAME: b"recipes" * 1000}, "damaged"),
        (lambda entries: {marks.HEADER: entries[marks.HEADER]}, "holds no archive"),
        (lambda _: {"holiday.jpg": b""}, "is not a backup"),
    ]:
        with pytest.raises(InputError, match=message):
            unpacked(resealed(back_up(), change))


@pytest.fixture(params=["sqlite", "postgres"])
def old_home(request, tmp_path):
    """Its archive is of the format before today's."""
    home = tmp_path / "old"
    home.mkdir()
    if request.param == "postgres":
        request.getfixturevalue("postgres").new_home(home, with_tables=False)
    put(home, "keys/authority.json")
    place = archive_url(home) or home / FILE_NAME
    with closing(Database(place, revision=migrations.revisions()[1])) as old:
        fields = {"simulated": False, "in_backlog": False, "changed": False, "edition": 0}
        old.add(schema.stations, name="weir", file="", added_s=0, **fields)
    return home


def test_an_upgrade_backs_up_first_and_is_not_made_if_that_fails(old_home, tmp_path):
    (old_home / "backups").touch()
    with pytest.raises(InputError, match="left as it is"):
        Archive(old_home)
    with Archive(old_home, upgrade=False) as archive:
        assert not archive.database.is_current()
    (old_home / "backups").unlink()
    for _ in range(2):
        with Archive(old_home) as archive:
            assert archive.database.is_current()
    (path,) = (old_home / "backups").iterdir()
    (folder := tmp_path / "unpacked").mkdir()
    assert unpack(path, folder).archive_format == migrations.revisions()[1]
    assert "keys/authority.json" in files_of(folder)
    with closing(Database(folder / FILE_NAME, revision=None)) as copy:
        assert (
            copy.value(schema.stations.select().with_only_columns(schema.stations.c.name)) == "weir"
        )
