"""One boot of the emulated board: mounts its flash, runs `main.py`, and leaves the REPL to come."""

import json
import os
import sys

from . import bench as bench_module
from .files import put_file
from .flash import Flash
from .live_bench import LiveBench

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def main() -> None:
    setup_fd, flash_fd, report_fd = (int(number) for number in sys.argv[1:])
    file = open(setup_fd)
    file.seek(0)
    setup = json.load(file)
    bench = _take_over_bench(setup, open(report_fd, "w"))

    from . import instruments, modules

    flash = Flash(setup["flash_bytes"], open(flash_fd, "r+b", buffering=0))
    instruments.load_all()
    modules.install()
    _pass_for_a_board(bench)
    flash.mount()
    for path, content in setup["files"].items():
        put_file(path, content)
    sys.path[:] = ["", ".frozen", "/lib"]
    try:
        instruments.attach(_deployed_settings())
    except (OSError, ValueError, KeyError):
        bench.unwire()
    bench.come_up(setup["cause"])
    if setup["service_pin_held"]:
        _hold_service_pin(bench)
    bench.report("booted", True)
    if setup["run_main"] and "main.py" in os.listdir():
        _run_main()


def _take_over_bench(setup: "dict[str, Any]", to_host: "Any") -> LiveBench:
    """Before the stand-ins are imported, since each keeps the bench that it first sees.

    The flash keeps the old one, which never waits: Ctrl-C inside littlefs would corrupt it.
    """
    bench_module.bench.board = setup["bench"]["board"]
    bench = LiveBench(to_host)
    bench_module.bench = bench
    bench_module.Reset = bench.halt  # type: ignore[assignment, misc]
    for name, value in setup["bench"].items():
        setattr(bench, name, bytes.fromhex(value) if name == "rtc_memory" else value)
    return bench


def _pass_for_a_board(bench: LiveBench) -> None:
    machine: Any = sys.modules["machine"]
    time: Any = sys.modules["time"]
    virtual_time = time.time

    def wall_time() -> int:
        bench.catch_up()
        return int(virtual_time())

    class RTC(machine.RTC):  # type: ignore[misc]
        def datetime(self, date: "tuple[int, ...] | None" = None) -> "Any":
            now = time.gmtime(wall_time())
            if date is None:
                return now[:3] + now[6:7] + now[3:6] + (0,)
            return super().datetime(date)

    class Implementation(_Like):
        _machine = "cryogauge simulated " + bench.board

    class Sys(_Like):
        platform = bench.board
        implementation = Implementation(sys.implementation)

    time.time, time.localtime = wall_time, time.gmtime
    machine.RTC, machine.soft_reset = RTC, lambda: bench.halt("soft")
    sys.modules["sys"] = Sys(sys)  # type: ignore[assignment]


class _Like:
    def __init__(self, original: object) -> None:
        self._original = original

    def __getattr__(self, name: str) -> "Any":
        return getattr(self._original, name)


def _deployed_settings() -> "Any":
    with open("boot.json") as file:
        slot = json.load(file)["slot"]
    with open(slot + "/settings.json") as file:
        return json.load(file)


def _hold_service_pin(bench: LiveBench) -> None:
    try:
        bench.held[_deployed_settings()["service_pin"]] = 0
    except (OSError, ValueError, KeyError):
        pass


def _run_main() -> None:
    try:
        with open("main.py") as file:
            code = compile(file.read(), "main.py", "exec")
        exec(code, __import__("__main__").__dict__)
    except (Exception, KeyboardInterrupt) as error:
        sys.print_exception(error)  # type: ignore[attr-defined]
