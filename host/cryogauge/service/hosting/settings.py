"""The home's `host.toml`. With no file, a host is one process on loopback, with SQLite."""

from collections.abc import Mapping
from pathlib import Path

from pydantic import Field

from cryogauge.archive.settings import SETTINGS_FILE, ArchiveSettings
from cryogauge.core.errors import InputError
from cryogauge.core.private_files import write_private
from cryogauge.core.settings import Settings, refuse_newer
from cryogauge.formats.secret_toml import read_secret_toml, without_secrets
from cryogauge.formats.text import read_text
from cryogauge.formats.toml import parse_toml
from cryogauge.service.hosting.dask_settings import DaskSettings
from cryogauge.service.hosting.ingest_settings import IngestSettings
from cryogauge.service.hosting.network_settings import BrokerSettings, ConsoleSettings
from cryogauge.service.keeping.settings import BackupSettings

FORMAT = 1


class HostSettings(Settings):
    # Required, so that a file caught empty while it is being saved is not taken at its word.
    format: int = Field(ge=1)
    archive: ArchiveSettings = ArchiveSettings()
    broker: BrokerSettings = BrokerSettings()
    console: ConsoleSettings = ConsoleSettings()
    ingest: IngestSettings = IngestSettings()
    dask: DaskSettings | None = None
    backup: BackupSettings | None = None

    _is_not_newer = refuse_newer(FORMAT)


def read_host_settings(home: Path) -> HostSettings:
    return read_secret_toml(home / SETTINGS_FILE, HostSettings) or HostSettings(format=FORMAT)


def change_host_settings(home: Path, **tables: Mapping[str, object]) -> HostSettings:
    """Set these tables' keys, or with None remove them. Other lines and comments stay."""
    import tomlkit  # Most commands only read.

    path = home / SETTINGS_FILE
    read_host_settings(home)  # A file that is wrong already is reported as it stands.
    document = tomlkit.parse(read_text(path) if path.exists() else f"format = {FORMAT}\n")
    for name, changes in tables.items():
        table = document.setdefault(name, tomlkit.table())
        for key, value in changes.items():
            if value is None:
                table.pop(key, None)
            else:
                table[key] = value
    text = tomlkit.dumps(document)
    try:
        settings = parse_toml(text, HostSettings, str(path))
    except InputError as error:
        raise InputError(without_secrets(str(error))) from None
    write_private(path, text.encode())
    return settings
