"""Every refusal is one sentence in `detail`, and never repeats what was sent."""

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse

from cryogauge.archive.database import ArchiveError
from cryogauge.core.errors import InputError
from cryogauge.formats.text import quoted
from cryogauge.service.access.accounts import UnknownAccountError
from cryogauge.service.access.attempts import TooManyAttemptsError, WrongPasswordError
from cryogauge.service.alerting.alerts import UnknownAlertError
from cryogauge.service.alerting.routes import UnknownRouteError
from cryogauge.service.export import UnknownChannelError
from cryogauge.service.importing.undo import UnknownImportError
from cryogauge.service.stations import UnknownStationError

_STATUS: dict[type, int] = {
    WrongPasswordError: 401,
    UnknownAccountError: 404,
    UnknownAlertError: 404,
    UnknownChannelError: 404,
    UnknownImportError: 404,
    UnknownRouteError: 404,
    UnknownStationError: 404,
    TooManyAttemptsError: 429,
    ArchiveError: 503,
}


def explain_errors(app: FastAPI) -> None:
    @app.exception_handler(InputError)
    def refused(_: Request, error: InputError) -> JSONResponse:
        waits = isinstance(error, TooManyAttemptsError) and {"Retry-After": str(error.wait_s)}
        detail = str(error).encode(errors="replace").decode()
        status = next((code for kind, code in _STATUS.items() if isinstance(error, kind)), 400)
        return JSONResponse({"detail": detail}, status, waits or None)

    @app.exception_handler(RequestValidationError)
    def malformed(_: Request, error: RequestValidationError) -> JSONResponse:
        # FastAPI's own answer quotes the input, which may hold a password.
        first = error.errors()[0]
        field = ".".join(quoted(str(part))[1:-1] for part in first["loc"][1:])
        if not field or first["type"] == "json_invalid":
            return JSONResponse({"detail": "Send a JSON object, as application/json."}, 422)
        return JSONResponse({"detail": f"{field}: {first['msg']}."}, 422)
