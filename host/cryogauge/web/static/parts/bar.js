// The bar at the top of every page, and the banner above it when something is wrong with the host.

import { session } from "../lib/api.js";
import { el } from "../lib/dom.js";
import { isDark, isUs, prefer } from "../lib/preferences.js";
import { local } from "../lib/time.js";
import { sentence } from "../lib/words.js";
import { badge, button, choice } from "./basics.js";

export function bar(section, status) {
  const link = (name, href, ...more) =>
    el("a", { href, "aria-current": section === name && "page" }, name, more);
  const waiting =
    status?.waiting_alerts > 0 &&
    badge(status.level, [String(status.waiting_alerts), el("span.unseen", " not acknowledged")]);
  return [
    button("Skip to the content", () => document.querySelector("main").focus(), "skip"),
    el(
      "a.brand",
      { href: "#/" },
      el("img", { src: "static/icon.svg", alt: "", width: 24, height: 24 }),
      "cryogauge",
    ),
    el(
      "nav",
      { "aria-label": "Console" },
      session.name && [
        link("Stations", "#/"),
        link("Alerts", "#/alerts", el("span", { "aria-live": "polite" }, waiting)),
        link("Host", "#/host"),
        link("Account", "#/account"),
      ],
    ),
    el(
      "div.row.settings",
      choice("Units", { Metric: false, US: true }, isUs(), (us) =>
        prefer({ units: us ? "us" : "metric" }),
      ),
      button(
        isDark() ? "Light" : "Dark",
        () => prefer({ theme: isDark() ? "light" : "dark" }),
        "",
        { "aria-label": `Switch to the ${isDark() ? "light" : "dark"} theme` },
      ),
    ),
  ];
}

export function banners({ status, lost, stale, loaded_s }) {
  const since = loaded_s ? ` What you see is from ${local(loaded_s)}, by this device's clock.` : "";
  if (lost)
    return el(
      "p.banner",
      el("strong", "■ Contact with the host is lost. "),
      `New alerts will not appear here.${since} ${lost}`,
    );
  // When the store fails, the other parts only repeat its trouble.
  const failing = Object.entries(status?.parts ?? {}).filter(
    ([part, trouble]) => trouble && (part === "storage" || !status.parts.storage),
  );
  const troubles = status?.delivery_troubles ?? [];
  // A critical one is among the failing parts.
  const warnings = (status?.host_alerts ?? []).filter(
    ({ level, cleared }) => !cleared && level === "warning",
  );
  return [
    stale && el("p.banner", el("strong", "■ This page is not updating. "), stale, since),
    failing.length > 0 &&
      el(
        "p.banner",
        el("strong", "■ The host is failing, so alerts may be missed. "),
        sentence(failing.map((part) => part.join(": ")).join("; ")),
      ),
    ...warnings.map(({ title, message }) =>
      el("p.banner.mild", el("strong", `▲ ${title}. `), sentence(message)),
    ),
    troubles.length > 0 &&
      el(
        "p.banner.mild",
        el("strong", "▲ Alerts may not be reaching people. "),
        sentence(troubles[0]),
        " ",
        el(
          "a",
          { href: "#/host" },
          troubles.length > 1 ? `See all ${troubles.length}` : "See routes",
        ),
      ),
  ];
}
