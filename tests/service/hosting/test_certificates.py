"""Renewal, and the user's own certificates. Whatever happens to those, loggers get through."""

import shutil

import pytest
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, rsa

from cryogauge.core.errors import InputError, InputWarning
from cryogauge.core.times import DAY_S, HOUR_S, wall_clock_s
from cryogauge.field.authority import Authority
from cryogauge.field.certificate import Certificate
from cryogauge.service.hosting.certificate_findings import certificate_findings
from cryogauge.service.hosting.certificates import CertificateKeeper
from cryogauge.service.loggers.identity import ServerContext, open_authority, shown_to_loggers
from cryogauge.service.loggers.provision import slot_for
from cryogauge.service.loggers.revoking import revoke_logger
from cryogauge.service.loggers.told import in_the_field, note_told
from cryogauge.service.loggers.updates import queue_update, update_state
from cryogauge.service.stations import add_station
from tests.support.boards import WIFI, needs_micropython
from tests.support.certificates import Issuer, serial_shown
from tests.support.host import Gauge, eventually
from tests.support.linked import IRIDIUM, SLOT_S, station_text
from tests.support.live import BROKERS, NAME, Live, make_live


@pytest.fixture
def issuer(tmp_path):
    made = Issuer(tmp_path)
    made.serial = made.issue()
    return made


def troubles(archive, days=0):
    found = certificate_findings(archive, wall_clock_s() + days * DAY_S)
    return [f"{one.level}: {one.text} {one.cure}" for one in found if one.level != "ok"]


def shown_after(archive, days):
    CertificateKeeper(archive, lambda: wall_clock_s() + days * DAY_S).round()
    return Certificate.read(shown_to_loggers(archive.home)).chain[0].serial_number


def deployed(archive, name="lake", **logger):
    station = add_station(archive, station_text(name, **logger))
    note_told(archive.home, name, slot_for(archive, station, wall_clock_s()))
    return station


def of_an_earlier_release(archive, **logger):
    """It has reported, and no note was kept of what it was told."""
    open_authority(archive, set())
    Gauge(archive, station_text(**logger).partition("\n")[2], "lake").log(0, air_temp_c=1)


def delivers(pair):
    pair.board.run_for(SLOT_S)
    return pair.stored() == pair.sampled() and pair.faults() == []


@needs_micropython
@pytest.mark.parametrize("broker", BROKERS)
def test_a_logger_gets_through_every_change_of_certificate_without_a_restart(
    tmp_path, issuer, broker
):
    def update():
        queue_update(live.archive, pair.station, pair.board.now_s)
        pair.board.run_for(2 * SLOT_S)
        assert update_state(live.archive, pair.station).stage == "installed"

    with Live(tmp_path / "home", broker) as live:
        pair = live.deploy()
        (warning,) = make_live(live.archive, **issuer.choices)
        assert "logger lake-0" in warning and "shown the home's own" in warning
        assert serial_shown(live.port, live.authority) and delivers(pair)

        update()
        eventually(lambda: serial_shown(live.port, issuer.root) == issuer.serial)
        assert delivers(pair) and troubles(live.archive) == []

        renewed = issuer.issue(key=rsa.generate_private_key(65537, 2048))
        if live.mosquitto:
            assert "ECDSA" in troubles(live.archive)[0]
            renewed = issuer.issue(key=ec.generate_private_key(ec.SECP384R1()))
        eventually(lambda: serial_shown(live.port, issuer.root) == renewed)
        assert delivers(pair)

        successor = Issuer(tmp_path)
        moved = successor.issue()
        assert "its last good version" in troubles(live.archive)[0]
        assert shown_after(live.archive, 0) == renewed and delivers(pair)

        make_live(live.archive, tls_authority=successor.root)
        eventually(lambda: serial_shown(live.port, live.authority))
        update()
        eventually(lambda: serial_shown(live.port, successor.root) == moved)
        assert delivers(pair) and not any(live.host.health().values())


@needs_micropython
def test_a_logger_that_has_lost_its_clock_comes_to_accept_a_newer_certificate(tmp_path, issuer):
    with Live(tmp_path / "home", "embedded", **issuer.choices) as live:
        pair = live.deploy(ago_s=20 * DAY_S)
        pair.board.cut_power(off_s=20 * DAY_S)
        pair.board.run_for(20 * DAY_S + HOUR_S)
        assert pair.board.counts["time_queries"] and pair.stored() == pair.sampled() > 1
        assert serial_shown(live.port, issuer.root) == issuer.serial


@needs_micropython
def test_after_a_change_of_name_a_logger_is_served_by_the_old_one_until_it_is_updated(tmp_path):
    with Live(tmp_path / "home", "embedded") as live:
        pair = live.deploy()
        (warning,) = make_live(live.archive, name="new.example.org")
        assert f"1 of the loggers look for the broker at {NAME}" in warning
        assert delivers(pair)
        queue_update(live.archive, pair.station, pair.board.now_s)
        assert delivers(pair) and delivers(pair) and troubles(live.archive) == []


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda issuer: issuer.issue(["other.example.org"]), "Hostname mismatch"),
        (lambda issuer: issuer.issue(days=(-9, -1)), "has expired"),
        (lambda issuer: issuer.issue(days=(1, 90)), "not yet valid"),
        (lambda issuer: issuer.issue(key=ed25519.Ed25519PrivateKey.generate()), "a board takes"),
        (lambda issuer: issuer.key.unlink(), "cannot be read"),
        (lambda issuer: issuer.key.write_text(""), "holds no key"),
        (lambda issuer: shutil.copy(issuer.root, issuer.cert), "is not the key"),
        (lambda issuer: issuer.cert.write_bytes(issuer.cert.read_bytes()[:99]), "no certificate"),
        (lambda issuer: issuer.cert.write_bytes(bytes(70_000)), "is over"),
    ],
)
def test_a_bad_renewal_is_refused_and_the_last_good_one_stays(archive, issuer, spoil, cause):
    make_live(archive, name=NAME, **issuer.choices)
    spoil(issuer)
    assert shown_after(archive, 0) == issuer.serial
    assert cause in troubles(archive)[0]
    with pytest.raises(InputError):
        make_live(archive)


