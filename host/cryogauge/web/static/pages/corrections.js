// Flags that people have overridden, dated calibrations, and the log of who changed what.

import { list, may, send } from "../lib/api.js";
import { el, show } from "../lib/dom.js";
import { action } from "../lib/signals.js";
import { DAY_S, local, seconds, typed } from "../lib/time.js";
import { capital, joined, words } from "../lib/words.js";
import { button, card, growing, keyed, table } from "../parts/basics.js";
import { ask, field, input, numberInput, select } from "../parts/forms.js";
import { zoomOf } from "../parts/period.js";

const FLAGS = new Map([
  [3, "Suspect"],
  [4, "Fail"],
  [1, "Pass"],
]);
const shown = growing(25);

export async function load({ name }) {
  const own = `stations/${name}`;
  const [overrides, calibrations, changes] = await Promise.all([
    list(`${own}/overrides`),
    list(`${own}/calibrations`),
    list(`${own}/changes`, {}, shown.most),
  ]);
  return { overrides, calibrations, changes };
}

const timeInput = (name, time_s, zone) =>
  input(name, { type: "datetime-local", required: true, value: typed(time_s, zone) });

function overrideFlag(station) {
  const { name, timezone, channels, now } = station;
  const [start, end] = zoomOf(station) ?? [seconds(now) - DAY_S, seconds(now) + 60];
  const fields = [
    field(
      "Channel",
      select(
        "channel",
        channels.map((one) => [one.name, `${one.label} (${one.name})`]),
      ),
    ),
    el(
      "div.pair",
      field("From, local time", timeInput("start", start, timezone)),
      field("Up to", timeInput("end", end, timezone)),
    ),
    field(
      "Flag",
      select("flag", [...FLAGS]),
      "A passed value can clear an alert, and a failed one raises none on its limits.",
    ),
    field("Reason", input("reason", { required: true, maxlength: 200 })),
  ];
  ask("Override a flag", fields, "Override", async (given) => {
    await send("POST", `stations/${name}/overrides`, { ...given, flag: Number(given.flag) });
    return "The flag is set, and what follows from it is recomputed.";
  });
}

function addCalibration(station, calibrations) {
  const inForce = calibrations.filter(
    (one, at) => at === calibrations.findIndex(({ output }) => output === one.output),
  );
  const numbers = el("div.pair");
  const fill = ({ settings }) => {
    const numeric = Object.entries(settings).filter(([, value]) => typeof value === "number");
    numbers.replaceChildren();
    show(
      numbers,
      numeric.map(([name, value]) => field(name, numberInput(name, { value, required: true }))),
    );
  };
  const onchange = (event) => fill(inForce[event.target.value]);
  const fields = [
    field(
      "Calibration",
      select(
        "which",
        inForce.map((one, at) => [at, `${one.output} (${words(one.method)})`]),
        0,
        { onchange },
      ),
    ),
    field(
      "Since, local time",
      timeInput("since", seconds(station.now), station.timezone),
      "Earlier values keep their calibration. Each setting is in the unit that its name gives.",
    ),
    numbers,
    el("p.soft", "The logger's own alarms keep their old calibration until the logger is updated."),
  ];
  fill(inForce[0]);
  ask("Add a dated calibration", fields, "Add", async ({ which, since, ...given }) => {
    const { method, output, settings } = inForce[which];
    const changed = Object.entries(given)
      .map(([name, text]) => [name, Number(text)])
      .filter(([name, value]) => value !== settings[name]);
    if (!changed.length) throw new Error("Change at least one setting.");
    await send("POST", `stations/${station.name}/calibrations`, {
      method,
      since,
      settings: { ...Object.fromEntries(changed), output },
    });
    return "The calibration is added, and the series are recomputed.";
  });
}

export function render({ station, overrides, calibrations, changes }) {
  const when = (time) => el("span.nowrap", local(time, station.timezone));
  const undo = ({ id }) =>
    action(() =>
      send("DELETE", `stations/${station.name}/overrides/${id}`).then(
        () => "The override is undone.",
      ),
    );
  const overrideRow = (one) =>
    keyed(one.id, [
      one.channel,
      [when(one.start), " – ", when(one.end)],
      FLAGS.get(one.flag),
      one.reason,
      one.who,
      one.undone ? `Undone by ${one.undone_by}` : may("operator") && button("Undo", undo(one)),
    ]);
  const numeric = (settings) =>
    joined(
      ...Object.entries(settings).map(
        ([name, value]) => typeof value === "number" && `${name} = ${value}`,
      ),
    );
  const calibrationRow = (one) => [
    one.output,
    capital(words(one.method)),
    one.since ? when(one.since) : "the start",
    el("span.soft", numeric(one.settings)),
  ];
  return [
    card(
      [
        "Flag overrides",
        may("operator") &&
          station.channels.length > 0 &&
          button("Override a flag", () => overrideFlag(station)),
      ],
      table(
        ["Channel", "Period", "Flag", "Reason", "By", ""],
        overrides.map(overrideRow),
        "None. An override changes a flag, never a number.",
      ),
    ),
    card(
      [
        "Calibrations",
        may("admin") &&
          calibrations.length > 0 &&
          button("Add a calibration", () => addCalibration(station, calibrations)),
      ],
      table(
        ["Channel", "Method", "Since", "Settings"],
        calibrations.map(calibrationRow),
        "The station file has none.",
      ),
    ),
    card(
      "Change log",
      table(
        ["Time", "By", "Change"],
        changes.map((one) => [
          when(one.time),
          one.who,
          [el("p", one.summary), one.detail && el("p.soft.typed", one.detail)],
        ]),
        "Nothing has been changed.",
      ),
      changes.more && shown.button(),
    ),
  ];
}
