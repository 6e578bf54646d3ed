"""The weather services. A new one is a module with this shape, and a line in SERVICES."""

import json
import re
from datetime import tzinfo
from typing import Protocol

from cryogauge.core.errors import InputError
from cryogauge.formats.text import quoted
from cryogauge.formats.weather import met_norway, open_meteo
from cryogauge.formats.weather.ahead import SavedSeries, WeatherAhead

MAX_BYTES = 5_000_000
MAX_DEPTH = 64
MAX_BRACKETS = 200_000

_STARTS_AS_JSON = re.compile(r"\s*((```|//).*\n\s*)?(\{|\[\s*[{\[\]])")
_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[][{}]')
_STEPS = {"[": 1, "{": 1, "]": -1, "}": -1}


class Service(Protocol):
    NAME: str
    URL: str
    NEEDS_CONTACT: bool

    def query(
        self, latitude: float, longitude: float, elevation_m: float | None
    ) -> dict[str, str]: ...

    def recognises(self, document: dict[str, object]) -> bool: ...

    def parse(self, document: object, source: str, zone: tzinfo | None = None) -> WeatherAhead: ...

    def series(self, document: dict[str, object], source: str) -> SavedSeries: ...


SERVICES: dict[str, Service] = {
    "open-meteo": open_meteo,
    "met-norway": met_norway,
}


def starts_as_json(text: str) -> bool:
    return bool(_STARTS_AS_JSON.match(text))


def load_json(text: str, source: str) -> object:
    _check_nesting(text, source)
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        problem = f", line {error.lineno}: is not valid JSON ({error.msg})"
    except ValueError:
        problem = ": has an endless number"
    raise InputError(f"{source}{problem}. Save the response again, unchanged.")


def load_response(text: str, source: str) -> tuple[Service, dict[str, object]]:
    """A saved response, and the service that it is from."""
    document = load_json(text, source)
    if isinstance(document, list) and len(document) == 1:
        document = document[0]
    if not isinstance(document, dict):
        raise InputError(f"{source}: holds a list. Save the forecast for one place.")
    # Client libraries save the response under "data", beside its status and headers.
    if isinstance(document.get("data"), dict):
        document = document["data"]
    for service in SERVICES.values():
        if service.recognises(document):
            return service, document
    if "reason" in document:
        reason = quoted(str(document["reason"]))
        raise InputError(f"{source}: is the service's error {reason}. Correct the request.")
    names = " or ".join(service.NAME for service in SERVICES.values())
    raise InputError(f"{source}: is not a forecast from {names}. Save one, or give a CSV table.")


def _check_nesting(text: str, source: str) -> None:
    if text.count("[") + text.count("{") > MAX_BRACKETS:
        raise InputError(
            f"{source}: has over {MAX_BRACKETS} lists and objects. Check that it is the right file."
        )
    depth = 0
    for token in _STRING_OR_BRACKET.finditer(text):
        depth += _STEPS.get(token[0], 0)
        if depth > MAX_DEPTH:
            raise InputError(
                f"{source}: is nested too deeply, past {MAX_DEPTH} levels. "
                "Check that it is the right file."
            )
