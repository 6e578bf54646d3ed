"""Options that several commands share."""

import getpass
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from cryogauge.core.errors import InputError


def station_names(context: typer.Context, incomplete: str) -> list[str]:
    """For the shell's completion, where an error could only garble the line."""
    from cryogauge.service.home import open_archive

    home = context.params.get("home")
    with suppress(InputError), open_archive(Path(home) if home else None) as archive:
        return [row.name for row in archive.stations.page() if row.name.startswith(incomplete)]
    return []


StationName = Annotated[str, typer.Argument(metavar="STATION", autocompletion=station_names)]
By = Annotated[str | None, typer.Option(help="Who, for the log. Default: your user name.")]
Home = Annotated[
    Path | None,
    typer.Option(
        "--home",
        metavar="DIR",
        help="The folder that holds the archive. Default: $CRYOGAUGE_HOME, else your data folder.",
    ),
]


def who(by: str | None = None) -> str:
    """The name to log a change under: the one given, or else the user's."""
    try:
        return getpass.getuser() if by is None else by
    except (KeyError, OSError):
        return "unknown"
