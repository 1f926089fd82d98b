// Hold to run. The page only ever asks for a moment more: the controller ends the jog by itself when these renewals stop.
import { post, refuse } from "./link.js";
import { press } from "./press.js";
import { byId, changeWatch, make, rounded } from "./text.js";

const RENEW_MS = 60;
const PATIENCE_MS = 1000;
const SHARES_OF_FASTEST = [0.01, 0.1, 1];
const KEYS = [" ", "Enter"];

const buttons = [byId("back"), byId("forward")];
const speedsChanged = changeWatch();
const chosen = name => document.querySelector(`input[name=${name}]:checked`).value;
let held = null;

async function hold(button) {
  if (held || button.disabled) return;
  const mine = held = { button };
  button.classList.add("held");

  const velocity = button.dataset.direction * chosen("speed");
  const ram = byId("jogged").hidden ? "both" : chosen("ram");
  let { problem, ticket } = await post("hold", { left: ram === "right" ? 0 : velocity, right: ram === "left" ? 0 : velocity }, PATIENCE_MS);
  mine.ticket = ticket;
  while (held === mine && !problem) {
    const pause = new Promise(resume => setTimeout(resume, RENEW_MS));
    ({ problem } = await post("renew", { ticket }, PATIENCE_MS));
    await pause;
  }
  if (held !== mine) return;
  letGo();
  refuse(problem);
}

export function letGo() {
  if (!held) return;
  const { button, ticket } = held;
  held = null;
  button.classList.remove("held");
  if (ticket) post("release", { ticket }, PATIENCE_MS);
}

function isOver(button, { clientX, clientY }) {
  const { left, right, top, bottom } = button.getBoundingClientRect();
  return clientX >= left && clientX <= right && clientY >= top && clientY <= bottom;
}

for (const button of buttons) {
  button.addEventListener("pointerdown", event => event.button === 0 && hold(button));
  button.addEventListener("pointermove", event => held?.button === button && event.buttons !== 0 && !isOver(button, event) && letGo());
  button.addEventListener("pointerleave", event => event.buttons !== 0 && letGo());
  button.addEventListener("keydown", event => KEYS.includes(event.key) && !event.repeat && hold(button));
  button.addEventListener("blur", () => held?.button === button && letGo());
  button.addEventListener("contextmenu", event => event.preventDefault());
}

// On the window, so that it does not matter where the finger or the focus has gone meanwhile.
for (const ending of ["pointerup", "pointercancel", "keyup"]) addEventListener(ending, letGo, { capture: true });
for (const ending of ["blur", "pagehide", "view"]) addEventListener(ending, letGo);
document.addEventListener("visibilitychange", letGo);

// Whoever comes next must not find the fastest speed chosen.
addEventListener("view", () => press.design && showSpeeds(press.design.jog_mm_s));

function showSpeeds(fastest) {
  byId("speeds").replaceChildren(...SHARES_OF_FASTEST.map((share, at) => make(
    "label", {}, make("input", { type: "radio", name: "speed", value: share * fastest, checked: at === 1 }), `${rounded(share * fastest)} mm/s`)));
}

export function showJog() {
  const { design } = press;
  const mayJog = design !== null && press.allows("ready", "jogging", "stopping");
  if (press.stale) letGo();
  if (design && speedsChanged(design.jog_mm_s)) showSpeeds(design.jog_mm_s);
  byId("jogged").hidden = design?.driven !== "both";
  byId("back").disabled = !mayJog;
  byId("forward").disabled = !mayJog || press.status.needs_reference;

  // A disabled button hears of no release.
  if (held?.button.disabled) letGo();
}
