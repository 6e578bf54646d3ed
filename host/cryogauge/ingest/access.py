"""Who may connect to the embedded broker, and which topics are theirs."""

import re
import secrets
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass, field

from amqtt.contexts import Action
from amqtt.plugins.base import BaseAuthPlugin, BaseTopicPlugin
from amqtt.session import Session

from cryowire import topics

# No logger can have this name.
HOST_USER = "@host"
# Nor one that ends like that of a program which follows alerts.
FOLLOWER_SUFFIX = "@alerts"
# Outside the loggers' tree, where one named "alerts" could write.
ALERTS_ROOT = "cryogauge/alerts/v1"

_LONGEST_QUIET_S = 3600


@dataclass
class Visit:
    """What is known of one connection. Until it has signed in, it has little time."""

    password_of: Callable[[str], str | None]
    username: str | None = None
    password: str = field(default="", repr=False)
    patience_s: float = 20


# amqtt builds its plugins by name and tells them nothing of the connection, so they look here.
visit: ContextVar[Visit] = ContextVar("visit")


def is_follower(username: str | None) -> bool:
    return username is not None and username.endswith(FOLLOWER_SUFFIX)


def is_logger(username: str) -> bool:
    return username != HOST_USER and not is_follower(username)


def is_account_name(name: str) -> bool:
    """Whether it means nothing but itself in a topic, or in a line of Mosquitto's files."""
    return re.fullmatch(r"[A-Za-z0-9@][A-Za-z0-9_.@-]*", name) is not None


def may(username: str | None, topic: str, action: Action | None) -> bool:
    """A logger writes only below its own `up`, and reads only below its own `down`.

    A follower reads alerts, and writes nothing.
    """
    if username is None or username == HOST_USER:
        return username == HOST_USER
    if is_follower(username):
        return action != Action.PUBLISH and topic.startswith(f"{ALERTS_ROOT}/")
    own = topics.up if action == Action.PUBLISH else topics.down
    return topic.startswith(own(username, ""))


class Passwords(BaseAuthPlugin):
    async def authenticate(self, *, session: Session) -> bool:
        this, username = visit.get(), session.username or ""
        expected, given = this.password_of(username), session.password or ""
        if expected is None or not secrets.compare_digest(expected.encode(), given.encode()):
            return False
        # amqtt publishes a will without asking the topic rules.
        if session.will_flag and not may(username, session.will_topic or "", Action.PUBLISH):
            return False
        # Nor does it drop a peer that has vanished, so the listener takes that over.
        this.patience_s = min(1.5 * session.keep_alive or _LONGEST_QUIET_S, _LONGEST_QUIET_S)
        session.keep_alive = 0
        this.username, this.password = username, given
        return True


class OwnTopics(BaseTopicPlugin):
    async def topic_filtering(
        self,
        *,
        session: Session | None = None,
        topic: str | None = None,
        action: Action | None = None,
    ) -> bool:
        return session is not None and may(session.username, topic or "", action)
