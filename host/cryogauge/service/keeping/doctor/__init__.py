"""Checks a home and says what to do. It changes nothing, and tells nobody but its caller."""

import os
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import Literal, NamedTuple

from cryogauge.archive import Archive
from cryogauge.core.errors import InputError
from cryogauge.core.times import wall_clock_s
from cryogauge.formats.secret_toml import leaving_permissions
from cryogauge.service.home import find_home
from cryogauge.service.hosting.certificate_findings import Finding, certificate_findings
from cryogauge.service.keeping.doctor import machine, reaching, storage
from cryogauge.service.keeping.doctor.patient import NoArchiveError, Patient
from cryogauge.service.keeping.starting import refuse_if_lost

_CHECKS: dict[str, Callable[[Patient], Iterable[Finding]]] = {
    "settings": machine.settings,
    "archive": storage.archive,
    "backup": storage.backup,
    "disk": storage.disk,
    "broker": reaching.broker,
    "certificates": lambda patient: certificate_findings(patient.archive, patient.now_s),
    "clock": machine.clock,
    "permissions": machine.permissions,
    "routes": reaching.routes,
}


class Diagnosis(NamedTuple):
    """`cure` is empty where the text says what to do, or nothing is to be done."""

    check: str
    level: Literal["ok", "warning", "failure"]
    text: str
    cure: str


def examine(home: Path | None = None) -> list[Diagnosis]:
    """One or more for each check, whether or not the home is served or its archive opens."""
    home = find_home(home)
    if not os.path.isdir(home):
        cure = "Check --home and that its disk is mounted, or make it with `cryogauge init`."
        return [Diagnosis("archive", "failure", f"{home}: there is no such folder.", cure)]
    with leaving_permissions(), ExitStack() as stack:
        try:
            refuse_if_lost(home)
            opened: Archive | InputError = stack.enter_context(Archive(home, upgrade=False))
        except InputError as error:
            opened = error
        patient = Patient(home, opened, wall_clock_s())
        return [Diagnosis(name, *one) for name in _CHECKS for one in _findings(name, patient)]


def _findings(check: str, patient: Patient) -> Iterable[Finding]:
    try:
        yield from _CHECKS[check](patient)
    except NoArchiveError:
        yield Finding("warning", "More can be checked once the archive is in order.")
    except InputError as error:
        yield Finding("failure", str(error))
    except OSError as error:
        cure = "Run this as the home's owner."
        yield Finding("failure", f"{error.filename or patient.home}: {error.strerror}.", cure)
