// The dialog of every action: some fields, what would come of them, a reason, and one button.

import { credentials } from "../core/api.js";
import { h } from "../core/dom.js";
import { session } from "../core/session.js";
import { t } from "../core/words.js";
import { closeDialog, openDialog } from "../ui/dialog.js";
import { Form } from "../ui/form.js";
import { button, notice } from "../ui/parts.js";

/** @typedef {import("../ui/form.js").Field} Field */
/** @typedef {Record<string, string>} Values */

/**
 * @typedef {object} Action
 * @property {string} title
 * @property {string} [note]
 * @property {Field[]} [fields]
 * @property {Field} [remark] the reason or the comment
 * @property {Field} [confirmation] what has to be typed for something that cannot be undone
 * @property {(values: Values | null) => {view: import("../core/dom.js").View, verb: string, ready: boolean}} outlook
 *   what would come of the fields' values, which are null while one is missing or malformed
 * @property {(values: Values) => Promise<void>} send
 */

/** @returns {string} an id for a command or a move */
export function newID() {
  // crypto.randomUUID is missing from a page served over plain HTTP.
  const bytes = crypto.getRandomValues(new Uint8Array(8));
  return `console-${[...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join("")}`;
}

/** @returns {Field} */
export const reasonField = () => ({ name: "reason", label: t("Reason"), required: true });

function nameFields() {
  return session.operator.unchecked && !credentials.name ? [{ name: "operator", label: t("Your name"), required: true }] : [];
}

function failureView(problem) {
  return notice("critical", problem.message, problem.status === 0 && ` ${t("It is safe to send it again: it cannot take effect twice.")}`);
}

/** @param {Action} action */
export function openAction({ title, note, fields = [], remark, confirmation, outlook, send }) {
  const form = new Form("action");
  const signature = [...nameFields(), remark, confirmation].filter(Boolean).map((field) => ({ ...field, wide: true }));
  const attempt = { sending: false, problem: null };

  async function submit(event) {
    event.preventDefault();
    const values = form.submit([...fields, ...signature]);
    if (!values || attempt.sending || !outlook(form.values(fields)).ready) return;
    if (values.operator) credentials.name = values.operator;
    Object.assign(attempt, { sending: true, problem: null });
    await send(values).then(closeDialog, (problem) => (attempt.problem = problem));
    attempt.sending = false;
  }

  function content() {
    const { view, verb, ready } = outlook(form.values(fields));
    return h("form", { onsubmit: submit },
      note && h("p.note", note),
      form.view(fields),
      h("div.outlook", { "aria-live": "polite" }, view),
      form.view(signature),
      attempt.problem && failureView(attempt.problem),
      h("footer",
        button(t("Cancel"), closeDialog, { disabled: attempt.sending }),
        h("button.primary", { type: "submit", "aria-disabled": String(!ready || attempt.sending) }, verb)));
  }

  openDialog(title, content, () => !attempt.sending);
}
