"""What holds for loggers alike on the embedded broker and on Mosquitto."""

import json
from base64 import b64encode

import pytest

from cryogauge.core.errors import InputError
from cryogauge.field.authority import Authority
from cryogauge.ingest.access import ALERTS_ROOT, HOST_USER
from cryogauge.service.alerting.routes import route_states
from cryogauge.service.loggers.provision import slot_for
from cryogauge.service.loggers.revoking import rekey_logger, revoke_logger
from cryogauge.service.loggers.satellite import NotAllowedError, admit, webhook_path
from cryogauge.service.loggers.updates import queue_update, update_state
from cryogauge.service.stations import add_station, credentials
from cryowire import topics
from cryowire.messages import Batch, Receipt
from tests.support.boards import HOUR_S, needs_micropython
from tests.support.delivery import set_up
from tests.support.host import JOURNAL, eventually
from tests.support.linked import SLOT_S
from tests.support.live import BROKERS, NAME, Live
from tests.support.mqtt import LAYOUT, records

SCADA = "scada@alerts", "pass: word # with\tany ünïcode"


@pytest.fixture(scope="module", params=BROKERS)
def live(request, tmp_path_factory):
    with Live(tmp_path_factory.mktemp("live") / "home", request.param) as running:
        yield running


@needs_micropython
def test_the_firmware_delivers_over_verified_tls_to_the_homes_name(live):
    pair = live.deploy()
    pair.board.run_for(HOUR_S - 60)
    assert pair.stored() == pair.sampled() == pair.board.counts["handshakes"] == 4
    assert json.loads(pair.board.read("a/settings.json"))["broker"]["host"] == NAME


@needs_micropython
@pytest.mark.parametrize(
    "wrong",
    [{"authority": b64encode(Authority.new().der).decode()}, {"host": "other.example.org"}],
    ids=["authority", "name"],
)
def test_the_firmware_refuses_a_wrong_certificate(live, wrong):
    pair = live.deploy(lambda settings: settings["broker"].update(wrong))
    pair.board.run_for(60)
    assert (pair.stored(), pair.board.counts["handshakes"]) == (0, 0)
    assert pair.faults() == ["certificate"]


@needs_micropython
def test_a_revoked_logger_keeps_its_records_and_delivers_them_once_it_is_rekeyed(live):
    pair = live.deploy()
    pair.board.run_for(60)
    revoke_logger(live.archive, pair.station, who="duty")
    pair.board.run_for(HOUR_S)
    assert (pair.stored(), pair.sampled(), pair.faults()) == (1, 5, ["credentials"])
    rekey_logger(live.archive, pair.station, who="duty")
    pair.board.run_for(HOUR_S)
    assert pair.stored() == 1
    settings = slot_for(live.archive, pair.station, pair.board.now_s)["settings.json"]
    rewrite = "with open('a/settings.json', 'w') as file:\n    file.write(text)"
    pair.board.execute(rewrite, text=settings.decode())
    pair.board.cut_power()
    pair.board.run_for(SLOT_S)
    assert pair.stored() == pair.sampled() > 9


@needs_micropython
def test_a_command_arrives_after_the_broker_has_restarted_empty(live):
    pair = live.deploy()
    pair.board.run_for(60)
    live.restart_broker()
    queue_update(live.archive, pair.station, pair.board.now_s)
    pair.board.run_for(2 * SLOT_S)
    assert update_state(live.archive, pair.station).stage == "installed"
    assert pair.stored() == pair.sampled()


def test_nobody_gets_in_without_their_own_password(live):
    one, other = (credentials(live.archive, live.add_station()) for _ in range(2))
    tries = [(one.name, other.password), (one.name, ""), (HOST_USER, one.password), (None, None)]
    assert not any(live.sign_in(name or "", password).admitted for name, password in tries)


