// The form for a site visit. As it is filled in, it shows how each reading differs from the sensor.

import { send } from "../lib/api.js";
import { el, show } from "../lib/dom.js";
import { HOUR, local } from "../lib/time.js";
import { amount, change, toMetric, unit } from "../lib/units.js";
import { doubt } from "../lib/words.js";
import { ask, field, input, numberInput, select, valuesOf } from "./forms.js";

const PREVIEW_AFTER_MS = 300;
const VARIABLES = [
  ...["ice_cm", "white_ice_cm", "slush_cm", "snow_cm", "stage_m", "surface_offset_cm"],
  ...["ice_cover_pct", "ice_front_m", "discharge_m3s", "float_depth_m"],
  ...["sediment_mgl", "turbidity_ntu", "turbidity_fnu", "sample_discharge_m3s"],
  ...["thaw_depth_cm", "frost_depth_cm", "well_level_m"],
];
const OF_THE_WIRE = ["wire_cm", "drawn_cm", "stand_cm", "stand_now_cm", "white_at_first_cm"];

const NOTES_HEADERS = {
  m: "distance_m,depth_m,ice_base_m,v02_ms,v06_ms,v08_ms",
  ft: "distance_ft,depth_ft,ice_base_ft,v02_fps,v06_fps,v08_fps",
};

const SYMBOLS = { m3s: "m³/s", mgl: "mg/L", ntu: "NTU", fnu: "FNU" };

const symbolOf = (name) => name.replace(/^.*_(\w+)$/, (_, end) => SYMBOLS[end] ?? end);
const measure = (label, name, more) =>
  field(`${label}, ${unit(symbolOf(name))}`, numberInput(name, more));

function visitOf(typed) {
  const metric = (names) =>
    Object.fromEntries(
      names
        .filter((name) => typed[name])
        .map((name) => [name, toMetric(Number(typed[name]), symbolOf(name))]),
    );
  const hot_wire =
    typed.method === "hot_wire"
      ? { ...metric(OF_THE_WIRE), measured_from: typed.measured_from }
      : null;
  return {
    values: metric(VARIABLES),
    hot_wire,
    gauging_notes: /\n\s*\S/.test(typed.gauging_notes ?? "") ? typed.gauging_notes : null,
    method: typed.method,
    time: typed.time || null,
    note: typed.note,
  };
}

function comparison(station, outcome) {
  const { variable, label, symbol, value, sensor, difference, replaces, gauging_notes } = outcome;
  const hasSensor = station.channels.some(({ name }) => name === variable);
  const beside = sensor
    ? [
        el("strong", change(difference, symbol)),
        ` from the sensor's ${amount(sensor.value, symbol)} at ${local(sensor.time, station.timezone, HOUR)}.`,
      ]
    : hasSensor && "The sensor has no usable value within 12 hours.";
  return el(
    "li",
    `${label} ${amount(value, symbol)}${beside ? ": " : "."}`,
    beside,
    sensor && doubt(sensor) && ` ${doubt(sensor)}.`,
    gauging_notes?.doubts && ` ${gauging_notes.doubts}`,
    replaces !== null && ` It replaces ${amount(replaces, symbol)}, entered for the same time.`,
  );
}

function gauging() {
  const notes = el(
    "textarea",
    { name: "gauging_notes", rows: 8, wrap: "off", spellcheck: "false" },
    `${NOTES_HEADERS[unit("m")]}\n`,
  );
  // Cells pasted from a spreadsheet are parted by tabs, so their header must be too.
  notes.addEventListener("input", () => {
    const [header, ...rows] = notes.value.split("\n");
    if (Object.values(NOTES_HEADERS).includes(header) && rows.join().includes("\t"))
      notes.setRangeText(header.replaceAll(",", "\t"), 0, header.length, "preserve");
  });
  return el(
    "details",
    el("summary", "Gauging"),
    el(
      "div.stack",
      field(
        "Notes of a gauging through the ice",
        notes,
        "Type or paste a row for each hole and each edge. Depths are from the water's surface, and velocities at 0.2, 0.6 or 0.8 of the depth of flow. Read the staff gauge too.",
      ),
      el(
        "div.pair",
        measure("Or the discharge", "discharge_m3s", { min: 0 }),
        measure("Float depth", "float_depth_m", { min: 0 }),
      ),
    ),
  );
}

