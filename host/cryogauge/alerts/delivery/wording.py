"""The words of a notice. Its body always fits one SMS."""

from collections.abc import Sequence
from datetime import tzinfo
from typing import NamedTuple

from cryogauge.alerts.delivery import sms
from cryogauge.alerts.phrases import day_name
from cryogauge.archive.alerts import Alert
from cryogauge.core.times import to_datetime
from cryogauge.core.units import label_of


class Notice(NamedTuple):
    subject: str
    body: str


def alert_link(console_url: str | None, alert_id: int | None = None) -> str:
    page = "#/alerts" if alert_id is None else f"#/alerts/{alert_id}"
    return f"{console_url}{page}" if console_url else ""


def clock_time(time_s: int, zone: tzinfo) -> str:
    moment = to_datetime(time_s, zone)
    return f"{day_name(moment)} {moment:%H:%M %Z}"


def about_alert(
    head: str,
    alert: Alert,
    *,
    name: str | None,
    facts: str,
    trend: str,
    when: str,
    link: str,
    labelled: bool = True,
) -> Notice:
    """What does not fit is cut from the rule's name first, and never from the time or the link."""
    own_name = sms.to_alphabet(sms.inert(name or ""))
    parts = {
        "name": "" if own_name.count("?") > len(own_name) / 2 else own_name.rstrip("."),
        "label": label_of(alert.channel) if alert.channel and labelled else "",
        "station": alert.station,
        "trend": sms.to_alphabet(trend),
        "facts": sms.to_alphabet(facts),
    }

    def body() -> str:
        reading = f"{parts['label']} {parts['facts']}".strip()
        found = ", ".join(filter(None, [reading, parts["trend"]]))
        sentences = ". ".join(filter(None, [parts["name"], found, when]))
        return f"{head} {parts['station']}: {sentences} {link}".rstrip()

    for part, least in (("name", 0), ("label", 10), ("station", 12), ("label", 0), ("trend", 0)):
        if (over := len(body()) - sms.LENGTH) > 0:
            # Half a trend would be a wrong number.
            length = 0 if part == "trend" else max(len(parts[part]) - over, least)
            parts[part] = sms.shorten(parts[part], length)
    while len(body()) > sms.LENGTH and parts["facts"]:
        # Whole clauses, so that no number is left without its unit or its doubt.
        facts = parts["facts"]
        end = max(facts.rfind(", "), facts.rfind("; "))
        parts["facts"] = facts[:end] if end > 0 else facts.rpartition(" ")[0]
    return Notice(f"{head} {alert.station}: {sms.inert(alert.title)}", body())


def about_network(head: str, news: str, stations: Sequence[str], when: str, link: str) -> Notice:
    """Names as many of the stations as fit."""
    for shown in range(min(len(stations), 40), -1, -1):
        rest = [f"{len(stations) - shown} more"] if 0 < shown < len(stations) else []
        names = f" ({', '.join([*stations[:shown], *rest])})" if shown else ""
        body = f"{head} network: {news}{names}. {when} {link}".rstrip()
        if len(body) <= sms.LENGTH:
            break
    return Notice(f"{head} network: {news}", body)


def about_host(head: str, news: str, cure: str, when: str) -> Notice:
    return Notice(
        f"{head} host: {news}", f"{head} host: " + ". ".join(filter(None, [news, cure, when]))
    )


def about_test(route: str, by: str, when: str, link: str) -> Notice:
    who = sms.shorten(sms.to_alphabet(sms.inert(by)), 16)
    body = f"TEST of cryogauge route {sms.shorten(route, 16)} by {who}. No alert. {when} {link}"
    return Notice(f"TEST of cryogauge route {route}", body.rstrip())
