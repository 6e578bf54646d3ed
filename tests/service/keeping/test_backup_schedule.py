from zipfile import ZipFile

import pytest

from cryogauge.service.hosting.settings import change_host_settings
from cryogauge.service.keeping.backup import back_up, last_backup, verify_backup
from cryogauge.service.keeping.schedule import BackupSchedule
from tests.support.host import at


class Days:
    def __init__(self, archive):
        self.archive, self.hours = archive, 0
        self.restart()

    def restart(self):
        self.schedule = BackupSchedule(self.archive, lambda: at(self.hours))

    def run(self, *hours):
        for self.hours in hours:
            self.schedule.run_if_due()


@pytest.fixture
def days(archive):
    return Days(archive)


def made(folder):
    return sorted(path.name[16:21] for path in folder.glob("cryogauge-2*"))


def test_backups_are_made_when_due_and_only_the_schedules_own_are_removed(archive, days):
    days.run(0)
    assert last_backup(archive.home) is None
    change_host_settings(archive.home, backup={"keep": 2})
    days.run(0, 23)
    days.restart()
    days.run(23.5)
    folder = archive.home / "backups"
    assert made(folder) == ["01T00"]
    by_hand = back_up(folder / "cryogauge-before-breakup.backup", archive.home).path
    days.run(24, 30, 48)
    assert made(folder) == ["02T00", "03T00"] and by_hand.exists()
    assert verify_backup(last_backup(archive.home)[0]).made_s == at(48)


def test_a_clock_that_is_put_back_neither_stops_them_nor_removes_the_new_one(archive, days):
    change_host_settings(archive.home, backup={"keep": 1})
    days.run(240, 0)
    assert made(archive.home / "backups") == ["01T00"]


def test_a_backup_that_was_unzipped_into_the_home_does_not_date_the_next(archive, days):
    change_host_settings(archive.home, backup={"keep": 1})
    days.run(0)
    with ZipFile(last_backup(archive.home)[0]) as zipped:
        zipped.extract(zipped.namelist()[0], archive.home)
    days.run(24)
    assert made(archive.home / "backups") == ["02T00"]


def test_a_missing_folder_is_a_failure_until_it_is_back(archive, days, tmp_path):
    change_host_settings(archive.home, backup={"folder": str(usb := tmp_path / "usb")})
    days.run(0)
    assert "could not be made" in days.schedule.problem() and not usb.exists()
    usb.mkdir()
    days.run(0.1, 0.25)
    assert days.schedule.problem() is None and made(usb) == ["01T00"]
    days.hours = 31  # As when one hangs.
    assert "for over 30 h" in days.schedule.problem()
