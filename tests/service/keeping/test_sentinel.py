"""A running host whose store really fails."""

import json
import resource
import shutil
import sqlite3
import subprocess
import threading
from contextlib import closing, contextmanager
from pathlib import Path

import pytest

from cryogauge.archive import FILE_NAME
from cryogauge.core.errors import InputError
from cryogauge.service.home import open_archive
from cryogauge.service.host import Host
from cryogauge.service.hosting.settings import change_host_settings
from cryogauge.service.keeping import host_alerts, probes, schedule, starting
from cryogauge.service.keeping.alarm import Alarm
from cryogauge.service.keeping.host_alerts import HostAlerts, read_host_alerts
from cryogauge.service.keeping.starting import open_to_serve
from cryogauge.service.stations import credentials
from cryogauge.service.status import status
from tests.support.delivery import contact, set_up
from tests.support.host import NO_SILENCE, Gauge, eventually
from tests.support.mqtt import records

SAMPLE = Path(__file__).parents[2] / "fixtures/formats/host-alerts-v1.json"
BATCH = records(0, 300)


class Served:
    def __init__(self, home, webhook, stand_in):
        self.home, self.file, self.webhook, self._stand_in = (
            home,
            home / FILE_NAME,
            webhook,
            stand_in,
        )
        with open_archive(home, create=True) as archive:
            gauge = Gauge(archive, NO_SILENCE)
            self._password = credentials(archive, gauge.station).password
        set_up(home, contact("duty", webhook.url))

    @contextmanager
    def running(self):
        with Host(self.home, mqtt_port=0, forecaster=lambda *_: None, check_every_s=0.02) as host:
            self.host, self.logger = host, self._stand_in(host.mqtt_port, "weir", self._password)
            assert self.logger.send(BATCH[:100]).next_wanted == 100
            yield

    def heads(self):
        return [body.partition(":")[0] for body in self.webhook.bodies]

    def refuses_and_tells(self):
        """The page comes after the failed attempt, so by then a receipt would have come too."""
        self.logger.send(BATCH[100:], timeout_s=0)
        eventually(lambda: self.host.health()["ingest"] and self.heads())
        assert self.heads() == ["CRITICAL host"] and self.logger.inbox.empty()
        return self.host.health()["storage"]

    def recovers(self, lacks_from=300):
        eventually(lambda: self.heads() == ["CRITICAL host", "CLEARED host"])
        assert self.logger.send(BATCH[100:]).next_wanted == lacks_from
        assert self.logger.send(BATCH[:100]).next_wanted == 300
        eventually(lambda: not any(self.host.health().values()))

    def all_is_kept(self):
        with open_archive(self.home) as archive:
            archive.database.check_integrity()
            return archive.journals.count_samples(1) == 300


@pytest.fixture
def served(tmp_path, webhook, stand_in):
    return Served(tmp_path / "home", webhook, stand_in)


@contextmanager
def no_file_beyond(size_bytes):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size_bytes, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def test_a_store_that_cannot_grow_confirms_nothing_is_told_once_and_recovers(served):
    with served.running():
        with no_file_beyond(Path(f"{served.file}-wal").stat().st_size):
            assert "cannot be used" in served.refuses_and_tells()
            (shown,) = eventually(lambda: status(served.host.archive, {}).host_alerts)
            assert (shown.kind, shown.level, shown.cleared) == ("archive", "critical", None)
        served.recovers()
    assert served.all_is_kept()
    assert [bool(one.cleared_s) for one in read_host_alerts(served.home)] == [True]


def test_a_deleted_archive_is_saved_and_taken_up_again(served):
    with served.running():
        for path in served.home.glob(f"{FILE_NAME}*"):
            path.unlink()
        served.refuses_and_tells()
        (saved,) = eventually(lambda: list(served.home.glob("archive-lost-*Z.db")))
        eventually(lambda: saved.name in served.host.health()["storage"])
        with pytest.raises(InputError, match=f"Rename {saved.name}"):
            open_archive(served.home, create=True)
        saved.rename(served.file)
        served.recovers()
    assert served.all_is_kept()


