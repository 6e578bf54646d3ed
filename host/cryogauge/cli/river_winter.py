"""`river winter`."""

import math
import sys
from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import Annotated, TypeVar

import typer

from cryogauge.cli.reach_options import FromSection, ReachPath, River, ToSection, Units
from cryogauge.core.errors import InputError

Key = TypeVar("Key")
Value = TypeVar("Value")

app = typer.Typer()


@app.command()
def winter(
    reach: ReachPath,
    forcing: Annotated[
        Path, typer.Option(metavar="FILE", help="Daily CSV with discharge_m3s and air_temp_c.")
    ],
    bridge_at: Annotated[
        float, typer.Option(metavar="CHAINAGE_M", help="Where ice first bridges the river.")
    ],
    bridge_on: Annotated[
        datetime, typer.Option(formats=["%Y-%m-%d"], metavar="DATE", help="When it does.")
    ],
    from_section: FromSection = None,
    to_section: ToSection = None,
    river: River = None,
    units: Units = None,
    spacing_m: Annotated[float, typer.Option(metavar="M", help="Between nodes.")] = 250,
    outlet_slope: Annotated[
        float | None,
        typer.Option(metavar="SLOPE", help="For normal depth downstream. Default: the bed's."),
    ] = None,
    coefficient: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUE", help="Such as porosity=0.3. May be repeated."),
    ] = None,
    weather_at: Annotated[
        list[str] | None,
        typer.Option(metavar="CHAINAGE_M=FILE", help="Another station's weather. May be repeated."),
    ] = None,
    daily: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write every node's every day, as CSV.")
    ] = None,
    plot: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Draw the profile and the front, as PNG, SVG or PDF."),
    ] = None,
) -> None:
    """A winter's ice cover upstream of an ice bridge, as CSV with a row for each node.

    Example: cryogauge river winter sections.csv --forcing days.csv --bridge-at 0
    --bridge-on 1982-11-05
    """
    from cryogauge.formats.output import write_csv
    from cryogauge.service.rivers import winter_report as report
    from cryogauge.service.rivers.winter import NodeWinter, river_winter

    if plot:
        report.check_drawing(plot)
    result = river_winter(
        reach,
        forcing,
        bridge_at,
        bridge_on.date(),
        from_section=from_section,
        to_section=to_section,
        river=river,
        units=units,
        spacing_m=spacing_m,
        outlet_slope=outlet_slope,
        coefficients=_pairs("--coefficient", "porosity=0.3", coefficient, str, _finite),
        weather_at=_pairs("--weather-at", "12000=weather.csv", weather_at, _finite, Path),
    )
    if daily:
        report.write_days(daily, result)
    if plot:
        report.write_drawing(plot, result)
    write_csv(sys.stdout, NodeWinter._fields, report.rounded(result.nodes()))
    print(report.summary(result), file=sys.stderr)


def _pairs(
    flag: str,
    example: str,
    texts: list[str] | None,
    key: Callable[[str], Key],
    value: Callable[[str], Value],
) -> dict[Key, Value]:
    pairs: dict[Key, Value] = {}
    for text in texts or ():
        try:
            left, right = (part.strip() for part in text.split("=", 1))
            if key(left) in pairs:
                raise InputError(f"{flag} gives {left} twice. Keep one.")
            pairs[key(left)] = value(right)
        except ValueError:
            raise InputError(f"{flag} cannot be {text!r}. Write it like {example}.") from None
    return pairs


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError(text)
    return number
