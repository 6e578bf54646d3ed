"""A jam rises past three boards' transducers, and reaches a real webhook and mail server."""

import re
from contextlib import ExitStack

import pytest

from cryogauge.core.times import HOUR_S
from cryogauge.field.uplink import Identity
from cryogauge.rig.winters.breakup import TOWN
from cryogauge.service.alerting.alerts import acknowledge
from cryogauge.service.correcting.readings import add_readings
from cryogauge.service.host import Host
from cryogauge.service.stations import add_station, credentials
from tests.support.boards import deployed
from tests.support.delivery import contact, set_up
from tests.support.host import eventually
from tests.support.river import breakup_between


def is_settled(archive):
    waiting = archive.stations.live(only_waiting=True), archive.history.waiting(1)
    return not any(waiting) and not archive.outbox.counts()


def test_a_jam_rises_in_the_rig_and_each_step_reaches_the_operator(archive, webhook, mailbox):
    duty = contact("duty", webhook.url, 'from_level = "advisory"')
    set_up(archive.home, duty + contact("chief", mailbox.url, 'from_level = "critical"'))
    gauges = breakup_between(104, 111)
    start_s, end_s = gauges[TOWN].start_s, gauges[TOWN].end_s
    clock = {"now_s": start_s}
    options = {"mqtt_port": 0, "clock": lambda: clock["now_s"], "forecaster": lambda *_: None}
    with Host(archive.home, **options) as host, ExitStack() as stack:
        boards = []
        for name, gauge in gauges.items():
            station = add_station(archive, gauge.station_file(name, host.mqtt_port), simulated=True)
            add_readings(archive, station, gauge.field_readings)
            identity = Identity(name, credentials(archive, station).password)
            board = stack.enter_context(deployed(station.settings.logger, identity, start_s))
            board.on_time = lambda now_s: clock.update(now_s=now_s)
            for channel, values in gauge.signals.items():
                board.set_series(channel, start_s, HOUR_S, values)
            boards.append(board)
        # The town reports first, so that it is the lower gauge's record that shows the jam.
        for hour_s in range(start_s, end_s + 1, HOUR_S):
            for board in reversed(boards):
                board.run_until(hour_s + 60)
                eventually(lambda: is_settled(archive))
            for alert in archive.alerts.unanswered():
                acknowledge(archive, alert.id, "Duty")

    assert [body.split(": ")[:2] for body in webhook.bodies] == [
        ["SIMULATED ADVISORY demo-town", "ice jam watch"],
        ["SIMULATED WARNING demo-town", "ice breaking up"],
        ["SIMULATED CRITICAL demo-town", "ice run stalled"],
        ["SIMULATED WARNING demo-town", "ice jam warning"],
        ["SIMULATED CRITICAL demo-town", "ice jam suspected"],
    ]
    assert all(len(body) <= 160 for body in webhook.bodies)
    moved_m = re.search(r"up (\S+) m in 1 h; downstream down (\S+) m", webhook.bodies[-1]).groups()
    assert list(map(float, moved_m)) == pytest.approx([0.93, 0.3], abs=0.02)
    mails = [mail.get_content().strip() for mail in mailbox.mails]
    assert mails == [body for body in webhook.bodies if "CRITICAL" in body]
