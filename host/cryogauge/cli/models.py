"""Fit, run and hindcast."""

import sys
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cryogauge.cli.many import check_choice, results_of
from cryogauge.cli.options import Home

if TYPE_CHECKING:
    from cryogauge.forecast.parameters import Parameters

app = typer.Typer()

Model = Annotated[str, typer.Argument(metavar="MODEL", help="The model: ice, snow or runoff.")]
Site = Annotated[str, typer.Argument(metavar="SITE", help="A site folder, or a station's name.")]
Params = Annotated[
    Path | None, typer.Option("--params", metavar="PARAMS", help="A file written by `fit`.")
]


@app.command()
def fit(
    model: Model,
    out: Annotated[
        Path,
        typer.Option(
            "--out",
            metavar="PARAMS",
            help="The file to write. With several sites, the folder for each one's NAME.toml.",
        ),
    ],
    sites: Annotated[
        list[str] | None, typer.Argument(metavar="SITE...", help="Site folders, or stations.")
    ] = None,
    every: Annotated[bool, typer.Option("--all", help="Every live station of the model.")] = False,
    until: Annotated[
        datetime | None,
        typer.Option(formats=["%Y-%m-%d"], metavar="DATE", help="Default: the site's fit_until."),
    ] = None,
    home: Home = None,
) -> None:
    """Fit a model to a site's observations, or to each of several.

    Several run on Dask if host.toml says so.

    Example: cryogauge fit ice sites/kallavesi --out kallavesi.toml
    """
    from cryogauge.forecast.parameter_file import write_parameters
    from cryogauge.service.forecasting import modelling

    check_choice(sites, every, "SITE")
    last = until.date() if until else None
    if sites and len(sites) == 1:
        fitted = modelling.fit(model, modelling.open_site(sites[0], home, model), last)
        write_parameters(out, fitted)
        _report(model, fitted, out)
        return

    from cryogauge.service.forecasting.many import fit_many, parameter_file, stations_with
    from cryogauge.service.home import open_archive

    if not sites:
        with open_archive(home) as archive:
            sites = stations_with(archive, model)
    for name, fitted in results_of(fit_many(model, sites, out, last, home)):
        _report(model, fitted, parameter_file(out, name))


def _report(model: str, fitted: "Parameters", out: Path) -> None:
    if fitted.fitted_until:
        basis = f"{fitted.readings} readings and dates up to {fitted.fitted_until}"
        print(f"Fitted {model} to {basis}, and wrote {out}.", file=sys.stderr)


@app.command()
def run(model: Model, site: Site, params: Params = None, home: Home = None) -> None:
    """Simulate a site from its weather alone, as daily CSV.

    Example: cryogauge run ice sites/kallavesi --params kallavesi.toml
    """
    from cryogauge.formats.output import write_csv
    from cryogauge.models.model import find_model
    from cryogauge.service.forecasting import modelling

    daily = modelling.run(model, modelling.open_site(site, home, model), params)
    decimals = find_model(model).treatment.decimals
    columns = (values.round(decimals).tolist() for values in daily.columns.values())
    write_csv(sys.stdout, ["date", *daily.columns], zip(daily.dates, *columns, strict=True))


@app.command()
def hindcast(
    model: Model,
    site: Site,
    params: Params = None,
    lead: Annotated[
        int, typer.Option(metavar="DAYS", help="Use only observations at least this much older.")
    ] = 1,
    past_weather: Annotated[
        bool,
        typer.Option(
            "--past-weather",
            help="Give the lead days earlier years' weather, not the weather that really followed.",
        ),
    ] = False,
    home: Home = None,
) -> None:
    """Forecast each observation after the fit period from earlier ones, as CSV.

    Example: cryogauge hindcast ice sites/kallavesi --params kallavesi.toml --lead 10
    """
    from cryogauge.formats.output import write_csv
    from cryogauge.models.model import find_model
    from cryogauge.service.forecasting import modelling

    opened = modelling.open_site(site, home, model)
    results = modelling.hindcast(model, opened, params, lead, past_weather=past_weather)
    decimals = find_model(model).treatment.decimals
    rows = ((r.date, *(round(q, decimals) for q in (r.q05, r.q50, r.q95))) for r in results)
    write_csv(sys.stdout, ["date", "q05", "q50", "q95"], rows)
