"""What is particular to Mosquitto: its files, their reload, and its own ways."""

import os
import pwd
import queue
import shutil
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

from cryogauge.archive import Archive
from cryogauge.core.errors import InputError
from cryogauge.ingest.access import HOST_USER
from cryogauge.service.hosting.mosquitto import REMOTE_FOLDER, MosquittoKeeper, mosquitto_address
from cryogauge.service.hosting.settings import change_host_settings
from cryogauge.service.loggers.revoking import revoke_logger
from cryogauge.service.stations import add_station, credentials
from cryowire import topics
from cryowire.messages import Batch
from tests.support.boards import needs_micropython
from tests.support.host import JOURNAL, eventually
from tests.support.linked import SLOT_S
from tests.support.live import Live
from tests.support.mosquitto import HomeMosquitto, free_ports, mosquitto_program
from tests.support.mqtt import LAYOUT, records


@pytest.fixture(scope="module")
def live(tmp_path_factory):
    home = tmp_path_factory.mktemp("live") / "a home #1"
    with Live(home, "mosquitto", mosquitto={"queue_messages": 10}) as running:
        yield running


def hosts_subscription(address, topic, inbox, durable=False):
    client = Client(CallbackAPIVersion.VERSION2, "witness", clean_session=not durable)
    client.username_pw_set(address.username, address.password)
    granted = queue.Queue()
    client.on_subscribe = lambda *_: granted.put(True)
    client.on_message = lambda _, __, message: inbox.put(message.payload)
    client.connect(address.host, address.port)
    client.subscribe(topic, qos=1)
    client.loop_start()
    granted.get(timeout=20)
    return client


def leave(client):
    client.disconnect()
    client.loop_stop()


def choose_mosquitto(archive, **settings):
    chosen = {"kind": "mosquitto", "mosquitto": {"port": free_ports(1)[0]} | settings}
    change_host_settings(archive.home, broker=chosen)
    return archive.home / "mosquitto"


def test_what_it_acknowledges_and_then_discards_at_its_queue_limit_arrives_in_the_end(live):
    station, address, kept = live.add_station(), live.mosquitto.address, queue.Queue()
    logger, backlog = live.stand_in(station), records(0, 100)
    topic = topics.up(station.name, topics.RECORDS)
    leave(hosts_subscription(address, topic, kept, durable=True))
    live.stop_host()
    for record in backlog:
        sending = logger.publish(Batch(JOURNAL, LAYOUT, [record], 0).encode(), qos=1)
        sending.wait_for_publish(20)
        assert sending.is_published()
    # Even a subscriber that had asked Mosquitto to keep its messages gets only ten.
    witness = hosts_subscription(address, topic, kept, durable=True)
    logger.publish(b"the end", qos=1).wait_for_publish(20)
    assert len(list(iter(lambda: kept.get(timeout=20), b"the end"))) == 10
    leave(witness)
    live.start_host()
    assert logger.inbox.empty()
    wanted = logger.send(backlog[-1:]).next_wanted
    assert wanted == 0
    assert logger.send(backlog[wanted:]).next_wanted == 100
    assert live.archive.journals.count_samples(station.id) == 100


@needs_micropython
def test_the_firmware_frees_nothing_that_only_mosquitto_has_taken(live):
    pair = live.deploy(ago_s=101 * SLOT_S)
    pair.board.execute("net.in_range = False")
    pair.board.run_for(99 * SLOT_S)
    live.stop_host()
    pair.board.execute("net.in_range, net.patience_ms = True, 30")
    while not pair.board.counts["handshakes"]:
        pair.board.run_for(SLOT_S)
    assert pair.stored() == 0
    live.start_host()
    pair.board.execute("net.patience_ms = 1000")
    pair.board.run_for(17 * SLOT_S)
    assert pair.stored() == pair.sampled() > 100


def test_a_logger_that_joins_a_shared_subscription_takes_no_turn_from_the_workers(live):
    address, got, topic = live.mosquitto.address, queue.Queue(), topics.up("+", "probe")
    worker = hosts_subscription(address, f"$share/{address.share}/{topic}", got)
    sender, joiner = live.stand_in(), live.stand_in()
    joiner.subscribe(f"$share/cryogauge/{topic}")
    for number in range(4):
        sender.publish(bytes([number]), topics.up(sender.name, "probe"))
    assert [got.get(timeout=20)[0] for _ in range(4)] == [0, 1, 2, 3]
    leave(worker)
    assert address.share not in (live.mosquitto.folder / "loggers.acl").read_text()


@pytest.mark.parametrize(
    "abuse", [{"payload": bytes(70_000)}, {"payload": b"", "retain": True}], ids=["long", "retain"]
)
def test_a_long_or_retained_packet_ends_that_connection_only(live, abuse):
    one, other = live.stand_in(), live.stand_in()
    one.publish(**abuse)
    eventually(lambda: not one.client.is_connected())
    assert other.send(records(0, 1)).next_wanted == 1


def test_each_listener_lets_in_only_its_own_accounts(live, stand_in):
    address, logger = live.mosquitto.address, credentials(live.archive, live.add_station())
    assert not stand_in(address.port, logger.name, logger.password).admitted
    assert not live.sign_in(HOST_USER, address.password).admitted


def test_serve_lets_in_a_station_that_is_added_while_it_runs(live):
    station = add_station(live.archive, 'name = "late"')
    eventually(lambda: live.stand_in(station).admitted)


