"""What routes share: the archive, the station in the path, and paging."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import UTC
from typing import Annotated, Protocol, TypeVar
from urllib.parse import urlsplit

from fastapi import Depends, Path, Query, Request, Response
from pydantic import BaseModel, ConfigDict

from cryogauge.archive import Archive
from cryogauge.core.times import EARLIEST_S, LATEST_S, parse_time
from cryogauge.service.alerting.alerts import MAX_ID
from cryogauge.service.stations import Station, get_station
from cryogauge.web.guard import is_proxied


class _HasId(Protocol):
    @property
    def id(self) -> int | None: ...


T = TypeVar("T")
Numbered = TypeVar("Numbered", bound=_HasId)


class Body(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


async def _archive(request: Request) -> Archive:
    archive: Archive = request.app.state.archive
    return archive


TheArchive = Annotated[Archive, Depends(_archive)]


def _station(archive: TheArchive, name: str) -> Station:
    return get_station(archive, name)


TheStation = Annotated[Station, Depends(_station)]
Id = Annotated[int, Path(ge=1, le=MAX_ID)]
PageSize = Annotated[int, Query(ge=1, le=1000)]
Time = Annotated[str | None, Query(description="ISO 8601; UTC unless it has an offset.")]


def period_s(start: str | None, end: str | None) -> tuple[int, int]:
    return (
        EARLIEST_S if start is None else parse_time(start, UTC, "start"),
        LATEST_S if end is None else parse_time(end, UTC, "end"),
    )


def by_public_url(request: Request) -> str | None:
    """The console's public address, if the request came that way."""
    exposure = request.app.state.exposure
    came = is_proxied(request) or exposure.is_public_name(request.headers.get("host", ""))
    return exposure.public_url if came else None


def link_next(request: Request, response: Response, **query: object) -> None:
    url = request.url.include_query_params(**query)
    if public := by_public_url(request):
        scheme, netloc, root = urlsplit(public)[:3]
        url = url.replace(scheme=scheme, netloc=netloc, path=root.rstrip("/") + url.path)
    response.headers["Link"] = f'<{url}>; rel="next"'


@dataclass
class Pager:
    """Pages of a list by position, for those that have no key to go by."""

    request: Request
    response: Response
    offset: Annotated[int, Query(ge=0, le=MAX_ID)] = 0
    limit: PageSize = 100

    def __call__(self, items: Sequence[T]) -> list[T]:
        end = self.offset + self.limit
        if len(items) > end:
            link_next(self.request, self.response, offset=end)
        return list(items[self.offset : end])


@dataclass
class IdPager:
    """Pages of a list whose highest id comes first, which new items do not shift."""

    request: Request
    response: Response
    before: Annotated[
        int | None, Query(ge=1, le=MAX_ID, description="Only those with a lower id.")
    ] = None
    limit: PageSize = 100

    def __call__(self, fetch: Callable[[int | None, int], Sequence[Numbered]]) -> list[Numbered]:
        """`fetch` is given `before`, and how many to find."""
        found = fetch(self.before, self.limit + 1)
        if len(found) > self.limit:
            link_next(self.request, self.response, before=found[self.limit - 1].id)
        return list(found[: self.limit])


Page = Annotated[Pager, Depends()]
PageById = Annotated[IdPager, Depends()]
