// Keyboard shortcuts. An element takes one by naming it in aria-keyshortcuts.

import { h } from "../core/dom.js";
import { t } from "../core/words.js";
import { closeDialog, openDialog } from "./dialog.js";
import { button } from "./parts.js";

function stepThroughRows(step) {
  const stops = [...document.querySelectorAll("main tbody tr")].map((row) => row.querySelector("a, button")).filter(Boolean);
  const here = stops.findIndex((stop) => stop.closest("tr").contains(document.activeElement));
  stops[here < 0 ? 0 : here + step]?.focus();
}

const COMMANDS = {
  "/": () => document.querySelector("main input")?.focus(),
  j: () => stepThroughRows(1),
  k: () => stepThroughRows(-1),
};

/** @param {KeyboardEvent} event */
export function onShortcut(event) {
  if (event.ctrlKey || event.metaKey || event.altKey || document.querySelector("dialog[open]")) return;
  if (event.key === "Escape") return document.activeElement.blur();
  if (event.target.matches("input, select")) return;
  const owner = document.querySelector(`[aria-keyshortcuts="${CSS.escape(event.key)}"]`);
  const command = owner ? () => owner.click() : COMMANDS[event.key];
  if (!command) return;
  event.preventDefault();
  command();
}

/** Lists the shortcuts in a dialog. */
export function showShortcuts() {
  const shortcuts = [
    ["1 – 9", t("Go to a page, in the order of the menu")],
    ["j  k", t("Next or previous row; Enter opens it")],
    ["/", t("Search")],
    ["p", t("Pause or resume the tape")],
    ["Esc", t("Close a dialog, or let go of a field or row")],
    ["?", t("Show this list")],
  ];
  openDialog(t("Keyboard shortcuts"), () => [
    h("dl.shortcuts", shortcuts.map(([keys, effect]) => [h("dt", h("kbd", keys)), h("dd", effect)])),
    h("footer", button(t("Close"), closeDialog)),
  ]);
}
