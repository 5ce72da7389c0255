// A word on how something went, at the foot of the window.

import { h, redraw } from "../core/dom.js";
import { t } from "../core/words.js";
import { iconButton, notice } from "./parts.js";

const SHOWN_MS = 8000;

let shown = null;

function dismiss(message) {
  if (shown === message) shown = null;
  redraw();
}

/**
 * Shows a message. Good news goes by itself, and the rest waits to be dismissed.
 * @param {import("./parts.js").Tone} tone
 * @param {import("../core/dom.js").View} content
 */
export function toast(tone, content) {
  shown = { tone, content };
  if (tone === "good" || tone === "plain") setTimeout(dismiss, SHOWN_MS, shown);
  redraw();
}

/** @returns {import("../core/dom.js").View} */
export function toastView() {
  const close = iconButton("×", t("Dismiss"), () => dismiss(shown));
  return h("div.toast", { key: "toast", role: "status" }, shown && notice(shown.tone, h("span", shown.content), close));
}
