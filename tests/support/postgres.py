"""A throw-away PostgreSQL server on loopback, which tests and tools may kill and start again."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import Any, Self

import psutil
import psycopg

from cryogauge.archive.database import Database
from cryogauge.archive.settings import SETTINGS_FILE

USER = "gauge"
PASSWORD = "frazil-and-anchor-ice"

_START_WITHIN_S = 120


def programs() -> Path | None:
    """The folder of the server's programs. Debian keeps them off the PATH."""
    if on_path := shutil.which("initdb"):
        return Path(on_path).resolve().parent
    found = Path("/usr/lib/postgresql").glob("*/bin/initdb")
    newest = max(found, key=lambda path: float(path.parts[-3]), default=None)
    return newest and newest.parent


class Cluster:
    """Unless `durable`, it outlasts a kill but not a power cut, and is much quicker for it.

    The archive's user owns its databases, has a password and no other rights. Those databases
    order text by a language's rules, as most servers' do.
    """

    def __init__(self, durable: bool = False, **settings: object) -> None:
        found = programs()
        if found is None:
            raise FileNotFoundError("install PostgreSQL 14 or later (`apt install postgresql`)")
        self._programs = found
        self._settings = {"fsync": "on" if durable else "off", **settings}
        self._numbers = count()
        self._names: list[str] = []
        self._has_template = self._is_halted = False
        # The server refuses to run as root, and nobody else may enter root's folders.
        self._as: dict[str, Any] = {"cwd": "/"}
        if os.geteuid() == 0:
            self._as |= {"user": "nobody", "group": 65534, "extra_groups": []}

    def __enter__(self) -> Self:
        self.folder = Path(tempfile.mkdtemp(prefix="cryogauge-postgres-"))
        if "user" in self._as:
            shutil.chown(self.folder, "nobody")
        self._data = self.folder / "data"
        initdb = [self._programs / "initdb", self._data, "--username=admin", "--no-sync"]
        options = ["--encoding=UTF8", "--locale=C", "--auth-local=trust", "--auth-host=password"]
        subprocess.run([*initdb, *options], check=True, stdout=subprocess.DEVNULL, **self._as)
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port: int = free.getsockname()[1]
        self.start()
        # Kept as MD5, because checking a SCRAM secret would be most of a connection's cost.
        self.run(f"SET password_encryption = md5; CREATE USER {USER} PASSWORD '{PASSWORD}'")
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()
        shutil.rmtree(self.folder)

    def start(self) -> None:
        settings = {
            "port": self.port,
            "listen_addresses": "127.0.0.1",
            "unix_socket_directories": self.folder,
            # Neither leaves anything in the system's shared memory when it is killed.
            "dynamic_shared_memory_type": "mmap",
            "shared_memory_type": "mmap",
            **self._settings,
        }
        options = [f"--{name}={value}" for name, value in settings.items()]
        command = [str(self._programs / "postgres"), "-D", str(self._data), *options]
        deadline = time.monotonic() + _START_WITHIN_S
        with open(self.folder / "log", "ab") as log:
            self._process = subprocess.Popen(command, stderr=log, **self._as)
            while not self._answers():
                assert time.monotonic() < deadline, (self.folder / "log").read_text()[-2000:]
                time.sleep(0.02)
                if self._process.poll() is not None:  # The last one's processes were still ending.
                    self._process = subprocess.Popen(command, stderr=log, **self._as)
        self._is_halted = False

    def kill(self) -> None:
        self.signal(signal.SIGKILL)
        self._process.wait()

    def signal(self, number: int) -> None:
        """To all of the server's processes. SIGSTOP freezes it until SIGCONT."""
        self._is_halted = number != signal.SIGCONT
        if self._process.poll() is not None:
            return
        leader = psutil.Process(self._process.pid)
        leader.suspend()  # So that it starts no more meanwhile.
        for process in (*leader.children(), leader):
            with suppress(psutil.NoSuchProcess):
                process.send_signal(number)

    def new_database(self, with_tables: bool = True) -> str:
        """Gives its address."""
        if with_tables and not self._has_template:
            Database(self._create("with_tables", self._blank())).close()
            self._has_template = True
        name = f"archive{next(self._numbers)}"
        self._names.append(name)
        return self._create(name, "TEMPLATE with_tables" if with_tables else self._blank())

    def new_home(self, home: Path, with_tables: bool = True) -> Path:
        """Makes the folder, with settings that name a new database."""
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        settings = home / SETTINGS_FILE
        settings.touch(0o600)
        before = settings.read_text() or "format = 1\n"
        settings.write_text(f'{before}\n[archive]\nurl = "{self.new_database(with_tables)}"\n')
        return home

    @contextmanager
    def borrowed(self) -> Iterator[Self]:
        """Afterwards it is running again, and without the databases that were made meanwhile."""
        kept = len(self._names)
        yield self
        if self._is_halted:
            self.kill()
            self.start()
        while len(self._names) > kept:
            self.run(f"DROP DATABASE IF EXISTS {self._names.pop()} WITH (FORCE)")

    def run(self, sql: str, database: str = "postgres") -> list[Any]:
        """As the server's administrator. `database` is a name or an address."""
        where = {"host": str(self.folder), "port": self.port, "dbname": database.split("/")[-1]}
        with closing(psycopg.connect(user="admin", autocommit=True, **where)) as session:  # type: ignore[arg-type]
            cursor = session.execute(sql)
            return cursor.fetchall() if cursor.description else []

    def _blank(self) -> str:
        has_icu = self.run(
            "SELECT 1 FROM pg_collation WHERE collname = 'en-x-icu'"
            " AND current_setting('server_version_num')::int >= 150000"
        )
        return "TEMPLATE template0" + (" LOCALE_PROVIDER icu ICU_LOCALE 'en'" if has_icu else "")

    def _create(self, name: str, how: str) -> str:
        self.run(f"CREATE DATABASE {name} OWNER {USER} {how}")
        return f"postgresql://{USER}:{PASSWORD}@127.0.0.1:{self.port}/{name}"

    def _answers(self) -> bool:
        with suppress(psycopg.OperationalError):
            self.run("SELECT 1")
            return True
        return False
