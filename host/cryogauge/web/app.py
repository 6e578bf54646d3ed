"""The web application: the API, the health check and the console's files."""

import mimetypes
from collections.abc import Callable, Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

from fastapi import Depends, FastAPI, Request
from fastapi.middleware.gzip import GZipMiddleware
from fastapi.responses import FileResponse, JSONResponse
from fastapi.staticfiles import StaticFiles

from cryogauge.archive import Archive
from cryogauge.archive.database import ArchiveError
from cryogauge.service.access.attempts import Attempts
from cryogauge.service.hosting.parts import Waiting
from cryogauge.service.status import archive_trouble
from cryogauge.web import api, metrics, satellite
from cryogauge.web.access import ANYONE, SECURITY_SCHEMES, admit, asker_of
from cryogauge.web.errors import explain_errors
from cryogauge.web.exposure import Exposure
from cryogauge.web.guard import Guard

# What is wrong with each of the host's parts, or None.
Health = Callable[[], Mapping[str, str | None]]
# What each of its processes has yet to store.
Queues = Callable[[], Mapping[str, Waiting]]

_STATIC = Path(__file__).with_name("static")


class _App(FastAPI):
    def openapi(self) -> dict[str, Any]:
        described = super().openapi()
        described["components"]["securitySchemes"] = SECURITY_SCHEMES
        return described


def create_app(
    archive: Archive,
    health: Health = dict,
    exposure: Exposure | None = None,
    waiting: Queues = dict,
) -> FastAPI:
    app = _App(
        title="cryogauge",
        description="Each operation's `x-role` is the least role that may use it.",
        version=version("cryogauge"),
        dependencies=[Depends(admit)],
        # FastAPI's own documentation pages would load scripts from outside.
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
    )
    app.state.archive, app.state.health, app.state.attempts = archive, health, Attempts()
    app.state.waiting = waiting
    app.state.exposure = exposure = exposure or Exposure()
    app.add_middleware(GZipMiddleware, compresslevel=1)
    app.add_middleware(Guard, exposure=exposure)
    explain_errors(app)
    for router in api.ROUTERS:
        app.include_router(router, prefix=api.PREFIX)
    app.include_router(satellite.router)
    app.include_router(metrics.router)
    # Windows may have scripts down as plain text, which browsers then refuse to run.
    mimetypes.add_type("text/javascript", ".js")
    app.mount("/static", StaticFiles(directory=_STATIC))

    @app.get("/", include_in_schema=False, openapi_extra=ANYONE)
    def console() -> FileResponse:
        return FileResponse(_STATIC / "index.html")

    @app.get(
        "/healthz",
        tags=["Host"],
        openapi_extra=ANYONE,
        responses={503: {"description": "A part has failed."}},
    )
    def healthz(request: Request) -> JSONResponse:
        """Whether the host's own parts work. It says nothing of the age of data."""
        state = request.app.state
        parts = {"archive": archive_trouble(state.archive), **state.health()}
        failing = any(parts.values())
        if failing and not _is_known(request):
            parts = {name: trouble and "failing" for name, trouble in parts.items()}
        report = {name: trouble or "ok" for name, trouble in parts.items()}
        status = "failing" if failing else "ok"
        return JSONResponse({"status": status, "parts": report}, 503 if failing else 200)

    return app


def _is_known(request: Request) -> bool:
    """A part's trouble may name files and servers, which strangers have no need of."""
    try:
        return asker_of(request) is not None
    except ArchiveError:
        return not request.app.state.exposure.is_public
