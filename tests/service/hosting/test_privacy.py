import os
from functools import partial

from cryogauge.alerts.delivery.settings_file import write_starter
from cryogauge.service.hosting.privacy import _below, _mode, open_secrets
from cryogauge.service.loggers.updates import queue_update
from tests.support.certificates import Issuer
from tests.support.live import NAME, Live, make_live


def test_no_file_of_a_running_home_is_open_to_others_whatever_the_umask(tmp_path, request):
    issuer, home = Issuer(tmp_path), tmp_path / "home"
    issuer.issue([NAME])
    home.mkdir()
    (home / "notes.txt").touch(0o600)  # A folder that holds other things keeps its own mode.
    request.addfinalizer(partial(os.umask, os.umask(0)))
    with Live(home, "mosquitto", **issuer.choices) as live:
        write_starter(home)
        station = live.add_station()
        queue_update(live.archive, station)
        modes = {str(path.relative_to(home)): _mode(path) & 0o077 for path in _below(home)}
        del modes["mosquitto/mosquitto.pid"]  # Mosquitto's own, in a private folder.
        assert open_secrets(home) == []
    assert modes.keys() >= {
        *("archive.db", "archive.db-wal", "archive.db-shm", "host.toml", "delivery.toml"),
        *("keys/authority.json", "keys/server.pem", "keys/console.pem", "keys/adopted.pem"),
        *("mosquitto/loggers.passwd", "mosquitto/loggers.pem", "updates/lake-0.update"),
    }
    assert [name for name, mode in modes.items() if mode] == []


def test_going_live_closes_what_a_careless_copy_has_opened(archive):
    make_live(archive, name=NAME)
    opened = {archive.home / name for name in ("archive.db-wal", "keys", "keys/authority.json")}
    for path in opened:
        path.chmod(0o755)
    assert set(open_secrets(archive.home)) == opened
    assert "was open to other users" in make_live(archive)[0]
    assert open_secrets(archive.home) == []


def test_copies_of_the_secrets_are_secrets_too(tmp_path):
    copies = {tmp_path / name for name in ("home.backup", "backups", "replaced-20240101T0000Z-x")}
    for path in copies:
        path.touch()
        path.chmod(0o644)
    assert set(open_secrets(tmp_path)) == copies
