// The reference and the tare.
import { TwoPresses } from "./confirm.js";
import { command } from "./link.js";
import { press } from "./press.js";
import { byId } from "./text.js";

const reference = new TwoPresses(byId("reference"), () =>
  command("The reference", "reference", Object.fromEntries(new FormData(byId("place"))), "✓ The reference is set."));

byId("tare").addEventListener("click", () => command("The tare", "tare", {}, "✓ The load cell is tared."));

export function showSetup() {
  const drivesAreOff = press.allows("idle", "ready", "tripped");
  byId("left-field").hidden = press.design?.driven === "right";
  byId("right-field").hidden = press.design?.driven === "left";
  reference.show(drivesAreOff, "Set");
  byId("tare").disabled = !drivesAreOff;
}