@pytest.mark.parametrize("what", ["file", "home"])
def test_an_archive_that_is_moved_away_and_back_has_lost_nothing(served, tmp_path, what):
    with served.running():
        away = getattr(served, what).rename(tmp_path / "away")
        served.refuses_and_tells()
        away.rename(getattr(served, what))
        served.recovers()
    assert served.all_is_kept()


def test_an_older_copy_is_taken_up_only_when_whole_and_is_then_filled_in(served):
    older = served.file.read_bytes()
    with served.running():
        (draft := served.home / "draft").write_bytes(older[:50_000])
        draft.replace(served.file)
        served.refuses_and_tells()
        with served.file.open("ab") as file:
            file.write(older[50_000:])
        served.recovers(lacks_from=0)
    assert served.all_is_kept()


def test_an_archive_that_is_written_over_confirms_nothing_but_a_vacuum_does_no_harm(served):
    older = served.file.read_bytes()
    with served.running():
        database = served.host.archive.database
        with closing(sqlite3.connect(served.file, timeout=30)) as plain:
            plain.executescript(
                "CREATE TABLE filling AS SELECT zeroblob(1000000); PRAGMA wal_checkpoint(TRUNCATE)"
            )
            eventually(lambda: database.size_bytes() > 1_000_000)
            plain.executescript("DROP TABLE filling; VACUUM; PRAGMA wal_checkpoint(TRUNCATE)")
        database.mend()
        assert served.logger.send(BATCH[:100]).next_wanted == 100
        eventually(lambda: not served.host.health()["storage"])
        subprocess.run(["tee", served.file], input=older[:-8192], stdout=subprocess.DEVNULL)
        served.logger.send(BATCH[100:], timeout_s=0)
        eventually(lambda: served.host.health()["ingest"] and "CRITICAL host" in served.heads())
        assert served.host.health()["storage"] and served.logger.inbox.empty()


def test_loggers_are_not_blamed_for_the_time_that_the_store_failed(served, tmp_path):
    with served.running():
        assert served.host._is_hearing()
        served.file.rename(tmp_path / "away")
        eventually(lambda: not served.host._is_hearing())


def test_damage_that_only_some_writes_meet_is_told_and_stays_told(served):
    with closing(sqlite3.connect(served.file)) as plain:
        (page,) = plain.execute(
            "SELECT rootpage FROM sqlite_master WHERE name = 'records'"
        ).fetchone()
    with served.file.open("r+b") as file:
        file.seek((page - 1) * 4096)
        file.write(b"frazil")
    with open_archive(served.home) as archive:
        probe = probes.ArchiveProbe(archive)
        assert probe.look() is None
        with pytest.raises(InputError, match="malformed"):
            archive.journals.records(1, 0, 9)
        assert probe.look() and probe.look() and probe.look()


def test_a_stopped_postgres_is_told_once_and_recovered_from(
    postgres, postgres_home, webhook, stand_in
):
    served = Served(postgres_home, webhook, stand_in)
    with served.running():
        postgres.kill()
        assert "frazil-and" not in served.refuses_and_tells()
        postgres.start()
        served.recovers()
    assert served.all_is_kept()


def test_a_host_that_starts_without_its_database_tells_of_it_and_of_its_return(
    postgres, postgres_home, webhook, stand_in, monkeypatch
):
    monkeypatch.setattr(starting, "LOOK_EVERY_S", 0.02)
    served = Served(postgres_home, webhook, stand_in)
    postgres.kill()
    waiting = threading.Thread(target=lambda: open_to_serve(served.home).close(), daemon=True)
    waiting.start()
    eventually(lambda: [one.told for one in read_host_alerts(served.home)] == [["duty"]])
    postgres.start()
    waiting.join()
    with served.running():
        served.recovers()


