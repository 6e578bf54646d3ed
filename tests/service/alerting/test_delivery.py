"""The running host, with a real broker, SMTP server and webhook."""

import json
import time

import pytest

from cryogauge.alerts.delivery import courier
from cryogauge.ingest.access import ALERTS_ROOT
from cryogauge.ingest.address import BrokerAddress
from cryogauge.service import listening, upkeep
from cryogauge.service.alerting.alerts import acknowledge
from cryogauge.service.alerting.routes import prove_route, route_states
from cryogauge.service.host import Host
from cryogauge.service.stations import credentials
from cryowire import topics
from tests.support.delivery import CONSOLE, WEIR, contact, set_up
from tests.support.host import NO_SILENCE, at, eventually
from tests.support.mqtt import records

PASSWORD = "long-enough-to-be-one"
FOLLOWER = f'[[mqtt.subscribers]]\nname = "scada"\npassword = "{PASSWORD}"\n'


class Clock:
    def __init__(self, hours):
        self.hours = hours

    def __call__(self):
        return at(self.hours)


@pytest.fixture
def gauge(make_gauge):
    return make_gauge(NO_SILENCE + WEIR)


@pytest.fixture(autouse=True)
def quick_retries(monkeypatch):
    monkeypatch.setattr(courier, "FIRST_RETRY_S", 0.05)


def serve(archive, **options):
    defaults = {"mqtt_port": 0, "forecaster": lambda *_: None, "check_every_s": 0.1}
    return Host(archive.home, **defaults | options)


def sign_in(stand_in, host, gauge):
    login = credentials(host.archive, gauge.station)
    return stand_in(host.mqtt_port, login.name, login.password)


def settled(archive):
    waiting = archive.stations.live(only_waiting=True), archive.history.waiting(1)
    return not any(waiting) and not archive.outbox.counts()


def heads(webhook):
    return [body.partition(":")[0] for body in webhook.bodies]


def test_a_publish_reaches_mail_and_webhook_while_a_third_route_hangs(
    archive, gauge, stand_in, mailbox, make_webhook
):
    hung, hook = make_webhook(), make_webhook()
    hung.open.clear()
    routes = contact("a-hung", hung.url + "?rto=600") + contact("mail", mailbox.url)
    set_up(archive.home, routes + contact("hook", hook.url))
    with serve(archive) as host:
        logger = sign_in(stand_in, host, gauge)
        logger.send(records(0, 1, value=6000))
        eventually(lambda: hook.posts and mailbox.mails and hung.asked)
        assert logger.send(records(1, 2, value=1000)).next_wanted == 2
        eventually(lambda: len(hook.posts) == len(mailbox.mails) == 2)
        assert not hung.posts and not any(host.health().values())
        hung.open.set()
        eventually(lambda: len(hung.posts) == 2)
    assert heads(hook) == heads(hung) == ["WARNING weir", "CLEARED weir"]
    assert [mail.get_content().strip() for mail in mailbox.mails] == hook.bodies
    assert hook.bodies[0].endswith(f"{CONSOLE}#/alerts/1")


def test_a_failing_route_is_shown_and_tried_until_it_works(archive, gauge, webhook):
    webhook.status = 500
    set_up(archive.home, contact("duty", webhook.url), top="format = 1\n")
    with serve(archive, clock=Clock(0)) as host:
        host.console_url = "http://127.0.0.1:8420"
        gauge.log(0, stage_m=6)
        assert eventually(lambda: route_states(archive).troubles) == [
            "Route duty is failing: it answered with HTTP status 500. Messages waiting: 1."
        ]
        assert not any(host.health().values())
        webhook.status = 200
        eventually(lambda: not route_states(archive).troubles)
    assert [body.split()[-1] for body in webhook.bodies] == ["http://127.0.0.1:8420/#/alerts/1"]
    assert [one.action for one in archive.history.of(1)] == ["raised", "failed", "sent"]


def test_news_waits_for_usable_settings_and_the_last_good_ones_then_stay(archive, gauge, webhook):
    set_up(archive.home, "[[routes]")
    gauge.send(0, stage_m=6)
    with serve(archive, clock=Clock(1)) as host:
        assert "settings cannot be used" in host.health()["delivery"]
        set_up(archive.home, contact("duty", webhook.url))
        eventually(lambda: webhook.posts)
        set_up(archive.home, "", top="")
        gauge.log(1, stage_m=1)
        eventually(lambda: len(webhook.posts) == 2)
        assert "format is missing" in route_states(archive).problem


def test_silence_is_told_by_the_clock_and_data_at_that_instant_clear_it(
    archive, make_gauge, webhook
):
    set_up(archive.home, contact("duty", webhook.url))
    gauge, clock = make_gauge(), Clock(0)
    gauge.log(0, stage_m=1)
    with serve(archive, clock=clock):
        clock.hours = 3.001
        eventually(lambda: webhook.posts)
        gauge.log(3.001, stage_m=1)
        eventually(lambda: len(webhook.posts) == 2)
    assert heads(webhook) == ["WARNING weir", "CLEARED weir"]


def test_a_host_that_restarts_each_night_still_tells_of_a_daily_loggers_silence(
    archive, make_gauge, webhook
):
    set_up(archive.home, contact("duty", webhook.url))
    make_gauge("[logger]\nsend_every_s = 86400").log(0, stage_m=1)
    clock, noted = Clock(48), archive.home / listening.FILE_NAME
    with serve(archive, clock=clock):
        clock.hours = 72
        eventually(noted.exists)
    clock.hours = 72.1
    with serve(archive, clock=clock):
        clock.hours = 90
        eventually(lambda: webhook.posts)
    assert heads(webhook) == ["WARNING weir"]