function waterSample({ channels, kind, methods }) {
  const turbidity = channels.some(({ name }) => name.endsWith("_fnu")) ? "fnu" : "ntu";
  return el(
    "details",
    { open: methods.includes("sediment") },
    el("summary", "Water sample"),
    el(
      "div.stack",
      el(
        "div.pair",
        measure("Suspended sediment", "sediment_mgl", { min: 0 }),
        measure("Turbidity", `turbidity_${turbidity}`, { min: 0 }),
        kind === "river" && measure("Discharge then", "sample_discharge_m3s", { min: 0 }),
      ),
      el("small.soft", "Give the time of the sample. Left empty, the rest are the sensors' then."),
    ),
  );
}

function probing({ kind }) {
  return el(
    "details",
    { open: kind === "land" },
    el("summary", "Ground"),
    el(
      "div.stack",
      el(
        "div.pair",
        measure("Thawed down to", "thaw_depth_cm", { min: 0 }),
        measure("Frozen down to", "frost_depth_cm", { min: 0 }),
        measure("Level in the well", "well_level_m"),
      ),
      el("small.soft", "When the frost is gone, enter it as frozen down to 0."),
    ),
  );
}

export function enterReading(station) {
  const path = `stations/${station.name}/readings`;
  const drilled = el(
    "fieldset.pair",
    measure("Total ice", "ice_cm", { min: 0 }),
    measure("Of which white ice", "white_ice_cm", { min: 0 }),
  );
  const wire = el(
    "fieldset.pair",
    { disabled: true },
    measure("Whole wire (B)", "wire_cm", { min: 0, required: true }),
    measure("Wire drawn up (B′)", "drawn_cm", { min: 0, required: true }),
    measure("Stand, as installed (A)", "stand_cm", { min: 0 }),
    measure("Stand today (A′)", "stand_now_cm", { min: 0 }),
    field(
      "B′ is measured from",
      select("measured_from", [
        ["surface", "Today's ice surface"],
        ["mark", "A mark at the first surface"],
      ]),
    ),
    measure("White ice, as installed", "white_at_first_cm", { min: 0 }),
  );
  const preview = el("ul.preview", { "aria-live": "polite" });
  const fields = [
    el(
      "div.pair",
      field(
        "Ice measured by",
        select("method", [
          ["auger", "Auger"],
          ["hot_wire", "Hot wire"],
          ["manual", "Other means"],
        ]),
      ),
      field("Local time, if not now", input("time", { type: "datetime-local" })),
    ),
    drilled,
    wire,
    el(
      "div.pair",
      measure("Snow depth", "snow_cm", { min: 0 }),
      measure("Slush", "slush_cm", { min: 0 }),
      measure("Staff gauge", "stage_m"),
      measure("Surface over probe top", "surface_offset_cm"),
      station.kind === "river" && [
        field("Ice cover, %", numberInput("ice_cover_pct", { min: 0, max: 100 })),
        measure("Ice front's chainage", "ice_front_m"),
      ],
    ),
    station.kind === "river" && gauging(),
    station.kind !== "land" && waterSample(station),
    probing(station),
    field("Note", input("note", { maxlength: 2000 })),
    preview,
  ];
  const dialog = ask(`Field reading at ${station.title}`, fields, "Store", async (typed) => {
    const stored = await send("POST", path, visitOf(typed));
    return `Stored: ${stored.map(({ label, value, symbol }) => `${label.toLowerCase()} ${amount(value, symbol)}`).join(", ")}.`;
  });

  const node = dialog.querySelector("form");
  let [timer, turn] = [null, 0];
  async function compare() {
    const [mine, visit] = [++turn, visitOf(valuesOf(node))];
    const hasAny = visit.hot_wire || visit.gauging_notes || Object.keys(visit.values).length;
    const isReady = node.checkValidity() && hasAny;
    const outcomes = isReady ? send("POST", `${path}/preview`, visit) : Promise.resolve([]);
    const lines = await outcomes.then(
      (all) => all.map((one) => comparison(station, one)),
      (error) => el("li.doubt", `▲ ${error.message}`),
    );
    if (mine === turn) show(preview, lines);
  }
  node.oninput = () => {
    drilled.disabled = node.elements.method.value === "hot_wire";
    wire.disabled = !drilled.disabled;
    clearTimeout(timer);
    timer = setTimeout(compare, PREVIEW_AFTER_MS);
  };
}
