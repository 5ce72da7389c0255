// What the clearing members owe from the closes.

import { pendingCommands } from "../actions/command.js";
import { paymentButton } from "../actions/day.js";
import { isZero } from "../core/decimal.js";
import { h } from "../core/dom.js";
import { load, when } from "../core/load.js";
import { href } from "../core/router.js";
import { can } from "../core/session.js";
import { formatDateTime } from "../core/time.js";
import { t, term } from "../core/words.js";
import * as column from "./columns.js";
import { badge, memberLink, whenLoaded } from "./parts.js";
import { tablePanel } from "./table.js";

/** From the most pressing. */
const TONES = { late: "critical", due: "warning", paid: "good" };

const stateOf = ({ late, unpaid }) => (late ? "late" : isZero(unpaid) ? "paid" : "due");

const urgencyOf = (payment) => Object.keys(TONES).indexOf(stateOf(payment));

/**
 * @param {{deadline: string}} payment
 * @returns {string} such as "2019-01-17 08:00"
 */
export const deadlineOf = ({ deadline }) => formatDateTime(deadline).slice(0, 16);

function stateView(payment) {
  const records = ({ table, key }) => table === "payments" && key === payment.payment;
  const command = can("oversee") && pendingCommands()?.find(({ effects }) => effects.some(records));
  return [
    badge(TONES[stateOf(payment)], term("payment", stateOf(payment))),
    command && h("a.aside", { href: href(["commands", command.id]) }, t("A payment awaits approval")),
  ];
}

/**
 * @param {string} [member] leaves out the others' payments
 * @returns {import("../core/dom.js").View}
 */
export function paymentsPanel(member) {
  // A payment becomes late with no change to the market.
  return whenLoaded(load("/payments", { again: when.polled() }), ({ payments }) => {
    const rows = payments.filter((payment) => !member || payment.member === member).sort((a, b) => urgencyOf(a) - urgencyOf(b));
    const columns = [
      column.text(t("Member"), "member", member ? { only: "file" } : { cell: (payment) => memberLink(payment.member) }),
      column.text(t("Payment"), "payment", member && { only: "file" }),
      column.text(term("column", "payment_agent"), "payment_agent", !rows.some((row) => row.payment_agent) && { only: "file" }),
      column.time(t("Deadline"), "deadline", { cell: deadlineOf }),
      column.amount(term("column", "amount"), "amount"),
      column.amount(t("Unpaid"), "unpaid", { class: "result" }),
      column.text(t("Status"), (payment) => term("payment", stateOf(payment)), { cell: stateView }),
      can("act") && column.widget("", paymentButton),
    ];
    return tablePanel({
      id: "payments",
      title: t("Payments due"),
      note: t("COP, Bogotá time; what is unpaid uses the member's LRI"),
      columns,
      rows,
      key: (payment) => payment.payment,
      rowProps: (payment) => ({ class: { late: "critical", paid: "settled" }[stateOf(payment)] }),
      ranked: true,
      cards: true,
      empty: t("Nothing is owed."),
    });
  });
}
