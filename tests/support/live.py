"""A home that has gone live, though on loopback, with its host running on either broker."""

import itertools
import json
import warnings
from contextlib import ExitStack

from cryogauge.archive import Archive
from cryogauge.core.times import wall_clock_s
from cryogauge.field.image import board_files
from cryogauge.rig.virtual_board import VirtualBoard
from cryogauge.service.host import Host
from cryogauge.service.hosting.going_live import LiveChoices, go_live
from cryogauge.service.hosting.mosquitto import MosquittoKeeper
from cryogauge.service.loggers.identity import served_port
from cryogauge.service.loggers.provision import slot_for
from cryogauge.service.loggers.told import note_told
from cryogauge.service.stations import add_station, credentials
from tests.support.host import eventually
from tests.support.linked import Linked, station_text
from tests.support.mosquitto import HomeMosquitto, free_ports
from tests.support.mqtt import StandIn

NAME = "ice.example.org"
PASSWORD = "a long enough password"
BROKERS = ("embedded", "mosquitto")
ON_LOOPBACK = {"bind": "127.0.0.1", "mqtt_address": "127.0.0.1"}


def make_live(archive, **choices):
    """Gives its warnings, but for the one of root's home."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        go_live(archive, LiveChoices(**ON_LOOPBACK | choices), lambda _: PASSWORD)
    return [text for one in caught if "root owns" not in (text := str(one.message))]


class Live(ExitStack):
    """The host's clock is that of the board deployed last. `mosquitto` are its settings."""

    def __init__(self, home, broker, mosquitto=None, **choices):
        super().__init__()
        self.archive = self.enter_context(Archive(home, create=True))
        make_live(self.archive, name=NAME, mqtt_port=free_ports(1)[0], **choices)
        self.authority, self.mosquitto, self._board = home / "keys" / "authority.pem", None, None
        self._numbers, self._serving = itertools.count(), ExitStack()
        if broker == "mosquitto":
            self.mosquitto = self.enter_context(HomeMosquitto(self.archive, **mosquitto or {}))
        self.port = served_port(home)
        self.callback(self.stop_host)
        self.start_host()

    def start_host(self):
        options = {"forecaster": lambda *_: None, "check_every_s": 0.1}
        host = Host(self.archive.home, clock=self._now_s, **options)
        self.host = self._serving.enter_context(host)

    def stop_host(self):
        self._serving.close()

    def restart_broker(self):
        """It comes back with no memory of any subscription."""
        if self.mosquitto:
            self.mosquitto.kill()
            eventually(lambda: self.host.health()["ingest"])
            self.mosquitto.start()
            eventually(lambda: not self.host.health()["ingest"])
        else:
            self.stop_host()
            self.start_host()

    def add_station(self, **logger):
        station = add_station(self.archive, station_text(f"lake-{next(self._numbers)}", **logger))
        MosquittoKeeper(self.archive).refresh()
        return station

    def sign_in(self, name, password, **options):
        stand_in = StandIn(self.port, name, password, authority=self.authority, **options)
        self.callback(stand_in.close)
        return stand_in

    def stand_in(self, station=None, **options):
        logger = credentials(self.archive, station or self.add_station())
        return self.sign_in(logger.name, logger.password, **options)

    def deploy(self, alter=lambda settings: None, ago_s=0, **logger):
        station, start_s = self.add_station(**logger), wall_clock_s() // 900 * 900 - ago_s
        slot = slot_for(self.archive, station, start_s)
        settings = json.loads(slot["settings.json"])
        alter(settings)
        slot["settings.json"] = json.dumps(settings).encode()
        note_told(self.archive.home, station.name, slot)
        flash_bytes = station.settings.logger.filesystem_bytes
        self._board = self.enter_context(VirtualBoard(board_files(slot), start_s, flash_bytes))
        return Linked(self, station, logger, self._board)

    def forget_board(self):
        self._board = None

    def _now_s(self):
        return self._board.now_s if self._board else wall_clock_s()
