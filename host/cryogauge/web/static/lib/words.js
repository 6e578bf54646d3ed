// The host's codes in plain words.

export const words = (code) =>
  code.replace(/^no_input: \S+ /, "").replace(/^\w+$/, (one) => one.replaceAll("_", " "));
export const capital = (text) => text[0].toUpperCase() + text.slice(1);
export const sentence = (text) => text.replace(/\.?$/, ".");
export const plural = (count, noun) =>
  `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
export const joined = (...facts) => facts.filter(Boolean).join(" · ");

const DOUBTS = {
  after_thaw: "the surface has not been read since a thaw, so there may be less",
  thaw_unknown: "a thaw could have gone unseen; read the surface",
  recalibrated: "the surface was last read under another calibration",
  settling: "the probe's hole is still refreezing",
  saturated: "the ice has passed the probe's tips",
  frazil: "frazil may have encased the probe",
  melt: "meltwater may be standing beside the probe",
  ice_possible: "ice may be raising the stage, so there may be less water",
  ice_affected: "ice is raising the stage, so there is less water than this",
  unstable_cover: "the cover may have moved since it was measured",
  old_float_depth: "the ice has not been measured for over a week",
  extrapolated: "the stage is beyond the rating's range",
  beyond_samples: "no sample was taken in such water, so the curve is extrapolated",
  poor_curve: "the curve's samples are too few or too scattered",
  old_samples: "the curve's nearest sample is over a year away",
  from_the_flow: "estimated from the flow since the last measurement",
  beyond_silt_range: "the relation is for silt of 5 to 60 NTU",
  below_chain: "it is below the last thermometer",
  above_chain: "it is above the first thermometer",
  near_freezing: "the ground there is too near freezing to tell",
  sensor_missing: "a thermometer gave no value",
  new_rise: "the rise is under three days old, and may be the air's pressure",
};

// A discharge's reason is its method, and after a colon any doubt.
const METHODS = {
  open_water_rating: "the open-water rating",
  ice_rating: "the ice rating",
  recession_fill: "recession from the gaugings",
  anchor_ice: "the rating, with anchor ice removed",
};

function parts(reason) {
  const [, code, rest] = reason?.match(/^(\w+)(?:: (.*))?$/s) ?? [];
  return Object.hasOwn(METHODS, code) ? [METHODS[code], rest] : [undefined, reason];
}

/** Which method made a sample, if it says. */
export const madeBy = ({ reason }) => parts(reason)[0] && `By ${parts(reason)[0]}`;

/** A reason in few words, with its method. */
export function reasonWords(reason) {
  const [method, rest] = parts(reason);
  return [rest && words(rest), method && `by ${method}`].filter(Boolean).join(", ");
}

/** What is wrong with a sample, or nothing. */
export function doubt({ flag, reason }) {
  if (flag <= 2) return "";
  const [method, rest] = parts(reason);
  const why = DOUBTS[rest] ?? words(rest ?? (method ? "an estimate" : "no reason given"));
  return `${flag === 3 ? "Suspect" : "No usable value"}: ${why}`;
}

export const NOT_A_VERDICT =
  "These are measurements and estimates for one spot. Ice differs within metres, and no figure here says that it will bear a load. Drill before you decide.";
