// The present or last run: its samples, and the band that was predicted for them.

import { draw } from "./chart.js";

const WINDOW_S = 30;
const KEPT_DESIGNS = 30;

const designs = new Map();
let samples = [];
let run = null;

export const newestSample = () => samples.at(-1)?.index ?? 0;

export const designOf = basis => designs.get(basis);

export function addDesign(design) {
  designs.set(design.basis, design);
  if (designs.size > KEPT_DESIGNS) designs.delete(designs.keys().next().value);
}

export function addSamples(state) {
  if (state.run !== run) samples = [];
  run = state.run;
  samples.push(...state.samples);
  const newest = samples.at(-1)?.time_s;
  samples = samples.filter(sample => sample.time_s >= newest - WINDOW_S);
}

/** A dashboard that has been restarted numbers its samples afresh. */
export function forgetRun() {
  run = null;
}

export const hasRun = () => run !== null;

/** A held stress keeps its last band for good; a recipe's band ends with the recipe. */
function bandAt(design, time) {
  const prediction = design?.prediction;
  if (!prediction) return [];
  const next = prediction.time_s.findIndex(each => each >= time);
  if (next < 0 && design.steps.length > 0) return [];
  return [[time, prediction.low_mpa.at(next), prediction.high_mpa.at(next)]];
}

export function drawCharts(design) {
  const now = samples.at(-1)?.time_s ?? 0;
  const expected = design?.prediction?.time_s ?? [];
  const to = Math.max(now, Math.min(expected.at(-1) ?? 0, WINDOW_S), 1);
  const span = [Math.max(0, to - WINDOW_S), to];
  const firstSeen = samples[0]?.time_s ?? 0;
  const predicted = within => expected.filter(time => time >= span[0] && time <= to && within(time)).flatMap(time => bandAt(design, time));
  const band = [
    ...predicted(time => time < firstSeen),
    ...samples.flatMap(sample => bandAt(designs.get(sample.basis), sample.time_s)),
    ...predicted(time => time > now),
  ];

  const line = value => samples.map(sample => [sample.time_s, value(sample)]);
  const ends = (name, isShown) => Object.fromEntries(
    ["left", "right"].map((end, at) => [end, line(sample => sample[name][at])]).filter(([end]) => isShown(end)));
  const isDriven = end => [end, "both"].includes(design?.driven ?? "both");
  draw(document.getElementById("stress-chart"), span, { ...ends("stress_mpa", () => true), target: line(sample => sample.target_mpa) }, band);
  draw(document.getElementById("velocity-chart"), span, ends("velocity_mm_s", isDriven));
}
