"""`logger revoke` and `rekey`."""

import sys
from typing import Annotated

import typer

from cryogauge.cli.options import By, Home, StationName, who

app = typer.Typer()

Reason = Annotated[str, typer.Option(help="Why, for the log.")]


@app.command()
def revoke(name: StationName, reason: Reason = "", by: By = None, home: Home = None) -> None:
    """Shut a station's logger out of every link, until it is re-keyed.

    Example: cryogauge logger revoke tanana --reason stolen
    """
    from cryogauge.service.home import open_archive
    from cryogauge.service.loggers.revoking import revoke_logger
    from cryogauge.service.stations import get_station

    with open_archive(home) as archive:
        revoke_logger(archive, get_station(archive, name), who=who(by), reason=reason)
    print(f"Revoked the logger of {name}.")
    print(
        "If it is in other hands, change the password of its Wi-Fi and stop its SIM too.\n"
        f"To let it or another board in: `cryogauge logger rekey {name}`.",
        file=sys.stderr,
    )


@app.command()
def rekey(name: StationName, reason: Reason = "", by: By = None, home: Home = None) -> None:
    """Give a station's logger new credentials. It cannot report until it gets them by cable.

    Example: cryogauge logger rekey tanana
    """
    from cryogauge.service.home import open_archive
    from cryogauge.service.loggers.revoking import rekey_logger
    from cryogauge.service.stations import get_station

    with open_archive(home) as archive:
        rekey_logger(archive, get_station(archive, name), who=who(by), reason=reason)
    print(f"The logger of {name} has new credentials, and the old ones no longer work.")
    print(
        f"Give them to its board: `cryogauge logger deploy {name}`. It keeps its records.\n"
        f"A satellite gateway needs the new `cryogauge station show {name} --webhook`.",
        file=sys.stderr,
    )
