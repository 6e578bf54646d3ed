// Every station, the worst first, and where they are.

import { map } from "../charts/map.js";
import { list } from "../lib/api.js";
import { el } from "../lib/dom.js";
import { redraw } from "../lib/signals.js";
import { age } from "../lib/time.js";
import { amount, change, withUnits } from "../lib/units.js";
import { joined, plural, reasonWords } from "../lib/words.js";
import {
  MARKS,
  badge,
  card,
  doubtLine,
  fact,
  growing,
  keyed,
  simulated,
  stationLink,
  table,
} from "../parts/basics.js";
import { figure } from "../parts/channel.js";

const shown = growing(50);
let sought = "";

// A station that changes rank between two pages could come twice.
export const load = async () => [
  ...new Map((await list("overview")).map((one) => [one.name, one])).values(),
];

function trend({ change_24h, symbol }) {
  if (change_24h === null) return el("span.soft", "unknown");
  const text = change(change_24h, symbol);
  return el(
    "span.nowrap",
    /[1-9]/.test(text) ? `${change_24h > 0 ? "↑" : "↓"} ${text}` : "→ steady",
  );
}

function state({ level, worst_alert, open_alerts, unacknowledged, problems }) {
  const counts = joined(
    open_alerts > 1 && `${open_alerts} open`,
    unacknowledged ? `${unacknowledged} not acknowledged` : "acknowledged",
  );
  return [
    level
      ? [
          el("p", badge(level), " ", withUnits(worst_alert, { hasChanges: true })),
          el("p.soft", counts),
        ]
      : el("p.soft", "No open alert"),
    problems.length > 0 && doubtLine(`Problem with the ${problems.join(", ")}`),
  ];
}

function row(station) {
  const { name, title, lead, battery, last_record, late } = station;
  const heard = last_record ? age(last_record, station) : "never";
  const isBehind = (one) =>
    last_record && Date.parse(last_record) - Date.parse(one.time) > 6 * 3600_000;
  const caveats = (one) => [
    one.flag > 2 &&
      doubtLine(one.flag === 3 ? `Suspect: ${reasonWords(one.reason)}` : "No usable value"),
    isBehind(one) && doubtLine(`From ${age(one.time, station)}`),
  ];
  return keyed(name, [
    el("p.row", el("a.name", { href: stationLink(name) }, title), simulated(station)),
    state(station),
    lead
      ? [el("p.value", figure(lead, lead.symbol)), el("p.soft", lead.label), caveats(lead)]
      : "–",
    lead ? trend(lead) : "–",
    [
      late ? doubtLine(last_record ? `Late: ${heard}` : "Never") : el("p.nowrap", heard),
      station.replayed && el("p.soft", "replay clock"),
    ],
    battery
      ? [
          battery.flag <= 3 && el("p.nowrap", amount(battery.value, battery.symbol)),
          caveats(battery),
        ]
      : "–",
  ]);
}

function totals(stations) {
  const count = (test) => String(stations.filter(test).length);
  const atLevel = (level, label) => {
    const found = count((one) => one.level === level);
    return el(`div.card.${found === "0" ? "" : level}`, fact(`${MARKS[level]} ${label}`, found));
  };
  return el(
    "div.totals",
    { role: "group", "aria-label": "Stations by their worst alert" },
    atLevel("critical", "Critical"),
    atLevel("warning", "Warning"),
    atLevel("advisory", "Advisory"),
    el(
      "div.card",
      fact(
        "Late",
        count((one) => one.late),
      ),
    ),
  );
}

export function render(stations, status) {
  if (!stations.length) {
    const how = el(
      "p",
      "Add one with ",
      el("code", "cryogauge station add NAME"),
      ", or try ",
      el("code", "cryogauge demo"),
      ".",
    );
    return { title: "Stations", content: [el("h1", "No stations yet"), how] };
  }
  const found = stations.filter(({ name, title }) =>
    `${name} ${title}`.toLowerCase().includes(sought.trim().toLowerCase()),
  );
  const placed = found.filter((one) => one.latitude !== null);
  const oninput = (event) => {
    sought = event.target.value;
    redraw();
  };
  const unshown = found.length - shown.most;
  const legend = el(
    "p.soft",
    joined(...Object.entries(MARKS).map(([level, mark]) => `${mark} ${level}`), "● no open alert"),
  );
  const content = [
    el(
      "header.row.spread",
      el(
        "div",
        el("h1", "Stations"),
        el(
          "p.soft",
          joined(
            `${plural(stations.length, "station")}, the worst first`,
            status?.routes === 0 && "alerts show only here: no delivery is set up",
          ),
        ),
      ),
      el("input", {
        type: "search",
        value: sought,
        placeholder: "Find a station",
        "aria-label": "Find a station",
        oninput,
      }),
    ),
    totals(stations),
    el(
      "div.overview",
      el(
        "section.card",
        { id: "stations" },
        table(
          ["Station", "Alerts", "Latest", "In 24 h", "Last record", "Battery"],
          found.slice(0, shown.most).map(row),
          "No station has that name.",
          "stacked.stations",
        ),
        unshown > 0 && shown.button(`Show more of the other ${unshown}`),
      ),
      placed.length > 0 &&
        card(
          "Map",
          map(placed),
          legend,
          placed.length < found.length &&
            el(
              "p.soft",
              `Not shown: ${plural(found.length - placed.length, "station")} with no position.`,
            ),
        ),
    ),
  ];
  return { title: "Stations", content };
}
