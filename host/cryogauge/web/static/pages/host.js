// Whether the host works, and whether its alerts reach anyone.

import { list, may, send } from "../lib/api.js";
import { el } from "../lib/dom.js";
import { action, toast } from "../lib/signals.js";
import { local } from "../lib/time.js";
import { capital } from "../lib/words.js";
import { badge, button, card, doubtLine, keyed, table } from "../parts/basics.js";

export const load = () => list("routes");

const test = (name) =>
  action(async () => {
    toast(`Sending a test by ${name}…`);
    const { failure } = await send("POST", `routes/${encodeURIComponent(name)}/test`);
    if (failure) throw new Error(`The test did not go: ${failure}`);
    return "The test was sent. Check that it arrived.";
  });

function routeRow({ name, kind, contacts, waiting, last_sent, failing_since, failure, testable }) {
  const failing = failure && [
    el("p", badge("critical", "failing"), failing_since && ` since ${local(failing_since)}`),
    el("p.soft", failure),
  ];
  return keyed(name, [
    [el("strong", name), el("p.soft", kind)],
    failing || (last_sent ? "✓ Working" : "Not yet used"),
    contacts.join(", ") || "–",
    waiting,
    el("span.nowrap", last_sent ? local(last_sent) : "never"),
    may("operator") && testable && button("Send a test", test(name)),
  ]);
}

export function render(routes, status) {
  const parts = Object.entries(status?.parts ?? {}).map(([name, trouble]) => [
    capital(name),
    trouble ? [badge("critical", "failing"), ` ${trouble}`] : "✓ Working",
  ]);
  const content = [
    el("header", el("h1", "Host"), el("p.soft", "Times on this page are by this device's zone.")),
    card(
      "Delivery",
      status?.delivery_troubles.map(doubtLine),
      table(
        ["Route", "State", "Contacts", "Waiting", "Last sent", ""],
        routes.map(routeRow),
        "No route is set up, so alerts show only in this console. Add routes to delivery.toml in the home.",
      ),
    ),
    card("Parts", table(["Part", "State"], parts, "", "plain")),
    el(
      "p.soft",
      "Everything here can be done through the API, which ",
      el("a", { href: "openapi.json" }, "openapi.json"),
      " describes.",
    ),
  ];
  return { title: "Host", content };
}
