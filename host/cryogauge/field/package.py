"""A slot's files, as they wait in the home for a logger to fetch them."""

import json
from base64 import b64decode, b64encode
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from hashlib import sha256
from pathlib import Path
from typing import Any

from cryogauge.core.private_files import load_json, save_json
from cryowire.updates import Offer, write_manifest

_LEAST_TRIAL_S = 3600
_TRIAL_SAMPLES = 5  # a logger that fails tries again with its second and its fourth sample


@dataclass(frozen=True)
class Package:
    serial: int
    queued_s: int
    files: Mapping[str, bytes] = field(repr=False)

    @classmethod
    def load(cls, path: Path) -> "Package | None":
        def read(fields: dict[str, Any]) -> "Package":
            files = {name: b64decode(text, validate=True) for name, text in fields["files"].items()}
            package = cls(int(fields["serial"]), int(fields["queued_s"]), files)
            package.offer  # noqa: B018  (so that damaged settings show here)
            return package

        return load_json(path, read, "Queue the update again.")

    def save(self, path: Path) -> None:
        files = {name: b64encode(content).decode() for name, content in self.files.items()}
        save_json(path, {"serial": self.serial, "queued_s": self.queued_s, "files": files})

    @property
    def size(self) -> int:
        return sum(map(len, self.files.values()))

    @cached_property
    def offer(self) -> Offer:
        every_s = json.loads(self.files["settings.json"])["sample_every_s"]
        trial_s = max(_LEAST_TRIAL_S, _TRIAL_SAMPLES * every_s)
        return Offer(self.serial, trial_s, len(self._manifest), sha256(self._manifest).digest())

    @cached_property
    def by_digest(self) -> dict[bytes, bytes]:
        contents = (self._manifest, *self.files.values())
        return {sha256(content).digest(): content for content in contents}

    @cached_property
    def _manifest(self) -> bytes:
        return write_manifest(self.files.items())
