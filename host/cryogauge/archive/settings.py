"""The `[archive]` table of a home's `host.toml`: which database holds the archive."""

import json
import re
import tomllib
from pathlib import Path
from typing import Annotated
from urllib.parse import quote

from pydantic import AfterValidator, Field

from cryogauge.core.errors import InputError
from cryogauge.core.settings import Settings

SETTINGS_FILE = "host.toml"
URL_FORM = (
    "Write it as postgresql://USER:PASSWORD@HOST:PORT/DATABASE, "
    "with %40 for any @ in the password, %2F for /, %3F for ? and %25 for %"
)

# A stray @ or / would make part of the password pass for a name, which messages show.
_URL = re.compile(r"postgres(ql)?://([^@/?\0]*@)?(\[[^]@]*]|[^@/?:,\0[]+|:\d+|,)*+([/?][^@\0]*)?")


def checked_url(url: str) -> str:
    if not _URL.fullmatch(url):
        raise ValueError(f"it is not the address of a PostgreSQL database. {URL_FORM}")
    return url


def with_password(url: str, password: str) -> str:
    escaped = quote(password, safe="", errors="surrogateescape")
    return re.sub(r"://(?:([^:@]*)[^@]*@)?", rf"://\1:{escaped}@", url, count=1)


class ArchiveSettings(Settings):
    url: Annotated[str, AfterValidator(checked_url)] | None = Field(None, repr=False)


def archive_url(home: Path) -> str | None:
    """None for SQLite. The service reads the same file in full, and says more of any fault."""
    path = home / SETTINGS_FILE
    try:
        data = path.read_bytes()
        tables = tomllib.loads(data.decode(json.detect_encoding(data)))
        return ArchiveSettings.model_validate(tables.get("archive", {})).url
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check its owner.") from None
    except ValueError:
        raise InputError(
            f"{path}: does not say where the archive is. Run `cryogauge doctor` to see its fault."
        ) from None