def test_a_filling_disk_is_told_before_it_stops_anything(served, monkeypatch):
    usage = [shutil.disk_usage(".")._replace(total=32e9, free=3e9)]
    monkeypatch.setattr(probes.shutil, "disk_usage", lambda _: usage[0])
    with served.running():
        usage[0] = usage[0]._replace(free=1.9e9)
        eventually(lambda: served.heads() == ["WARNING host"])
        assert "1,900 MB free" in eventually(lambda: read_host_alerts(served.home))[0].message
        assert not any(served.host.health().values())
        usage[0] = usage[0]._replace(free=3e9)
        eventually(lambda: served.heads() == ["WARNING host", "CLEARED host"])


def test_a_backup_that_fails_is_told(served, tmp_path):
    (served.home / "host.toml").touch(0o600)
    (served.home / "host.toml").write_text(f"format = 1\n[backup]\nfolder = '{tmp_path}/usb'")
    with served.running():
        eventually(lambda: served.heads() == ["WARNING host"])
    assert "Backups are not being made" in served.webhook.bodies[0]


def test_a_restart_does_not_clear_it_while_the_next_try_goes_on(served, monkeypatch):
    may_end, looks = threading.Event(), []

    def slow_failure(*_):
        may_end.wait()
        raise InputError("No space left on device")

    monkeypatch.setattr(schedule, "write_backup", slow_failure)
    monkeypatch.setattr(probes.ArchiveProbe, "look", lambda _: looks.append(1))
    change_host_settings(served.home, backup={"keep": 1})
    alerts = HostAlerts(served.home)
    alerts.add("backup", "No space left on device", 5)
    alerts.save()
    with served.running():
        eventually(lambda: len(looks) > 10)
        may_end.set()
    assert [one.cleared_s for one in read_host_alerts(served.home)] == [None]


def test_each_contact_hears_by_level_and_turn_whatever_other_routes_do(tmp_path, make_webhook):
    duty, stuck, chief, flaky, published = *(make_webhook() for _ in range(4)), []
    stuck.open.clear()
    flaky.status = 500
    set_up(
        tmp_path,
        contact("stuck", stuck.url)
        + contact("flaky", flaky.url)
        + contact("duty", duty.url, 'stations = "yukon-*"')
        + contact("chief", chief.url, 'from_level = "critical"\nafter_minutes = 15')
        + "[mqtt]\n",
    )
    now_s = [0]

    def look(**troubles):
        for kind, trouble in troubles.items():
            alarm.follow(kind, trouble)
        alarm.tell()

    publish = lambda subject, event: published.append((subject, json.loads(event)))  # noqa: E731
    with closing(alarm := Alarm(tmp_path, lambda: now_s[0], publish, 0.001)):
        eventually(
            lambda: look(archive="gone", disk="low") or len(duty.posts) == len(published) == 2
        )
        assert not chief.posts and eventually(lambda: flaky.asked)
        now_s[0], flaky.status = 900, 200
        eventually(lambda: look() or (chief.posts and len(flaky.posts) == 2))
        eventually(lambda: look(archive=None) or len(chief.posts) == 2)
    assert [body[:12] for body in chief.bodies] == ["CRITICAL hos", "CLEARED host"]
    assert all(len(body) <= 160 for body in (*duty.bodies, *chief.bodies))
    assert {(subject, event["event"]) for subject, event in published[:2]} == {("_host", "raised")}


def test_the_hosts_alerts_of_format_1_are_read_and_kept_even_on_a_full_disk(tmp_path, monkeypatch):
    def full(*_):
        raise InputError("No space left on device")

    shutil.copy(SAMPLE, tmp_path / "host-alerts.json")
    alerts = HostAlerts(tmp_path)
    assert alerts.open("disk").told == ["duty"]
    monkeypatch.setattr(host_alerts, "write_private", full)
    alerts.add("archive", "full", 5)
    alerts.save()
    assert [one.kind for one in read_host_alerts(tmp_path)] == ["disk", "archive"]
