"""`demo`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cryogauge.cli.options import Home
from cryogauge.core.errors import InputError

if TYPE_CHECKING:
    from cryogauge.rig.winters.winter import Winter

app = typer.Typer()


@app.command()
def demo(
    home: Home = None,
    check: Annotated[
        bool, typer.Option("--check", help="Exit with a JSON report on station demo.")
    ] = False,
    site: Annotated[
        Path | None, typer.Option(metavar="DIR", help="A site whose measured ice is replayed.")
    ] = None,
    winter: Annotated[
        int | None, typer.Option(metavar="YEAR", help="The year in which that winter ends.")
    ] = None,
    breakup: Annotated[
        bool,
        typer.Option("--breakup", help="Replay a simulated ice jam at three gauges of their own."),
    ] = False,
    port: Annotated[
        int | None, typer.Option(help="The console's port. Default: 8420, or any free one.")
    ] = None,
) -> None:
    """Replay a small simulated network through the real firmware, and serve the console.

    Example: cryogauge demo --check
    """
    import json
    from contextlib import ExitStack
    from dataclasses import asdict
    from functools import partial

    from cryogauge.cli.progress import progress_bar
    from cryogauge.core.sockets import listen
    from cryogauge.core.times import iso
    from cryogauge.rig.runtime import FALLBACK_NOTICE, find_runtime
    from cryogauge.rig.winters.breakup import NOTE, TOWN
    from cryogauge.service.demo import STATION, replay_breakup, replay_neighbours, replay_winter
    from cryogauge.service.demo_forecasts import filling_in
    from cryogauge.service.home import find_home, open_archive
    from cryogauge.web.server import CONSOLE_PORT, console_url, serve_console

    if not breakup:
        replayed = _winter(site, winter)
        note, replay = replayed.note, partial(replay_winter, home, replayed)
        shown = f"/stations/{STATION}" if site else "/"
    elif site is None and winter is None:
        note, shown, replay = NOTE, f"/stations/{TOWN}", partial(replay_breakup, home)
    else:
        raise InputError("--breakup has a river of its own. Leave out --site and --winter.")
    print(note, file=sys.stderr)
    if find_runtime().name != "micropython":
        print(FALLBACK_NOTICE, file=sys.stderr)
    try:
        listener = None if check else listen(CONSOLE_PORT if port is None else port, "--port")
    except InputError:
        if port is not None:
            raise
        listener = listen(0, "--port")
    with ExitStack() as stack:
        if listener:
            stack.enter_context(listener)
        if not (breakup or site):
            print("Replaying a glacier basin, a river gauge and the ice road.", file=sys.stderr)
            neighbours = replay_neighbours(home)
            if listener:
                stack.enter_context(filling_in(find_home(home), neighbours))
        with progress_bar("Replaying") as show:
            report = replay(lambda done, total, now_s: show(done, total, iso(now_s)[:10]))
        print(
            f"{report.stored} of its {report.sampled} simulated records were stored, through "
            f"{report.outages} link outages and {report.power_cuts} power cuts.",
            file=sys.stderr,
        )
        if listener is None:
            print(json.dumps(asdict(report)))
            raise typer.Exit(0 if report.passed else 1)
        with open_archive(home) as archive:
            print(f"Console: {console_url(listener)}#{shown}", flush=True)
            print("Stop with Ctrl-C.", file=sys.stderr)
            serve_console(archive, listener)


def _winter(site: Path | None, year: int | None) -> "Winter":
    from cryogauge.rig.winters.measured import measured_winter
    from cryogauge.rig.winters.susitna import susitna_winter

    if site is None and year is None:
        return susitna_winter()
    if site is None or year is None:
        raise InputError("--site and --winter go together. Give both, or neither.")
    return measured_winter(site, year)
