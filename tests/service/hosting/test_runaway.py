from cryogauge.core.times import wall_clock_s
from cryogauge.ingest.receive import note_throttled
from cryogauge.service.hosting import mosquitto
from cryogauge.service.stations import credentials
from tests.support.host import eventually
from tests.support.mosquitto import HomeMosquitto


def test_mosquitto_shuts_a_throttled_logger_out_for_a_while(
    archive, make_gauge, stand_in, monkeypatch
):
    logins = {name: credentials(archive, make_gauge(name=name).station) for name in "ab"}
    with HomeMosquitto(archive) as broker:

        def sign_in(name):
            return stand_in(broker.port, name, logins[name].password, authority=broker.authority)

        runaway, other = sign_in("a"), sign_in("b")
        note_throttled(archive, "a", now_s := wall_clock_s())
        broker.refresh()
        eventually(lambda: not runaway.client.is_connected())
        assert other.client.is_connected() and not sign_in("a").admitted
        monkeypatch.setattr(mosquitto, "wall_clock_s", lambda: now_s + mosquitto.SHUT_OUT_S + 1)
        broker.refresh()
        eventually(lambda: sign_in("a").admitted)
