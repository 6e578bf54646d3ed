"""The command line: thin fronts on the service. Commands import what they need when they run."""

import importlib
import io
import os
import sys
import warnings
from typing import Any

import typer

from cryogauge.cli.examples import ExampledGroup
from cryogauge.core.errors import InputError

BAD_INPUT_STATUS = 2

# In the order of `--help`.
_MODULES = (
    "demo",
    "serve",
    "worker",
    "moving",
    "read",
    "imports",
    "export",
    "forecast",
    "models",
    "river",
    "station",
    "logger",
    "alerts",
    "calc",
    "user",
    "keeping",
)


def build() -> typer.Typer:
    app = typer.Typer(
        cls=ExampledGroup,
        help="Cold-regions monitoring, from a probe frozen into the ice to an operator's alert."
        "\n\nExample: cryogauge demo",
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
    )
    for name in _MODULES:
        module = importlib.import_module(f"{__name__}.{name}")
        app.add_typer(module.app, name=getattr(module, "GROUP", None))
    return app


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # results are the same bytes in every locale
    warnings.showwarning = _show_warning
    try:
        build()(prog_name="cryogauge")
        sys.stdout.flush()
    except InputError as error:
        print(f"cryogauge: {error}", file=sys.stderr)
        sys.exit(BAD_INPUT_STATUS)
    except BrokenPipeError:
        # A reader such as `head` has had enough; Python would complain again when it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    print(f"warning: {message}", file=sys.stderr)
