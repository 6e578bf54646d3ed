"""`go-live`."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from cryogauge.cli.options import Home
from cryogauge.cli.user import new_password
from cryogauge.core.errors import InputError


def _option(metavar: str, help_: str, default: str | bool = False) -> Any:
    return typer.Option(metavar=metavar, help=help_, show_default=default)


def _admins_password(name: str) -> str:
    print(f"The home needs an admin. Choose a password for {name}.", file=sys.stderr)
    if password := new_password():
        return password
    raise InputError(f"No password was given for {name}. Type it, or pipe it to standard input.")


def go_live(
    name: Annotated[
        str | None,
        typer.Argument(
            metavar="NAME", help="The name or IPv4 address by which the network knows this host."
        ),
    ] = None,
    admin: Annotated[
        str | None, _option("USER", "Add this admin. The password is asked for.", "admin, if none")
    ] = None,
    port: Annotated[int | None, _option("N", "The console's port.", "8420")] = None,
    bind: Annotated[str | None, _option("ADDRESS", "The console's address.", "0.0.0.0")] = None,
    public_url: Annotated[
        str | None, _option("URL", "Where people open the console, if through a proxy.")
    ] = None,
    mqtt_port: Annotated[
        int | None, _option("N", "The loggers' port.", "the one they know, else 8883")
    ] = None,
    mqtt_address: Annotated[
        str | None, _option("ADDRESS", "The broker's address.", "0.0.0.0")
    ] = None,
    mosquitto: Annotated[
        bool | None, typer.Option("--mosquitto/--embedded", help="The broker.", show_default=False)
    ] = None,
    tls_cert: Annotated[
        Path | None, _option("FILE", "Your own chain, in PEM, for the console.")
    ] = None,
    tls_key: Annotated[
        Path | None, _option("FILE", "Its key, unless that is in the same file.")
    ] = None,
    tls_authority: Annotated[
        Path | None, _option("FILE", "The root above that chain, to show it to loggers too.")
    ] = None,
    time_server: Annotated[
        str | None, _option("NAME", "By which loggers judge that chain's dates.")
    ] = None,
    private: Annotated[
        bool, typer.Option("--private", help="Go back to the home's own certificates.")
    ] = False,
    force: Annotated[
        bool, typer.Option("--force", help="Change the port, though loggers know the old one.")
    ] = False,
    home: Home = None,
) -> None:
    """Prepare the host for the network: TLS, a first admin and a systemd unit.

    Run it again to change a choice. Those that you leave out stay as they are.

    Example: cryogauge go-live ice.example.org
    """
    from cryogauge.service.home import open_archive
    from cryogauge.service.hosting import going_live
    from cryogauge.web.exposure import checked_url

    choices = going_live.LiveChoices(
        name=name,
        admin=admin,
        bind=bind,
        port=port,
        public_url=None if public_url is None else checked_url(public_url, "--public-url"),
        mqtt_address=mqtt_address,
        mqtt_port=mqtt_port,
        mosquitto=mosquitto,
        tls_cert=tls_cert,
        tls_key=tls_key,
        tls_authority=tls_authority,
        time_server=time_server,
        private=private,
        force=force,
    )
    with open_archive(home, create=True) as archive:
        live = going_live.go_live(archive, choices, _admins_password)
    print(*live.lines(), sep="\n")
    print(*live.next_steps(), sep="\n", file=sys.stderr)
