"""The command line's own tree, for checking what is written of it, and running it in-process."""

import shlex
import signal
import sys
import warnings
from functools import cache
from itertools import takewhile

import pytest
import typer

from cryogauge.cli import build, main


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


@pytest.fixture
def typed(tmp_path, monkeypatch, capsys):
    """Runs a command line, checks its status, and gives standard output and standard error."""
    monkeypatch.setenv("CRYOGAUGE_HOME", str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}

    def run(line, status=0):
        monkeypatch.setattr(sys, "argv", ["cryogauge", *shlex.split(line)])
        with warnings.catch_warnings(), pytest.raises(SystemExit) as exited:
            main()
        printed = capsys.readouterr()
        assert exited.value.code == status, printed.err
        return printed

    yield run
    for number, handler in handlers.items():
        signal.signal(number, handler)
