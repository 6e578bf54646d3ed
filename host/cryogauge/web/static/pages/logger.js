// A station's loggers: contact, power, room, and what has gone wrong.

import { list } from "../lib/api.js";
import { el } from "../lib/dom.js";
import { age, isLate, local, span } from "../lib/time.js";
import { withUnits } from "../lib/units.js";
import { capital, joined, plural, words } from "../lib/words.js";
import { badge, card, doubtLine, fact, table } from "../parts/basics.js";
import { channelCard } from "../parts/channel.js";
import { loadPlot } from "../parts/period.js";

const SHOWN = 25;
const FIELDS = {
  step_s: (step_s) =>
    `${step_s < 0 ? "back" : "forward"} by ${Math.abs(step_s) < 120 ? `${Math.abs(step_s)} s` : span(Math.abs(step_s))}`,
  first_seq: (seq) => `from record ${seq}`,
};

export async function load(station) {
  const battery = station.channels.find(({ name }) => name === "battery_v");
  const lists = ["loggers", "events", "gaps", "rejects"].map((what) =>
    list(`stations/${station.name}/${what}`, {}, SHOWN),
  );
  const [plot, loggers, events, gaps, rejects] = await Promise.all([
    battery && loadPlot(station, battery),
    ...lists,
  ]);
  return { battery, plot, loggers, events, gaps, rejects };
}

function loggerCard(station, { name, heard, records, awaited, room }) {
  if (!heard) return card(`Logger ${name}`, el("p.soft", "It has not reported."));
  const due = `Due every ${span(station.report_every_s)}`;
  return card(
    `Logger ${name}`,
    el(
      "div.facts.small",
      fact(
        "Last contact",
        age(heard, station),
        isLate(heard, station) ? doubtLine(`Late. ${due}`) : el("p.soft", due),
      ),
      fact(
        "Delivered",
        plural(records, "record"),
        awaited
          ? doubtLine(`Up to ${awaited} more are on their way`)
          : el("p.soft", "No backlog is known"),
      ),
      fact("Room without a link", room === null ? "unknown" : plural(room, "record")),
      fact("Lost at this station", plural(station.lost_records, "record")),
    ),
  );
}

export function render({ station, battery, plot, loggers, events, gaps, rejects }) {
  const when = (time) => el("span.nowrap", time ? local(time, station.timezone) : "unknown");
  const titled = (title, items) => (items.more ? `${title}: the last ${SHOWN}` : title);
  const detail = (fields) =>
    joined(
      ...Object.entries(fields).map(
        ([name, value]) => FIELDS[name]?.(value) ?? `${words(name)}: ${words(String(value))}`,
      ),
    );
  const eventRow = ({ time, dated, name, fields }) => [
    dated ? when(time) : "time unknown",
    capital(words(name)),
    el("span.soft", detail(fields)),
  ];
  return [
    el(
      "div.halves",
      el(
        "div.stack",
        loggers.map((one) => loggerCard(station, one)),
      ),
      battery && channelCard(station, battery, plot),
    ),
    el(
      "div.halves",
      card(titled("Events", events), table(["Time", "Event", "Details"], events.map(eventRow))),
      el(
        "div.stack",
        card(
          titled("Lost records", gaps),
          table(
            ["After", "Before", "Lost", "Cause"],
            gaps.map((one) => [when(one.after), when(one.before), one.lost, words(one.cause)]),
          ),
        ),
        card(
          titled("Messages set aside", rejects),
          table(
            ["Time", "Kind", "Reason"],
            rejects.map((one) => [when(one.time), `${one.kind} ×${one.times}`, one.reason]),
          ),
        ),
        card(
          "Alert rules",
          table(
            ["Level", "Rule"],
            station.rules.map((one) => [
              badge(one.level),
              withUnits(one.title, { hasChanges: one.kind === "rate" }),
            ]),
            "None.",
            "plain",
          ),
        ),
      ),
    ),
  ];
}
