"""A worker: a process that ingests beside `serve`, and leads when its turn comes."""

import logging
import os
import re
import signal
import socket
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from cryogauge.core.errors import InputError
from cryogauge.formats.text import quoted
from cryogauge.service.home import find_home
from cryogauge.service.host import Host
from cryogauge.service.hosting.crew import PREFIX, TIME_TO_STOP_S
from cryogauge.service.hosting.reports import SERVE
from cryogauge.service.locks import SERVING


def run_worker(home: Path | None, name: str | None, on_start: Callable[[str], None]) -> None:
    """One that is started by hand. Returns on Ctrl-C or SIGTERM."""
    home, name = find_home(home), socket.gethostname()[:64] if name is None else name
    if not re.fullmatch(r"[A-Za-z0-9][\w.-]{0,63}", name, re.ASCII):
        raise InputError(
            f"{quoted(name)} cannot name a worker. Give --name up to 64 letters, digits and dashes."
        )
    if name == SERVE or name.startswith(PREFIX):
        raise InputError(f"`serve` keeps {name} for a process of its own. Give another --name.")
    # In a folder with only a copy of host.toml, it would lead without knowing whom to page.
    if not (home / SERVING).exists():
        raise InputError(
            f"{home}: `cryogauge serve` has never run on this folder. A worker needs the very "
            "same home, so on another computer mount it, and give that as --home."
        )
    _work(home, name, lambda: on_start(name))


def _work(home: Path, name: str, on_start: Callable[[], None] = lambda: None) -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), Host(home, worker=name):
        try:
            on_start()
            while True:
                time.sleep(1)
        finally:
            signal.signal(signal.SIGTERM, signal.SIG_IGN)  # A second must not cut stopping short.


def _end_with_input() -> None:
    os.read(sys.stdin.fileno(), 1)
    os.kill(os.getpid(), signal.SIGTERM)
    time.sleep(TIME_TO_STOP_S)
    os._exit(1)


if __name__ == "__main__":
    logging.basicConfig(format=f"%(asctime)s {sys.argv[2]}: %(message)s")
    threading.Thread(target=_end_with_input, daemon=True).start()
    try:
        _work(Path(sys.argv[1]), sys.argv[2])
    except InputError as error:
        sys.exit(f"{sys.argv[2]}: {error}")
