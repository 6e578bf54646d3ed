"""Files of measurements, uploaded to a station."""

import threading
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import Field

from cryogauge.service.importing import imports
from cryogauge.service.importing.report import Import, ImportChoices
from cryogauge.service.importing.sources import Source
from cryogauge.web.access import OPERATOR, VIEWER, Me
from cryogauge.web.api.common import Id, PageById, TheArchive, TheStation
from cryogauge.web.uploads import AS_THE_BODY, Upload

router = APIRouter(prefix="/stations/{name}/imports", tags=["Imports"])

_PATIENCE_S = 20
# Reading shares its processor with ingest and alerts.
_ONE_AT_A_TIME = threading.Lock()


class FileChoices(ImportChoices):
    file: str = Field("upload", min_length=1, max_length=200, description="The file's name.")


Asked = Annotated[FileChoices, Query()]


@router.get("", openapi_extra=VIEWER)
def list_imports(archive: TheArchive, station: TheStation, page: PageById) -> list[Import]:
    """Newest first, undone ones included."""
    return page(partial(imports.list_imports, archive, station))


@router.post("/preview", openapi_extra=OPERATOR | AS_THE_BODY)
def preview_import(archive: TheArchive, station: TheStation, asked: Asked, path: Upload) -> Import:
    """A file's mapping, what in it is new, and what is still to be settled. Nothing is stored."""
    with _ONE_AT_A_TIME:
        files = [Source(path, asked.file)]
        return imports.import_files(archive, station, files, asked, dry_run=True)[0]


@router.post("", openapi_extra=OPERATOR | AS_THE_BODY)
def import_file(
    archive: TheArchive, station: TheStation, asked: Asked, path: Upload, me: Me
) -> Import:
    """Store a file, all or none of it. Its `id` is null if it held nothing new."""
    with _ONE_AT_A_TIME:
        files = [Source(path, asked.file)]
        return imports.import_files(
            archive, station, files, asked, who=me.name, patience_s=_PATIENCE_S
        )[0]


@router.delete("/{import_id}", openapi_extra=OPERATOR)
def undo_import(archive: TheArchive, station: TheStation, import_id: Id, me: Me) -> Import:
    """Remove what it added, but for values that a later import also had. It stays in the list."""
    return imports.undo_import(archive, station, import_id, who=me.name, patience_s=_PATIENCE_S)
