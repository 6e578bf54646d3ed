import fcntl
import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from cryogauge.rig.runtime import find_runtime
from tests.support.commands import parse
from tests.support.manual import PAGES, ROOT, blocks_of, headings_of, links_of, script_of

pytestmark = pytest.mark.skipif(not shutil.which("bash"), reason="install bash")

BIN = Path(sys.executable).parent
SOURCE = ("firmware", "host", "shared")


@pytest.fixture(scope="session")
def demo_home(tmp_path_factory, worker_id):
    """Made once, however many processes share the tests."""
    base = tmp_path_factory.getbasetemp()
    home = (base if worker_id == "master" else base.parent) / "demo-home"
    with home.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not home.exists():
            subprocess.run([BIN / "cryogauge", "demo", "--check", "--home", home], check=True)
    return home


def a_clone(folder, to_edit):
    """What the pages use of one."""
    (folder / ".venv/bin").mkdir(parents=True)
    (folder / ".venv/bin/activate").touch()  # its commands are on the path already
    for name in ("docs", "tests", "tools", *SOURCE):
        if to_edit and name in SOURCE:
            shutil.copytree(ROOT / name, folder / name)
        else:
            (folder / name).symlink_to(ROOT / name)
    return folder


@pytest.mark.parametrize("page", [page for page in PAGES if script_of(blocks_of(page))])
def test_its_examples_run(page, tmp_path, request):
    blocks = [block for block in blocks_of(page) if block.is_run]
    script, home = script_of(blocks), tmp_path / "home"
    if "logger emulate" in script and find_runtime().name != "micropython":
        pytest.skip("install MicroPython's unix port")
    if re.search(r"(?<!cryogauge )\bdemo\b", script):
        shutil.copytree(request.getfixturevalue("demo_home"), home)
    clone = a_clone(tmp_path / "clone", any(block.language == "diff" for block in blocks))
    env = os.environ | {
        "PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}",
        "PYTHONPATH": os.pathsep.join(str((clone / name).resolve()) for name in SOURCE[1:]),
        "CRYOGAUGE_HOME": str(home),
        "TMPDIR": str(tmp_path),
    }
    with (log := tmp_path / "printed").open("w") as printed:
        streams = {"stdin": subprocess.DEVNULL, "stdout": printed, "stderr": printed}
        shell = subprocess.Popen(
            ["bash", "-c", script], cwd=clone, env=env, start_new_session=True, **streams
        )
        try:
            with suppress(subprocess.TimeoutExpired):
                shell.wait(300)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(shell.pid, signal.SIGKILL)
    said = log.read_text("utf-8")
    assert shell.wait() == 0, said[-3000:]
    for pattern in (pattern for block in blocks for pattern in block.shown):
        assert re.search(rf"^\s*{pattern}\s*$", said, re.MULTILINE), said[-3000:]


@pytest.mark.parametrize("page", PAGES)
def test_commands_that_cannot_be_run_here_have_real_options(page):
    lines = [line for block in blocks_of(page) if not block.is_run for line in block.commands]
    for line in lines:
        if found := re.search(r"(?:^|sudo |\| |/)(cryogauge .*)", line):
            assert parse(found[1]) or "cryogauge --" in line


@pytest.mark.parametrize("page", PAGES)
def test_its_links_lead_somewhere(page):
    for path, heading in links_of(page):
        assert path.exists()
        assert not heading or path.suffix != ".md" or heading in headings_of(path), path


def test_the_readme_lists_every_page():
    listed = {path.resolve() for path, _ in links_of("README.md")}
    assert [page for page in PAGES if ROOT / page not in listed] == ["README.md"]
