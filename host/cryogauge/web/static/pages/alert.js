// One alert, where a message's link leads: what is wrong, the values behind it, and its history.

import { get, list } from "../lib/api.js";
import { el } from "../lib/dom.js";
import { DAY_S, iso, local, seconds } from "../lib/time.js";
import { capital, doubt, words } from "../lib/words.js";
import { alertCard, said } from "../parts/alert-card.js";
import { card, doubtLine, fact, table } from "../parts/basics.js";
import { chart, figure, measuredLine } from "../parts/channel.js";

const AROUND_S = 3 * DAY_S;
const NEXT_STEPS = {
  threshold:
    "Confirm it on site if you can. It clears when unflagged values are back past the limit.",
  rate: "Confirm it on site if you can. It clears when unflagged values show that the change has slowed.",
  frazil:
    "This is a rule of thumb. Check intakes and pools, and enter the ice cover as a field reading.",
  jam: "Have the river looked at from high ground, and enter the ice cover as a field reading. A jam can let go at any time.",
  breakup:
    "Ratings do not hold while ice is running. Warn those downstream: a release sends a surge.",
  outburst:
    "Warn those downstream, and plan for the top of the range. The peak is the lake's outflow alone: add the river's own flow and the time of travel.",
  melt_onset: "Expect streams to rise once the snow is wet through, and ice to weaken.",
  winter_rain: "This rain may run off at once. Watch the streams, culverts and any ice cover.",
  forecast: "This is a chance, not a measurement. A fresh field reading makes the forecast surer.",
  silence:
    "Nothing is known of conditions there since the last record. Check the link and the power.",
  sensor_fault:
    "Other rules on this channel are blind until it gives values again. Check the sensor and its cable.",
  host_fault: "Watch this station by eye until it is mended. The host's log has the details.",
  battery: "Plan a visit before the logger stops.",
  storage: "Restore the link or download the logger, before it overwrites records.",
  lost_records: "If the logger has a card, the records may still be on it.",
};

export async function load(id) {
  const [alert, history] = await Promise.all([get(`alerts/${id}`), list(`alerts/${id}/history`)]);
  const station = await get(`stations/${alert.station}`);
  const channel = station.channels.find(({ name }) => name === alert.channel);
  const period = {
    start: iso(seconds(alert.raised) - AROUND_S),
    end: alert.cleared && iso(seconds(alert.cleared) + AROUND_S),
  };
  const plot =
    channel &&
    (await get(`stations/${station.name}/plot/${encodeURIComponent(channel.name)}`, period));
  return { alert, history, station, channel, plot };
}

export function render({ alert, history, station, channel, plot }) {
  const row = ({ time, action, by, text }) => [
    el("span.nowrap", local(time, alert.timezone)),
    [el("strong", capital(words(action))), by && ` by ${by}`],
    text && el("span.typed", by ? text : said(alert, text)),
  ];
  const content = [
    el(
      "header",
      el("h1", `Alert ${alert.id}: ${alert.state}`),
      alert.state === "open" && el("p.soft", NEXT_STEPS[alert.kind]),
    ),
    el("ul.alerts", alertCard(alert)),
    plot &&
      el(
        "section.card",
        fact(
          `${channel.label}, latest`,
          figure(channel.latest, channel.symbol),
          measuredLine(station, channel),
          doubtLine(doubt(channel.latest)),
        ),
        chart(station, channel, plot, { height: 220, fixed: true }),
      ),
    card("History", table(["Time", "What", "Details"], history.map(row))),
  ];
  return { title: said(alert, alert.title), content };
}
