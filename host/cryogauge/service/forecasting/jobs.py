"""A job is a model's run with all its numbers. It needs no archive, file or secret."""

import hashlib
import pickle
from collections.abc import Callable
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple, Protocol, TypeVar, cast

from cryogauge.core.errors import InputError, collected_warnings, give_warning

Result = TypeVar("Result")

_PACKAGE = Path(__file__).parents[2]
_DECIDING_FOLDERS = ("core", "forecast", "models", "service/forecasting")


class Compute(Protocol):
    def __call__(self, job: Callable[[], Result], /) -> Result: ...


def here(job: Callable[[], Result]) -> Result:
    return job()


class OtherCodeError(Exception):
    """The worker might give other results than the host would."""


class _Outcome(NamedTuple):
    result: object
    error: Exception | None
    warnings: list[str]


@cache
def code_digest() -> str:
    digest = hashlib.sha256(f"{version('numba')} {version('numpy')}".encode())
    for folder in _DECIDING_FOLDERS:
        for source in sorted((_PACKAGE / folder).rglob("*.py")):
            digest.update(source.read_bytes())
    return digest.hexdigest()


def carry_out(digest: str, job: bytes) -> bytes:
    """On a worker. The job's own failure is returned, so whatever is raised is the cluster's."""
    if digest != code_digest():
        raise OtherCodeError
    result, error = None, None
    with collected_warnings() as warnings:
        try:
            result = pickle.loads(job)()
        except InputError as refusal:
            error = InputError(str(refusal))
        except Exception as fault:
            error = InputError(f"{type(fault).__name__}: {fault}")
    return pickle.dumps(_Outcome(result, error, warnings))


def result_of(_job: Callable[[], Result], outcome: bytes) -> Result:
    """On the host, as if the job had run there."""
    result, error, warnings = pickle.loads(outcome)
    for message in warnings:
        give_warning(message, stacklevel=2)
    if error:
        raise error
    return cast(Result, result)
