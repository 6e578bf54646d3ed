"""A real Mosquitto, started from the configuration that the product writes for a home."""

import resource
import shutil
import socket
import subprocess
from contextlib import ExitStack

import pytest

from cryogauge.service.hosting.mosquitto import FOLDER, MosquittoKeeper, mosquitto_address
from cryogauge.service.hosting.settings import change_host_settings
from tests.support.host import eventually


def mosquitto_program():
    program = shutil.which("mosquitto") or shutil.which(
        "mosquitto", path="/usr/sbin:/usr/local/sbin"
    )
    return program or pytest.skip("install mosquitto to run this test")


def free_ports(count):
    with ExitStack() as stack:
        held = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)]
        return [one.getsockname()[1] for one in held]


class HomeMosquitto:
    """Chooses Mosquitto in the home's settings, and runs it. `settings` are [broker.mosquitto].

    Loggers connect to `port` under TLS, trusting the file `authority`.
    """

    def __init__(self, archive, **settings):
        self._program = mosquitto_program()
        self._archive = archive
        self.port, host_port = free_ports(2)
        chosen = {"kind": "mosquitto", "port": self.port}
        chosen["mosquitto"] = {"port": host_port} | settings
        change_host_settings(archive.home, broker=chosen)
        self.folder = archive.home / FOLDER
        self.authority = archive.home / "keys" / "authority.pem"
        self.log = archive.home.parent / f"{archive.home.name}-mosquitto.log"
        self.refresh()
        self.address = mosquitto_address(archive)
        self.start()

    def refresh(self):
        """Let in the loggers added since, as a running `serve` does by itself."""
        MosquittoKeeper(self._archive).refresh()

    def start(self):
        most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
        resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
        with self.log.open("wb") as log:
            command = [self._program, "-c", self.folder / "mosquitto.conf"]
            self.process = subprocess.Popen(command, stderr=log)
        eventually(lambda: self.process.poll() is not None or " running" in self.log.read_text())
        assert self.process.poll() is None, self.log.read_text()

    def kill(self):
        self.process.kill()
        self.process.wait()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()


@pytest.fixture
def home_mosquitto():
    """Call it with an archive."""
    with ExitStack() as stack:
        yield lambda archive, **settings: stack.enter_context(HomeMosquitto(archive, **settings))
