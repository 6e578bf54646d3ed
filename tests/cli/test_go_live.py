"""`go-live`, the `serve` that follows it, and `logger revoke` and `rekey`, as a user types them."""

import io
import json
import shutil
import signal
import socket
import ssl
import subprocess
import sys
from contextlib import contextmanager
from http.client import HTTPSConnection

import pytest

from cryogauge.archive import Archive
from cryogauge.core.errors import InputWarning
from cryogauge.core.times import wall_clock_s
from cryogauge.service.hosting.settings import read_host_settings
from cryogauge.service.keeping.doctor import examine
from cryogauge.service.loggers.identity import served_port
from cryogauge.service.loggers.provision import slot_for
from cryogauge.service.loggers.told import note_told
from cryogauge.service.stations import add_station
from cryogauge.web.launch import ServeOptions, serve
from tests.support.boards import needs_micropython
from tests.support.cables import WIFI, blank, station_text
from tests.support.certificates import Issuer, serial_shown
from tests.support.commands import typed
from tests.support.live import NAME, PASSWORD
from tests.support.mosquitto import free_ports

__all__ = ["typed"]

GO = f"go-live {NAME} --bind 127.0.0.1 --mqtt-address 127.0.0.1"


@pytest.fixture
def home(typed, tmp_path, monkeypatch):
    path = tmp_path / 'the "home" of $USER %h'
    monkeypatch.setenv("CRYOGAUGE_HOME", str(path))
    return path


@pytest.fixture
def run(typed, home, monkeypatch):
    def with_input(line, status=0, stdin=PASSWORD):
        """Standard output; or, for a failure, the last line of standard error."""
        monkeypatch.setattr(sys, "stdin", io.StringIO(stdin))
        out, err = typed(line, status)
        return err.splitlines()[-1] if status else out

    return with_input


