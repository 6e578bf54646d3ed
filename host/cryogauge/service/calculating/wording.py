"""A method's help, from its docstring and its annotations."""

import dataclasses
import inspect
import math
import textwrap
from collections.abc import Callable
from typing import Any

from cryogauge.models.method import Argument, arguments_of, result_type

_EXAMPLE = "\n\nExample: "
_WIDTH = 76


def description(method: Callable[..., Any]) -> str:
    """Its docstring, with what it gives and what its tables hold, ahead of the example."""
    about, mark, example = inspect.cleandoc(method.__doc__ or "").partition(_EXAMPLE)
    result = result_type(method)
    names = ", ".join(field.name for field in dataclasses.fields(result) if field.name != "note")
    # A dataclass that has no docstring is given its signature for one.
    remark = "" if result.__doc__.startswith(f"{result.__name__}(") else result.__doc__
    gives = " ".join(f"Gives {names}. {remark.replace('`', '')}".split())
    tables = [_columns(one) for one in arguments_of(method) if one.is_table]
    return "\n\n".join([about, gives, *tables]) + mark + example


def help_of(argument: Argument) -> str:
    quantity, facts = argument.quantity, []
    if argument.is_required and not argument.is_table:
        facts.append("Required.")
    elif not argument.is_table and argument.kind is not bool and argument.default not in (None, ""):
        facts.append(f"Default: {argument.default}.")
    if all(map(math.isfinite, quantity.usual)):
        facts.append("Made for {:g} to {:g}.".format(*quantity.usual))
    return " ".join([quantity.help, *facts])


def _columns(table: Argument) -> str:
    """A paragraph that begins with a backspace keeps its lines."""
    fields = arguments_of(table.kind)
    width = max(len(one.name) for one in fields) + 2
    lines = ["\b", f"Columns of the {table.name.replace('_', ' ')}:"]
    for one in fields:
        choices = ("yes", "no") if one.kind is bool else one.choices
        text = f"{one.name:{width}}{help_of(one)}" + f" One of {', '.join(choices)}." * bool(
            choices
        )
        lines += textwrap.wrap(
            text, _WIDTH, initial_indent="  ", subsequent_indent=" " * (width + 2)
        )
    return "\n".join(lines)
