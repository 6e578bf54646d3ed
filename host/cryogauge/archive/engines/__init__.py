"""What is particular to each kind of database. The rest of the archive runs unchanged on both."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any

import sqlalchemy
from sqlalchemy import Connection, Select, Table
from sqlalchemy.exc import DBAPIError

from cryogauge.core.errors import InputError

if TYPE_CHECKING:
    from cryogauge.archive.engines.postgres_lease import Lease

WAIT_FOR_WRITER_S = 30

Rows = Sequence[tuple[Any, ...]]


class ArchiveError(InputError):
    """The archive cannot be used just now: a full disk, a lost server or a stuck writer."""

    def __init__(self, message: str, is_damage: bool = False) -> None:
        super().__init__(message)
        self.is_damage = is_damage  # It may be met only by some of what is read or written.


class ServerAwayError(ArchiveError):
    """The database's server is down, busy or out of reach, so waiting may be all that it takes."""


class Engine(ABC):
    place: str  # For messages, so it holds no password.
    pool: sqlalchemy.Engine
    is_shared: bool  # Several writers can be at work at once.
    choose_another: str

    @abstractmethod
    def turn(self) -> AbstractContextManager[object]:
        """Where this process's writers queue before they take a connection."""

    @abstractmethod
    def begin_writing(self, connection: Connection, alone: bool) -> None:
        """Unless `alone`, the engine may let in other writers, and the caller locks stations."""

    @abstractmethod
    def begin_snapshot(self, connection: Connection) -> None:
        """All reads see one moment, and keep no writer waiting."""

    @abstractmethod
    def commit(self, connection: Connection) -> None:
        """On disk when it returns."""

    @abstractmethod
    def after_failure(self, connection: Connection) -> None:
        """Called before the connection goes back to the pool."""

    @abstractmethod
    def allow_long_work(self, connection: Connection) -> None:
        """Lifts the limits of time until this transaction ends."""

    @abstractmethod
    def add_rows(
        self, connection: Connection, table: str, names: Sequence[str], rows: Rows
    ) -> None: ...

    @abstractmethod
    def add_columns(
        self,
        connection: Connection,
        table: str,
        shared: Mapping[str, Any],
        columns: Mapping[str, Sequence[Any]],
    ) -> None: ...

    @abstractmethod
    def stream(self, connection: Connection, query: Select[Any], most: int) -> Iterator[Rows]:
        """The driver's own rows, `most` at a time, of a query that has no parameters."""

    @abstractmethod
    def empty(self, connection: Connection, tables: Sequence[Table]) -> None:
        """Each of `tables` comes after those that it refers to."""

    @abstractmethod
    def last_id(self, connection: Connection, table: Table) -> int:
        """The highest id that the table has ever given, where that is kept, or else 0."""

    @abstractmethod
    def go_on_after(self, connection: Connection, table: Table, last_id: int) -> None:
        """New rows get higher ids than that."""

    @abstractmethod
    def after_filling(self, connection: Connection, tables: Sequence[Table]) -> None: ...

    @abstractmethod
    def explain(self, error: Exception) -> ArchiveError | None:
        """None if the fault is the statement's own, and the database is in order."""

    @abstractmethod
    def size_bytes(self, connection: Connection) -> int: ...

    @abstractmethod
    def cautions(self, connection: Connection) -> list[str]:
        """What in the database's set-up puts records at risk, each with its cure."""

    def connect(self) -> Connection:
        return self.pool.connect()

    def close(self) -> None:
        self.pool.dispose()

    def mend(self, rescue: bool) -> None:
        """Takes up a database that was lost and is back. A pool does so by itself for a server."""
        return

    def check_integrity(self, connection: Connection) -> None:
        """Raises if it finds damage. A server looks after its own pages."""
        return

    def others(self, connection: Connection) -> int:
        """How many connections other archives have open to a database that is shared."""
        return 0

    def lease(self, name: str, lapse_s: float) -> "Lease":
        raise TypeError("only an archive that is shared gives leases")


def run(connection: Connection, sql: str, arguments: Sequence[Any] = ()) -> Any:
    """Straight on the driver. Gives the cursor."""
    cursor = connection.connection.cursor()
    cursor.execute(sql, arguments)
    return cursor


def cause_of(error: Exception) -> BaseException | None:
    return error.orig if isinstance(error, DBAPIError) else error
