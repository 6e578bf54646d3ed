"""The files of a home that hold secrets. A copy or a checkout may have opened them to others."""

import os
from pathlib import Path

from cryogauge.core.errors import InputError

_SECRET = ("archive*.db*", "host.toml", "delivery.toml", "keys", "updates", "mosquitto")
_COPIES = ("*.backup", "backups", "replaced-*T*Z*")


def open_secrets(home: Path) -> list[Path]:
    """Those that another user of the computer may read or change."""
    tops = [path for pattern in _SECRET for path in home.glob(pattern)]
    # A link may lead to a disk that has no permissions, of which each backup warns.
    tops += (path for pattern in _COPIES for path in home.glob(pattern) if not path.is_symlink())
    paths = [*tops, *(path for top in tops for path in _below(top) if path.suffix != ".pid")]
    return [path for path in paths if os.name == "posix" and _mode(path) & 0o077]


def close_secrets(home: Path) -> list[Path]:
    """Gives those that were open."""
    paths = open_secrets(home)
    for path in paths:
        try:
            path.chmod(_mode(path) & 0o700)
        except OSError as error:
            raise InputError(
                f"{path}: cannot be kept private ({error.strerror}). Make it this user's own."
            ) from None
    return paths


def _below(top: Path) -> list[Path]:
    """Unlike `rglob`, it passes over a folder that goes while it looks."""
    return [Path(here, name) for here, folders, files in os.walk(top) for name in folders + files]


def _mode(path: Path) -> int:
    try:
        return path.stat().st_mode
    except FileNotFoundError:  # A running host makes and removes files.
        return 0
