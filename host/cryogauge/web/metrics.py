"""`/metrics`, for Prometheus."""

from collections.abc import Callable, Coroutine
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import PlainTextResponse
from fastapi.routing import APIRoute

from cryogauge.archive.database import ArchiveError
from cryogauge.core.times import wall_clock_s
from cryogauge.service.hosting.metrics import CONTENT_TYPE, as_text, of_archive, of_ingest, of_parts
from cryogauge.web.access import VIEWER


class _EvenWithoutArchive(APIRoute):
    """With no archive nobody can be recognised, so all get what /healthz tells a stranger."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def handle_anyway(request: Request) -> Response:
            try:
                return await handle(request)
            except ArchiveError as error:
                troubles = {"archive": str(error)}
                others = await run_in_threadpool(request.app.state.health)
                return Response(as_text(of_parts(others | troubles)), media_type=CONTENT_TYPE)

        return handle_anyway


router = APIRouter(tags=["Host"], route_class=_EvenWithoutArchive)


@router.get("/metrics", openapi_extra=VIEWER, response_class=PlainTextResponse)
def metrics(request: Request) -> Response:
    """Ingest lag, gaps, forecast age, failed deliveries and parts' health, for Prometheus."""
    state = request.app.state
    text = as_text(
        of_parts({"archive": None, **state.health()}),
        *of_ingest(state.waiting()),
        *of_archive(state.archive, wall_clock_s()),
    )
    return Response(text, media_type=CONTENT_TYPE)
