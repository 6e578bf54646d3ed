import subprocess
import sys
import threading

import pytest

from cryogauge.alerts.delivery import failures
from cryogauge.alerts.delivery.failures import attempt
from cryogauge.alerts.delivery.senders import AppriseSender, beat
from cryogauge.alerts.delivery.wording import Notice
from tests.support.delivery import WEIR, contact, free_port

NOTICE = Notice("WARNING weir: High", "WARNING weir: Stage 6 m <b>now</b> & *rising*")


def send(url, notice=NOTICE, subject=True):
    return attempt(lambda: AppriseSender(url, subject)(notice, 2))


def test_a_webhook_gets_the_text_as_it_is(webhook):
    assert send(webhook.url) is None and send(webhook.url, subject=False) is None
    assert [(one["title"], one["message"], one["type"]) for one in webhook.posts] == [
        (*NOTICE, "warning"),
        ("", NOTICE.body, "warning"),
    ]


def test_a_mail_is_plain_text_and_is_escaped_if_the_route_asks_for_html(mailbox):
    assert send(mailbox.url) is None and send(mailbox.url + "&format=html") is None
    plain, rich = mailbox.mails
    assert (plain["Subject"], plain.get_content().strip()) == NOTICE
    assert plain.get_content_type() == "text/plain"
    assert "&lt;b&gt;" in rich.get_body(["html"]).get_content()


def test_a_rules_name_adds_no_header_and_no_recipient(office, make_gauge, mailbox):
    office.set_up(contact("duty", mailbox.url))
    name = r"Höhe\r\nBcc: x@example.org\u2028=?utf-8?q?=0AX:_y?="
    make_gauge(f'{WEIR}name = "{name}"').send(0, stage_m=6)
    office.dispatch()
    message = office.archive.outbox.next("duty")
    assert send(mailbox.url, Notice(message.subject, message.body)) is None
    (mail,) = mailbox.mails
    assert mail["Subject"] == "WARNING weir: Höhe Bcc: x(at)example.org = ?utf-8?q?=0AX:_y?="
    assert mailbox.recipients == ["duty@example.org"] and not mail["Bcc"] and not mail["X"]


def test_a_failure_is_explained_and_its_secrets_are_in_no_log(webhook, mailbox, caplog, capsys):
    caplog.set_level(0)
    caplog.set_level("ERROR", "mail.log")
    webhook.status, port = 503, free_port()
    assert [
        send(webhook.url.replace("//", "//me:s3cret@") + "s3cret"),
        attempt(lambda: beat(f"http://127.0.0.1:{webhook.server_port}/s3cret")),
        send(f"json://127.0.0.1:{port}/s3cret"),
        attempt(lambda: beat(f"http://127.0.0.1:{port}/s3cret")),
        send(f"mailto://me:s3cret@127.0.0.1:{port}?from=a@example.org&to=b@example.org"),
        send(mailbox.url + "&user=me&pass=s3cret&mode=insecure"),
    ] == [
        *["it answered with HTTP status 503"] * 2,
        *["the connection was refused"] * 3,
        "its user name or password was refused",
    ]
    assert "s3cret" not in caplog.text + "".join(capsys.readouterr())


@pytest.mark.parametrize("error", [RuntimeError("https://x/s3cret"), KeyError("s3cret")])
def test_an_unforeseen_error_is_not_quoted(error):
    def fail():
        raise error

    assert attempt(fail) == "the service did not take the message"


def test_a_peer_that_never_finishes_is_given_up_on(monkeypatch):
    monkeypatch.setattr(failures, "PATIENCE_S", 0.01)
    finished = threading.Event()
    assert attempt(finished.wait) == "it did not answer in time"
    finished.set()


def test_apprises_own_deprecations_are_not_shown_even_where_all_warnings_are():
    opening = "import cryogauge.alerts.delivery.senders as s; s.open_service('json://localhost')"
    done = subprocess.run([sys.executable, "-W", "always", "-c", opening], capture_output=True)
    assert done.returncode == 0 and b"apprise" not in done.stderr
