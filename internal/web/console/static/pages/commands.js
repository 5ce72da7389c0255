// Commands: those that wait for a second officer, and who did what, when and why.

import { pendingCommands } from "../actions/command.js";
import { reviewButtons } from "../actions/review.js";
import { h } from "../core/dom.js";
import { load, when } from "../core/load.js";
import { href, path } from "../core/router.js";
import { can } from "../core/session.js";
import { formatDateTime, formatTime } from "../core/time.js";
import { t, term } from "../core/words.js";
import * as column from "../ui/columns.js";
import { effectColumns, effectLines, effectsTable } from "../ui/effects.js";
import { exportButton } from "../ui/export.js";
import { listPanel, loadPage } from "../ui/list.js";
import { badge, facts, heading, panel, tabs, whenLoaded } from "../ui/parts.js";
import { tablePanel } from "../ui/table.js";

/** @typedef {import("../core/dom.js").View} View */

const SHOWN_LINES = 3;
const TONES = { pending: "warning", applied: "good", declined: "critical" };

const stateBadge = ({ status }) => badge(TONES[status], term("command", status));

function sharedColumns() {
  const open = ({ id, received }) => h("a", { href: href(["commands", id]) }, formatTime(received));
  const changes = (command) => effectLines(command, SHOWN_LINES).map((line) => h("div", line));
  return [
    column.text("Id", "id", { only: "file" }),
    column.time(t("Time"), "received", { cell: open }),
    column.text(t("Sent by"), "operator"),
    column.text(t("Changes"), (command) => effectLines(command, Infinity).join(" | "), { class: "prose changes", cell: changes }),
    column.text(t("Reason"), "reason", { class: "prose" }),
  ];
}

function pendingPanel() {
  const rows = pendingCommands();
  return rows && tablePanel({
    id: "pending",
    title: t("Waiting for approval"),
    columns: [...sharedColumns(), can("act") && column.widget("", reviewButtons)],
    rows,
    key: (command) => command.id,
    ranked: true,
    empty: t("Nothing is waiting for approval."),
  });
}

function historyPanel(list) {
  const source = { parts: ["commands"], query: { list }, field: "commands" };
  const review = ({ reviewer, reviewed, comment }) =>
    reviewer && h("div.signed", `${reviewer} · ${formatTime(reviewed)}`, h("small", comment));
  const columns = [
    ...sharedColumns(),
    column.text(t("Status"), (command) => term("command", command.status), { cell: stateBadge }),
    column.text(t("Reviewed by"), "reviewer", { cell: review }),
    column.time(t("Reviewed"), "reviewed", { only: "file" }),
    column.text(t("Comment"), "comment", { only: "file" }),
  ];
  const tools = tabs(t("Sent by"), [
    { text: t("People"), link: href(["commands"]), current: list !== "feed" },
    { text: t("Price feeds"), link: href(["commands"], { list: "feed" }), current: list === "feed" },
  ]);
  const frame = { id: "commands", title: t("History"), note: t("Bogotá time"), tools, empty: t("There has been no command.") };
  return listPanel({ ...frame, source, columns, key: (command) => command.id }, loadPage(source, { again: when.revised() }));
}

/**
 * @param {{query: Record<string, string>}} address
 * @returns {View}
 */
export const commandsPage = ({ query }) => [heading({ title: t("Commands") }), pendingPanel(), historyPanel(query.list)];

function commandView(command) {
  const { id, operator, received, reason, reviewer, reviewed, comment, effects } = command;
  const trail = [h("a", { href: href(["commands"]) }, t("Commands"))];
  const tools = exportButton("changes", effectColumns(), () => ({ rows: effects }));
  return [
    heading({ trail, title: id, notes: stateBadge(command), actions: reviewButtons(command) }),
    panel({ id: "command", title: t("Command"), note: t("Bogotá time") },
      facts([
        [t("Sent by"), operator],
        [t("Time"), formatDateTime(received)],
        [t("Reason"), reason],
        reviewer && [t("Reviewed by"), reviewer],
        reviewer && [t("Reviewed"), formatDateTime(reviewed)],
        comment && [t("Comment"), comment],
      ])),
    panel({ id: "changes", title: t("Changes"), tools }, effectsTable(command)),
  ];
}

/**
 * @param {{id: string}} address
 * @returns {View}
 */
export const commandPage = ({ id }) => whenLoaded(load(path(["commands", id]), { again: when.revised() }), commandView);
