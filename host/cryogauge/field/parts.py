"""Sensors and links as a station file gives them. Their settings are their drivers' arguments."""

import inspect
from functools import cache
from types import GenericAlias
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, get_args, get_origin

from pydantic import Field, create_model, field_validator

from cryogauge.core.firmware import firmware_module
from cryogauge.core.settings import Settings, any_of


class Part(Settings):
    package: ClassVar[str]

    type: str

    @classmethod
    def driver(cls, kind: str) -> Any:
        return firmware_module("plugins").load(cls.package, kind)

    @property
    def options(self) -> dict[str, Any]:
        """The driver's arguments, defaults included."""
        return self.model_dump(mode="json", include=set(_settings(self.driver(self.type))))

    def build(self, board: object) -> Any:
        return self.driver(self.type)(board, **self.options)


class SensorPart(Part):
    package = "sensors"

    burst: int = Field(1, ge=1, le=99, description="Reads in one sample.")
    burst_gap_ms: int = Field(0, ge=0, le=60_000)
    statistic: Literal["median", "mean"] = "median"
    warm_up_ms: int | None = Field(None, ge=0, le=300_000, description="Default: the driver's.")

    @field_validator("burst")
    @classmethod
    def _suits_the_sensor(cls, burst: int) -> int:
        if burst > 1 and not cls.driver(cls.__name__).can_repeat:
            raise ValueError("this sensor can be read only once in a sample. Leave burst out")
        return burst

    def warming_ms(self, sensor: Any) -> int:
        return int(sensor.warm_up_ms if self.warm_up_ms is None else self.warm_up_ms)

    def longest_ms(self, sensor: Any) -> int:
        """From power on to the end of its burst, if no other sensor keeps it waiting."""
        gaps_ms = (self.burst - 1) * self.burst_gap_ms
        return self.warming_ms(sensor) + self.burst * int(sensor.longest_ms) + gaps_ms


class LinkPart(Part):
    package = "links"


@cache
def _settings(owner: type) -> dict[str, Any]:
    """A constructor's arguments, but for the board, as pydantic's fields."""
    names = {"Annotated": Annotated, "Any": Any, "Literal": Literal, "Board": object}
    fields: dict[str, Any] = {}
    for each in inspect.signature(owner, locals=names, eval_str=True).parameters.values():
        if each.kind is each.VAR_KEYWORD:
            fields |= _settings(get_args(each.annotation)[1])
        elif each.name != "board":
            default = ... if each.default is each.empty else each.default
            fields[each.name] = (_as_tables(each.annotation), default)
    return fields


def _as_tables(hint: Any) -> Any:
    """`list[Annotated[Any, Register]]` is a list of tables, each of `Register`'s arguments."""
    if get_origin(hint) is not list or get_origin(get_args(hint)[0]) is not Annotated:
        return hint
    owner = get_args(get_args(hint)[0])[1]
    table = create_model(owner.__name__, __base__=Settings, **_settings(owner))
    return GenericAlias(tuple, (table, ...))


def _any_kind_of(base: type[Part]) -> Any:
    models = []
    for kind in firmware_module(base.package).TYPES:
        driver = base.driver(kind)
        fields = dict(_settings(driver))
        if base is SensorPart:
            fields["burst"] = (int, Field(driver.usual_burst, ge=1, le=99))
        fields["type"] = (Literal[kind], ...)
        models.append(create_model(kind, __base__=base, **fields))
    return any_of(models, "type")


if TYPE_CHECKING:
    AnySensor = SensorPart
    AnyLink = LinkPart
else:
    AnySensor = _any_kind_of(SensorPart)
    AnyLink = _any_kind_of(LinkPart)
