// Which view is open. The address names it, so a reload or a kiosk's start page comes back to it.
import { byId } from "./text.js";

const tabs = [...document.querySelectorAll("nav button")];

export const openedView = () => document.body.dataset.view;

export function openView(name) {
  if (!tabs.some(tab => tab.dataset.view === name)) return;
  document.body.dataset.view = name;
  history.replaceState(null, "", `#${name}`);
  for (const tab of tabs) {
    byId(`${tab.dataset.view}-view`).hidden = tab.dataset.view !== name;
    tab.ariaCurrent = tab.dataset.view === name ? "page" : null;
  }
  dispatchEvent(new Event("view"));
}

for (const tab of tabs) tab.addEventListener("click", () => openView(tab.dataset.view));
