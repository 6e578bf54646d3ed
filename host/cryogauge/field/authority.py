"""A home's private certificate authority, and the secret from which each logger's keys follow."""

import hmac
import secrets
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime
from ipaddress import IPv4Address
from pathlib import Path
from typing import Any

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from cryogauge.core.errors import InputError
from cryogauge.core.private_files import load_json, save_json, write_private
from cryogauge.field.certificate import key_pem

AUTHORITY_FILE = "authority.json"
PUBLIC_FILE = "authority.pem"
SERVER_FILE = "server.pem"

# No clock that a board can have lies outside these. The second is RFC 5280's "no expiry".
ALWAYS = (datetime(1970, 1, 1, tzinfo=UTC), datetime(9999, 12, 31, 23, 59, 59, tzinfo=UTC))

_OWN_NAMES = {"localhost", "127.0.0.1"}
_CURE = (
    "Restore it from a backup. Failing that, delete its folder and deploy every logger again by "
    "cable."
)


@dataclass(frozen=True, repr=False)
class Authority:
    """One that `replaces_lost` was made when loggers had already been given another."""

    key: ec.EllipticCurvePrivateKey
    certificate: x509.Certificate
    secret: bytes
    replaces_lost: bool = False

    @classmethod
    def new(cls, *, replaces_lost: bool = False) -> "Authority":
        key = ec.generate_private_key(ec.SECP256R1())
        name = _name(f"cryogauge authority {secrets.token_hex(4)}")
        certificate = (
            _draft(name, name, key, ALWAYS)
            .add_extension(x509.BasicConstraints(ca=True, path_length=0), critical=True)
            .add_extension(_usage(key_cert_sign=True), critical=True)
            .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), False)
            .sign(key, hashes.SHA256())
        )
        return cls(key, certificate, secrets.token_bytes(32), replaces_lost)

    @classmethod
    def load(cls, folder: Path) -> "Authority | None":
        def read(fields: dict[str, Any]) -> "Authority":
            key = serialization.load_pem_private_key(fields["key"].encode(), None)
            if not isinstance(key, ec.EllipticCurvePrivateKey):
                raise TypeError
            certificate = x509.load_pem_x509_certificate(fields["certificate"].encode())
            secret = bytes.fromhex(fields["secret"])
            return cls(key, certificate, secret, fields.get("replaces_lost", False))

        return load_json(folder / AUTHORITY_FILE, read, _CURE)

    @classmethod
    def open(cls, folder: Path, *, replaces_lost: bool = False) -> "Authority":
        """The folder's authority, made if there is none. The caller keeps other writers out."""
        authority = cls.load(folder)
        if authority is None:
            if (folder / SERVER_FILE).exists():
                raise InputError(f"{folder / AUTHORITY_FILE}: is missing. {_CURE}")
            authority = cls.new(replaces_lost=replaces_lost)
            fields = {
                "key": key_pem(authority.key).decode(),
                "certificate": authority.pem,
                "secret": authority.secret.hex(),
                "replaces_lost": replaces_lost,
            }
            save_json(folder / AUTHORITY_FILE, fields)
        if not (folder / PUBLIC_FILE).exists():
            write_private(folder / PUBLIC_FILE, authority.pem.encode())
        return authority

    @property
    def pem(self) -> str:
        return self.certificate.public_bytes(Encoding.PEM).decode()

    @property
    def der(self) -> bytes:
        return self.certificate.public_bytes(Encoding.DER)

    def key_for(self, purpose: str, logger: str, password: str) -> bytes:
        """It changes with the logger's password, but cannot be worked out from it."""
        return hmac.digest(self.secret, f"{purpose}\n{logger}\n{password}".encode(), "sha256")

    def covers(self, folder: Path, hosts: set[str]) -> bool:
        return hosts | _OWN_NAMES <= _covered(folder / SERVER_FILE)

    def cover(self, folder: Path, hosts: Iterable[str]) -> None:
        """Add hosts to the server's certificate. None is dropped: a logger may still use it."""
        covered = _covered(folder / SERVER_FILE)
        wanted = covered | _OWN_NAMES | set(hosts)
        if wanted != covered:
            write_private(folder / SERVER_FILE, self.issue(wanted))

    def issue(self, hosts: Iterable[str], dates: tuple[datetime, datetime] = ALWAYS) -> bytes:
        """A new key and a server's certificate for it, in one PEM text."""
        key = ec.generate_private_key(ec.SECP256R1())
        hosts = sorted(hosts)
        # Addresses go in as names too: before version 3.5, mbedtls compared nothing else.
        names: list[x509.GeneralName] = [x509.DNSName(host) for host in hosts]
        names += [x509.IPAddress(IPv4Address(h)) for h in hosts if not h.strip("0123456789.")]
        signer = x509.AuthorityKeyIdentifier.from_issuer_public_key(self.key.public_key())
        certificate = (
            _draft(_name("cryogauge host"), self.certificate.subject, key, dates)
            .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
            .add_extension(_usage(digital_signature=True), critical=True)
            .add_extension(x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH]), False)
            .add_extension(x509.SubjectAlternativeName(names), critical=False)
            .add_extension(signer, critical=False)
            .sign(self.key, hashes.SHA256())
        )
        return key_pem(key) + certificate.public_bytes(Encoding.PEM)


def _covered(path: Path) -> set[str]:
    try:
        extensions = x509.load_pem_x509_certificate(path.read_bytes()).extensions
        names = extensions.get_extension_for_class(x509.SubjectAlternativeName).value
    except FileNotFoundError:
        return set()
    except (OSError, ValueError, x509.ExtensionNotFound):
        raise InputError(f"{path}: cannot be read. Delete it, and it is made again.") from None
    return set(names.get_values_for_type(x509.DNSName))


def _draft(
    subject: x509.Name,
    issuer: x509.Name,
    key: ec.EllipticCurvePrivateKey,
    dates: tuple[datetime, datetime],
) -> x509.CertificateBuilder:
    return (
        x509.CertificateBuilder()
        .subject_name(subject)
        .issuer_name(issuer)
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(dates[0])
        .not_valid_after(dates[1])
    )


def _usage(*, digital_signature: bool = False, key_cert_sign: bool = False) -> x509.KeyUsage:
    return x509.KeyUsage(
        digital_signature=digital_signature,
        content_commitment=False,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        key_cert_sign=key_cert_sign,
        crl_sign=False,
        encipher_only=False,
        decipher_only=False,
    )


def _name(common: str) -> x509.Name:
    return x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, common)])
