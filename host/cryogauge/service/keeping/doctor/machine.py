"""The checks of the settings, the clock and who may read the secrets."""

import ctypes
import shlex
import sys
from collections.abc import Iterator

from cryogauge.archive.settings import SETTINGS_FILE
from cryogauge.archive.soundness import Soundness
from cryogauge.core.times import MINUTE_S, duration, iso, wall_clock_s
from cryogauge.service.hosting.certificate_findings import Finding
from cryogauge.service.hosting.privacy import open_secrets
from cryogauge.service.hosting.settings import read_host_settings
from cryogauge.service.keeping.doctor.patient import Patient
from cryogauge.service.keeping.losses import listed

_BEFORE_THIS_RELEASE_S = 1_735_689_600  # 2025-01-01
_SLACK_S = 2 * MINUTE_S
_LOGGER_SLACK_S = 15 * MINUTE_S
_TIME_ERROR = 5  # What Linux's adjtimex gives for a clock that nothing keeps in step.
_SET_IT = "Loggers take their time from it. Turn on NTP, as with `timedatectl set-ntp true`."


def settings(patient: Patient) -> Iterator[Finding]:
    read_host_settings(patient.home)
    has_file = (patient.home / SETTINGS_FILE).exists()
    yield Finding("ok", f"{SETTINGS_FILE} is in order." if has_file else "All are the defaults.")


def clock(patient: Patient) -> Iterator[Finding]:
    now_s = patient.now_s
    says = f"This computer's clock says {iso(now_s)}"
    if now_s < _BEFORE_THIS_RELEASE_S:
        yield Finding("failure", f"{says}, which is before this release.", _SET_IT)
        return
    found = list(_against_the_archive(patient, says))
    if not found and is_unsynchronised():
        found = [Finding("warning", f"{says}, and no time service keeps it right.", _SET_IT)]
    yield from found or [Finding("ok", f"{says}.")]


def _against_the_archive(patient: Patient, says: str) -> Iterator[Finding]:
    rows = patient.archive.stations.live()
    last_s = max((row.heard_s or row.added_s for row in rows), default=0)
    if last_s > patient.now_s + _SLACK_S:
        yield Finding("failure", f"{says}, but the archive was written at {iso(last_s)}.", _SET_IT)
    server_s = Soundness(patient.archive.database).server_clock_s()
    if server_s is not None and (apart_s := abs(server_s - wall_clock_s())) > _SLACK_S:
        yield Finding("failure", f"{says}, {duration(apart_s)} from the database's.", _SET_IT)
    ahead = [row.name for row in rows if (row.newest_s or 0) > (row.heard_s or 0) + _LOGGER_SLACK_S]
    if ahead:
        cure = "If this clock is right, theirs are set at their next reports. If not, set it."
        yield Finding("warning", f"{says}, and these loggers' are ahead: {listed(ahead)}.", cure)


def is_unsynchronised() -> bool:
    """False where the system does not say."""
    if sys.platform != "linux":
        return False
    only_asking = ctypes.create_string_buffer(1024)
    return bool(ctypes.CDLL(None).adjtimex(only_asking) == _TIME_ERROR)


def permissions(patient: Patient) -> Iterator[Finding]:
    home = patient.home
    if paths := open_secrets(home):
        names = listed(str(path.relative_to(home)) for path in paths)
        cure = f"Run `chmod -R go= {shlex.quote(str(home))}`."
        yield Finding("failure", f"Other users of this computer can reach {names}.", cure)
    else:
        yield Finding("ok", "Only their owner can read the secrets.")
