"""Every `--help` ends with an example, which is written as the last paragraph of its docstring."""

import inspect
import textwrap
from typing import Any

from typer.core import TyperGroup

_MARK = "\n\nExample: "
_WIDTH = 74


class ExampledGroup(TyperGroup):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        with_examples(self)


def with_examples(command: Any) -> Any:
    """Moves each below the options, where its lines are kept fit for pasting into a shell."""
    text, *examples = inspect.cleandoc(command.help or "").split(_MARK)
    if examples:
        command.help = text
        command.epilog = "\n".join(["\b", "Example:", *map(_wrapped, examples)])
    for one in getattr(command, "commands", {}).values():
        with_examples(one)
    return command


def _wrapped(example: str) -> str:
    # A line breaks only before an option, so never inside quotes or ahead of a value.
    first, *options = " ".join(example.replace("\\\n", " ").split()).split(" --")
    lines = [first]
    for option in options:
        if len(f"{lines[-1]} --{option}") > _WIDTH:
            lines.append(" ")
        lines[-1] += f" --{option}"
    return textwrap.indent(" \\\n".join(lines), "  ")
