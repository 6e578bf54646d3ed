// Open alerts, the worst first, and those that have cleared.

import { list } from "../lib/api.js";
import { el } from "../lib/dom.js";
import { local } from "../lib/time.js";
import { joined, plural } from "../lib/words.js";
import { alertCard, clearedTable } from "../parts/alert-card.js";
import { badge, card, growing, table, worstFirst } from "../parts/basics.js";

const shown = { open: growing(50), cleared: growing(20) };

export async function load() {
  const [open, cleared] = await Promise.all([
    list("alerts", { state: "open" }),
    list("alerts", { state: "cleared" }, shown.cleared.most),
  ]);
  return { open: open.sort(worstFirst), cleared };
}

function hostCard(alerts) {
  const rows = alerts.map(({ level, title, message, raised, cleared }) => [
    cleared ? "Cleared" : badge(level),
    [el("strong", title), el("p.soft", message)],
    el("span.nowrap", local(raised)),
    el("span.nowrap", cleared ? local(cleared) : "–"),
  ]);
  return card("About the host", table(["State", "Alert", "Raised", "Cleared"], rows));
}

export function render({ open, cleared }, status) {
  const ofHost = status?.host_alerts ?? [];
  const hostIsIll = ofHost.some((one) => !one.cleared);
  const [unseen, shelved] = [
    open.filter((one) => !one.acknowledged).length,
    open.filter((one) => one.shelved_until).length,
  ];
  const counts = joined(
    plural(open.length + ofHost.filter((one) => !one.cleared).length, "open alert"),
    unseen && `${unseen} not acknowledged`,
    shelved && `${shelved} shelved`,
    "times are each station's own",
  );
  const unshown = open.length - shown.open.most;
  const content = [
    el("header", el("h1", "Alerts"), el("p.soft", counts)),
    hostIsIll && hostCard(ofHost),
    el(
      "ul.alerts",
      { id: "open-alerts", "aria-label": "Open alerts" },
      open.slice(0, shown.open.most).map((one) => alertCard(one)),
      !open.length &&
        !hostIsIll &&
        el("li.card.soft", "No alert is open. That means only that no rule is breached."),
    ),
    el("div.row", unshown > 0 && shown.open.button(`Show more of the other ${unshown}`)),
    card("Cleared", clearedTable(cleared), cleared.more && shown.cleared.button()),
    !hostIsIll && ofHost.length > 0 && hostCard(ofHost),
  ];
  return { title: "Alerts", content };
}
