"""Published methods as typed functions, from which `cryogauge calc` builds its commands.

Each argument is annotated with a `Quantity`. It is a number, a choice, a switch, or a table: a
sequence of named tuples whose fields are annotated likewise, and may also be texts, dates or
times. A method returns a dataclass, or a list of them, whose fields carry their units in their
names. Its docstring is its help: it names its source, and ends with an example.
"""

import functools
import inspect
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, ParamSpec, TypeVar, get_args, get_origin, get_type_hints

import numpy as np

from cryogauge.core.errors import InputError, RowError, give_warning
from cryogauge.models.tables import Cells, Columns, column

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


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
    may_be_none: bool
    default: Any
    quantity: Quantity

    @property
    def flag(self) -> str:
        return f"--{self.name.replace('_', '-')}"

    @functools.cached_property
    def is_required(self) -> bool:
        return self.default is inspect.Parameter.empty

    @functools.cached_property
    def choices(self) -> tuple[str, ...]:
        return get_args(self.kind) if get_origin(self.kind) is Literal else ()

    def check(self, value: Any) -> None:
        if self.is_table and value is not None:
            self._check_rows(value)
            return
        self.refuse(value)
        low, high = self.quantity.usual
        if self.kind is float and value is not None and not low <= value <= high:
            caution(self._unusual(value))

    def refuse(self, value: Any) -> None:
        name, quantity = self.name, self.quantity
        if value is None:
            if self.is_required and not self.may_be_none:
                raise InputError(f"{name} is missing. Give it. ({quantity.help})")
        elif self.kind is float:
            if not (math.isfinite(value) and quantity.least <= value <= quantity.most):
                raise InputError(
                    f"{name} is {value:g}, outside {quantity.least:g} to {quantity.most:g}: "
                    f"check it and its unit. ({quantity.help})"
                )
        elif self.choices and value not in self.choices:
            raise InputError(
                f"{name} cannot be {str(value)[:40]!r}. Use one of {', '.join(self.choices)}."
            )

    def _unusual(self, value: float) -> str:
        low, high = self.quantity.usual
        return f"{self.name} is {value:g}, but the method is made for {low:g} to {high:g}."

    def _check_rows(self, rows: Sequence[Any]) -> None:
        if self.is_required and not rows:
            raise InputError(f"The table of {self.name} has no rows. Add them.")
        refuse_impossible(rows, self.kind)
        for one in (one for one in arguments_of(self.kind) if one.kind is float):
            if len(unusual := column(rows, one.name)[_outside(rows, one, *one.quantity.usual)]):
                count = f" ({len(unusual)} such in all.)" * (len(unusual) > 1)
                caution(one._unusual(unusual[0]) + count)


def refuse_impossible(rows: Sequence[Any], kind: Any) -> None:
    fields = arguments_of(kind)
    if isinstance(rows, Columns) and rows and isinstance(rows[0], kind):
        # Its reader has seen to all but the ranges, so only the first row outside one is looked at.
        numbers = (one for one in fields if one.kind is float)
        wrong = sum(_outside(rows, one, one.quantity.least, one.quantity.most) for one in numbers)
        rows = rows[np.flatnonzero(wrong)[:1]]
    for row in rows:
        if not isinstance(row, kind):
            raise RowError(row, f"Give each row of that table as a {kind.__name__}.")
        try:
            for field, value in zip(fields, row, strict=True):
                field.refuse(value)
        except InputError as error:
            raise RowError(row, str(error)) from None


def _outside(rows: Sequence[Any], field: Argument, low: float, high: float) -> Cells:
    values = column(rows, field.name)
    return (values < low) | (values > high)


@functools.cache
def arguments_of(method: Any) -> tuple[Argument, ...]:
    """Of a method, or the columns of a row's type."""
    hints, found = get_type_hints(method, include_extras=True), []
    for name, parameter in inspect.signature(method).parameters.items():
        kind, quantity = get_args(hints[name])
        is_table, may_be_none = get_origin(kind) is Sequence, type(None) in get_args(kind)
        if is_table or may_be_none:
            kind = get_args(kind)[0]
        found.append(Argument(name, kind, is_table, may_be_none, parameter.default, quantity))
    return tuple(found)


def takes_cases(method: Callable[..., object]) -> bool:
    """Whether it works on numbers and gives one result, and so can be run on each row of a file."""
    arguments = arguments_of(method)
    needs_numbers = any(one.is_required and not one.is_table for one in arguments)
    gives_one = get_origin(get_type_hints(method)["return"]) is not list
    return gives_one and (needs_numbers or not arguments[0].is_table)


def result_type(method: Callable[..., object]) -> Any:
    """The dataclass that it gives, alone or in a list."""
    kind = get_type_hints(method)["return"]
    return next(iter(get_args(kind)), kind)


def checked(method: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Refuse arguments that their `Quantity` makes impossible, and warn of unusual ones."""
    arguments = arguments_of(method)

    @functools.wraps(method)
    def check_and_call(*positional: Arguments.args, **named: Arguments.kwargs) -> Result:
        for place, argument in enumerate(arguments):
            if place < len(positional):
                argument.check(positional[place])
            elif argument.name in named:
                argument.check(named[argument.name])
        return method(*positional, **named)

    return check_and_call


def caution(message: str) -> None:
    give_warning(message, stacklevel=3)
