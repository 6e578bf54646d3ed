"""Runs the firmware, and whenever it sleeps past the host's mark, takes the host's calls.

Calls come on standard input and answers leave on standard output, a line of JSON each. Any line
that lacks the prefix was printed by the firmware.
"""

import gc
import json
import os
import random
import sys
from binascii import b2a_base64

from . import instruments, modules, witness
from .bench import Reset, bench
from .files import put_file
from .modules.net import net

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

PREFIX = "\x1e"

_FOR_EVER_US = 1 << 60
_IS_FOLDER = 0x4000


class Lockstep:
    def __init__(self, setup: "dict[str, Any]") -> None:
        random.seed(setup["seed"])
        bench.board = setup["board"]
        bench.now_us = bench.stop_us = setup["start_s"] * 1_000_000
        bench.on_stop = self._take_calls
        bench.tell = _tell
        self.flash: Any
        if sys.implementation.name == "micropython":
            from .flash import Flash

            self.flash = Flash(setup["flash_bytes"])
        else:
            from .folder import Folder

            self.flash = Folder(setup["folder"])
        instruments.load_all()
        modules.install()
        witness.install()
        self._own_modules = set(sys.modules)
        self._own_path = [""] if sys.implementation.name == "micropython" else sys.path[:]
        self._names = {"bench": bench, "net": net, "flash": self.flash, "gc": gc, "os": os}

    def run(self) -> None:
        self._boot("power_on")
        self._take_calls()
        while True:
            try:
                with open("main.py") as file:
                    exec(file.read(), {"__name__": "__main__"})
                bench.count("stops")
                bench.idle(_FOR_EVER_US)
            except Reset as reset:
                cause = reset.args[0]
            except Exception as error:
                cause = self._stay_dead(error)
            self._boot(cause)

    def _stay_dead(self, error: Exception) -> str:
        """As a board does when `main.py` raises: sit at the prompt until something resets it."""
        if bench.powered:
            _print_error(error)
            bench.count("failed_boots")
            try:
                bench.idle(bench.watchdog_us or _FOR_EVER_US)
            except Reset:
                pass
        return "watchdog"

    def _boot(self, cause: str) -> None:
        net.drop_connections()
        for name in set(sys.modules) - self._own_modules:
            if name.split(".")[0] in ("logger", "cryowire"):
                del sys.modules[name]
        sys.path[:] = self._own_path
        if not bench.powered:
            self.flash.mount()  # the host may look at it while the power is off
        bench.come_up(cause)
        self.flash.mount()

    def _take_calls(self) -> None:
        _tell("stopped", bench.now_us)
        while True:
            name, arguments = _next_line()
            if name == "run_until":
                bench.stop_us = arguments[0] * 1_000_000
                return
            try:
                _tell("result", getattr(self, name)(*arguments))
            except Exception as error:
                _print_error(error)
                _tell("error", repr(error))

    # The calls.

    def execute(self, code: str, names: "dict[str, Any]") -> "Any":
        self._names.update(names, result=None)
        exec(code, self._names)
        return self._names["result"]

    def wire(self, settings: "dict[str, Any]") -> None:
        instruments.attach(settings)

    def write_file(self, path: str, content: str) -> None:
        put_file(path, content)

    def read_file(self, path: str, offset: int, size: int) -> str:
        with open(path, "rb") as file:
            file.seek(offset)
            return b2a_base64(file.read(size)).decode()

    def list_files(self, folder: str) -> list[str]:
        paths = []
        for name in sorted(os.listdir(folder or ".")):
            path = folder + "/" + name if folder else name
            paths += self.list_files(path) if os.stat(path)[0] & _IS_FOLDER else [path]
        return paths


def _tell(kind: str, content: "Any") -> None:
    print(PREFIX + json.dumps((kind, content)))
    if kind == "time":
        _next_line()  # the host has set its clock


def _next_line() -> "Any":
    line = sys.stdin.readline()
    if not line:
        sys.exit()
    return json.loads(line)


def _print_error(error: Exception) -> None:
    if hasattr(sys, "print_exception"):
        sys.print_exception(error)
    else:
        import traceback

        traceback.print_exception(error, file=sys.stdout)


def main() -> None:
    Lockstep(_next_line()).run()
