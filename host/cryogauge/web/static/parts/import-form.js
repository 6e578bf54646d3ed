// Uploads a file: first to see how it would be stored, then to store it.

import { send } from "../lib/api.js";
import { el, show } from "../lib/dom.js";
import { DATE, local } from "../lib/time.js";
import { capital, joined, plural } from "../lib/words.js";
import { doubtLine, keyed, table } from "./basics.js";
import { ask, field, input, select, valuesOf } from "./forms.js";

const MOST_MB = 32;
const UNSAID = ["", "As the file shows"];
const ORDERS = [UNSAID, ["dmy", "Day first"], ["mdy", "Month first"], ["ymd", "Year first"]];
const MARKS = [UNSAID, ["point", "Point"], ["comma", "Comma"]];

const total = ({ columns }, what) => columns.reduce((sum, one) => sum + one[what], 0);
const count = (number) => number.toLocaleString("en");
export const period = ({ first, last }, zone) =>
  first && `${local(first, zone, DATE)} to ${local(last, zone, DATE)}`;
const counts = (...columns) => {
  const [added, repeated, conflicting] = ["added", "repeated", "conflicting"].map((what) =>
    total({ columns }, what),
  );
  return joined(
    `${count(added)} new`,
    repeated > 0 && `${count(repeated)} already there`,
    conflicting > 0 && `${count(conflicting)} conflicting`,
  );
};
export const outcome = (report) =>
  report.weather_ahead ? "A weather forecast, not measurements" : counts(...report.columns);

/** `edit` makes a column's unit or channel into a control. */
export function mappingTable(report, edit = (column, what) => column[what]) {
  const row = (one) => {
    const isOwn = one.by !== "barometer";
    const isCounted = one.added + one.repeated + one.conflicting > 0;
    return keyed(one.column, [
      [el("strong", one.column), one.by === "remembered" && el("p.soft", "As last time")],
      isOwn ? edit(one, "unit") : one.unit,
      isOwn ? edit(one, "channel") : one.channel,
      isCounted ? counts(one) : `${count(one.values)} ${one.channel ? "waiting" : "left out"}`,
    ]);
  };
  const rows = report.columns.filter((one) => one.values).map(row);
  const headings = ["Column", "Unit", "Channel", "Values"];
  return rows.length > 0 && table(headings, rows, "", "stacked.mapping");
}

export function findings(report, zone) {
  const shown = (value, reason) => joined(String(value ?? "No number"), reason);
  const row = (one) => [
    [local(one.time, zone), one.line && el("p.soft", `Line ${one.line}`)],
    one.channel,
    shown(one.value, one.reason),
    [shown(one.kept_value, one.kept_reason), el("p.soft", `From ${one.kept_from}`)],
  ];
  const conflicts = total(report, "conflicting");
  return [
    report.warnings.map((text) => doubtLine(capital(text))),
    conflicts > 0 &&
      el(
        "details",
        el("summary.doubt", `${plural(conflicts, "conflicting value")}, not imported`),
        table(["Time", "Channel", "In this file", "Kept"], report.conflicts.map(row)),
      ),
  ];
}

function settings(station) {
  const zones = [station.timezone, "UTC"].map((value) => el("option", { value }));
  return [
    field(
      "Zone of the file's times (--zone)",
      [input("zone", { list: "zones" }), el("datalist", { id: "zones" }, zones)],
      "Only if the file does not say. UTC-7 for a clock that stays on one offset.",
    ),
    el(
      "details",
      el("summary", "More settings"),
      el(
        "div.pair",
        field("Dates (--date-order)", select("date_order", ORDERS)),
        field("Decimal mark (--decimal)", select("decimal", MARKS)),
        field("Marker for no value (--missing)", input("missing")),
        field("Barometer's station (--barometer)", input("barometer")),
        field("Sheet (--sheet)", input("sheet")),
        field("Column of times (--time-column)", input("time_column")),
        field("Code page (--encoding)", input("encoding")),
      ),
    ),
  ];
}

export function importFile(station) {
  const path = `stations/${station.name}/imports`;
  const chooser = el("input", { type: "file", required: true });
  const status = el("div.preview", { role: "status" });
  const preview = el("div.stack", { id: "import-preview" });
  const edits = { unit: new Map(), channel: new Map() };
  let checking = Promise.resolve();

  function query() {
    const given = Object.entries(valuesOf(chooser.form)).filter(([, value]) => value);
    const pairs = (map) => [...map].filter(([, value]) => value).map((pair) => pair.join("="));
    return {
      ...Object.fromEntries(given),
      file: chooser.files[0].name,
      map: pairs(edits.channel),
      unit: pairs(edits.unit),
      skip: [...edits.channel].filter(([, value]) => !value).map(([column]) => column),
    };
  }

  const control = (one, what) =>
    el("input", {
      value: one[what] ?? "",
      placeholder: what === "unit" ? "Unknown" : "Left out",
      "aria-label": `${capital(what)} of ${one.column}`,
      autocapitalize: "none",
      onchange: ({ target }) => edits[what].set(one.column, target.value.trim()),
    });

  function showReport(report) {
    const zone = report.reading.zone && `times in ${report.reading.zone}`;
    show(
      status,
      el("p.soft", joined(report.file_format, period(report, station.timezone), zone)),
      report.problems.map((text) => el("p.unsettled", text)),
      !report.problems.length && el("strong", `${outcome(report)}.`),
    );
    show(preview, mappingTable(report, control), findings(report, station.timezone));
  }

  /** Gives what stands in the way of the import, if anything does. */
  async function check() {
    const [file] = chooser.files;
    show(status, file && "Reading the file…");
    try {
      if (!file) return "Choose a file.";
      if (file.size > MOST_MB * 1e6)
        throw new Error(`The file has over ${MOST_MB} MB. Split it, or import it on the host.`);
      const report = await send("POST", `${path}/preview`, file, query());
      showReport(report);
      return report.problems.length > 0 && "Settle what is in red first.";
    } catch (error) {
      show(status, el("p.unsettled", error.message));
      return "Settle what is in red first.";
    }
  }

  function onchange({ target }) {
    show(chooser.form.querySelector(".refusal"));
    // In turn, so that an earlier answer never lands on a later one.
    checking = checking.then(() => {
      if (target === chooser) {
        for (const map of Object.values(edits)) map.clear();
        show(preview);
      }
      return check();
    });
  }

  const hint = `A logger's dump, an agency's download or a spreadsheet, of up to ${MOST_MB} MB.`;
  const fields = [field("File", chooser, hint), settings(station), status, preview];
  const dialog = ask("Import a file", el("div.stack", { onchange }, fields), "Import", async () => {
    const obstacle = await checking;
    if (obstacle) throw new Error(obstacle);
    const stored = await send("POST", path, chooser.files[0], query());
    return `${stored.id ? "Imported" : "Nothing new to store"}. ${outcome(stored)}.`;
  });
  dialog.classList.add("wide");
}
