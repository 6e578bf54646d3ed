"""Jobs on a Dask cluster. While that cannot be used they run here, one at a time."""

import logging
import pickle
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from cryogauge.archive.settings import SETTINGS_FILE
from cryogauge.core.errors import InputError
from cryogauge.core.sockets import LOOPBACK
from cryogauge.formats.extras import require
from cryogauge.service.forecasting.jobs import (
    OtherCodeError,
    Result,
    carry_out,
    code_digest,
    result_of,
)
from cryogauge.service.hosting.dask_settings import DaskSettings
from cryogauge.service.hosting.settings import read_host_settings

ANSWER_WITHIN_S = 20
CHECK_EVERY_S = 2
RECONNECT_AFTER_S = 60

_log = logging.getLogger(__name__)


def dask_settings(home: Path) -> DaskSettings | None:
    if settings := read_host_settings(home).dask:
        require("distributed", f"{home / SETTINGS_FILE}: the table [dask]")
    return settings


class Cluster:
    """A `Compute` that threads may share. It connects when first needed."""

    def __init__(self, settings: DaskSettings, home: Path) -> None:
        self._settings, self._home = settings, home
        self._client: Any = None
        self._workers: set[str] = set()
        self._connection = ExitStack()
        self._trouble: str | None = None
        self._next_check_s = 0.0
        self._state, self._one_here = threading.Lock(), threading.Lock()

    def __call__(self, job: Callable[[], Result]) -> Result:
        if outcome := self._on_a_worker(pickle.dumps(job)):
            return result_of(job, outcome)
        with self._one_here:
            return job()

    def trouble(self) -> str | None:
        """Why jobs run here just now. Asking is what brings the cluster back."""
        # An attempt to reconnect may be slow, and only one thread need wait for it.
        if self._state.acquire(blocking=not self._trouble):
            try:
                if time.monotonic() >= self._next_check_s:
                    self._check()
            finally:
                self._state.release()
        return self._trouble

    def close(self) -> None:
        with self._state:
            self._disconnect()
            self._trouble, self._next_check_s = "The cluster is closed.", float("inf")

    def _on_a_worker(self, job: bytes) -> bytes | None:
        from distributed import KilledWorker

        if self.trouble() or not (client := self._client):
            return None
        try:
            future = client.submit(carry_out, code_digest(), job, pure=False)
            while self._client is client and not self.trouble():
                with suppress(TimeoutError):
                    return bytes(future.result(timeout=CHECK_EVERY_S))
        except KilledWorker:
            raise InputError(
                "Each Dask worker that took this run died, so it was given up. "
                "See whether they have enough memory."
            ) from None
        except Exception as error:
            with self._state:
                if self._client is client:
                    self._give_up(error)
        return None

    def _check(self) -> None:
        try:
            client = self._client or self._connect()
            if client.status != "running":
                raise ConnectionError
            workers = client.sync(client.scheduler.ncores, callback_timeout=ANSWER_WITHIN_S)
        except Exception as error:
            self._give_up(error)
        else:
            for lost in sorted(self._workers - set(workers)):
                _log.warning("Dask lost its worker %s. Any run of its is done again.", lost)
            self._workers = set(workers)
            self._show(None if workers else "it has no workers", CHECK_EVERY_S)

    def _connect(self) -> Any:
        from distributed import Client, Security

        settings, security = self._settings, None
        if settings.ca_file:
            files = (settings.ca_file, settings.cert_file, settings.key_file)
            ca, cert, key = (str(self._home / str(name)) for name in files)
            security = Security(True, tls_ca_file=ca, tls_client_cert=cert, tls_client_key=key)
        where = settings.scheduler or self._start_local()
        client = Client(where, security=security, timeout=ANSWER_WITHIN_S, set_as_default=False)
        self._connection.callback(client.close, timeout=CHECK_EVERY_S)
        digests = client.run(code_digest, callback_timeout=3 * ANSWER_WITHIN_S)
        if set(digests.values()) - {code_digest()}:
            raise OtherCodeError
        self._client, self._workers = client, set(digests)
        return client

    def _start_local(self) -> Any:
        import dask
        from distributed import LocalCluster

        from cryogauge.models.stepping import cores

        # Dask opens web ports even with no dashboard. These have no pages, and are on loopback.
        no_pages = {f"distributed.{node}.http.routes": () for node in ("scheduler", "worker")}
        self._connection.enter_context(dask.config.set(no_pages))
        cluster = LocalCluster(
            n_workers=self._settings.workers or cores(),
            threads_per_worker=1,
            host=LOOPBACK,
            # Keys of its own, or any user of this computer could run code through it.
            security=True,
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": f"{LOOPBACK}:0"},
            silence_logs=logging.ERROR,
        )
        self._connection.callback(cluster.close)
        return cluster

    def _give_up(self, error: Exception) -> None:
        if isinstance(error, OtherCodeError):
            why = "a worker has another cryogauge, numpy or numba than the host"
        elif self._client:
            why = "its scheduler was lost"
        else:
            why = str(error).partition("\n")[0].rstrip(".") or "it did not answer"
        self._disconnect()
        self._show(why, RECONNECT_AFTER_S)

    def _disconnect(self) -> None:
        self._client = None
        with suppress(Exception):
            self._connection.close()

    def _show(self, why: str | None, again_after_s: float) -> None:
        where = self._settings.scheduler or "this computer"
        trouble = why and f"Dask at {where} cannot be used: {why}. Models run in one process."
        if trouble != self._trouble:
            _log.warning(trouble or f"Dask at {where} is in use again.")
        self._trouble, self._next_check_s = trouble, time.monotonic() + again_after_s
