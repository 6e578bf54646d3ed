import shutil
import sqlite3
import time
from contextlib import closing
from pathlib import Path

import pytest

from cryogauge.archive import FILE_NAME, migrations
from cryogauge.archive.database import Database
from cryogauge.core.sockets import listen
from cryogauge.service.home import claim, open_archive
from cryogauge.service.host import Host
from cryogauge.service.hosting.settings import change_host_settings
from cryogauge.service.keeping import doctor, probes
from cryogauge.service.keeping.backup import back_up
from cryogauge.service.keeping.doctor import examine, machine
from cryogauge.service.keeping.host_alerts import HostAlerts
from cryogauge.service.loggers.identity import open_authority, remember_port
from cryowire.record import OVERWRITTEN, gap
from tests.support.delivery import WEIR, contact, set_up
from tests.support.host import Gauge
from tests.support.mosquitto import HomeMosquitto

SAMPLES = Path(__file__).parents[2] / "fixtures/formats"
pytestmark = pytest.mark.filterwarnings("ignore:Loggers deployed so far")

CHECKS = "settings archive backup disk broker certificates clock permissions routes"


@pytest.fixture
def home(tmp_path, monkeypatch, webhook):
    """In good order, but for not being served."""
    monkeypatch.setattr(machine, "is_unsynchronised", lambda: False)
    with open_archive(made := tmp_path / "home", create=True) as archive:
        Gauge(archive, WEIR).log(0, stage_m=1)
        open_authority(archive, set())
        archive.outbox.note_attempt("duty", 1, None)
    set_up(made, contact("duty", webhook.url))
    back_up(tmp_path / "home.backup", made)
    return made


def wrong(home, level="failure"):
    found = examine(home)
    assert {one.check for one in found} == set(CHECKS.split())
    texts = {one.check: "" for one in found if one.level == level}
    for one in (one for one in found if one.level == level):
        texts[one.check] += f"{one.text} {one.cure} "
    return texts


def in_archive(home, sql):
    with closing(sqlite3.connect(home / FILE_NAME)) as plain, plain:
        return plain.execute(sql).fetchall()


def test_a_home_in_order_passes_served_or_not(home):
    assert wrong(home) == {} and list(wrong(home, "warning")) == ["broker"]
    with Host(home, mqtt_port=0, forecaster=lambda *_: None):
        assert {one.level for one in examine(home)} == {"ok"}


def test_it_changes_nothing_and_pages_nobody(home, webhook):
    def state():
        return {p: (p.stat().st_mode, p.is_file() and p.read_bytes()) for p in home.rglob("*")}

    change_host_settings(home, backup={"keep": 3})
    for name in ("host.toml", "delivery.toml", "keys"):
        (home / name).chmod(0o755)
    before = state()
    assert "delivery.toml, host.toml, keys" in wrong(home).pop("permissions")
    assert state() == before and not webhook.asked


def test_a_damaged_page_a_newer_archive_and_a_missing_one_fail(home):
    whole = (home / FILE_NAME).read_bytes()
    ((page,),) = in_archive(home, "SELECT rootpage FROM sqlite_master WHERE name = 'samples'")
    (home / FILE_NAME).write_bytes(whole[: (page - 1) * 4096] + bytes(4096) + whole[page * 4096 :])
    assert "restore a backup" in wrong(home)["archive"]
    (home / FILE_NAME).write_bytes(whole)
    in_archive(home, "UPDATE alembic_version SET version_num = '9999'")
    assert "Upgrade cryogauge" in wrong(home)["archive"]
    (home / FILE_NAME).unlink()
    assert list(wrong(home)) == ["archive"] and not (home / FILE_NAME).exists()
    (home / ".restoring").mkdir()
    assert "half done" in wrong(home)["archive"]


def test_an_older_archive_is_left_as_it_is(tmp_path):
    Database(tmp_path / FILE_NAME, revision=(older := migrations.revisions()[1])).close()
    assert "earlier release" in wrong(tmp_path, "warning")["archive"]
    assert in_archive(tmp_path, "SELECT * FROM alembic_version") == [(older,)]


def test_lost_and_awaited_records_are_named(home):
    with open_archive(home) as archive:
        gauge = Gauge(archive, name="bridge")
        gauge.store((), [gap(0, 1200, OVERWRITTEN)])
        gauge.log(0, seq=2000, stage_m=1)
    found = wrong(home, "warning")["archive"]
    assert "lost at bridge (1,200)." in found and "awaited from bridge." in found


