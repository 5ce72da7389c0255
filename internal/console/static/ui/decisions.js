// How a decision appears in a list.

import { h } from "../core/dom.js";
import { href } from "../core/router.js";
import { formatTime } from "../core/time.js";
import { t, term } from "../core/words.js";
import * as column from "./columns.js";
import { accountLink, badge } from "./parts.js";

/**
 * @param {{decision: string, reason: string, action?: string}} verdict
 * @returns {import("../core/dom.js").View}
 */
export function verdictBadge({ decision, reason, action }) {
  if (decision === "rejected") return badge("critical", [h("span.unseen", `${term("decision", decision)}: `), term("reason", reason)]);
  return badge("good", [term("decision", decision), action && action !== "new" && ` · ${term("action", action)}`]);
}

/**
 * @param {boolean} brief leaves out what a narrow panel has no room for
 * @returns {Pick<import("./table.js").Table, "columns" | "key" | "rowProps">}
 */
export function decisionsTable(brief) {
  const extra = { class: "minor", only: brief ? "file" : undefined };
  const open = (decision, text) => h("a", { href: href(["decisions", decision.number]) }, text);
  const party = (label, side) => column.text(label, side, { class: "minor", cell: (decision) => accountLink(decision[side]) });
  return {
    columns: [
      column.text(t("No."), "number", { ...extra, numeric: true }),
      column.time(t("Time"), "received", { cell: (decision) => open(decision, formatTime(decision.received)) }),
      column.text(t("Venue"), "venue", extra),
      column.text(t("Report id"), "id", { ...extra, class: "minor clipped" }),
      column.text(t("Action"), (decision) => term("action", decision.action), { only: "file" }),
      column.text(t("Refers to"), "ref", { only: "file" }),
      column.text(t("Symbol"), "symbol", { class: "clipped" }),
      column.text(t("Expiry"), "expiry", extra),
      column.number(t("Quantity"), "quantity", { class: "minor clipped" }),
      column.number(t("Price"), "price", { ...extra, class: "minor clipped" }),
      party(t("Buyer"), "buyer"),
      party(t("Seller"), "seller"),
      column.text(t("Decision"), (decision) => term("decision", decision.decision), { cell: verdictBadge, class: "verdict" }),
      column.text(t("Cause"), "reason", { only: "file" }),
      column.text(t("Detail"), "detail", { only: "file" }),
      column.text(t("Registration"), "registration", { ...extra, numeric: true }),
    ],
    key: (decision) => decision.number,
    rowProps: (decision) => ({ class: ["opens", decision.decision].join(" "), onclick: (event) => openFromRow(event, decision) }),
  };
}

function openFromRow(event, { number }) {
  if (!event.target.closest("a") && getSelection().isCollapsed) location.hash = href(["decisions", number]);
}
