"""What `delivery.toml` may say. No message from here repeats a value: any might be a secret."""

import re
from fnmatch import fnmatchcase
from functools import cached_property
from typing import Annotated, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator

from cryogauge.alerts.delivery import sms
from cryogauge.alerts.rule import LEVELS, Level
from cryogauge.core.settings import Settings, refuse_newer
from cryogauge.core.times import MINUTE_S
from cryogauge.formats.text import closest, quoted

FORMAT = 1
MQTT = "mqtt"
HEARTBEAT = "heartbeat"
MAX_CONSOLE_URL = 60


def _name(name: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,31}", name):
        raise ValueError("should be a name of up to 32 letters, digits, hyphens, dots, underscores")
    return name


def _apprise_url(url: str) -> str:
    from cryogauge.alerts.delivery.senders import open_service  # Apprise is slow to import.

    open_service(url.strip())
    return url.strip()


def _web_url(url: str) -> str:
    try:
        parts = urlsplit(url)
        usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        usable = False
    if not (usable and re.fullmatch(r"[!-~]+", url)):
        raise ValueError("should be a web address that begins with https:// or http://")
    return url


def _console_url(url: str) -> str:
    url = _web_url(url).partition("#")[0].rstrip("/") + "/"
    if len(url) > MAX_CONSOLE_URL or not (sms.ALPHABET - set("?@")).issuperset(url):
        raise ValueError(
            f"should fit an SMS. Use up to {MAX_CONSOLE_URL} characters, "
            "with no query, password, tilde or square brackets"
        )
    return url


Name = Annotated[str, AfterValidator(_name)]
_ONE_OR_MORE = BeforeValidator(lambda given: [given] if isinstance(given, str) else given)


class Route(Settings):
    name: Name
    url: Annotated[str, AfterValidator(_apprise_url)] = Field(max_length=4000, repr=False)
    subject: bool = Field(True, description="False for a gateway that puts it into the SMS.")

    @cached_property
    def kind(self) -> str:
        from cryogauge.alerts.delivery.senders import open_service

        return str(open_service(self.url).service_name)

    @field_validator("name")
    @classmethod
    def _is_free(cls, name: str) -> str:
        if name in (MQTT, HEARTBEAT):
            raise ValueError(f"{name} is the name of the [{name}] table's route. Choose another")
        return name


class Contact(Settings):
    name: str = Field(min_length=1, max_length=100)
    routes: Annotated[tuple[Name, ...], _ONE_OR_MORE] = Field(min_length=1, max_length=20)
    from_level: Level = "warning"
    stations: Annotated[tuple[str, ...], _ONE_OR_MORE] = Field(("*",), min_length=1)
    after_minutes: float = Field(0, ge=0, le=7 * 24 * 60, description="If nobody acknowledges.")

    @property
    def after_s(self) -> float:
        return self.after_minutes * MINUTE_S

    def follows(self, station: str, level: str) -> bool:
        return level in LEVELS[LEVELS.index(self.from_level) :] and any(
            matches(station, pattern) for pattern in self.stations
        )


def matches(station: str, pattern: str) -> bool:
    return fnmatchcase(station.lower(), pattern.lower())


class Subscriber(Settings):
    name: Name
    password: str = Field(min_length=16, max_length=200, repr=False)


class Mqtt(Settings):
    subscribers: tuple[Subscriber, ...] = Field((), max_length=100)

    @field_validator("subscribers")
    @classmethod
    def _are_distinct(cls, subscribers: tuple[Subscriber, ...]) -> tuple[Subscriber, ...]:
        _refuse_twins([one.name for one in subscribers])
        return subscribers


class Heartbeat(Settings):
    url: Annotated[str, AfterValidator(_web_url)] = Field(max_length=4000, repr=False)
    every_minutes: float = Field(5, ge=0.1, le=1440)


class DeliverySettings(Settings):
    # Required, so that a file caught empty while it is being saved is not taken at its word.
    format: int = Field(ge=1)
    console_url: Annotated[str, AfterValidator(_console_url)] | None = None
    network_stations: int = Field(3, ge=2, description="So many silent together are one notice.")
    routes: tuple[Route, ...] = Field((), max_length=100)
    contacts: tuple[Contact, ...] = Field((), max_length=200)
    mqtt: Mqtt | None = None
    heartbeat: Heartbeat | None = None

    _is_not_newer = refuse_newer(FORMAT)

    @field_validator("routes", "contacts")
    @classmethod
    def _are_distinct(cls, tables: tuple[Route | Contact, ...]) -> tuple[Route | Contact, ...]:
        _refuse_twins([one.name for one in tables])
        return tables

    @model_validator(mode="after")
    def _contacts_can_be_reached(self) -> Self:
        known = [route.name for route in self.routes]
        for contact in self.contacts:
            for name in contact.routes:
                if name not in known:
                    meant = closest(name, known)
                    cure = f"Did you mean {meant}?" if meant else "Add it under [[routes]]"
                    raise ValueError(
                        f"the contact {quoted(contact.name)} needs a route {name}. {cure}"
                    )
        return self

    def contacts_for(self, station: str, level: str) -> list[Contact]:
        return [contact for contact in self.contacts if contact.follows(station, level)]

    @property
    def route_names(self) -> list[str]:
        """Those that carry notices."""
        return [route.name for route in self.routes] + ([MQTT] if self.mqtt else [])


NOTHING = DeliverySettings(format=FORMAT)


def _refuse_twins(names: list[str]) -> None:
    for place, name in enumerate(names):
        if name in names[:place]:
            first = names.index(name) + 1
            raise ValueError(f"numbers {first} and {place + 1} have the same name. Rename one")
