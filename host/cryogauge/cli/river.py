"""`river`."""

import sys
from typing import Annotated

import typer

from cryogauge.cli import river_winter
from cryogauge.cli.options import Home
from cryogauge.cli.reach_options import FromSection, ReachPath, River, ToSection, Units

GROUP = "river"
app = typer.Typer(
    help="Stages and ice along a river reach."
    "\n\nExample: cryogauge river profile sections.csv --discharge 189 --stage 27.33",
    no_args_is_help=True,
)
app.add_typer(river_winter.app)


@app.command()
def profile(
    reach: ReachPath,
    discharge: Annotated[float, typer.Option(metavar="Q", help="In m³/s.")],
    stage: Annotated[
        float, typer.Option(metavar="Z", help="At the downstream end, in metres above the datum.")
    ],
    from_section: FromSection = None,
    to_section: ToSection = None,
    river: River = None,
    units: Units = None,
    ice_m: Annotated[
        float | None,
        typer.Option(metavar="M", help="Ice this thick in place of the reach's own; 0 for none."),
    ] = None,
    ice_n: Annotated[
        float | None, typer.Option(metavar="N", help="That ice's Manning's n. Default: 0.05.")
    ] = None,
    open_share: Annotated[
        float | None,
        typer.Option(metavar="SHARE", help="Makes it border ice, with this much open, 0 to 1."),
    ] = None,
    spacing_m: Annotated[
        float | None,
        typer.Option(
            metavar="M",
            help="Interpolate sections to no longer steps than this. "
            "Default: 250 for rectangles, and none for surveys.",
        ),
    ] = None,
) -> None:
    """Steady stages upstream of a known one, open or under ice, as CSV.

    Example: cryogauge river profile sections.csv --discharge 189 --stage 27.33 --ice-m 0.5
    """
    from cryogauge.formats.output import write_csv
    from cryogauge.service.rivers.profiles import SectionStage, river_profile

    stages = river_profile(
        reach,
        discharge,
        stage,
        from_section=from_section,
        to_section=to_section,
        river=river,
        units=units,
        ice_m=ice_m,
        ice_n=ice_n,
        open_share=open_share,
        spacing_m=spacing_m,
    )
    rows = ([round(v, 4) if isinstance(v, float) else v for v in row] for row in stages)
    write_csv(sys.stdout, SectionStage._fields, rows)


@app.command()
def add(
    reach: ReachPath,
    name: Annotated[str, typer.Option(help="What station files call it, under [reach].")],
    from_section: FromSection = None,
    to_section: ToSection = None,
    river: River = None,
    units: Units = None,
    replace: Annotated[bool, typer.Option("--replace", help="If it is there already.")] = False,
    home: Home = None,
) -> None:
    """Store a reach in the home, so that its stations get a freeze-up forecast.

    Example: cryogauge river add sections.csv --name susitna
    """
    from cryogauge.service.home import open_archive
    from cryogauge.service.rivers.adding import add_reach

    with open_archive(home, create=True) as archive:
        sections = add_reach(
            archive,
            reach,
            name,
            from_section=from_section,
            to_section=to_section,
            river=river,
            units=units,
            replace=replace,
        ).sections
    low, high = sections[0], sections[-1]
    print(
        f"Stored reach {name}: {len(sections)} sections, from {low.name} at chainage "
        f"{low.chainage_m:.10g} m up to {high.name} at {high.chainage_m:.10g} m."
    )
