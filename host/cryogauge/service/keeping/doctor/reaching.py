"""The checks of the broker, by which loggers reach the host, and of the routes to people."""

from collections.abc import Iterator
from queue import Empty, SimpleQueue

from paho.mqtt.reasoncodes import ReasonCode

from cryogauge.alerts.delivery.settings_file import FILE_NAME, read_settings
from cryogauge.core.errors import InputError
from cryogauge.core.sockets import LOOPBACK, listen
from cryogauge.field.authority import Authority
from cryogauge.ingest.address import BrokerAddress
from cryogauge.service.alerting.routes import blind_spots, route_states
from cryogauge.service.hosting.certificate_findings import Finding
from cryogauge.service.hosting.mosquitto import mosquitto_address
from cryogauge.service.hosting.settings import read_host_settings
from cryogauge.service.keeping.doctor.patient import Patient
from cryogauge.service.keeping.losses import listed
from cryogauge.service.loggers.identity import KEYS_FOLDER, PORT_FILE, served_port

PATIENCE_S = 10


def broker(patient: Patient) -> Iterator[Finding]:
    if not patient.is_served:
        text = "The home is not being served, so no logger is heard and no alert is raised."
        yield Finding("warning", text, "Start `cryogauge serve`.")
    if alert := patient.host_alert("broker"):
        yield Finding("failure", f"The running host has no broker: {alert.message}.")
    if read_host_settings(patient.home).broker.kind == "mosquitto":
        yield _mosquitto(patient)
    elif (patient.home / PORT_FILE).exists():
        yield from _embedded(patient, served_port(patient.home))


def _embedded(patient: Patient, port: int) -> Iterator[Finding]:
    if not patient.is_served:
        try:
            listen(port, "--mqtt-port").close()
        except InputError:
            text = f"Port {port}, on which the loggers were served, is not free."
            yield Finding("failure", text, "Stop the program that has it, such as a Mosquitto.")
    elif _greeting(BrokerAddress(LOOPBACK, port)) is None:
        yield Finding(
            "failure", f"It does not answer on port {port}.", "Restart `cryogauge serve`."
        )
    else:
        yield Finding("ok", f"The host's own answers on port {port}.")


def _mosquitto(patient: Patient) -> Finding:
    go_live = "Start it with the configuration that `cryogauge go-live` writes."
    # Without an authority, asking for the address would make one.
    address = Authority.load(patient.home / KEYS_FOLDER) and mosquitto_address(patient.archive)
    if not address:
        return Finding("failure", "Mosquitto is chosen, but has not been set up.", go_live)
    where, reason = f"Mosquitto at {address.host}:{address.port}", _greeting(address)
    if reason is None:
        return Finding("failure", f"{where} does not answer.", go_live)
    if reason.is_failure:
        return Finding("failure", f"{where} does not let the host in.", go_live)
    return Finding("ok", f"{where} lets the host in.")


def _greeting(address: BrokerAddress) -> ReasonCode | None:
    """What the broker says to a visitor who then leaves. None if it says nothing."""
    client, answers = address.client(reconnect_on_failure=False), SimpleQueue[ReasonCode]()
    client.on_connect = lambda _, __, ___, reason, ____: answers.put(reason)
    try:
        client.connect(address.host, address.port)
    except OSError:
        return None
    client.loop_start()
    try:
        return answers.get(timeout=PATIENCE_S)
    except Empty:
        return None
    finally:
        client.disconnect()
        client.loop_stop()


def routes(patient: Patient) -> Iterator[Finding]:
    settings = read_settings(patient.home)
    if not (settings.contacts or settings.mqtt):
        cure = f"Run `cryogauge alerts setup`, and fill in {FILE_NAME}."
        yield Finding("warning", "No contact is set up, so alerts show only in the console.", cure)
        return
    routing = route_states(patient.archive)
    test = "`cryogauge alerts test`"
    found = [Finding("failure", one, f"Mend it, and run {test}.") for one in routing.troubles]
    found += [Finding("warning", one, f"See {FILE_NAME}.") for one in blind_spots(patient.archive)]
    if untried := [one.name for one in routing.routes if not (one.last_sent_s or one.failure)]:
        found.append(Finding("warning", f"Never tried: {listed(untried)}.", f"Run {test}."))
    names = listed(settings.route_names)
    yield from found or [Finding("ok", f"Each worked when it was last used: {names}.")]
