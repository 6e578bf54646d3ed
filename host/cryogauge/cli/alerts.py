"""The `alerts` commands."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from cryogauge.cli.options import By, Home, StationName, station_names, who

GROUP = "alerts"
ROUTE_FAILED_STATUS = 1
app = typer.Typer(
    help="Work with alerts, their rules and their routes.\n\nExample: cryogauge alerts list --open",
    no_args_is_help=True,
)

AlertId = Annotated[int, typer.Argument(metavar="ID")]


@app.command("list")
def list_(
    station: Annotated[
        str | None, typer.Option(help="Only this station's.", autocompletion=station_names)
    ] = None,
    only_open: Annotated[bool, typer.Option("--open", help="Leave out cleared ones.")] = False,
    home: Home = None,
) -> None:
    """List alerts: open ones first, then the last filed.

    Example: cryogauge alerts list --open --station tanana
    """
    from cryogauge.service.alerting.alerts import list_alerts
    from cryogauge.service.alerting.routes import route_states
    from cryogauge.service.home import find_home, open_archive
    from cryogauge.service.keeping.host_alerts import read_host_alerts
    from cryogauge.service.report import alerts_table

    # Before the archive is opened, which may be what they are about.
    _warn([str(one) for one in read_host_alerts(find_home(home)) if one.cleared_s is None])
    with open_archive(home) as archive:
        alerts = list_alerts(archive, station, only_open or None)
        alerts.sort(key=lambda alert: alert.cleared_s is not None)
        print(*alerts_table(archive, alerts), sep="\n")
        _warn(route_states(archive).troubles)


@app.command()
def show(alert_id: AlertId, home: Home = None) -> None:
    """Show an alert's history: who was told, and who did what.

    Example: cryogauge alerts show 12
    """
    from cryogauge.service.alerting.alert_tables import history_report
    from cryogauge.service.home import open_archive

    with open_archive(home) as archive:
        print(*history_report(archive, alert_id), sep="\n")


@app.command()
def ack(alert_id: AlertId, by: By = None, home: Home = None) -> None:
    """Say that you have seen an alert. It stays open until the data clear it.

    Example: cryogauge alerts ack 12 --by "duty officer"
    """
    from cryogauge.service.alerting.alerts import acknowledge
    from cryogauge.service.home import open_archive

    with open_archive(home) as archive:
        alert = acknowledge(archive, alert_id, who(by))
    state = "It stays open until the data clear it" if alert.cleared_s is None else "It has cleared"
    print(f"Alert {alert.id} is acknowledged by {alert.acknowledged_by}. {state}.")


@app.command()
def note(alert_id: AlertId, text: str, by: By = None, home: Home = None) -> None:
    """Add a note to an alert's history.

    Example: cryogauge alerts note 12 "Road closed at km 4"
    """
    from cryogauge.service.alerting.alerts import add_note
    from cryogauge.service.home import open_archive

    with open_archive(home) as archive:
        print(f"Noted on alert {add_note(archive, alert_id, who(by), text).id}.")


@app.command()
def shelve(
    alert_id: AlertId,
    hours: Annotated[float, typer.Option(help="For how long: up to 168.")],
    reason: Annotated[str, typer.Option(help="Why, for the history.")] = "",
    by: By = None,
    home: Home = None,
) -> None:
    """Call nobody on this alert's rule for a time. Other rules still call.

    Example: cryogauge alerts shelve 12 --hours 8 --reason "Probe being reset"
    """
    from cryogauge.service.alerting import alerts
    from cryogauge.service.alerting.alert_tables import shelf_text
    from cryogauge.service.home import open_archive

    with open_archive(home) as archive:
        alert = alerts.shelve(archive, alert_id, who(by), hours, reason)
        print(f"Alert {alert.id} is {shelf_text(archive, alert)}.")


@app.command()
def unshelve(alert_id: AlertId, by: By = None, home: Home = None) -> None:
    """End an alert's shelf early.

    Example: cryogauge alerts unshelve 12
    """
    from cryogauge.service.alerting import alerts
    from cryogauge.service.home import open_archive

    with open_archive(home) as archive:
        print(f"Alert {alerts.unshelve(archive, alert_id, who(by)).id} is not shelved.")


@app.command()
def replay(
    station: StationName,
    rules: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Try these [[alerts]] tables.", show_default="the station's own"
        ),
    ] = None,
    start: Annotated[str | None, typer.Option(help="From this local time.")] = None,
    end: Annotated[str | None, typer.Option(help="Up to this local time.")] = None,
    home: Home = None,
) -> None:
    """Show when rules would have fired, over the archive. Nothing is changed or sent.

    Example: cryogauge alerts replay tanana --rules try.toml --start 2024-11-01
    """
    from cryogauge.core.times import parse_time
    from cryogauge.formats.text import read_text
    from cryogauge.service.alerting.alert_tables import firings_table
    from cryogauge.service.alerting.rule_replay import replay_rules
    from cryogauge.service.home import open_archive
    from cryogauge.service.stations import get_station

    text = read_text(rules, max_bytes=1_000_000) if rules else None
    with open_archive(home) as archive:
        zone = get_station(archive, station).settings.zone
        start_s = None if start is None else parse_time(start, zone, "--start")
        end_s = None if end is None else parse_time(end, zone, "--end")
        firings = replay_rules(archive, station, text, start_s, end_s, str(rules))
    print(*firings_table(firings, zone), sep="\n")
    print(f"Alerts that would have been raised: {len(firings)}.", file=sys.stderr)


@app.command()
def setup(home: Home = None) -> None:
    """Write a delivery.toml to begin from, unless there is one, and print its path.

    Example: cryogauge alerts setup
    """
    from cryogauge.alerts.delivery.settings_file import write_starter
    from cryogauge.service.home import open_archive

    with open_archive(home) as archive:
        print(write_starter(archive.home))
    print("Next: add routes and contacts to it, then `cryogauge alerts test`.", file=sys.stderr)


@app.command()
def routes(home: Home = None) -> None:
    """Check delivery.toml and show how each route fares. Status 1 if one is failing.

    Example: cryogauge alerts routes
    """
    from cryogauge.core.errors import InputError
    from cryogauge.service.alerting.alert_tables import routes_table
    from cryogauge.service.alerting.routes import blind_spots, route_states
    from cryogauge.service.home import open_archive

    with open_archive(home) as archive:
        routing = route_states(archive)
        if routing.problem:
            raise InputError(routing.problem)
        print(*routes_table(routing), sep="\n")
        _warn(blind_spots(archive))
    if not routing.routes:
        _warn(["No route is set up, so nobody is told of alerts. See `cryogauge alerts setup`."])
    if routing.troubles:
        raise typer.Exit(ROUTE_FAILED_STATUS)


@app.command()
def test(
    route: Annotated[str | None, typer.Argument(show_default="every route")] = None,
    by: By = None,
    home: Home = None,
) -> None:
    """Send a test message. Status 1 if it does not leave.

    Example: cryogauge alerts test duty-mail
    """
    from cryogauge.service.alerting.routes import blind_spots, provable_routes, prove_route
    from cryogauge.service.home import open_archive

    failed = False
    with open_archive(home) as archive:
        for name in [route] if route else provable_routes(archive):
            failure = prove_route(archive, name, who(by)).failure
            print(f"{name}: failed: {failure}." if failure else f"{name}: sent.", flush=True)
            failed |= failure is not None
        _warn(blind_spots(archive))
    if failed:
        raise typer.Exit(ROUTE_FAILED_STATUS)


def _warn(messages: list[str]) -> None:
    for message in messages:
        print(f"warning: {message}", file=sys.stderr)
