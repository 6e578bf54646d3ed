"""A part that only one process of all those on a PostgreSQL archive may play at a time."""

from hashlib import blake2b

import psycopg

from cryogauge.archive.engines.postgres_server import Server, Session


class Lease:
    """It is free again when its holder dies, or has not called `hold` for `lapse_s`."""

    def __init__(self, server: Server, name: str, lapse_s: float) -> None:
        self._server = server
        self._key = int.from_bytes(blake2b(name.encode(), digest_size=8).digest(), signed=True)
        self._lapse_ms = round(1000 * lapse_s)
        self._session: Session | None = None
        self._is_held = False

    def hold(self) -> bool:
        """Takes or renews it without waiting. Whenever it was lost, one call gives False."""
        try:
            if self._session is None:
                self._session = self._server.connect()
                self._session.execute(f"SET idle_session_timeout = {self._lapse_ms}")
            asked = "SELECT true" if self._is_held else f"SELECT pg_try_advisory_lock({self._key})"
            self._is_held = self._session.execute(asked).fetchall()[0][0]
        except psycopg.Error:
            self.release()
        return self._is_held

    def release(self) -> None:
        session, self._session, self._is_held = self._session, None, False
        if session:
            session.close()
