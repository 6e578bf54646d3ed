"""What every calibration has: a method, its input channels, an output channel and a date."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, tzinfo
from typing import Annotated, Any, ClassVar, NamedTuple, Self

from pydantic import BeforeValidator, Field, model_validator

from cryogauge.core.flags import (
    FAIL,
    MISSING,
    NO_INPUT,
    OVERRIDE,
    PASS,
    SUSPECT,
    FieldReading,
    Override,
)
from cryogauge.core.settings import Channel, Formula, Settings
from cryogauge.core.times import EARLIEST_S, to_seconds
from cryogauge.quality.sun import Position

# What a method remembers from one record to the next. It is saved as JSON.
State = dict[str, Any]
Stepper = Callable[[State, "Step"], dict[str, "Value"]]

_DECIMALS = 4


def _moment(given: object) -> object:
    # Left to itself, pydantic would take `since = 2024` for seconds after 1970.
    if not isinstance(given, date):
        raise ValueError("is not a date. Write it as 2024-01-31 or 2024-01-31T14:30:00, unquoted")
    return given if isinstance(given, datetime) else datetime.combine(given, datetime.min.time())


Moment = Annotated[datetime, BeforeValidator(_moment)]


class Value(NamedTuple):
    number: float | None
    flag: int = PASS
    reason: str | None = None

    def flagged(self, flag: int, reason: str | None) -> "Value":
        """With that flag, unless it already has one as bad."""
        return Value(self.number, flag, reason) if flag > max(self.flag, SUSPECT - 1) else self


def rounded(value: Value) -> Value:
    number, flag, reason = value
    if number is not None and not math.isfinite(number):
        return Value(None, FAIL, "out_of_range")
    return Value(number and round(number, _DECIMALS), flag, reason)


def no_value(why: str) -> Value:
    """No fault of the instrument's, so it raises no sensor fault."""
    return Value(None, MISSING, f"{NO_INPUT}: {why}")


class Tenure(NamedTuple):
    """When a calibration holds, and where."""

    start_s: int
    end_s: int
    zone: tzinfo
    position: Position | None

    @property
    def is_southern(self) -> bool:
        return self.position is not None and self.position[0] < 0


@dataclass(slots=True)
class Step:
    """One record, with the channels that have been derived from it so far."""

    time_s: int
    dated: bool
    values: dict[str, Value]
    readings: Sequence[FieldReading]
    zone: tzinfo
    position: Position | None = None
    overrides: Mapping[str, Sequence[Override]] = field(default_factory=dict)
    imported: bool = False
    daily: bool = False  # Its values stand for the whole day that begins at its time.
    made: list[str] = field(default_factory=list)
    # Records that are derived together are linked, and share the work done on the readings.
    previous: "Step | None" = field(default=None, repr=False, compare=False)
    steppers: dict[tuple[str, int], Stepper] = field(default_factory=dict)

    def overridden(self, channel: str, value: Value) -> Value:
        """With the flag that a person last gave it. Nobody can vouch for a time that was lost."""
        for one in reversed(self.overrides.get(channel, ())):
            if one.start_s <= self.time_s < one.end_s and value.number is not None:
                if self.dated or one.flag != PASS:
                    return Value(value.number, one.flag, f"{OVERRIDE}: {one.reason}")
                break
        return value

    def number(self, channel: str | None) -> float | None:
        """None if the channel is absent or has failed."""
        value = self.values.get(channel or "")
        return value.number if value and value.flag <= SUSPECT else None


class Calibration(Settings):
    """A method gives `inputs` and `convert`; one with a memory also overrides `step`."""

    # An input's suffix and its output's, for a method that names the one after the other.
    suffixes: ClassVar[tuple[str, str] | None] = None
    revises_s: ClassVar[int] = 0
    # For a setting that names a channel, the units that the name may end in.
    units: ClassVar[Mapping[str, tuple[str, ...]]] = {}

    method: str
    output: Channel
    since: Moment | None = Field(None, description="Local time, unless it has an offset.")
    valid_min: float | None = None
    valid_max: float | None = None

    @model_validator(mode="before")
    @classmethod
    def _name_the_output(cls, fields: Any) -> Any:
        given = fields.get("input") if isinstance(fields, dict) else None
        if cls.suffixes and isinstance(given, str) and given.endswith(cls.suffixes[0]):
            return {"output": given.removesuffix(cls.suffixes[0]) + cls.suffixes[1], **fields}
        return fields

    @model_validator(mode="after")
    def _has_its_units(self) -> Self:
        for setting, units in self.units.items():
            if (channel := getattr(self, setting)).rpartition("_")[2] not in units:
                endings = " or ".join(f"_{unit}" for unit in units)
                raise ValueError(
                    f"{setting} is {channel}, but must end in {endings}. "
                    "Rename it, or convert it with a linear calibration"
                )
        return self

    def inputs(self) -> tuple[str, ...]:
        """The channels that it needs."""
        raise NotImplementedError

    def hints(self) -> tuple[str, ...]:
        """Channels that it reads if they are there."""
        return ()

    def outputs(self) -> tuple[str, ...]:
        return (self.output,)

    def sources(self) -> dict[str, str]:
        """Outputs that are worked out from another of its outputs, and so take that one's flags."""
        return {}

    def signals(self) -> tuple[str, ...]:
        """Channels that are of little interest once there is the output."""
        return self.inputs()[:1]

    def convert(self, *numbers: float) -> Value | None:
        """From the inputs' numbers. None means that there is nothing to measure just now."""
        raise NotImplementedError

    def formula(self, output: str, *inputs: Formula) -> Formula | None:
        """The same sum in a form that a logger can work out for its own alarms, if there is one."""
        return None

    def since_s(self, zone: tzinfo) -> int:
        return EARLIEST_S if self.since is None else to_seconds(self.since, zone)

    def carried_over(self, table: Mapping[str, Any], changes: Collection[str]) -> dict[str, Any]:
        """What its successor keeps of its table, as that was written."""
        return dict(table)

    def may_revise(self, state: State) -> bool:
        """Whether the next record may change values from up to `revises_s` before it."""
        return False

    def takes(self, record: Step) -> bool:
        return self.inputs()[0] in record.values

    def stepper(self, tenure: Tenure, readings: Sequence[FieldReading]) -> Stepper:
        """`step`, unless a method must first work something out from all the field readings."""
        return self.step

    def reaches_back_s(self, tenure: Tenure, visit: Sequence[FieldReading]) -> int:
        """The time of the first value that the readings of one visit may change."""
        return visit[0].time_s

    def step(self, state: State, record: Step) -> dict[str, Value]:
        value = self.converted(record)
        return {} if value is None else {self.output: self.in_range(value)}

    def converted(self, record: Step) -> Value | None:
        """What `convert` gives, flagged at least as badly as the worst of its inputs."""
        numbers, doubt = [], None
        for name in self.inputs():
            number, flag, reason = record.values.get(name) or Value(None, MISSING, "absent")
            if number is None or flag >= FAIL:
                return Value(None, flag, f"{NO_INPUT}: {name} {reason}")
            numbers.append(number)
            doubt = reason if flag == SUSPECT else doubt
        value = self.convert(*numbers)
        return value.flagged(SUSPECT, doubt) if value and doubt else value

    def in_range(self, value: Value) -> Value:
        if value.number is not None and (
            (self.valid_min is not None and value.number < self.valid_min)
            or (self.valid_max is not None and value.number > self.valid_max)
        ):
            return value.flagged(SUSPECT, "outside_valid_range")
        return value
