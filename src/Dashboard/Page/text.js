// Words and figures for the page. Whatever comes from the controller or a file is set as text, never as markup.

export const byId = id => document.getElementById(id);
export const words = name => name.replaceAll("_", " ");
export const capital = text => text.charAt(0).toUpperCase() + text.slice(1);
export const sentence = text => text.replace(/\.?\s*$/, ".");
export const fixed = (value, digits) => Number.isFinite(value) ? value.toFixed(digits).replace(/^-(?=[0.]*$)/, "") : "–";
export const rounded = (value, digits = 3) => Number.isFinite(value) ? String(Number(value.toPrecision(digits))) : "–";
export const fileName = path => path.split(/[\\/]/).at(-1);
export const measureOf = status => status.true_stress ? "true" : "engineering";

/** What a specimen's figures are called in a line of text. */
const FIGURES = {
  length_mm: value => `${value} mm long`,
  diameter_mm: value => `⌀ ${value} mm`,
  width_mm: value => `${value} mm wide`,
  thickness_mm: value => `${value} mm thick`,
  area_mm2: value => `${value} mm²`,
  temperature_c: value => `${value} °C`,
  rate_per_s: value => `${value}/s`,
  target_stress_mpa: (value, measure) => `${value} MPa ${measure}`,
  until_strain: value => `to a strain of ${value}`,
};

export const describe = (figures, measure) =>
  Object.keys(FIGURES).filter(name => name in figures).map(name => FIGURES[name](figures[name], measure)).join(", ");

/** The controller names a terminal's commands. These have a button here. */
const BUTTONS = {
  "start --force": "“Start anyway”",
  reference: "“Reference” under Set up",
  tare: "“Tare” under Set up",
  jog: "“Jog” under Set up",
  specimen: "“Load” under Specimen",
  next: "“Load” under Specimen",
  unload: "“Unload”",
  reset: "“Reset”",
  rollback: "“Roll back” under Engineer",
};

export const forPage = text => text
  .replace(/`(?:stressloop )?ctl ([^`]+)`/g, (whole, command) => Object.hasOwn(BUTTONS, command) ? BUTTONS[command] : whole)
  .replace(/`([^`]*)`/g, "“$1”");

export function setText(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** Valid or not, or null for nothing to say. */
export const validity = valid =>
  make("span", { className: `validity ${valid ? "good" : "bad"}` }, valid === null ? "" : valid ? "✓ valid" : "✗ not valid");

/** Returns a function that says whether its arguments differ from those of its last call. */
export function changeWatch() {
  let last;
  return (...values) => last !== (last = JSON.stringify(values));
}
