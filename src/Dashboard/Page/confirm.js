// A sleeve on a touch screen must not start a press: some buttons take a second press, and a double tap does not count as one.
import { press } from "./press.js";

const CONFIRM_MS = 4000;
const BOUNCE_MS = 400;

/** A confirmation holds only for what was on show at the first press. */
const situation = () => JSON.stringify([press.state?.basis, press.status?.edits, press.status?.change, press.status?.specimen_spent]);

export class TwoPresses {
  #button;
  #armedAt = -Infinity;
  #situation;

  constructor(button, act) {
    this.#button = button;
    button.addEventListener("keydown", event => {
      if (event.repeat && event.key === "Enter") event.preventDefault();
    });
    button.addEventListener("click", event => {
      event.preventDefault();
      if (!this.#isArmed) {
        [this.#armedAt, this.#situation] = [performance.now(), situation()];
      } else if (performance.now() - this.#armedAt > BOUNCE_MS) {
        this.cancel();
        act();
      }
    });
  }

  get #isArmed() { return performance.now() - this.#armedAt < CONFIRM_MS && this.#situation === situation(); }

  cancel() { this.#armedAt = -Infinity; }

  show(isEnabled, label, question = "Confirm") {
    if (!isEnabled) this.cancel();
    const text = this.#isArmed ? question : label;
    this.#button.disabled = !isEnabled;
    this.#button.classList.toggle("armed", this.#isArmed);
    if (this.#button.textContent !== text) this.#button.textContent = text;
  }
}