def test_ten_thousand_loggers_need_no_rules_of_their_own_and_odd_names_stay_out(archive, stand_in):
    station = add_station(archive, 'name = "weir"')
    odd = ["a\nuser @host", "a:b", "#", "+", "a/b", "a b", "%u"]
    with archive.transaction():
        for name in [*odd, *map(str, range(10_000))]:
            archive.stations.add_logger(station.id, name, f"secret of {name}")
    with HomeMosquitto(archive) as broker:
        assert stand_in(broker.port, "9999", "secret of 9999", authority=broker.authority).admitted
    passwords = (broker.folder / "loggers.passwd").read_text()
    assert (len(passwords.splitlines()), "secret" in passwords) == (1 + 10_001, False)
    assert len((broker.folder / "loggers.acl").read_text().splitlines()) == 3


def test_a_revocation_holds_while_a_change_of_port_waits_for_a_restart(archive, stand_in):
    station = add_station(archive, 'name = "weir"')
    with HomeMosquitto(archive) as broker:
        password = credentials(archive, station).password
        logger = stand_in(broker.port, "weir", password, authority=broker.authority)
        change_host_settings(archive.home, broker={"port": free_ports(1)[0]})
        revoke_logger(archive, station, who="duty")
        eventually(lambda: not logger.client.is_connected())
        assert not stand_in(broker.port, "weir", password, authority=broker.authority).admitted


def test_a_home_whose_path_would_be_read_as_settings_is_refused(tmp_path):
    with Archive(tmp_path / "home\nallow_anonymous true", create=True) as archive:
        folder = choose_mosquitto(archive)
        with pytest.raises(InputError, match="Rename the home"):
            MosquittoKeeper(archive).refresh()
    assert not folder.exists()


def test_it_runs_as_the_homes_owner_and_can_read_what_root_writes_there(stand_in):
    """Only root can show the difference. For anyone else, the home is their own."""
    owner = pwd.getpwnam("nobody") if os.geteuid() == 0 else pwd.getpwuid(os.geteuid())
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o755)
        with Archive(Path(folder, "home"), create=True) as archive:
            os.chown(archive.home, owner.pw_uid, owner.pw_gid)
            with HomeMosquitto(archive) as broker:
                status = Path(f"/proc/{broker.process.pid}/status").read_text()
                assert int(status.partition("Uid:")[2].split()[1]) == owner.pw_uid
                logger = credentials(archive, add_station(archive, 'name = "weir"'))
                broker.refresh()
                trust = {"authority": broker.authority}
                assert stand_in(broker.port, "weir", logger.password, **trust).admitted


def test_a_stale_pid_file_gets_no_other_process_signalled(archive):
    folder = choose_mosquitto(archive)
    MosquittoKeeper(archive).refresh()
    command = [sys.executable, "-c", "input()", folder / "mosquitto.conf"]
    with subprocess.Popen(command, stdin=subprocess.PIPE) as bystander:
        (folder / "mosquitto.pid").write_text(str(bystander.pid))
        add_station(archive, 'name = "weir"')
        MosquittoKeeper(archive).refresh()
        bystander.communicate(b"\n")
    assert bystander.returncode == 0


def test_one_that_cannot_be_told_fails_a_revocation_aloud_and_is_told_later(archive, tmp_path):
    station, told = add_station(archive, 'name = "weir"'), tmp_path / "told"
    with socket.create_server(("127.0.0.1", 0)) as unknown:
        choose_mosquitto(archive, port=unknown.getsockname()[1])
        with pytest.raises(InputError, match=r"may still take the old ones.*could not be told"):
            revoke_logger(archive, station, who="duty")
    assert credentials(archive, station).is_revoked
    choose_mosquitto(archive, reload_command=["false"])
    with pytest.raises(InputError, match="ended with status 1"):
        MosquittoKeeper(archive).refresh()
    choose_mosquitto(archive, reload_command=["cp", "loggers.passwd", str(told)])
    MosquittoKeeper(archive).refresh()
    assert "weir" not in told.read_text()
    told.unlink()
    MosquittoKeeper(archive).refresh()
    assert not told.exists()


def test_the_host_verifies_one_on_another_computer(archive, tmp_path, monkeypatch):
    folder = choose_mosquitto(archive, host="broker.example.org", reload_command=["true"])
    change_host_settings(archive.home, broker={"port": free_ports(1)[0]})
    MosquittoKeeper(archive).refresh()
    copy = shutil.copytree(folder, tmp_path / "elsewhere")
    text = (copy / "mosquitto.conf").read_text().replace(str(REMOTE_FOLDER), str(copy))
    me = pwd.getpwuid(os.geteuid()).pw_name
    text = text.replace("user mosquitto", f"user {me}").replace("0.0.0.0", "127.0.0.1")
    (copy / "mosquitto.conf").write_text(text)
    look_up = socket.getaddrinfo
    monkeypatch.setattr(socket, "getaddrinfo", lambda _, *rest: look_up("127.0.0.1", *rest))
    address, command = mosquitto_address(archive), [mosquitto_program(), "-c", "mosquitto.conf"]
    with subprocess.Popen(command, cwd=copy, stderr=subprocess.PIPE, text=True) as process:
        try:
            next(line for line in process.stderr if " running" in line)
            with pytest.raises(OSError, match="Hostname mismatch"):
                address.client().connect("impostor.example.org", address.port)
            client = address.client()
            client.connect(address.host, address.port)
            eventually(lambda: client.loop(0.1) or client.is_connected())
            assert client.is_connected()
            client.disconnect()
        finally:
            process.kill()
