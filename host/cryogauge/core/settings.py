"""What settings files and their tables have in common."""

import pkgutil
import re
from collections.abc import Iterable
from functools import reduce
from ipaddress import IPv4Address
from operator import or_
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from cryowire.layout import MAX_NAME_LENGTH, is_channel_name

# A raw channel, a number, or a function of cryowire.conversions by name and then its arguments.
Formula = str | float | list["Formula"]

_LABEL = "[a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?"


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


def any_of(kinds: Iterable[type[Settings]], told_by: str) -> Any:
    """The type of a table that may be of any of these kinds."""
    return Annotated[reduce(or_, kinds), Field(discriminator=told_by)]


def kinds_in(package: str, *names: str) -> tuple[Any, ...]:
    """The classes that are named as `module:Class`."""
    return tuple(pkgutil.resolve_name(f"{package}.{name}") for name in names)


def refuse_newer(newest: int, key: str = "format") -> Any:
    """A validator that runs first, or a newer file's new settings would be reported as misspelt."""

    def check(fields: Any) -> Any:
        found = fields.get(key) if isinstance(fields, dict) else None
        if isinstance(found, int) and found > newest:
            raise ValueError(
                f"it has format {found}, and this cryogauge reads up to {newest}. Upgrade cryogauge"
            )
        return fields

    return model_validator(mode="before")(staticmethod(check))


def _channel(name: str) -> str:
    if not is_channel_name(name):
        raise ValueError(
            f"a channel's name has up to {MAX_NAME_LENGTH} lower-case letters, digits and "
            "underscores, and ends in its unit. Write it like stage_m"
        )
    return name


Channel = Annotated[str, AfterValidator(_channel)]


def check_host(name: str) -> str:
    name = name.lower().removesuffix(".")
    try:
        if not name.strip("0123456789."):
            return str(IPv4Address(name))
        if len(name) <= 253 and re.fullmatch(rf"{_LABEL}(\.{_LABEL})*", name):
            return name
    except ValueError:
        pass
    raise ValueError(
        "it is not a host. Give a name or an IPv4 address alone, such as ice.example.org "
        "or 192.0.2.7, with no scheme or port"
    )


HostName = Annotated[str, AfterValidator(check_host)]
