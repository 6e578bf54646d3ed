"""Parameter files: TOML that `fit` writes, and that people may edit."""

from datetime import date
from pathlib import Path
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from cryogauge.core.errors import InputError
from cryogauge.core.settings import refuse_newer
from cryogauge.core.site import Site
from cryogauge.forecast.parameters import UNFITTED_SPREAD, Parameters, default_parameters
from cryogauge.formats.output import write_whole
from cryogauge.formats.text import closest, quoted, read_text
from cryogauge.formats.toml import read_toml
from cryogauge.formats.toml_lines import line_of
from cryogauge.formats.toml_values import as_toml
from cryogauge.models.model import Model

FORMAT_VERSION = 1


class _File(BaseModel):
    model_config = ConfigDict(extra="forbid")

    format_version: int = Field(ge=1)
    model: str
    site: str | None = None
    fitted_until: date | None = None
    readings: int = Field(default=0, ge=0)
    spread: float = Field(default=UNFITTED_SPREAD, ge=0.1, le=10)
    noise: float = Field(default=1.0, ge=0.1, le=10)
    usual_weight: float = Field(default=0.0, ge=0, le=0.9)
    usual: tuple[Annotated[float, Field(ge=0, le=1e6)], ...] = ()
    values: dict[str, float] = {}

    _is_not_newer = refuse_newer(FORMAT_VERSION, "format_version")


def read_parameters(path: Path, model: Model, site: Site) -> Parameters:
    """A parameter that the file leaves out has its default for the site."""
    given = read_toml(path, _File)
    if given.model != model.name:
        raise InputError(
            f"{path}: is for the model {quoted(given.model)}. "
            f"Make one with `cryogauge fit {model.name}`."
        )

    def place(name: str) -> str:
        line = line_of(read_text(path), ("values", name))
        return f"{path}, line {line}" if line else str(path)

    priors = model.priors(site)
    for name, value in given.values.items():
        if name not in priors:
            meant = closest(name, list(priors))
            cure = f"Did you mean {meant}?" if meant else "Remove it."
            raise InputError(f"{place(name)}: the {model.name} model has no {quoted(name)}. {cure}")
        if not priors[name].low <= value <= priors[name].high:
            raise InputError(
                f"{place(name)}: {name} is {value:g}, but must be from {priors[name].low:g} to "
                f"{priors[name].high:g}. Correct it, or fit again."
            )
    values = {**default_parameters(model, site).values, **given.values}
    return Parameters(**given.model_dump(exclude={"format_version", "values"}), values=values)


def write_parameters(path: Path, parameters: Parameters) -> None:
    """Replaces the file in one step, since a running host may be reading it."""
    top = {"format_version": FORMAT_VERSION, **vars(parameters)}
    values = top.pop("values")
    lines = [f"{key} = {as_toml(value)}" for key, value in top.items() if value is not None]
    lines += ["", "[values]", *(f"{name} = {float(value)}" for name, value in values.items()), ""]
    write_whole(path, ["\n".join(lines).encode()])
