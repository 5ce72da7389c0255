// A command: edits to the market, previewed by the gateway before they can be sent.

import { ask } from "../core/api.js";
import { h } from "../core/dom.js";
import { load, when } from "../core/load.js";
import { href } from "../core/router.js";
import { t } from "../core/words.js";
import { effectsTable } from "../ui/effects.js";
import { notice } from "../ui/parts.js";
import { toast } from "../ui/toast.js";
import { newID, openAction, reasonField } from "./action.js";

/** @typedef {{action: "set" | "add" | "deposit" | "release", table: string, row: Record<string, string>}} Edit */

/** @returns {any[] | undefined} the commands that wait for approval, once loaded */
export function pendingCommands() {
  return load("/commands?list=pending&limit=1000", { again: when.revised() }).data?.commands;
}

function overlapView({ id, effects }) {
  const cellOf = ({ table, key, column }) => `${table}\n${key}\n${column}`;
  const cells = new Set(effects.map(cellOf));
  const rival = pendingCommands()?.find((other) => other.id !== id && other.effects.some((effect) => cells.has(cellOf(effect))));
  return rival && notice("warning", t("A command by {name} on the same figure is already waiting for approval.", { name: rival.operator }));
}

function previewView(command) {
  if (command.effect_count === 0) return notice("plain", t("This changes nothing."));
  return [
    effectsTable(command),
    command.status === "pending"
      ? notice("warning", t("It takes effect once a second officer approves it."))
      : notice("plain", t("It takes effect at once.")),
    overlapView(command),
  ];
}

function outlookOf(id, edits) {
  const waiting = (view) => ({ view, verb: t("Send"), ready: false });
  if (!edits?.length) return waiting(h("p.empty", t("What would change is shown here before you send it.")));
  const body = { id, reason: "preview", edits };
  const { data, problem, current } = load("/commands?preview=true", { body, again: when.revised(), slot: id });
  if (!current) return waiting(problem ? notice("critical", problem.message) : h("p.empty.loading", t("Checking…")));
  const verb = data.status === "pending" ? t("Send for approval") : t("Apply now");
  return { view: previewView(data), verb, ready: data.effect_count > 0 };
}

/**
 * Tells the operator how a command stands.
 * @param {{id: string, status: string}} command
 */
export function announce({ id, status }) {
  const text = {
    applied: t("The command is in force."),
    pending: t("The command is waiting for a second officer."),
    declined: t("The command was declined."),
  }[status];
  toast(status === "applied" ? "good" : "plain", [text, " ", h("a", { href: href(["commands", id]) }, t("View"))]);
}

/**
 * Opens the dialog for a command. Its id lasts as long as the dialog, so no retry can apply it twice.
 * @param {object} command
 * @param {string} command.title
 * @param {string} [command.note]
 * @param {import("../ui/form.js").Field[]} [command.fields]
 * @param {(values: import("./action.js").Values) => Edit[]} command.edits
 */
export function openCommand({ edits, ...dialog }) {
  const id = newID();
  openAction({
    ...dialog,
    remark: reasonField(),
    outlook: (values) => outlookOf(id, values && edits(values)),
    send: async ({ reason, operator, ...values }) => announce(await ask("/commands", { id, reason, edits: edits(values) })),
  });
}
