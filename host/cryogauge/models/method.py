"""Published methods as typed functions, from which `cryogauge calc` builds its commands.

Each argument is annotated with a `Quantity`. It is a number, a choice, a switch, or a table: a
sequence of named tuples whose fields are annotated likewise, and may also be dates or times.
A method returns a dataclass, or a list of them, whose fields carry their units in their names.
Its docstring is its help, and names its source.
"""

import functools
import inspect
import math
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import (
    Any,
    Literal,
    ParamSpec,
    TypeVar,
    get_args,
    get_origin,
    get_type_hints,
)

from cryogauge.core.errors import InputError, InputWarning

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
Row = TypeVar("Row")


@dataclass(frozen=True)
class Quantity:
    """What an argument means, the range that is possible, and that for which the method is made."""

    help: str
    least: float = -math.inf
    most: float = math.inf
    usual: tuple[float, float] = (-math.inf, math.inf)


@dataclass(frozen=True)
class Argument:
    """`kind` is the type without its `| None`; of a table, it is the type of a row."""

    name: str
    kind: Any
    is_table: bool
    default: Any
    quantity: Quantity

    @property
    def flag(self) -> str:
        return f"--{self.name.replace('_', '-')}"

    @property
    def is_required(self) -> bool:
        return self.default is inspect.Parameter.empty

    @functools.cached_property
    def choices(self) -> tuple[str, ...]:
        return get_args(self.kind) if get_origin(self.kind) is Literal else ()

    def check(self, value: Any) -> None:
        name, quantity = self.name, self.quantity
        if value is None:
            return
        if self.kind is float:
            if not (math.isfinite(value) and quantity.least <= value <= quantity.most):
                raise InputError(
                    f"{name} is {value:g}, outside {quantity.least:g} to {quantity.most:g}: "
                    f"check it and its unit. ({quantity.help})"
                )
            low, high = quantity.usual
            if not low <= value <= high:
                caution(f"{name} is {value:g}, but the method is made for {low:g} to {high:g}.")
        elif self.is_table:
            self._check_rows(value)
        elif self.choices and value not in self.choices:
            raise InputError(
                f"{name} cannot be {value[:40]!r}. Use one of {', '.join(self.choices)}."
            )

    def _check_rows(self, rows: Sequence[Any]) -> None:
        if self.is_required and not rows:
            raise InputError(f"The table of {self.name} has no rows. Add them.")
        columns = arguments_of(self.kind)
        for row in rows:
            try:
                for column, value in zip(columns, row, strict=True):
                    column.check(value)
            except InputError as error:
                raise RowError(row, str(error)) from None


class RowError(InputError):
    """About one row of a table. Whoever read the table adds its file and line."""

    def __init__(self, row: object, problem: str) -> None:
        super().__init__(problem)
        self.row = row


def arguments_of(method: Callable[..., object]) -> list[Argument]:
    """Of a method, or the columns of a row's type."""
    hints, found = get_type_hints(method, include_extras=True), []
    for name, parameter in inspect.signature(method).parameters.items():
        kind, quantity = get_args(hints[name])
        is_table = get_origin(kind) is Sequence
        if is_table or type(None) in get_args(kind):
            kind = get_args(kind)[0]
        found.append(Argument(name, kind, is_table, parameter.default, quantity))
    return found


def takes_cases(method: Callable[..., object]) -> bool:
    """Whether it needs numbers and gives one result, and so can be run on each row of a file."""
    needs_numbers = any(one.is_required and not one.is_table for one in arguments_of(method))
    return needs_numbers and get_origin(get_type_hints(method)["return"]) is not list


def checked(method: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Refuse arguments that their `Quantity` makes impossible, and warn of unusual ones."""
    arguments = arguments_of(method)

    @functools.wraps(method)
    def check_and_call(*positional: Arguments.args, **named: Arguments.kwargs) -> Result:
        for place, argument in enumerate(arguments):
            argument.check(
                positional[place] if place < len(positional) else named.get(argument.name)
            )
        return method(*positional, **named)

    return check_and_call


def in_order(rows: Iterable[Row], name: str) -> list[Row]:
    """By a field that no two may share."""
    ordered = sorted(rows, key=lambda row: getattr(row, name))
    for one, other in pairwise(ordered):
        if getattr(one, name) == getattr(other, name):
            raise RowError(other, f"another row has the same {name}. Keep one of the two.")
    return ordered


def caution(message: str) -> None:
    warnings.warn(InputWarning(message), stacklevel=3)
