"""Settings files that hold secrets: kept private, and read again whenever they change."""

import os
import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache
from pathlib import Path
from typing import cast

from pydantic import BaseModel

from cryogauge.core.errors import InputError
from cryogauge.formats.text import warn
from cryogauge.formats.toml import ModelT, read_toml

_keeps_private = ContextVar("keeps_private", default=True)


@contextmanager
def leaving_permissions() -> Iterator[None]:
    """For a caller that must change nothing."""
    token = _keeps_private.set(False)
    try:
        yield
    finally:
        _keeps_private.reset(token)


def read_secret_toml(path: Path, model: type[ModelT]) -> ModelT | None:
    """None if there is no such file. No message quotes a value."""
    try:
        found = path.stat()
        is_open = os.name == "posix" and stat.S_ISREG(found.st_mode) and found.st_mode & 0o077
        if is_open and _keeps_private.get():
            path.chmod(0o600)
            warn(
                f"{path}: holds secrets, and was open to other users. Now only its owner reads it."
            )
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as error:
        raise InputError(
            f"{path}: cannot be kept private ({error.strerror}). "
            "Make it this user's own, with mode 600."
        ) from None
    version = (found.st_ino, found.st_mtime_ns, found.st_ctime_ns, found.st_size)
    outcome = _read(path, model, version)
    if isinstance(outcome, str):
        raise InputError(outcome)
    return cast(ModelT, outcome)


def without_secrets(message: str) -> str:
    # The reader quotes a value that is in the wrong place, which may well be an address.
    message = re.sub(r" is (['\"]).*\1, but should", " should", message)
    return re.sub(r"\S*\w://[^\s,]\S*", "(an address)", message)


@lru_cache(maxsize=16)
def _read(path: Path, model: type[BaseModel], _version: object) -> BaseModel | str:
    try:
        return read_toml(path, model)
    except InputError as error:
        return without_secrets(str(error))
