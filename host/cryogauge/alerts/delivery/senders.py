"""The ways out: Apprise's services, and a plain request for the heartbeat."""

import logging
import threading
import warnings
from contextvars import ContextVar

import requests
from apprise import Apprise, AppriseAsset, NotifyBase, NotifyFormat, NotifyType

from cryogauge.alerts.delivery.failures import SendError, explain
from cryogauge.alerts.delivery.wording import Notice

_BY_URGENCY = (NotifyType.SUCCESS, NotifyType.INFO, NotifyType.WARNING, NotifyType.FAILURE)
_ASSET = AppriseAsset(
    app_id="cryogauge", app_desc="cryogauge", app_url="", image_url_mask="", image_url_logo=""
)
_clues: ContextVar[list[str]] = ContextVar("clues")
_loading = threading.Lock()


def _take_as_clue(record: logging.LogRecord) -> bool:
    text = record.getMessage()
    if record.levelno >= logging.WARNING or "Exception" in text[:40]:
        _clues.get([]).append(text)
    return False


def _keep_out_of_logs() -> None:
    """These libraries log addresses with their tokens. Apprise tells of failures only there."""
    for name in ("urllib3", "requests_oauthlib", "oauthlib"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    log = logging.getLogger("apprise")
    log.setLevel(logging.DEBUG)
    log.addFilter(_take_as_clue)
    log.propagate = False  # The filter does not see what its plugins' own loggers pass up.


_keep_out_of_logs()


def open_service(url: str) -> NotifyBase:
    """Raises ValueError, whose text holds nothing of the URL."""
    try:
        with _loading:
            # Its plugins are loaded now, and their old imports are nothing that a user can mend.
            warnings.filterwarnings("ignore", category=DeprecationWarning, module="apprise")
            service = Apprise.instantiate(url, _ASSET)
    except Exception:
        service = None
    if service is not None:
        return service
    if url.lower().startswith(("http:", "https:")):
        raise ValueError("for a webhook, write jsons in place of https, or json in place of http")
    raise ValueError(
        "Apprise cannot use it. Check it against the service's page in Apprise's manual, "
        "and write a password's @, / and # as %40, %2F and %23"
    )


class AppriseSender:
    def __init__(self, url: str, with_subject: bool) -> None:
        self._service = open_service(url)
        # A service with no subject line would put it into the body, and an SMS has no room.
        self._with_subject = with_subject and self._service.title_maxlen > 0

    def __call__(self, notice: Notice, urgency: int) -> None:
        clues: list[str] = []
        _clues.set(clues)
        # Declared as text, it is escaped for services that speak HTML or Markdown.
        if not self._service.notify(
            body=notice.body,
            title=notice.subject if self._with_subject else "",
            notify_type=_BY_URGENCY[urgency],
            body_format=NotifyFormat.TEXT,
        ):
            raise SendError(explain("\n".join(clues)))


def beat(url: str) -> None:
    with requests.get(url, timeout=10, stream=True, headers={"User-Agent": "cryogauge"}) as answer:
        if not answer.ok:
            raise SendError(explain(f"error={answer.status_code}"))