def test_backups_that_are_missing_old_or_overdue(home, tmp_path):
    (tmp_path / "home.backup").unlink()
    assert "not there now" in wrong(home, "warning")["backup"]
    (home / "last-backup.json").unlink()
    assert "never" in wrong(home, "warning")["backup"]
    shutil.copy(SAMPLES / "last-backup-v1.json", home / "last-backup.json")
    assert "days ago, as /mnt/usb/home.backup" in wrong(home, "warning")["backup"]
    change_host_settings(home, backup={"folder": str(tmp_path / "usb")})
    assert "Mount or make it" in wrong(home)["backup"] and "overdue" in wrong(home)["backup"]


def test_a_nearly_full_disk_fails(home, monkeypatch):
    usage = shutil.disk_usage(home)._replace(total=32e9, free=1e8)
    monkeypatch.setattr(probes.shutil, "disk_usage", lambda _: usage)
    assert "100 MB free" in wrong(home)["disk"]


def test_a_port_that_is_taken_and_a_broker_that_is_dead_fail(home):
    with listen(0, "") as taken:
        remember_port(home, taken.getsockname()[1])
        assert "is not free" in wrong(home)["broker"]
    with claim(home):
        assert "does not answer" in wrong(home)["broker"]


def test_mosquitto_is_signed_in_to(home):
    with open_archive(home) as archive, HomeMosquitto(archive) as mosquitto:
        assert "lets the host in" in wrong(home, "ok")["broker"]
        shutil.rmtree(home / "keys")
        assert "has not been set up" in wrong(home)["broker"] and not (home / "keys").exists()
        open_authority(archive, set())
        assert "does not let the host in" in wrong(home)["broker"]
        mosquitto.kill()
        assert "does not answer" in wrong(home)["broker"]


def test_what_the_running_host_has_found_fails(home):
    alerts = HostAlerts(home)
    for kind in ("archive", "backup", "broker"):
        alerts.add(kind, f"no {kind}", 0)
    alerts.save()
    with claim(home):
        assert (
            all(f"no {kind}" in text for kind, text in wrong(home).items())
            and len(wrong(home)) == 3
        )


def test_a_damaged_certificate_fails(home):
    (home / "keys/server.pem").write_text("ice")
    assert "server.pem: is damaged" in wrong(home)["certificates"]


def test_a_clock_that_is_behind_or_adrift(home, monkeypatch):
    monkeypatch.setattr(machine, "is_unsynchronised", lambda: True)
    assert "no time service" in wrong(home, "warning")["clock"]
    in_archive(home, "UPDATE stations SET newest_s = heard_s + 3600")
    assert "ahead: weir" in wrong(home, "warning")["clock"]
    in_archive(home, f"UPDATE stations SET heard_s = {time.time() + 3600:.0f}")
    assert "the archive was written at" in wrong(home)["clock"]
    monkeypatch.setattr(doctor, "wall_clock_s", lambda: 60)
    assert "1970" in wrong(home)["clock"]


def test_routes_that_fail_are_untried_or_are_missing(home):
    with open_archive(home) as archive:
        archive.outbox.note_attempt("duty", 2, "the connection was refused")
    assert "duty is failing" in wrong(home)["routes"]
    set_up(home, contact("chief", more='from_level = "critical"'))
    found = wrong(home, "warning")["routes"]
    assert "Nobody is told at once of a warning" in found and "Never tried: chief" in found
    set_up(home, contact("chief", "nonsense://secret"))
    assert "line" in wrong(home)["routes"] and "secret" not in wrong(home)["routes"]
    (home / "delivery.toml").unlink()
    assert "No contact" in wrong(home, "warning")["routes"]


def test_a_slip_in_the_settings_is_given_by_its_line(home):
    (home / "host.toml").touch(0o600)
    (home / "host.toml").write_text("format = 1\n[backup]\nkeep = 0\n")
    assert "line 3" in wrong(home)["settings"]


def test_postgres_is_asked_and_its_absence_fails(postgres, postgres_home, monkeypatch):
    assert "answers" in wrong(postgres_home, "ok")["archive"] and not wrong(postgres_home)
    monkeypatch.setattr(machine, "wall_clock_s", lambda: int(time.time()) + 7200)
    assert "2 h from the database's" in wrong(postgres_home)["clock"]
    postgres.kill()
    assert list(wrong(postgres_home)) == ["archive"]
