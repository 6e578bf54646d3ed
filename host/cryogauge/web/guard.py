"""What every request passes before it is routed: its name, its origin and its size."""

import asyncio

from fastapi import HTTPException, Request
from fastapi.responses import JSONResponse
from starlette.datastructures import MutableHeaders
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from cryogauge.service.loggers.satellite import WEBHOOK_ROOT
from cryogauge.web.exposure import Exposure
from cryogauge.web.uploads import UPLOAD_PATHS

MAX_BODY_BYTES = 65_536
MAX_ADDRESS_BYTES = 4096
READING_METHODS = ("GET", "HEAD")

_PATIENCE_S = 20
_SET_BY_PROXIES = ("forwarded", "x-forwarded-for", "x-forwarded-host", "x-real-ip")
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'none'; "
        "frame-ancestors 'none'; require-trusted-types-for 'script'"
    ),
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def is_proxied(request: Request) -> bool:
    return any(name in request.headers for name in _SET_BY_PROXIES)


class Guard:
    def __init__(self, app: ASGIApp, exposure: Exposure) -> None:
        self._app = app
        self._exposure = exposure

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        request, path = Request(scope, receive), scope["path"]

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                caching = "no-store" if path.startswith("/api/") else "no-cache"
                MutableHeaders(scope=message).update(_HEADERS | {"Cache-Control": caching})
            await send(message)

        try:
            if len(path) + len(scope["query_string"]) > MAX_ADDRESS_BYTES:
                raise HTTPException(414, f"An address has at most {MAX_ADDRESS_BYTES} bytes.")
            # A gateway comes under any name, with a secret in its path and a limit of its own.
            from_gateway = request.method == "POST" and path.startswith(WEBHOOK_ROOT + "/")
            if not from_gateway:
                self._check_name(request)
            self._check_origin(request)
            has_own_limit = from_gateway or UPLOAD_PATHS.fullmatch(path)
            if not has_own_limit and request.method not in READING_METHODS:
                receive = _giving_again(await read_body(request, MAX_BODY_BYTES), receive)
        except HTTPException as refusal:
            answer = JSONResponse({"detail": refusal.detail}, refusal.status_code)
            return await answer(scope, receive, send_with_headers)
        return await self._app(scope, receive, send_with_headers)

    def _check_name(self, request: Request) -> None:
        # A proxy may ask for localhost on behalf of the whole world.
        is_unplanned = is_proxied(request) and not self._exposure.is_public
        if is_unplanned or not self._exposure.answers_as(request.headers.get("host", "")):
            raise HTTPException(
                400, "This host does not answer under that name. See `serve --public-url`."
            )

    def _check_origin(self, request: Request) -> None:
        """Another site's page must not reach us through the browser."""
        headers = request.headers
        own = f"{request.scope['scheme']}://{headers.get('host', '')}".lower()
        is_foreign = headers.get("origin", own).lower() not in (own, self._exposure.public_origin)
        site = headers.get("sec-fetch-site", "none")
        changes = request.method not in READING_METHODS
        if is_foreign or (changes and site not in ("same-origin", "none")):
            raise HTTPException(403, "Requests from other sites are refused.")


async def read_body(request: Request, max_bytes: int) -> bytes:
    """Within the limits of size and time, whatever length it claims."""
    body = b""
    try:
        async with asyncio.timeout(_PATIENCE_S):
            async for piece in request.stream():
                body += piece
                if len(body) > max_bytes:
                    raise HTTPException(413, f"A request has at most {max_bytes} bytes.")
    except (TimeoutError, ClientDisconnect):
        raise HTTPException(408, "The request did not arrive whole.") from None
    return body


def _giving_again(body: bytes, receive: Receive) -> Receive:
    waiting: list[Message] = [{"type": "http.request", "body": body}]

    async def again() -> Message:
        return waiting.pop() if waiting else await receive()

    return again
