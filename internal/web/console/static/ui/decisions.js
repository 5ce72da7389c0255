// How a decision appears in a list.

import { h } from "../core/dom.js";
import { formatNumber } from "../core/numbers.js";
import { href } from "../core/router.js";
import { formatTime } from "../core/time.js";
import { t, term, termOptions } from "../core/words.js";
import * as column from "./columns.js";
import { rowPerLeg, tradedName, tradedTitle } from "./legs.js";
import { accountLink, badge } from "./parts.js";

/**
 * @param {{action?: string}} decision
 * @returns {boolean} whether it is of an allocation, a transfer or a give-up, which the tape writes as a trade between two accounts
 */
export const isMove = ({ action }) => termOptions("move").some(([code]) => code === action);

/**
 * @param {{side: string}} move
 * @returns {("buyer" | "seller")[]} the party that it comes from, and the one that it goes to
 */
export const endsOf = ({ side }) => (side === "buy" ? ["seller", "buyer"] : ["buyer", "seller"]);

const actionName = (decision) => term(isMove(decision) ? "move" : "action", decision.action);

/**
 * @param {{decision: string, reason: string, action?: string}} verdict
 * @returns {import("../core/dom.js").View}
 */
export function verdictBadge(verdict) {
  const { decision, action } = verdict;
  if (decision === "rejected") return badge("critical", [h("span.unseen", `${term("decision", decision)}: `), causeOf(verdict)]);
  return badge(isMove(verdict) ? "moved" : "good", action && action !== "new" ? actionName(verdict) : term("decision", decision));
}

/**
 * @param {{legs?: any[], price: string}} row a decision or a move
 * @returns {import("../core/dom.js").View} its price, unless it is a spread, whose legs have their own
 */
export const priceView = ({ legs, price }) => (legs ? h("span.tag", t("Spread")) : formatNumber(price));

const causeOf = (verdict) => [isMove(verdict) && actionName(verdict), term("reason", verdict.reason)].filter(Boolean).join(" · ");

function openFromRow(event, { number }) {
  if (!event.target.closest("a") && getSelection().isCollapsed) location.hash = href(["decisions", number]);
}

/**
 * @param {boolean} brief leaves out what a narrow panel has no room for
 * @returns {Pick<import("./table.js").Table, "columns" | "fileRows" | "key" | "rowProps">}
 */
export function decisionsTable(brief) {
  const file = { only: "file" };
  const minor = (width) => ({ class: "minor", width });
  const extra = (width) => (brief ? file : minor(width));
  const open = ({ number, received }) => h("a", { href: href(["decisions", number]) }, formatTime(received));
  const way = (row, side) => !brief && isMove(row) && row[side] && h("span.tag", endsOf(row)[0] === side ? t("from") : t("to"), " ");
  const party = (label, side) =>
    column.text(label, side, { ...minor(brief ? 72 : 120), cell: (row) => [way(row, side), accountLink(row[side])] });
  return {
    columns: [
      column.text(t("No."), "number", { ...extra(76), numeric: true }),
      column.time(t("Time"), "received", { width: brief ? 70 : 86, cell: open }),
      column.text(t("Venue"), "venue", extra(70)),
      column.text(t("Report id"), "id", { ...extra(140), title: (row) => row.id }),
      column.text(t("Action"), actionName, file),
      column.text(t("Side"), (row) => term("side", row.side), file),
      column.text(t("Refers to"), "ref", file),
      column.text(t("Symbol"), "symbol", { title: tradedTitle, cell: (row) => tradedName(row) || "—" }),
      column.text(t("Expiry"), "expiry", extra(94)),
      column.number(t("Strike"), "strike", file),
      column.number(t("Quantity"), "quantity", { ...minor(brief ? 78 : 110), cell: (row) => formatNumber(row.spreads ?? row.quantity) }),
      column.number(t("Price"), "price", { ...extra(100), cell: priceView }),
      party(t("Buyer"), "buyer"),
      party(t("Seller"), "seller"),
      column.text(t("Decision"), (row) => term("decision", row.decision), {
        cell: verdictBadge,
        title: causeOf,
        class: "verdict",
      }),
      column.text(t("Cause"), "reason", file),
      column.text(t("Detail"), "detail", file),
      column.text(t("Registration"), "registration", { ...extra(90), numeric: true }),
      column.text(t("Leg"), "leg", file),
    ],
    fileRows: rowPerLeg,
    key: (row) => row.number,
    rowProps: (row) => ({ class: ["opens", row.decision], onclick: (event) => openFromRow(event, row) }),
  };
}
