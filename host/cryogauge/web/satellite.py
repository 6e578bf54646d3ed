"""The webhook to which a RockBLOCK gateway posts, as a form or as JSON."""

import json
from urllib.parse import parse_qsl

from fastapi import APIRouter, HTTPException, Request
from fastapi.concurrency import run_in_threadpool

from cryogauge.service.loggers.satellite import WEBHOOK_ROOT, NotAllowedError, admit, take_message
from cryogauge.web.access import ANYONE
from cryogauge.web.guard import read_body

MAX_BODY_BYTES = 8192

router = APIRouter(prefix=WEBHOOK_ROOT, tags=["Loggers"])


@router.post("/{logger}/{token}", openapi_extra=ANYONE)
async def satellite_message(logger: str, token: str, request: Request) -> dict[str, bool]:
    """Takes the fields `imei` and `data`. A repeat does no harm. Its path is its secret."""
    archive = request.app.state.archive
    try:
        known = await run_in_threadpool(admit, archive, logger, token)
        imei, data = _fields(await read_body(request, MAX_BODY_BYTES))
        return {"stored": await run_in_threadpool(take_message, archive, known, imei, data)}
    except NotAllowedError as error:
        raise HTTPException(403, str(error)) from None


def _fields(body: bytes) -> tuple[str, str]:
    try:
        text = body.decode("utf-8-sig").strip()
        as_json = text.startswith("{")
        fields = json.loads(text) if as_json else dict(parse_qsl(text, keep_blank_values=True))
        if isinstance(fields["data"], str):
            return str(fields["imei"]), fields["data"]
    except (ValueError, KeyError, RecursionError):
        pass
    raise HTTPException(400, "Post `imei` and `data`, as a form or as a JSON object.")