def test_a_logger_cannot_publish_as_another_or_forge_its_receipt(live):
    victim, forger = live.stand_in(), live.stand_in()
    forger.publish(
        Batch(JOURNAL, LAYOUT, records(0, 1), 0).encode(), topics.up(victim.name, topics.RECORDS)
    )
    forger.publish(Receipt(JOURNAL, 7, 99, 0).encode(), topics.down(victim.name, topics.STORED))
    assert forger.send(records(0, 1)).next_wanted == 1  # So the broker has dealt with both.
    receipt = victim.send(records(1, 2), token=8)
    assert (receipt.token, receipt.next_wanted) == (8, 0)


def test_a_logger_hears_nothing_of_another(live):
    victim, listener = live.stand_in(), live.stand_in()
    for topic in (topics.down(victim.name, "#"), topics.up("+", "#"), f"$share/x/{topics.ROOT}/#"):
        listener.subscribe(topic)
    assert victim.send(records(0, 1), token=1).token == 1
    assert listener.send(records(0, 1), token=2).token == 2
    assert listener.inbox.empty()


def test_taking_anothers_client_id_knocks_nobody_off(live):
    station = live.add_station()
    victim = live.stand_in(station, client_id=station.name)
    hosts_id = live.host.parts["ingest"].client._client_id.decode()
    assert all(live.stand_in(client_id=taken).admitted for taken in (station.name, hosts_id))
    assert victim.send(records(0, 1)).next_wanted == 1


def test_revoking_and_rekeying_end_an_open_connection_and_spare_the_others(live):
    stations = live.add_station(), live.add_station()
    old = [credentials(live.archive, station) for station in stations]
    bystander, *ended = live.stand_in(), *map(live.stand_in, stations)
    revoke_logger(live.archive, stations[0], who="duty")
    rekey_logger(live.archive, stations[1], who="duty")
    eventually(lambda: not any(one.client.is_connected() for one in ended))
    assert not any(live.sign_in(one.name, one.password).admitted for one in old)
    assert not live.stand_in(stations[0]).admitted  # Not even with what the archive now holds.
    for one in (bystander, live.stand_in(stations[1])):
        assert one.send(records(0, 1)).next_wanted == 1


@pytest.mark.parametrize("live", ["embedded"], indirect=True)
def test_revoking_ends_the_webhook_and_a_waiting_update(live):
    archive, station = live.archive, live.add_station()
    token = webhook_path(archive, station).rpartition("/")[2]
    queue_update(archive, station)
    revoke_logger(archive, station, who="duty")
    assert update_state(archive, station) is None
    for refused in (webhook_path, queue_update):
        with pytest.raises(InputError, match="is revoked"):
            refused(archive, station)
    for _ in range(2):
        with pytest.raises(NotAllowedError):
            admit(archive, station.name, token)
        rekey_logger(archive, station, who="duty")
    assert admit(archive, station.name, webhook_path(archive, station).rpartition("/")[2])


def test_an_alert_waits_for_its_follower_who_can_do_nothing_else(live):
    name, password = SCADA
    set_up(live.archive.home, f'[[mqtt.subscribers]]\nname = "scada"\npassword = "{password}"\n')
    rule = '[[alerts]]\nkind = "threshold"\nchannel = "stage_m"\nabove = 0.5\n'
    station = add_station(live.archive, f'name = "flooded"\n{rule}')
    logger = eventually(lambda: (one := live.stand_in(station)).admitted and one)
    live.forget_board()
    logger.send(records(0, 1))
    eventually(lambda: "no subscriber" in str(route_states(live.archive)))
    scada = eventually(lambda: (one := live.sign_in(name, password)).admitted and one)
    scada.publish(b"forged", f"{ALERTS_ROOT}/flooded")
    scada.publish(b"forged", topics.down("flooded", topics.STORED))
    scada.subscribe(f"{topics.ROOT}/#")
    assert logger.send(records(1, 2), token=3).token == 3
    scada.subscribe(f"{ALERTS_ROOT}/flooded")
    assert json.loads(scada.inbox.get(timeout=30))["kind"] == "threshold"
    set_up(live.archive.home, "")
    eventually(lambda: not scada.client.is_connected())