@pytest.mark.parametrize(("leaf_days", "root_days"), [(90, 3650), (3000, 90)])
def test_the_homes_certificate_takes_over_before_the_users_or_its_root_ends(
    archive, tmp_path, leaf_days, root_days
):
    issuer = Issuer(tmp_path, root_days)
    serial = issuer.issue(days=(-2, leaf_days))
    make_live(archive, name=NAME, **issuer.choices)
    assert shown_after(archive, 80) == serial
    assert troubles(archive, 80)[0].startswith("warning") and "ends on" in troubles(archive, 80)[0]
    assert shown_after(archive, 89.5) != serial
    assert shown_to_loggers(archive.home).name == "server.pem"


def test_a_logger_deployed_by_an_earlier_release_holds_the_users_certificate_back(archive, issuer):
    of_an_earlier_release(archive, broker={"host": NAME})
    assert "logger lake" in make_live(archive, name=NAME, **issuer.choices)[0]
    assert shown_after(archive, 0) != issuer.serial


def test_the_consoles_certificate_is_short_enough_for_browsers_and_is_renewed_in_time(archive):
    make_live(archive, name=NAME)
    path, now_s = archive.home / "keys" / "console.pem", wall_clock_s()
    first = Certificate.read(path)
    assert first.covers(NAME) and first.ends_s < now_s + 398 * DAY_S
    assert "ended on" in troubles(archive, 400)[0]
    shown_after(archive, 200)
    assert Certificate.read(path) == first
    shown_after(archive, 300)
    assert troubles(archive, 400) == []
    shown_after(archive, 0)  # The host's clock was wrong, and has been set back.
    assert Certificate.read(path).ends_s < now_s + 398 * DAY_S


def test_a_lost_authority_is_a_failure_and_is_not_quietly_replaced(archive):
    assert troubles(archive) == []
    make_live(archive, name=NAME)
    (archive.home / "keys" / "authority.json").unlink()
    assert "authority is missing" in troubles(archive)[0]
    with pytest.raises(InputError, match="Restore it from a backup"):
        make_live(archive)


@pytest.mark.parametrize("links", [[WIFI], [IRIDIUM]], ids=["tls", "satellite"])
@pytest.mark.parametrize("put_out", [deployed, of_an_earlier_release])
def test_lost_keys_are_a_failure_even_once_replaced_until_they_are_back(
    archive, tmp_path, put_out, links
):
    put_out(archive, links=links)
    assert troubles(archive) == []
    (keys := archive.home / "keys").rename(tmp_path / "backup")
    (before,) = troubles(archive)
    assert before.startswith("failure") and "such as lake" in before and "backup" in before
    with pytest.warns(InputWarning, match="cannot report. Put keys/ back from a backup"):
        ServerContext(archive)()
    assert troubles(archive) == [before]
    shutil.copytree(tmp_path / "backup", keys, dirs_exist_ok=True)
    assert troubles(archive) == []


@pytest.mark.filterwarnings("ignore:.*no longer holds the keys")
def test_without_a_backup_each_logger_is_missed_until_it_is_deployed_again_or_revoked(archive):
    lake, weir = deployed(archive), deployed(archive, "weir")
    deployed(archive, "unlinked", links=[])
    deployed(archive, "elsewhere", broker={"authority": Authority.new().pem})
    add_station(archive, station_text("planned"))
    shutil.rmtree(archive.home / "keys")
    assert "2 of the loggers" in troubles(archive)[0]
    note_told(archive.home, "lake", slot_for(archive, lake, wall_clock_s()))
    assert "1 of the loggers, such as weir" in troubles(archive)[0]
    revoke_logger(archive, weir, who="duty")
    assert troubles(archive) == []


@pytest.mark.filterwarnings("ignore:.*no longer holds the keys")
def test_a_logger_deployed_while_the_keys_were_lost_is_missed_once_they_are_back(archive, tmp_path):
    deployed(archive)
    (keys := archive.home / "keys").rename(tmp_path / "backup")
    deployed(archive, "weir")
    shutil.copytree(tmp_path / "backup", keys, dirs_exist_ok=True)
    assert "1 of the loggers, such as weir" in troubles(archive)[0]


def test_the_consoles_certificate_follows_keys_that_are_put_back(archive, tmp_path):
    old = open_authority(archive, set())
    (keys := archive.home / "keys").rename(tmp_path / "backup")
    make_live(archive, name=NAME)
    shutil.copytree(tmp_path / "backup", keys, dirs_exist_ok=True)
    shown_after(archive, 0)
    Certificate.read(keys / "console.pem").chain[0].verify_directly_issued_by(old.certificate)


def test_a_note_of_format_1_still_reads(archive, request):
    add_station(archive, station_text())
    (folder := archive.home / "told").mkdir()
    sample = request.config.rootpath / "tests/fixtures/formats/told-v1.json"
    shutil.copy(sample, folder / "lake.json")
    ((name, told),) = in_the_field(archive)
    assert (name, told.host, len(told.authorities)) == ("lake", NAME, 1)
