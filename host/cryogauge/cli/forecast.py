"""A station's current forecast."""

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from cryogauge.cli.many import check_choice, results_of
from cryogauge.cli.options import Home, station_names

if TYPE_CHECKING:
    from cryogauge.core.forecast import Forecast

app = typer.Typer()


@app.command()
def forecast(
    stations: Annotated[
        list[str] | None, typer.Argument(metavar="STATION...", autocompletion=station_names)
    ] = None,
    every: Annotated[bool, typer.Option("--all", help="Every live station.")] = False,
    above: Annotated[
        float | None,
        typer.Option(
            metavar="N",
            help="Show the chance that the first column, in metric units, is more than this. "
            "Default: limit_cm.",
        ),
    ] = None,
    units: Annotated[Literal["si", "us"], typer.Option(help="The units of the tables.")] = "si",
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the whole forecast, with its inputs.")
    ] = False,
    home: Home = None,
) -> None:
    """Issue and show a station's forecast, or those of several.

    Several run on Dask if host.toml says so. With --json, each has a line with its name.

    Example: cryogauge forecast tanana
    """
    from cryogauge.service.forecasting.forecast_text import forecast_text
    from cryogauge.service.forecasting.forecasts import current_forecast
    from cryogauge.service.forecasting.many import forecast_many, stations_with
    from cryogauge.service.home import open_archive
    from cryogauge.service.stations import get_station

    check_choice(stations, every, "STATION")
    with open_archive(home) as archive:

        def shown(name: str, issued: "Forecast") -> str:
            if as_json:
                return issued.to_json()
            return forecast_text(issued, get_station(archive, name), above, units == "us")

        if stations and len(stations) == 1:
            print(shown(stations[0], current_forecast(archive, stations[0])))
            return
        for name, issued in results_of(forecast_many(archive, stations or stations_with(archive))):
            text = shown(name, issued)
            print(f'{{"station":"{name}","forecast":{text}}}' if as_json else f"{text}\n")
