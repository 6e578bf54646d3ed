"""The running host: broker, ingest, derived series, alerts, their delivery and forecasts."""

from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Self

from cryogauge.core.sockets import LOOPBACK
from cryogauge.core.times import EARLIEST_S, wall_clock_s
from cryogauge.ingest.access import is_follower
from cryogauge.ingest.address import BrokerAddress
from cryogauge.ingest.broker import EmbeddedBroker
from cryogauge.ingest.clerk import Clerk
from cryogauge.ingest.inbox import Inbox
from cryogauge.ingest.publisher import Publisher
from cryogauge.ingest.receive import receive
from cryogauge.ingest.subscriber import Subscriber
from cryogauge.service.alerting.delivery import Surroundings
from cryogauge.service.forecasting.schedule import Forecaster, ForecastSchedule, issue_forecast
from cryogauge.service.home import await_archive, claim
from cryogauge.service.hosting.certificates import CertificateKeeper
from cryogauge.service.hosting.duties import Duties
from cryogauge.service.hosting.interpreter import tuned_for_serving
from cryogauge.service.hosting.mosquitto import MosquittoKeeper, mosquitto_address
from cryogauge.service.hosting.own_broker import checked_address, own_broker
from cryogauge.service.hosting.parts import Part, Troubles, Waiting, Watched, start_all
from cryogauge.service.hosting.reports import SERVE
from cryogauge.service.hosting.settings import read_host_settings
from cryogauge.service.hosting.team import Team, check_workers, claim_name
from cryogauge.service.judging import Helping
from cryogauge.service.keeping.sentinel import Sentinel
from cryogauge.service.loggers.identity import remember_port
from cryogauge.service.loggers.updates import UpdateDesk
from cryogauge.service.stations import get_station
from cryogauge.service.upkeep import catch_up, judge_station
from cryogauge.service.worker import Worker

CHECK_EVERY_S = 30


