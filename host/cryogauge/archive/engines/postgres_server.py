"""Connections to a PostgreSQL server that never wait for long, and whose errors hold no secret."""

import os
import secrets
import time
from contextlib import closing, suppress
from typing import Any

import psycopg
from psycopg.abc import RV, PQGen
from psycopg.conninfo import conninfo_to_dict

from cryogauge.archive.engines import WAIT_FOR_WRITER_S, ArchiveError, ServerAwayError
from cryogauge.archive.engines.postgres_values import ADAPTERS
from cryogauge.archive.settings import URL_FORM
from cryogauge.core.errors import InputError

# A server that has been silent for this long is asked, on a new connection, whether it is there.
PATIENCE_S = 5.0
# A writer that leaves its transaction untouched for this long is cut off by one that waits.
HUNG_S = 15.0
# Ends a session's name while it may rightly pause for longer.
AT_LONG_WORK = " (long work)"

# The server's own timeouts do not fire while it waits for the rest of a COPY.
_END_HUNG_WRITERS = f"""
    SELECT pg_terminate_backend(pid) FROM pg_stat_activity
    WHERE pid = ANY(pg_blocking_pids($1::integer)) AND usename = current_user
    AND application_name LIKE 'cryogauge %' AND application_name NOT LIKE '%{AT_LONG_WORK}'
    AND wait_event_type = 'Client' AND state_change < now() - $2 * interval '1 second'
"""

# The address may give others.
_DEFAULTS = {
    "connect_timeout": 5,
    "keepalives_idle": 5,
    "keepalives_interval": 2,
    "keepalives_count": 3,
    "tcp_user_timeout": 15_000,
}

_SESSION = {
    "lock_timeout": f"{WAIT_FOR_WRITER_S}s",
    "statement_timeout": "10min",
    # The locks of a process that hangs, or whose machine is gone, must not stay for ever.
    "idle_in_transaction_session_timeout": "2min",
    "tcp_keepalives_idle": "5",
    "tcp_keepalives_interval": "2",
    "tcp_keepalives_count": "3",
    "extra_float_digits": "1",
    # Our queries walk an index for each row of the table before. Left to its statistics, which
    # lag behind a backlog, the server may read all the samples instead.
    "enable_seqscan": "off",
    "enable_bitmapscan": "off",
    "enable_material": "off",
    "enable_hashjoin": "off",
    "enable_mergejoin": "off",
    "jit": "off",
}
_SET_UP = "; ".join(f"SET {name} = '{value}'" for name, value in _SESSION.items()) + (
    # With this off, a crash could take back a record that was already confirmed.
    "; SELECT set_config('synchronous_commit', 'on', false)"
    " WHERE current_setting('synchronous_commit') = 'off'"
)

_REFUSALS = (
    ("no password", "Put it in the address or in ~/.pgpass, or give move-archive --ask-password."),
    ("password", "Check the user's name and password."),
    ("pg_hba.conf", "Let this user in from this machine, in the server's pg_hba.conf."),
    ('role "', "Check the user's name, or make the user with `createuser`."),
    ('relation "', "Its tables are gone. Put them back with `cryogauge restore`."),
    ("no schema", "Make this user the owner of the database."),
    ("does not exist", "Check the database's name, or make it with `createdb --owner USER NAME`."),
    ("permission denied", "Make this user the owner of the database."),
)
_DELAYS = (
    ("read-only", "Give the address of a server that takes writes."),
    ("too many", "Raise the server's max_connections, or run fewer workers."),
    ("lock timeout", "Another process has been writing for too long. Try again, or stop it."),
    ("idle-in-transaction", "This process paused for too long. Try again."),
    ("deadlock", "Try again."),
    ("space", "Free some space on the server's disk."),
    ("", "Check that PostgreSQL is running, can be reached and has free space."),
)


class Session(psycopg.Connection[Any]):
    server: "Server | None" = None

    def wait(self, gen: PQGen[RV], *arguments: Any, **options: Any) -> RV:
        return super().wait(self._watched(gen), *arguments, **options)

    def _watched(self, exchange: PQGen[RV]) -> PQGen[RV]:
        """Keepalives do not show a frozen server: its machine still answers them."""
        heard = time.monotonic()
        try:
            wanted = next(exchange)
            while True:
                ready = yield wanted
                if ready:
                    heard = time.monotonic()
                elif time.monotonic() - heard > PATIENCE_S:
                    if self.server is None or not self.server.looks_into(self.info.backend_pid):
                        self.pgconn.finish()
                        raise psycopg.OperationalError("the server does not answer")
                    heard = time.monotonic()
                wanted = exchange.send(ready)
        except StopIteration as end:
            return end.value  # type: ignore[no-any-return]
        except KeyboardInterrupt:
            # The exchange cannot be taken up again, and the server undoes what was left open.
            self.pgconn.finish()
            raise

    def is_cut_off(self) -> bool:
        """Whether the server has hung up on this idle connection. It costs no round trip."""
        with suppress(psycopg.OperationalError):
            self.pgconn.consume_input()  # Its last words may come first.
            self.pgconn.consume_input()
        return self.closed


class Server:
    def __init__(self, url: str) -> None:
        try:
            given = conninfo_to_dict(url)
        except (psycopg.Error, UnicodeError):
            # The driver's own message quotes the address.
            raise InputError(f"The archive's address cannot be read. {URL_FORM}.") from None
        self.client_name = f"cryogauge {os.getpid()} {secrets.token_hex(3)}"
        own = {"application_name": self.client_name, "client_encoding": "utf8"}
        self._options: dict[str, Any] = _DEFAULTS | given | own
        user, host, port, name = (given.get(key, "") for key in ("user", "host", "port", "dbname"))
        self.place = f"postgresql://{user}{user and '@'}{host}{port and ':'}{port}/{name}"

    def connect(self) -> Session:
        session = self._open()
        try:
            session.execute(_SET_UP)
        except BaseException:
            session.close()
            raise
        session.server, session.prepared_max = self, 512
        return session

    def looks_into(self, waiting_pid: int) -> bool:
        """Frees that session from any hung writer. False if the server does not answer."""
        try:
            with closing(self._open()) as session:
                session.execute(_END_HUNG_WRITERS, [waiting_pid, HUNG_S])
        except psycopg.Error as error:  # A refusal is an answer too.
            return not isinstance(error, psycopg.errors.ConnectionTimeout)
        return True

    def _open(self) -> Session:
        return Session.connect(
            autocommit=True,
            prepare_threshold=2,
            context=ADAPTERS,
            cursor_factory=psycopg.RawCursor,
            **self._options,
        )

    def unusable(self, error: BaseException) -> ArchiveError:
        cause = str(error).partition("\n")[0].rpartition("failed: ")[2]
        cause = " ".join(cause.removeprefix("FATAL:").split())
        sign, cure = next(one for one in (*_REFUSALS, *_DELAYS) if one[0] in cause)
        kind = ArchiveError if (sign, cure) in _REFUSALS else ServerAwayError
        return kind(f"{self.place}: the archive cannot be used ({cause}). {cure}")
