"""Certificates as a public authority gives them: dated, below a root and an intermediate."""

import secrets
import socket
import ssl
from datetime import UTC, datetime, timedelta

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
from cryptography.x509.oid import NameOID

from tests.support.live import NAME


def _signed(key, issuer=None, hosts=(), days=(-30, 3650)):
    """`issuer` is a key and its certificate. With no `hosts`, it is an authority's."""
    name = x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, f"test {secrets.token_hex(4)}")])
    start, end = (datetime.now(UTC) + timedelta(count) for count in days)
    signer, issuer_name = (issuer[0], issuer[1].subject) if issuer else (key, name)
    draft = x509.CertificateBuilder(
        issuer_name, name, key.public_key(), x509.random_serial_number()
    ).add_extension(x509.BasicConstraints(not hosts, None), True)
    if hosts:
        draft = draft.add_extension(x509.SubjectAlternativeName(map(x509.DNSName, hosts)), False)
    return key, draft.not_valid_before(start).not_valid_after(end).sign(signer, hashes.SHA256())


def _key():
    return ec.generate_private_key(ec.SECP256R1())


class Issuer:
    """All of a folder's issuers renew the same two files, `cert` and `key`."""

    def __init__(self, folder, root_days=3650):
        root = _signed(_key(), days=(-30, root_days))
        self._intermediate = _signed(_key(), root)
        self.root = folder / f"root-{secrets.token_hex(4)}.pem"
        self.root.write_bytes(root[1].public_bytes(Encoding.PEM))
        self.cert, self.key = folder / "fullchain.pem", folder / "privkey.pem"

    def issue(self, hosts=(NAME,), days=(-2, 90), key=None):
        """Gives the serial number."""
        key, leaf = _signed(key or _key(), self._intermediate, hosts, days)
        chain = leaf, self._intermediate[1]
        self.key.write_bytes(key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption()))
        self.cert.write_bytes(b"".join(one.public_bytes(Encoding.PEM) for one in chain))
        return leaf.serial_number

    @property
    def choices(self):
        files = {"tls_cert": self.cert, "tls_key": self.key, "tls_authority": self.root}
        return files | {"time_server": "time.example.org"}


def serial_shown(port, authority, name=NAME):
    """Of the certificate at a port on loopback, or None if `authority` does not vouch for it."""
    context = ssl.create_default_context(cafile=authority)
    context.verify_flags &= ~ssl.VERIFY_X509_STRICT
    try:
        with (
            socket.create_connection(("127.0.0.1", port), 20) as plain,
            context.wrap_socket(plain, server_hostname=name) as secure,
        ):
            return int(secure.getpeercert()["serialNumber"], 16)
    except ssl.SSLCertVerificationError:
        return None
