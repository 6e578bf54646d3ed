"""The real server, over TLS and as a proxy on this computer would reach it."""

import ssl
import threading
from datetime import UTC, datetime
from ipaddress import ip_address

import httpx
import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from cryogauge.core.errors import InputError
from cryogauge.core.sockets import listen
from cryogauge.service.access.accounts import add_user
from cryogauge.web.exposure import Exposure
from cryogauge.web.server import console_server, console_url, serve_console
from cryogauge.web.tls import checked_tls
from tests.support.web import PASSWORD, sign_in

PUBLIC = "https://ice.example.org/"


def self_signed(path):
    key, name = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string("CN=test")
    years = [datetime(year, 1, 1, tzinfo=UTC) for year in (2020, 2120)]
    address = x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))])
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, *years)
    certificate = builder.add_extension(address, critical=False).sign(key, hashes.SHA256())
    pem, plain = serialization.Encoding.PEM, serialization.NoEncryption()
    key_pem = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, plain)
    path.write_bytes(certificate.public_bytes(pem) + key_pem)
    return path


@pytest.fixture
def served(archive, tmp_path):
    add_user(archive, "duty", "viewer", PASSWORD)
    tls = checked_tls(self_signed(tmp_path / "console.pem"), None)
    trust = ssl.create_default_context(cafile=tls.certificate)
    with listen(0, "--port") as listener:
        server = console_server(archive, exposure=Exposure(public_url=PUBLIC), tls=tls)
        thread = threading.Thread(target=server.run, args=([listener],))
        url = console_url(listener, tls)
        thread.start()
        with httpx.Client(base_url=url, verify=trust, trust_env=False, timeout=60) as client:
            yield client
        server.should_exit = True
        thread.join()


def test_over_tls_one_signs_in_and_the_cookie_never_travels_without_it(served):
    assert served.get("/api/v1/stations").status_code == 401
    assert "Secure" in sign_in(served, "duty").headers["set-cookie"]
    assert served.get("/api/v1/stations").json() == []


def test_behind_a_proxy_attempts_are_counted_for_the_address_that_it_saw(served):
    for n in range(6):
        served.headers["x-forwarded-for"] = f"198.51.100.{n}, 192.0.2.7"
        status = sign_in(served, "duty", "guess").status_code
    served.headers["x-forwarded-for"] = "192.0.2.8"
    assert (status, sign_in(served, "duty").status_code) == (429, 200)


def test_a_public_console_is_not_served_without_users(archive):
    with listen(0, "--port") as listener, pytest.raises(InputError, match="has no users"):
        serve_console(archive, listener, public_url=PUBLIC)
