"""`calc METHOD`: each command is built from its method's signature, when it is asked for."""

import inspect
import pkgutil
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from cryogauge.cli.examples import with_examples
from cryogauge.core.us_units import us_unit
from cryogauge.service.calculating.registry import METHODS

GROUP = "calc"

_CASES = "A CSV file with a row for each case, whose columns take the place of options."
_US = (
    "Give results in US units. Any option or column may be in them without this, "
    "as in --stage-ft or discharge_cfs."
)


class _Methods(TyperGroup):
    def list_commands(self, ctx: Any) -> list[str]:
        return sorted(METHODS)

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        if cmd_name not in METHODS:
            return None
        one = typer.Typer(add_completion=False, rich_markup_mode=None)
        one.command(cmd_name)(_command(pkgutil.resolve_name(METHODS[cmd_name])))
        return with_examples(typer.main.get_command(one))


def _command(method: Callable[..., Any]) -> Callable[..., None]:
    from cryogauge.service.calculating.wording import description

    def command(as_json: bool, in_us: bool, cases: Path | None = None, **given: Any) -> None:
        from cryogauge.service.calculating.calculation import calculate

        # A switch that is off leaves its column free to say otherwise.
        answer = calculate(method, {name: v for name, v in given.items() if v is not False}, cases)
        (answer.in_us_units() if in_us else answer).write(sys.stdout, as_json)

    options = list(_parameters(method))
    command.__dict__["__signature__"] = inspect.Signature(options)
    command.__annotations__ = {option.name: option.annotation for option in options}
    command.__doc__ = description(method)
    return command


def _parameters(method: Callable[..., Any]) -> Iterator[inspect.Parameter]:
    from cryogauge.models.method import arguments_of, takes_cases
    from cryogauge.service.calculating.wording import help_of

    arguments = list(arguments_of(method))
    if takes_cases(method):
        yield _parameter("cases", Path, typer.Argument(metavar="FILE", help=_CASES))
    elif arguments[0].is_table:
        table = arguments.pop(0)
        file = typer.Argument(metavar="FILE", help=help_of(table))
        yield _parameter(table.name, Path, file, inspect.Parameter.empty)
    for one in arguments:
        kind, metavar = (Path, "FILE") if one.is_table else (one.kind, None)
        yield _parameter(one.name, kind, typer.Option(one.flag, metavar=metavar, help=help_of(one)))
        if us := us_unit(one.name):
            yield _parameter(us.name, kind, typer.Option(hidden=True))
    yield _parameter("in_us", bool, typer.Option("--us", help=_US), False)
    yield _parameter("as_json", bool, typer.Option("--json", help="Print one JSON object."), False)


def _parameter(name: str, kind: Any, option: Any, default: Any = None) -> inspect.Parameter:
    kind = kind | None if default is None else kind
    hint: Any = Annotated[kind, option]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=hint)


app = typer.Typer(
    cls=_Methods,
    help="One published method on given numbers or a CSV file."
    "\n\nExample: cryogauge calc ice-load --ice-cm 30 --a 3.5",
    no_args_is_help=True,
)