@contextmanager
def serving(*options):
    """Gives what it printed, by label."""
    command = [sys.executable, "-P", "-m", "cryogauge", "serve", *map(str, options)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield dict(process.stdout.readline().split() for _ in range(3))
        finally:
            process.send_signal(signal.SIGTERM)
        assert process.wait(60) == 0


def ask(port, authority, method, path, body=None):
    visitor = HTTPSConnection(NAME, port)
    context = ssl.create_default_context(cafile=authority)
    plain = socket.create_connection(("127.0.0.1", port), 60)
    with context.wrap_socket(plain, server_hostname=NAME) as visitor.sock:
        headers = {"Content-Type": "application/json", "Origin": f"https://{NAME}:{port}"}
        visitor.request(method, f"/api/v1/{path}", body and json.dumps(body), headers)
        return visitor.getresponse().status


def contents(home):
    files = [path for path in home.rglob("*") if path.is_file() and "archive" not in path.name]
    return {path: path.read_bytes() for path in files}


def test_a_plain_serve_then_comes_up_under_tls_and_asks_people_to_sign_in(run, home):
    port, mqtt_port = free_ports(2)
    run(f"{GO} --port {port} --mqtt-port {mqtt_port} --admin duty")
    authority = home / "keys" / "authority.pem"
    with serving() as said:
        assert said["Console:"] == f"https://{NAME}:{port}/"
        assert said["Loggers:"] == f"mqtts://{NAME}:{mqtt_port}"
        assert serial_shown(mqtt_port, authority)
        assert ask(port, authority, "GET", "stations") == 401
        assert ask(port, authority, "POST", "session", {"name": "duty", "password": PASSWORD}) < 300


@needs_micropython
def test_a_deployed_board_is_told_the_name_and_port_which_then_stay(run, home, tmp_path):
    run(f"{GO} --mosquitto")
    (tmp_path / "lake.toml").write_text(station_text(board="rp2", more=WIFI))
    with blank("rp2") as board:
        run(f"logger deploy lake.toml --port {board.port} --timeout 0")
    assert json.loads((home / "told/lake.json").read_text())["host"] == NAME
    assert "\nlake:" in (home / "mosquitto/loggers.passwd").read_text()
    assert "only port 8883" in run("go-live --mqtt-port 9883", status=2)
    assert ":9883" in run("go-live --mqtt-port 9883 --force")


def test_serve_and_doctor_say_that_the_keys_are_lost(run, home, tmp_path):
    run("init")
    with Archive(home) as archive:
        station = add_station(archive, station_text(more=WIFI))
        note_told(home, "lake", slot_for(archive, station, wall_clock_s()))
    shutil.rmtree(home / "keys")

    def call_and_stop(*_):
        assert "Put keys/ back from a backup" in str(said[0].message)
        ssl.get_server_certificate(("127.0.0.1", served_port(home)))
        raise KeyboardInterrupt

    with pytest.warns(InputWarning) as said, pytest.raises(KeyboardInterrupt):
        serve(home, ServeOptions(port=0, mqtt_port=0), call_and_stop)
    assert (home / "keys").exists()
    (found,) = [one for one in examine(home) if one.check == "certificates"]
    assert found.level == "failure" and found.cure.startswith("Put keys/ back")


def test_serves_options_win_and_the_consoles_certificate_renews_as_it_runs(run, home, tmp_path):
    issuer = Issuer(tmp_path)
    first = issuer.issue()
    run(f"{GO} --tls-cert fullchain.pem --tls-key privkey.pem")
    port, mqtt_port = free_ports(2)
    with serving("--port", port, "--mqtt-port", mqtt_port) as said:
        assert said["Console:"] == f"https://{NAME}:{port}/"
        assert serial_shown(port, issuer.root) == first
        assert serial_shown(mqtt_port, home / "keys" / "authority.pem")
        issuer.key.write_text("half renewed")
        assert serial_shown(port, issuer.root) == first
        second = issuer.issue()
        assert serial_shown(port, issuer.root) == second
    assert ":8883" in run("go-live")


def test_a_second_run_changes_nothing_and_a_later_one_only_what_it_names(run, home):
    assert "Admin: admin" in run(f"go-live {NAME} --mosquitto --port 8443")
    before = contents(home)
    assert "Admin" not in run("go-live", stdin="")
    assert contents(home) == before
    run("go-live --embedded")
    settings = read_host_settings(home)
    assert (settings.broker.kind, settings.broker.address) == ("embedded", "0.0.0.0")
    assert (settings.console.port, settings.console.name) == (8443, NAME)
    assert [unit.name for unit in (home / "systemd").iterdir()] == ["cryogauge.service"]


def test_behind_a_proxy_on_this_computer_the_console_speaks_plain_http(run, home):
    assert "https://example.org/ice/" in run(f"{GO} --public-url https://example.org/ice")
    assert not read_host_settings(home).console.https


WRONG_CHOICES = [
    ("go-live", "Say where"),
    ("go-live https://ice.example.org", "it is not a host"),
    (f"{GO} --port 70000", "65535"),
    (f"{GO} --port 8883", "cannot share port"),
    (f"{GO} --mosquitto --mqtt-port 8884", "way into Mosquitto"),
    (f"{GO} --mqtt-address nowhere", "'nowhere'"),
    (f"{GO} --public-url ftp://x", "not the address of a console"),
    (f"{GO} --tls-key privkey.pem", "Give --tls-cert too"),
    (f"{GO} --tls-cert fullchain.pem", "holds no key"),
    (f"{GO} --tls-cert absent.pem", "cannot be read"),
    (f"{GO} --tls-cert fullchain.pem --private", "Give it, or them"),
    (f"{GO} --tls-authority fullchain.pem", "go together"),
    (f"{GO} OWN --tls-authority ROOT", "Give a --time-server"),
    (f"{GO} OWN --tls-authority OTHER --time-server ntp", "loggers would refuse it"),
    (f"{GO} OWN --tls-authority fullchain.pem --time-server ntp", "root's alone"),
    ("go-live other.example.org OWN", "is not for other.example.org"),
    (f"{GO} --admin 'no name'", "cannot be a user's name"),
]


def test_a_wrong_choice_is_explained_and_changes_nothing(run, home, tmp_path):
    issuer, other = Issuer(tmp_path), Issuer(tmp_path)
    issuer.issue()
    run("init")
    for line, cause in WRONG_CHOICES:
        line = line.replace("OWN", "--tls-cert fullchain.pem --tls-key privkey.pem")
        line = line.replace("ROOT", issuer.root.name).replace("OTHER", other.root.name)
        assert cause in run(line, status=2), line
        assert contents(home) == {}, line
    assert "admin" not in run("user list")


def test_the_units_keep_the_homes_path_as_text(run, home, tmp_path):
    run(f"{GO} --mosquitto --port 443")
    text = (home / "systemd" / "cryogauge.service").read_text()
    assert text.count(f'serve --home "{tmp_path}/the \\"home\\" of $$USER %%h"\n') == 1
    assert "CAP_NET_BIND_SERVICE" in text and "cryogauge-mosquitto.service" in text
    if checker := shutil.which("systemd-analyze"):
        unit = shutil.copy(home / "systemd" / "cryogauge.service", tmp_path)
        assert subprocess.run([checker, "verify", unit], capture_output=True).returncode == 0


def test_revoking_and_rekeying_are_on_record_and_show_at_the_station(run):
    run("station add weir")
    old = run("station show weir --credentials").split()[4]
    for _ in range(2):
        run("logger revoke weir --reason 'stolen\nat night' --by Duty")
    assert run("station show weir --credentials").split()[4] == "(revoked)"
    assert "was revoked at" in run("station show weir")
    run("logger rekey weir")
    new = run("station show weir --credentials").split()[4]
    assert len(new) == len(old) and new != old
    assert "revoked" not in run("station show weir")
    log = run("station changes weir")
    assert log.count("Revoked the logger: stolen at night") == 1 and "Duty" in log
    assert "new credentials" in log and old not in log and new not in log
    assert "Did you mean weir?" in run("logger revoke wier", status=2)