def test_records_that_the_host_fails_to_derive_call_someone(archive, gauge, webhook, monkeypatch):
    set_up(archive.home, contact("duty", webhook.url))
    with serve(archive, clock=Clock(0)):
        with monkeypatch.context() as patch:
            patch.setattr(upkeep, "derive_some", lambda *_: 1 / 0)
            gauge.log(0, stage_m=1)
            eventually(lambda: webhook.posts)
        eventually(lambda: len(webhook.posts) == 2)
    assert webhook.bodies[0].startswith("WARNING weir: rules are blind")
    assert heads(webhook) == ["WARNING weir", "CLEARED weir"]


def test_a_station_file_that_can_no_longer_be_read_calls_someone(archive, gauge, webhook):
    set_up(archive.home, contact("duty", webhook.url))
    (high,) = gauge.send(0, stage_m=6)
    archive.stations.update(gauge.id, file='format = 99\nname = "weir"')
    with serve(archive, clock=Clock(0)):
        eventually(lambda: any("rules are blind" in body for body in webhook.bodies))
    assert archive.alerts.get(high.id).cleared_s is None


@pytest.mark.parametrize(
    ("alive", "notice"), [(100, "WARNING s100: silent"), (0, "WARNING network: 101 stations")]
)
def test_after_a_restart_one_dead_station_or_a_hundred_are_one_notice(
    archive, make_gauge, webhook, alive, notice
):
    set_up(archive.home, contact("duty", webhook.url))
    with archive.transaction():
        gauges = [make_gauge(name=f"s{number:03}") for number in range(101)]
        for gauge in gauges:
            archive.stations.update(gauge.id, fresh_s=at(0), changed=False)
    clock = Clock(48)
    with serve(archive, clock=clock):
        with archive.transaction():
            for gauge in gauges[:alive]:
                archive.stations.update(gauge.id, fresh_s=at(49))
        clock.hours = 50
        eventually(lambda: len(archive.alerts.page()) == 101 - alive and settled(archive), 60)
    with serve(archive, clock=clock) as host:
        host.tick("s100", clock())
        eventually(lambda: settled(archive))
    assert [body[: len(notice)] for body in webhook.bodies] == [notice]


def test_a_subscriber_gets_what_it_missed_and_then_each_step(archive, gauge, stand_in):
    set_up(archive.home, FOLLOWER)
    gauge.log(0, stage_m=6)
    with serve(archive, clock=Clock(0)) as host:
        assert "no subscriber is connected" in eventually(lambda: route_states(archive).troubles)[0]
        scada = stand_in(host.mqtt_port, "scada@alerts", PASSWORD)
        assert scada.subscribe(f"{ALERTS_ROOT}/#")
        acknowledge(archive, 1, "Duty")
        events = [json.loads(scada.inbox.get(timeout=20))["event"] for _ in range(2)]
        assert prove_route(archive, "mqtt", "Duty").failure is None
        events.append(json.loads(scada.inbox.get(timeout=20))["event"])
    assert events == ["raised", "acknowledged", "test"]


def test_a_subscriber_can_only_read_alerts_and_only_while_it_is_listed(archive, gauge, stand_in):
    set_up(archive.home, FOLLOWER + FOLLOWER.replace("scada", "other"))
    with serve(archive) as host:
        assert not stand_in(host.mqtt_port, "scada@alerts", "wrong").admitted
        scada, other = (
            stand_in(host.mqtt_port, f"{n}@alerts", PASSWORD) for n in ("scada", "other")
        )
        logger = sign_in(stand_in, host, gauge)
        assert not logger.subscribe(f"{ALERTS_ROOT}/#")
        assert not any(
            map(scada.subscribe, ["#", topics.down("weir", "#"), topics.up("weir", "#")])
        )
        assert scada.subscribe(f"{ALERTS_ROOT}/weir") and other.subscribe(f"{ALERTS_ROOT}/weir")
        scada.publish(b"made up", f"{ALERTS_ROOT}/weir", qos=1).wait_for_publish(20)
        set_up(archive.home, FOLLOWER.replace("scada", "other"))
        eventually(lambda: not stand_in(host.mqtt_port, "scada@alerts", PASSWORD).admitted)
        logger.send(records(0, 1, value=6000))
        assert json.loads(other.inbox.get(timeout=20))["event"] == "raised"
        assert not scada.subscribe(f"{ALERTS_ROOT}/#") and scada.inbox.empty()


def test_alerts_are_published_on_an_outside_broker_too(archive, gauge, stand_in, mosquitto):
    set_up(archive.home, "[mqtt]")
    scada = stand_in(mosquitto.port, "scada")
    scada.subscribe(f"{ALERTS_ROOT}/weir")
    gauge.log(0, stage_m=6)
    with serve(archive, clock=Clock(0), broker=BrokerAddress("127.0.0.1", mosquitto.port)):
        assert json.loads(scada.inbox.get(timeout=20))["value"] == 6


@pytest.mark.parametrize("fault", ["ingest", "routes"])
def test_the_heartbeat_stops_when_a_part_fails_or_no_route_works(archive, webhook, fault):
    text = f'{contact("duty")}[heartbeat]\nurl = "http://127.0.0.1:{webhook.server_port}/%s"'
    set_up(archive.home, text % "healthy")
    with serve(archive) as host:
        eventually(lambda: route_states(archive).heartbeat.last_sent_s)
        if fault == "ingest":
            host.parts["ingest"].stop()
        else:
            archive.outbox.note_attempt("duty", 1, "it is down")
        set_up(archive.home, text % "sick")  # New settings make a beat due at once.
        time.sleep(0.6)
        assert webhook.gets == ["/healthy"]
        if fault == "routes":
            archive.outbox.note_attempt("duty", 2, None)
            eventually(lambda: len(webhook.gets) == 2)
