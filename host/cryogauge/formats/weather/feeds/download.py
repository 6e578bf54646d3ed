"""One HTTP request, with a deadline for the whole of it and a limit on its size."""

import queue
import threading
import time
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from http.client import HTTPException, HTTPMessage
from typing import IO, Any
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import HTTPRedirectHandler, Request, build_opener

from cryogauge.formats.weather.services import MAX_BYTES


class DownloadError(Exception):
    """No complete answer came. The message never holds the address, which may hold a key."""


@dataclass(frozen=True)
class Answer:
    status: int
    headers: HTTPMessage
    body: bytes


class _WithinTheService(HTTPRedirectHandler):
    """The user agreed to send a station's position to one host, and no other."""

    def redirect_request(
        self, req: Request, fp: IO[bytes], code: int, msg: str, headers: HTTPMessage, newurl: str
    ) -> Request | None:
        old, new = urlsplit(req.full_url), urlsplit(newurl)
        fp.close()
        if new.hostname != old.hostname or new.scheme not in (old.scheme, "https"):
            raise DownloadError("redirected to another host. Set the base URL if it has moved")
        return super().redirect_request(req, fp, code, msg, headers, newurl)


def download(url: str, headers: Mapping[str, str], deadline_s: float) -> Answer:
    # A socket's timeout covers neither a name look-up nor an answer that trickles in.
    outcome: queue.SimpleQueue[Answer | DownloadError] = queue.SimpleQueue()

    def attempt() -> None:
        try:
            outcome.put(_get(url, headers, deadline_s))
        except DownloadError as error:
            outcome.put(error)
        except TimeoutError:
            outcome.put(_too_slow(deadline_s))
        except OSError as error:
            outcome.put(DownloadError(f"could not be reached ({getattr(error, 'reason', error)})"))
        except (HTTPException, zlib.error, ValueError):
            outcome.put(DownloadError("sent a broken answer"))

    threading.Thread(target=attempt, name="weather feed", daemon=True).start()
    try:
        answer = outcome.get(timeout=deadline_s)
    except queue.Empty:
        answer = _too_slow(deadline_s)
    if isinstance(answer, DownloadError):
        raise answer
    return answer


def _too_slow(deadline_s: float) -> DownloadError:
    return DownloadError(f"did not answer within {deadline_s:g} s")


def _get(url: str, headers: Mapping[str, str], deadline_s: float) -> Answer:
    ends = time.monotonic() + deadline_s
    request = Request(url, headers={**headers, "Accept-Encoding": "gzip"})
    response: Any
    try:
        response = build_opener(_WithinTheService).open(request, timeout=deadline_s)
    except HTTPError as refusal:
        if refusal.closed:
            raise DownloadError("redirected without end") from None
        response = refusal
    body = bytearray()
    with response:
        while len(body) <= MAX_BYTES and (chunk := response.read1(65_536)):
            if time.monotonic() > ends:
                raise TimeoutError
            body += chunk
    content = bytes(body)
    if response.headers.get("Content-Encoding", "").lower() == "gzip":
        content = zlib.decompressobj(16 + zlib.MAX_WBITS).decompress(content, MAX_BYTES + 1)
    if max(len(body), len(content)) > MAX_BYTES:
        raise DownloadError(f"sent more than the limit of {MAX_BYTES / 1e6:g} MB")
    return Answer(response.status, response.headers, content)
