import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

from cryogauge import add_station
from cryogauge.cli import build
from tests.support.commands import commands, parse


def test_every_help_ends_with_an_example_of_its_own_command():
    for path, command in commands():
        shown = command.get_help(command.make_context("", [], resilient_parsing=True))
        _, mark, examples = shown.rpartition("Example:\n")
        assert mark, f"{' '.join(path)} has no example"
        for example in re.split(r"(?<!\\)\n", examples.strip()):
            assert parse(example)[: len(path)] == path


def test_an_example_is_below_the_options_and_fit_for_pasting():
    shown = CliRunner().invoke(build(), ["station", "add", "--help"]).stdout
    assert shown.endswith(
        "  Example:\n"
        "    cryogauge station add tanana --latitude 64.56 --longitude -149.09 \\\n"
        "      --timezone America/Anchorage\n"
    )


@pytest.mark.skipif(not shutil.which("bash"), reason="install bash")
def test_bash_completes_commands_options_methods_and_stations(archive):
    for name in ("tanana", "teslin", "yukon"):
        add_station(archive, f'name = "{name}"')
    script = """
    eval "$(cryogauge --show-completion; true)"
    offer() {
        COMP_WORDS=(cryogauge "$@"); COMP_CWORD=$#
        $(complete -p cryogauge | cut -d' ' -f5) cryogauge
        echo "${COMPREPLY[@]}"
    }
    offer stat
    offer logger download --c
    offer calc ice-lo
    offer export t
    offer alerts list --home /no/such/home --station t
    """
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    env = os.environ | {"PATH": path, "CRYOGAUGE_HOME": str(archive.home)}
    done = subprocess.run(["bash", "-c", script], env=env, capture_output=True, text=True)
    assert done.stdout.splitlines() == ["station", "--card", "ice-load", "tanana teslin", ""]
    assert not done.stderr
