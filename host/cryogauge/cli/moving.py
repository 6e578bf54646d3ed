"""`move-archive`: from SQLite into PostgreSQL."""

import sys
from typing import Annotated

import typer

from cryogauge.cli.options import Home
from cryogauge.cli.progress import progress_bar

app = typer.Typer()


@app.command("move-archive")
def move_archive(
    url: Annotated[
        str | None,
        typer.Argument(
            metavar="URL",
            help="An empty database, as postgresql://USER@HOST/DATABASE. Default: host.toml's.",
        ),
    ] = None,
    ask_password: Annotated[
        bool,
        typer.Option(
            "--ask-password",
            help="Ask for the password, or read it from standard input. "
            "In the URL, this computer's other users could see it.",
        ),
    ] = False,
    home: Home = None,
) -> None:
    """Move the home's archive into PostgreSQL, check every row, and keep the old file.

    Example: cryogauge move-archive postgresql://gauge@localhost/cryogauge --ask-password
    """
    from cryogauge.service.hosting.moving import move_archive

    password = _password() if ask_password else None
    with progress_bar("Moving") as show:
        moved = move_archive(url, home, password=password, progress=show)
    for caution in moved.cautions:
        print(f"warning: {caution}", file=sys.stderr)
    print(f"Moved and checked {sum(moved.rows.values()):,} rows of {len(moved.rows)} tables.")
    print(f"The archive is now {moved.place}.")
    print(f"The old file is kept as {moved.old_file}, and is no longer written to.")


def _password() -> str:
    if sys.stdin.isatty():
        return str(typer.prompt("The database's password", hide_input=True, err=True))
    return sys.stdin.readline().removeprefix("\ufeff").rstrip("\r\n")
