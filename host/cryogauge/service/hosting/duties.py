"""The work that only one of a home's processes may do at a time."""

from cryogauge.archive import Archive
from cryogauge.ingest.publisher import Publisher
from cryogauge.service.alerting.delivery import Delivery, Surroundings
from cryogauge.service.forecasting.rounds import Forecasting
from cryogauge.service.forecasting.schedule import Forecaster
from cryogauge.service.hosting.parts import Part
from cryogauge.service.importing.checking import history_round
from cryogauge.service.judging import Judging
from cryogauge.service.listening import Listening
from cryogauge.service.worker import Worker


class Duties:
    """Made afresh each time that a process takes the lead. All they need is in the archive."""

    def __init__(
        self,
        archive: Archive,
        publisher: Publisher,
        host: Surroundings,
        every_s: float,
        forecaster: Forecaster | None,
    ) -> None:
        listening = Listening(archive.home, host.clock(), host.is_hearing)
        self.delivery = Delivery(archive, publisher, host, every_s, listening)
        self.judging = Judging(archive, host.clock, every_s, self.delivery.wake, listening)
        self.parts: dict[str, Part] = {
            "alerts": self.judging,
            "delivery": self.delivery,
            "forecasts": Forecasting(archive, host.clock, every_s, self.judging.wake, forecaster),
            "imports": Worker("imports", lambda: history_round(archive), min(every_s, 1)),
        }