class Host:
    """A context manager that serves a home's live stations.

    Given `replay`, it serves those stations alone and does nothing unasked: `clock` is the
    replay's, and the caller calls `tick`. Such a host may run beside the home's real one.
    Given `broker`, it uses that one instead of the one that the home's settings choose. The
    embedded one listens on loopback and where those say, or on `mqtt_address` and `mqtt_port`.
    Messages link to `console_url`, unless the home's delivery settings give an address.
    Given a `worker`'s name, it is not the home's `serve` but one more process beside it.
    """

    def __init__(
        self,
        home: Path | None = None,
        *,
        mqtt_port: int | None = None,
        mqtt_address: str | None = None,
        broker: BrokerAddress | None = None,
        clock: Callable[[], int] = wall_clock_s,
        replay: str | tuple[str, ...] | None = None,
        forecaster: Forecaster | None = None,
        check_every_s: float = CHECK_EVERY_S,
        worker: str | None = None,
    ) -> None:
        self._home = home
        self._wanted_port = mqtt_port
        self._mqtt_address = None if mqtt_address is None else checked_address(mqtt_address)
        self._broker = broker
        self._clock = clock
        self._replay = (replay,) if isinstance(replay, str) else replay
        self._forecaster = forecaster
        self._check_every_s = check_every_s
        self._worker = worker
        self._duties: Duties | None = None
        self._team: Team | None = None
        self._embedded: EmbeddedBroker | None = None
        self._started = False
        self.console_url: str | None = None
        self._listening_s = EARLIEST_S
        self.parts: dict[str, Part] = {}

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            stack.enter_context(tuned_for_serving())
            self.archive = stack.enter_context(await_archive(self._home))
            self._schedule = ForecastSchedule(self.archive, self._forecaster or issue_forecast)
            if self._replay is None:
                home, worker = self.archive.home, self._worker
                check_workers(self.archive, worker)
                stack.enter_context(claim_name(home, worker) if worker else claim(home))
            broker = self._choose_broker(stack)
            self.mqtt_port = broker.port
            is_shared = self._replay is None and self.archive.is_shared and not self._embedded
            self._add_ingest(broker, is_shared)
            if self._replay is None and self._worker is None:
                self._add_serve_parts(broker)
            if is_shared:
                self._join_team(broker)
            elif self._replay is None:
                self._add_duties(broker)
            start_all(self.parts.values(), stack)
            self._running, self._started = stack.pop_all(), True
        return self

    def __exit__(self, *_: object) -> None:
        self._started = False
        self._running.close()

    def health(self) -> Troubles:
        """What is wrong with each of the host's parts, or None."""
        if self._team:
            return self._team.health()
        return {name: part.trouble() for name, part in self.parts.items()}

    def waiting(self) -> dict[str, Waiting]:
        """What each of the host's processes has received and not yet stored."""
        own = {self._worker or SERVE: Waiting(*self._subscriber.waiting())}
        return own | (self._team.waiting_elsewhere() if self._team else {})

    def tick(self, station: str, now_s: int, *, forecast: bool = True) -> None:
        """Derive, forecast if one is due, and judge, as of `now_s`. Failures are raised.

        A failed forecast is only kept among the station's problems, as it is when live.
        """
        archive = self.archive
        with archive.transaction():
            found = get_station(archive, station)
            if found.row.clock_s is not None:
                archive.stations.update(found.id, clock_s=now_s)
            catch_up(archive, found)
            judge_station(archive, found.id, now_s, self._listening_s)
            found = get_station(archive, station)
        if forecast and self._schedule.run_if_due(found, now_s):
            judge_station(archive, found.id, now_s, self._listening_s)

    def _choose_broker(self, stack: ExitStack) -> BrokerAddress:
        address = LOOPBACK
        if self._replay is None:
            address = read_host_settings(self.archive.home).broker.address
            self._broker = self._broker or mosquitto_address(self.archive)
        if self._broker:
            return self._broker
        where = self._mqtt_address or address, self._wanted_port
        broker = own_broker(
            self.archive, *where, self._password_of, self._clock, stack, is_paced=not self._replay
        )
        self.parts["broker"] = self._embedded = broker
        return broker.address

    def _add_ingest(self, broker: BrokerAddress, is_shared: bool) -> None:
        archive = self.archive
        inbox = Inbox(rate=None) if self._replay else Inbox()  # A replay sends a winter in seconds.
        clerk = Clerk(
            archive, inbox, self._answer, UpdateDesk(archive), self._wake_alerts, self._clock
        )
        self._subscriber = Subscriber(broker, clerk, is_shared)
        if not self._embedded:
            self.parts["broker"] = Watched(self._subscriber.trouble_with_broker)
        self.parts["ingest"] = self._subscriber

    def _add_serve_parts(self, broker: BrokerAddress) -> None:
        """What runs once for a home, whichever process leads and even if none does."""
        settings, every_s = read_host_settings(self.archive.home), min(self._check_every_s, 2)
        self.parts["storage"] = Sentinel(
            self.archive,
            Publisher(broker),
            self._clock,
            self.parts["broker"].trouble,
            self._check_every_s,
        )
        if settings.broker.name or settings.broker.tls_cert or settings.console.https:
            renewal = CertificateKeeper(self.archive, wall_clock_s).round
            self.parts["certificates"] = Worker("certificates", renewal, every_s)
        if settings.broker.kind == "mosquitto":
            keeper = MosquittoKeeper(self.archive)
            self.parts["mosquitto"] = Worker("mosquitto", keeper.round, every_s)
        else:
            remember_port(self.archive.home, broker.port)

    def _add_duties(self, broker: BrokerAddress) -> None:
        self._duties = duties = self._make_duties(broker)
        self._listening_s = duties.judging.listening_s
        self.parts |= duties.parts

    def _join_team(self, broker: BrokerAddress) -> None:
        self._team = team = Team(
            self.archive,
            self._worker or SERVE,
            self.parts,
            lambda: self._make_duties(broker),
            lambda: Waiting(*self._subscriber.waiting()),
            lambda: self.console_url,
            min(self._check_every_s, 1),
        )
        self.parts["backlogs"] = Helping(
            self.archive,
            self._clock,
            self._check_every_s,
            lambda: not (team.leading.leads() or self._subscriber.waiting()[0]),
        )
        self.parts |= team.parts

    def _make_duties(self, broker: BrokerAddress) -> Duties:
        surroundings = Surroundings(
            self._clock,
            self._link_root,
            lambda: self._started and not any(self.health().values()),
            self._embedded.is_followed if self._embedded else lambda: True,
            self._is_hearing,
            self._team.leading.leads if self._team else None,
        )
        every_s, forecaster = self._check_every_s, self._forecaster
        return Duties(self.archive, Publisher(broker), surroundings, every_s, forecaster)

    def _is_hearing(self) -> bool:
        storage = self.parts.get("storage")
        return not (self._subscriber.trouble_with_broker() or (storage and storage.trouble()))

    def _link_root(self) -> str | None:
        url = self._team.console_url() if self._team else self.console_url
        return url and url.partition("#")[0].rstrip("/") + "/"

    def _wake_alerts(self) -> None:
        if duties := self._team.leading.duties if self._team else self._duties:
            duties.judging.wake()

    def _password_of(self, name: str) -> str | None:
        """None for a logger that is unknown or revoked, or belongs to another host of this home."""
        if is_follower(name):
            return self._duties.delivery.password_of(name) if self._duties else None
        logger = self.archive.stations.logger(name)
        if logger is None or logger.is_revoked:
            return None
        station = self.archive.stations.get(logger.station_id)
        ours = station.name in self._replay if self._replay else station.clock_s is None
        return logger.password if ours else None

    def _answer(self, logger: str, message: bytes) -> bytes | None:
        # An outside broker may let in loggers that are not ours.
        if self._broker and (is_follower(logger) or self._password_of(logger) is None):
            return None
        receipt = receive(self.archive, logger, message, self._clock)
        return None if receipt is None else receipt.encode()
