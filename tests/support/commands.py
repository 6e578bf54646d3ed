"""The command line's own tree, for checking what is written of it."""

import shlex
from functools import cache
from itertools import takewhile

import typer

from cryogauge.cli import build


@cache
def root():
    return typer.main.get_command(build())


def commands(command=None, path=()):
    """Every group and command, with the words that lead to it."""
    command = command or root()
    yield path, command
    if hasattr(command, "list_commands"):
        for name in command.list_commands(None):
            yield from commands(command.get_command(None, name), (*path, name))


def parse(line):
    """Raises if `cryogauge ...` has a wrong command, option or value. Gives the command's path."""
    words = shlex.split(line.replace("\\\n", " "), comments=True)[1:]
    words = list(takewhile(lambda word: word not in (">", ">>", "<", "|", "&", "&&"), words))
    command, path = root(), ()
    while hasattr(command, "list_commands") and not words[0].startswith("--"):
        path += (words.pop(0),)
        command = command.get_command(None, path[-1])
        assert command, f"{line}: there is no such command"
    if path and "--help" not in words:
        command.make_context(" ".join(path), words)
    return path
