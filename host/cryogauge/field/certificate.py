"""A server's certificate with its key, and whether a logger would accept it."""

import ssl
import tempfile
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.asymmetric.types import PrivateKeyTypes
from cryptography.hazmat.primitives.serialization import Encoding

from cryogauge.core.errors import InputError
from cryogauge.core.private_files import write_private

_MAX_BYTES = 65536
_FLIGHTS = 4


@dataclass(frozen=True)
class Certificate:
    """`pem` is the key and then `chain`, whose first is the server's own."""

    pem: bytes = field(repr=False)
    chain: tuple[x509.Certificate, ...]

    @classmethod
    def read(cls, path: Path, key_path: Path | None = None) -> "Certificate":
        chain = read_chain(path)
        try:
            key = serialization.load_pem_private_key(_read(key_path or path), None)
        except (ValueError, TypeError, UnsupportedAlgorithm):
            raise InputError(
                f"{key_path or path}: holds no key. Give the certificate's key in PEM, without a "
                "passphrase."
            ) from None
        if key.public_key() != chain[0].public_key():
            raise InputError(
                f"{key_path or path}: is not the key of the first certificate in {path}. Give its "
                "own key, and put the server's certificate before its issuers'."
            )
        return cls(key_pem(key) + b"".join(one.public_bytes(Encoding.PEM) for one in chain), chain)

    @property
    def ends_s(self) -> int:
        return min(map(end_s, self.chain))

    @property
    def names(self) -> set[str]:
        with suppress(x509.ExtensionNotFound):
            names = self.chain[0].extensions.get_extension_for_class(x509.SubjectAlternativeName)
            return {str(one.value).lower() for one in names.value}
        return set()

    @property
    def is_ecdsa(self) -> bool:
        return isinstance(self.chain[0].public_key(), ec.EllipticCurvePublicKey)

    def covers(self, host: str) -> bool:
        return bool({host, f"*.{host.partition('.')[2]}"} & self.names)

    def objection(self, host: str, authorities: bytes) -> str | None:
        """Why a logger that seeks `host`, and trusts those certificates in DER, would refuse it."""
        if not all(map(_suits_a_board, self.chain)):
            return "a board takes only RSA keys of 2048 to 4096 bits, or P-256 and P-384"
        client = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        client.maximum_version = ssl.TLSVersion.TLSv1_2
        client.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN  # as mbedtls does
        try:
            client.load_verify_locations(cadata=authorities)
            _shake_hands(self._context(), client, host)
        except ssl.SSLCertVerificationError as error:
            return error.verify_message.rstrip(".")
        except ssl.SSLError as error:
            return f"the handshake fails ({error.reason})"
        return None

    def _context(self) -> ssl.SSLContext:
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        with tempfile.TemporaryDirectory() as scratch:  # OpenSSL takes a key only from a file.
            write_private(Path(scratch, "server.pem"), self.pem)
            context.load_cert_chain(Path(scratch, "server.pem"))
        return context


def read_chain(path: Path) -> tuple[x509.Certificate, ...]:
    try:
        chain = tuple(x509.load_pem_x509_certificates(_read(path)))
        for one in chain:
            _ = one.public_key(), one.extensions  # They are parsed only when asked for.
    except (ValueError, UnsupportedAlgorithm, x509.InvalidVersion, x509.DuplicateExtension):
        raise InputError(
            f"{path}: holds no certificate. Give one in PEM, which starts with "
            "-----BEGIN CERTIFICATE-----."
        ) from None
    return chain


def read_authority(path: Path) -> x509.Certificate:
    first, *others = read_chain(path)
    if others:
        raise InputError(f"{path}: holds several certificates. Give the root's alone.")
    return first


def der(certificate: x509.Certificate) -> bytes:
    return certificate.public_bytes(Encoding.DER)


def key_pem(key: PrivateKeyTypes) -> bytes:
    return key.private_bytes(
        Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )


def end_s(certificate: x509.Certificate) -> int:
    return int(certificate.not_valid_after_utc.timestamp())


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(_MAX_BYTES + 1)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}). Check the path, and that the home's "
            "owner may read it."
        ) from None
    if len(content) > _MAX_BYTES:
        raise InputError(f"{path}: is over {_MAX_BYTES} bytes. Give one certificate's own file.")
    return content


def _suits_a_board(certificate: x509.Certificate) -> bool:
    key = certificate.public_key()
    if isinstance(key, rsa.RSAPublicKey):
        return 2048 <= key.key_size <= 4096
    curves = ec.SECP256R1 | ec.SECP384R1
    return isinstance(key, ec.EllipticCurvePublicKey) and isinstance(key.curve, curves)


def _shake_hands(server: ssl.SSLContext, client: ssl.SSLContext, host: str) -> None:
    up, down = ssl.MemoryBIO(), ssl.MemoryBIO()
    logger = client.wrap_bio(down, up, server_hostname=host)
    broker = server.wrap_bio(up, down, server_side=True)
    for side in (logger, broker) * _FLIGHTS:
        with suppress(ssl.SSLWantReadError):
            side.do_handshake()
    logger.do_handshake()
