"""A logger's stand-in, a real broker and the running host."""

import socket
import subprocess
import sys

import pytest

from cryogauge.archive.database import ArchiveError
from cryogauge.ingest.address import BrokerAddress
from cryogauge.service import host as host_module
from cryogauge.service.host import Host
from cryogauge.service.stations import credentials
from cryowire.record import Record
from tests.support.host import eventually
from tests.support.mosquitto import HomeMosquitto
from tests.support.mqtt import records

DYING_HOST = """
import os, pathlib, sys, time
from cryogauge.archive.stations import Stations
from cryogauge.service import host

def die_after(function):
    return lambda *arguments, **options: (function(*arguments, **options), os._exit(9))

with host.Host(pathlib.Path(sys.argv[1]), mqtt_port=0, forecaster=lambda *_: None) as running:
    while running.archive.stations.find("weir").changed:
        time.sleep(0.01)
    if sys.argv[2] == "before":
        Stations.update = die_after(Stations.update)  # The last write of the transaction.
    else:
        host.UpdateDesk.offer = die_after(host.UpdateDesk.offer)  # Just ahead of the receipt.
    print(running.mqtt_port, flush=True)
    time.sleep(60)
"""


@pytest.fixture
def gauge(make_gauge):
    made = make_gauge('[[alerts]]\nkind = "silence"\nenabled = false\n')
    made.password = credentials(made.archive, made.station).password
    return made


def serve(gauge, **options):
    return Host(gauge.archive.home, forecaster=lambda *_: None, **{"mqtt_port": 0, **options})


@pytest.fixture(params=["amqtt", "mosquitto"])
def outside(request, gauge):
    if request.param == "amqtt":
        yield None
    else:
        with HomeMosquitto(gauge.archive) as broker:
            yield broker


@pytest.fixture
def host(outside, gauge):
    with serve(gauge) as running:
        yield running


@pytest.fixture
def logger(outside, host, gauge, stand_in):
    if outside:
        return stand_in(outside.port, "weir", gauge.password, authority=outside.authority)
    return stand_in(host.mqtt_port, "weir", gauge.password)


def stored(gauge):
    return len(gauge.series("stage_m"))


@pytest.mark.parametrize(("moment", "survive"), [("before", 0), ("after", 5)])
def test_a_host_killed_around_its_commit_has_confirmed_nothing_and_loses_nothing(
    gauge, stand_in, moment, survive
):
    batch = records(0, 5)
    command = [sys.executable, "-c", DYING_HOST, gauge.archive.home, moment]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        logger = stand_in(int(process.stdout.readline()), "weir", gauge.password)
        logger.send(batch, timeout_s=0)
        assert process.wait(20) == 9
    eventually(lambda: not logger.client.is_connected())
    assert logger.inbox.empty()
    assert stored(gauge) == survive
    with serve(gauge) as host:
        assert stand_in(host.mqtt_port, "weir", gauge.password).send(batch).next_wanted == 5
    assert stored(gauge) == 5


def test_a_subscriber_cut_off_after_the_brokers_puback_leaves_no_gap(host, gauge, logger):
    client, batch = host.parts["ingest"].client, records(0, 5)
    handle = client.on_message

    def drop_and_cut(*_):
        client.on_message = handle
        client.socket().shutdown(socket.SHUT_RDWR)

    client.on_message = drop_and_cut
    acknowledged = []
    logger.client.on_publish = lambda *_: acknowledged.append(True)
    logger.send(batch, timeout_s=0, qos=1)
    eventually(lambda: acknowledged and host.health()["ingest"])
    assert stored(gauge) == 0 and logger.inbox.empty()
    assert logger.deliver(batch).next_wanted == 5
    assert stored(gauge) == 5 and not any(host.health().values())


def test_the_host_subscribes_again_when_the_broker_comes_back_empty(gauge, mosquitto, stand_in):
    with serve(gauge, broker=BrokerAddress("127.0.0.1", mosquitto.port)) as host:
        mosquitto.stop()
        eventually(lambda: host.health()["ingest"])
        mosquitto.start()
        assert stand_in(mosquitto.port, "weir").deliver(records(0, 2)).next_wanted == 2


def test_a_bad_date_and_garbage_at_the_head_of_the_queue_hold_nothing_up(host, gauge, logger):
    assert logger.send([Record(0, 946_684_800, (1000,))], token=1).next_wanted == 1
    logger.publish(b"garbage")
    logger.publish(bytes(20_000))
    receipt = logger.send(records(1, 4), token=2)
    assert (receipt.token, receipt.next_wanted) == (2, 4)
    assert gauge.reasons("stage_m") == ["time_too_old", None, None, None]
    assert [one.kind for one in gauge.archive.rejects.of(gauge.id)] == ["oversized", "corrupt"]
    assert not any(host.health().values())


def test_a_packet_too_long_for_the_broker_is_still_accounted_for(gauge, stand_in):
    with serve(gauge) as host:
        stand_in(host.mqtt_port, "weir", gauge.password).publish(bytes(300_000))
        (reject,) = eventually(lambda: gauge.archive.rejects.of(gauge.id))
    assert reject.kind == "oversized"


def test_a_full_disk_stops_receipts_and_is_recovered_from(host, gauge, logger, monkeypatch):
    def full(*_):
        raise ArchiveError("the disk is full")

    batch = records(0, 2)
    with monkeypatch.context() as patch:
        patch.setattr(host_module, "receive", full)
        logger.send(batch, timeout_s=0)
        assert "the disk is full" in eventually(lambda: host.health()["ingest"])
    assert logger.send(batch, token=9).token == 9
    eventually(lambda: host.health()["ingest"] is None)


def test_a_stranger_on_an_outside_broker_gets_no_receipt(gauge, mosquitto, stand_in):
    with serve(gauge, broker=BrokerAddress("127.0.0.1", mosquitto.port)) as host:
        stranger = stand_in(mosquitto.port, "stranger")
        assert stranger.send(records(0, 1), timeout_s=0.3) is None
        assert stand_in(mosquitto.port, "weir").send(records(0, 1)).next_wanted == 1
        assert not any(host.health().values())
