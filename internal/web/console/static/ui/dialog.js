// The console's one modal dialog.

import { h, redraw } from "../core/dom.js";

/** @typedef {import("../core/dom.js").View} View */

let current = null;
let opened = 0;

/**
 * @param {string} title
 * @param {() => View} content
 * @param {() => boolean} [mayClose] whether Escape closes it just now
 */
export function openDialog(title, content, mayClose = () => true) {
  current = { key: `dialog ${++opened}`, title, content, mayClose };
  redraw();
}

/** Closes the dialog, which gives the focus back to what opened it. */
export function closeDialog() {
  document.querySelector("dialog")?.close();
}

function show(dialog) {
  dialog.showModal();
  dialog.querySelector("input, select")?.focus();
}

/** @returns {View} */
export function dialogView() {
  if (!current) return null;
  const { key, title, content, mayClose } = current;
  const props = {
    key,
    "aria-labelledby": "dialog-title",
    onmount: show,
    oncancel: (event) => mayClose() || event.preventDefault(),
    onclose: () => current?.key === key && (current = null),
  };
  return h("dialog", props, h("h2", { id: "dialog-title" }, title), content());
}
