"""`user`: who may sign in to the console, and their API tokens."""

import sys
from typing import Annotated

import typer

from cryogauge.cli.options import Home

GROUP = "user"
app = typer.Typer(
    help="Who may sign in to the console, and API tokens."
    "\n\nExample: cryogauge user add duty --role admin",
    no_args_is_help=True,
)

Name = Annotated[str, typer.Argument(metavar="NAME")]
_ROLES = "viewer, operator or admin."


def new_password() -> str:
    """Never an option: other users of the computer can read a command line."""
    if sys.stdin.isatty():
        return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))
    return sys.stdin.readline().removeprefix("\ufeff").rstrip("\r\n")


@app.command()
def add(name: Name, role: Annotated[str, typer.Option(help=_ROLES)], home: Home = None) -> None:
    """Add a user. The password is asked for, or read from standard input.

    Example: cryogauge user add duty --role operator
    """
    from cryogauge.service.access.accounts import add_user, check_role
    from cryogauge.service.home import open_archive

    with open_archive(home) as archive:
        is_first = not archive.accounts.exist()
        user = add_user(archive, name, check_role(role), new_password())
        print(f"Added {user.name} as {user.role}.")
        if is_first:
            print("From now on the console asks everyone to sign in.", file=sys.stderr)


@app.command("list")
def list_(home: Home = None) -> None:
    """List users and their roles.

    Example: cryogauge user list
    """
    from cryogauge.service.home import open_archive
    from cryogauge.service.report import users_table

    with open_archive(home) as archive:
        print(*users_table(archive.accounts.users()), sep="\n")


@app.command()
def password(name: Name, home: Home = None) -> None:
    """Give a user a new password, and end their sessions.

    Example: cryogauge user password duty
    """
    from cryogauge.service.access.accounts import change_user, get_user
    from cryogauge.service.home import open_archive

    with open_archive(home) as archive:
        user = change_user(archive, get_user(archive, name).name, password=new_password())
        print(f"{user.name} has a new password.")


@app.command()
def role(name: Name, role: Annotated[str, typer.Argument(help=_ROLES)], home: Home = None) -> None:
    """Change a user's role, with effect at once.

    Example: cryogauge user role duty admin
    """
    from cryogauge.service.access.accounts import change_user
    from cryogauge.service.home import open_archive

    with open_archive(home) as archive:
        user = change_user(archive, name, role)
        print(f"{user.name} is now {user.role}.")


@app.command()
def remove(name: Name, home: Home = None) -> None:
    """Remove a user, with their sessions and tokens.

    Example: cryogauge user remove duty
    """
    from cryogauge.service.access.accounts import remove_user
    from cryogauge.service.home import open_archive

    with open_archive(home) as archive:
        remove_user(archive, name)
        print(f"Removed {name}.")
        if not archive.accounts.exist():
            print("No user is left, so a console on loopback needs no sign-in.", file=sys.stderr)


@app.command()
def token(
    name: Name,
    label: Annotated[str, typer.Option(help="What it is for.")],
    role: Annotated[str, typer.Option(help="The most that it may do: " + _ROLES)] = "viewer",
    days: Annotated[int | None, typer.Option(help="Default: until it is revoked.")] = None,
    home: Home = None,
) -> None:
    """Make an API token that acts as this user, and print it. It is shown only now.

    Example: cryogauge user token duty --label "wall display" --days 365
    """
    from cryogauge.service.access.accounts import get_user
    from cryogauge.service.access.tokens import add_token
    from cryogauge.service.home import open_archive

    with open_archive(home) as archive:
        print(add_token(archive, get_user(archive, name), label, role, days)[1])


@app.command()
def tokens(home: Home = None) -> None:
    """List API tokens, without their secrets.

    Example: cryogauge user tokens
    """
    from cryogauge.service.home import open_archive
    from cryogauge.service.report import tokens_table

    with open_archive(home) as archive:
        print(*tokens_table(archive.accounts.tokens("api")), sep="\n")


@app.command()
def revoke(token_id: Annotated[int, typer.Argument(metavar="ID")], home: Home = None) -> None:
    """End an API token.

    Example: cryogauge user revoke 3
    """
    from cryogauge.service.access.tokens import revoke_token
    from cryogauge.service.home import open_archive

    with open_archive(home) as archive:
        revoke_token(archive, token_id)
        print(f"Revoked token {token_id}.")
