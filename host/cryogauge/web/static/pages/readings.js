// What people have measured on site, beside what the sensors said.

import { list, may, send } from "../lib/api.js";
import { el } from "../lib/dom.js";
import { local } from "../lib/time.js";
import { amount, change, number, unit } from "../lib/units.js";
import { capital, words } from "../lib/words.js";
import { button, card, doubtLine, growing, keyed, table } from "../parts/basics.js";
import { ask, tell } from "../parts/forms.js";

const shown = growing(50);

export const load = async ({ name }) => ({
  readings: await list(`stations/${name}/readings`, {}, shown.most),
});

function showNotes({ holes, doubts }) {
  const lengths = ["distance_m", "depth_m", "ice_base_m"];
  const speeds = ["v02_ms", "v06_ms", "v08_ms"];
  // A current is read in feet a second, not in miles an hour.
  const row = (hole) =>
    [...lengths, ...speeds].map((name) => hole[name] !== null && number(hole[name], "m"));
  tell(
    `Gauging notes, in ${unit("m")} and ${unit("m")}/s`,
    table(["At", "Depth", "Ice base", "V 0.2", "V 0.6", "V 0.8"], holes.map(row), "", ""),
    doubtLine(doubts),
  );
}

function withdraw({ name, timezone }, time) {
  const question = el("p", `Every reading of ${local(time, timezone)} is taken back.`);
  ask("Withdraw a visit", question, "Withdraw", async () => {
    await send("DELETE", `stations/${name}/readings/${time}`);
    return "The visit is withdrawn, and what followed from it is recomputed.";
  });
}

export function render({ station, readings }) {
  const row = (reading, place) => {
    const { time, label, value, symbol, method, sensor, difference, note, gauging_notes } = reading;
    const isFirst = time !== readings[place - 1]?.time;
    return keyed(`${time} ${label}`, [
      el("span.nowrap", local(time, station.timezone)),
      [`${label} `, el("strong.nowrap", amount(value, symbol))],
      gauging_notes ? button("Notes", () => showNotes(gauging_notes)) : capital(words(method)),
      sensor && `${amount(sensor.value, symbol)}${sensor.flag === 3 ? " (suspect)" : ""}`,
      sensor && el("strong.nowrap", change(difference, symbol)),
      note,
      isFirst && may("operator") && button("Withdraw", () => withdraw(station, time)),
    ]);
  };
  return card(
    "Field readings",
    table(
      ["Time", "Reading", "Method", "Sensor", "Difference", "Note", ""],
      readings.map(row),
      "None has been entered.",
    ),
    readings.more && shown.button(),
    el(
      "p.soft",
      "Ice is compared with the probe's last value before the reading, since the reading then corrects the probe. To correct a reading, enter it again with the same time.",
    ),
  );
}
