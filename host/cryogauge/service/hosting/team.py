"""One process among several that serve a home, and what it knows of the others."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import BinaryIO

from cryogauge.archive import Archive
from cryogauge.archive.settings import SETTINGS_FILE
from cryogauge.core.errors import InputError
from cryogauge.service.hosting.crew import PREFIX, Crew
from cryogauge.service.hosting.duties import Duties
from cryogauge.service.hosting.leading import Leading
from cryogauge.service.hosting.parts import Part, Troubles, Waiting
from cryogauge.service.hosting.reports import (
    SERVE,
    SILENT_AFTER_S,
    Report,
    Reporting,
    read_reports,
    report_path,
)
from cryogauge.service.hosting.settings import read_host_settings
from cryogauge.service.locks import take_lock

NO_LEADER = "no process leads, so no alert is judged or sent"


def check_workers(archive: Archive, worker: str | None) -> None:
    """Refuse workers, whether the settings' or this one, on a home that cannot have any."""
    settings, cures = read_host_settings(archive.home), []
    if not archive.is_shared:
        cures.append("move the archive to PostgreSQL with `cryogauge move-archive`")
    if settings.broker.kind != "mosquitto":
        cures.append("choose Mosquitto with `cryogauge go-live --mosquitto`")
    if cures and (worker or settings.ingest.workers):
        raise InputError(
            f"{archive.home / SETTINGS_FILE}: workers need PostgreSQL and Mosquitto. "
            f"First {' and '.join(cures)}, or do without workers."
        )


def claim_name(home: Path, name: str) -> BinaryIO:
    """Be the only worker of that name until the file is closed, or the process dies."""
    path = report_path(home, name).with_suffix(".lock")
    try:
        path.parent.mkdir(mode=0o700, exist_ok=True)
        lock = take_lock(path)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be made ({error.strerror}). Run the worker as the home's owner."
        ) from None
    if lock is None:
        raise InputError(f"{home}: a worker named {name} is running. Give this one another --name.")
    return lock


class Team:
    """`all_parts` are this process's, to which the caller adds the team's `parts`."""

    def __init__(
        self,
        archive: Archive,
        name: str,
        all_parts: Mapping[str, Part],
        make_duties: Callable[[], Duties],
        waiting: Callable[[], Waiting],
        console_url: Callable[[], str | None],
        every_s: float,
    ) -> None:
        self._home, self._name, self._all_parts = archive.home, name, all_parts
        self._waiting, self._console_url = waiting, console_url
        self.leading = Leading(archive, make_duties, every_s)
        self.parts: dict[str, Part] = {"lease": self.leading}
        self._crew = None
        if name == SERVE:
            count = read_host_settings(self._home).ingest.workers
            self.parts["workers"] = self._crew = Crew(self._home, count, every_s)
        self.parts["reports"] = Reporting(self._home, name, self._own_report, every_s)

    def health(self) -> Troubles:
        """This process's parts, the leader's duties, and each other process as one part."""
        own, others = self._own_report(), self._others()
        fresh = [report for report in others.values() if report.is_fresh]
        duties = next((one.duties for one in (own, *fresh) if one.duties), None)
        processes = {_as_part(name): self._trouble(name, one) for name, one in others.items()}
        processes |= self._crew.absent() if self._crew else {}
        return own.parts | {"leader": None if duties else NO_LEADER} | (duties or {}) | processes

    def waiting_elsewhere(self) -> dict[str, Waiting]:
        return {name: report.waiting for name, report in self._others().items() if report.is_fresh}

    def console_url(self) -> str | None:
        served = None if self._name == SERVE else self._others().get(SERVE)
        return served.console_url if served else self._console_url()

    def _own_report(self) -> Report:
        parts = {name: part.trouble() for name, part in self._all_parts.items()}
        duties = self.leading.troubles_of_duties()
        return Report(os.getpid(), parts, duties, self._waiting(), self._console_url())

    def _others(self) -> dict[str, Report]:
        return {name: one for name, one in read_reports(self._home).items() if name != self._name}

    def _trouble(self, name: str, report: Report) -> str | None:
        if not report.is_fresh:
            return (
                f"it has not been heard from for over {SILENT_AFTER_S} s. If it has gone for good, "
                f"delete {report_path(self._home, name)}"
            )
        return "; ".join(f"{part}: {what}" for part, what in report.parts.items() if what) or None


def _as_part(name: str) -> str:
    """A worker that someone has named "broker" must not hide that part's trouble."""
    return name if name == SERVE or name.startswith(PREFIX) else f"worker {name}"
