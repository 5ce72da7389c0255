// How an alert is told, in the console's language.

import { acknowledgeButton } from "../actions/review.js";
import { h } from "../core/dom.js";
import { formatAmount, formatNumber, formatPercent } from "../core/numbers.js";
import { href } from "../core/router.js";
import { formatTime } from "../core/time.js";
import { t, term } from "../core/words.js";
import * as column from "./columns.js";
import { exportButton } from "./export.js";
import { limitName } from "./limits.js";
import { badge, memberLink } from "./parts.js";
import { deadlineOf } from "./payments.js";
import { table } from "./table.js";

/** @typedef {import("../core/dom.js").View} View */

function sentenceOf({ limit, call, venue, payment, delivery, capital, kind, node }) {
  if (kind === "node_down") return t("Node {node} is out of the leader's reach", { node });
  if (node) return t("The book of node {node} differs from the leader's", { node });
  if (delivery) return t("{party} is late with {amount} {asset}, due on {due}", { ...delivery, amount: formatNumber(delivery.amount) });
  if (capital) {
    return t("{member} is COP {amount} short of capital: {state}", {
      member: capital.member, amount: formatAmount(capital.shortfall), state: term("capital", capital.state).toLowerCase(),
    });
  }
  if (payment) {
    const blanks = { member: payment.member, amount: formatAmount(payment.unpaid), deadline: deadlineOf(payment) };
    return t("{member} had not paid COP {amount} by {deadline}", blanks);
  }
  if (venue) return t("{venue} has lost its FIX session", { venue });
  if (limit) {
    return t("{member} at {pct} of its {limit}", { member: limit.member, pct: formatPercent(limit.used_pct), limit: limitName(limit) });
  }
  return t("{symbol} has moved {move}, from {close} to {last}; group {group} calls at {threshold}", {
    symbol: call.symbol,
    move: formatPercent(call.move_pct),
    close: formatNumber(call.close),
    last: formatNumber(call.last),
    group: call.group,
    threshold: formatPercent(call.call_fluctuation_pct),
  });
}

const kindBadge = ({ kind }) => badge(kind === "limit_warning" ? "warning" : "critical", term("alert", kind));

function courseOf({ times, latest, cleared }) {
  const repeats = times > 1 && t("{times} times, last at {time}", { times: formatNumber(times), time: formatTime(latest) });
  return [cleared ? t("Ended at {time}", { time: formatTime(cleared) }) : t("Ongoing"), repeats].filter(Boolean).join(" · ");
}

function duesView({ number, call }) {
  const columns = [
    column.text(t("Member"), "member", { cell: (due) => memberLink(due.member) }),
    column.amount(t("Due, COP"), "amount"),
  ];
  const dues = { id: `dues-${number}`, columns, rows: call.due, empty: t("No member owes anything.") };
  return h("div.dues", table(dues), call.due.length > 0 && exportButton(dues.id, columns, () => dues));
}

function story(alert, brief) {
  const sentence = sentenceOf(alert);
  const member = (alert.limit ?? alert.payment ?? alert.capital)?.member;
  return h("div.story",
    h("p", kindBadge(alert), " ", member ? h("a", { href: href(["members", member]) }, sentence) : sentence),
    h("small", courseOf(alert)),
    alert.call && !brief && duesView(alert));
}

function acknowledgement(alert) {
  if (!alert.acknowledged) {
    const describe = () => [h("p", kindBadge(alert), " ", sentenceOf(alert)), alert.call && duesView(alert)];
    return acknowledgeButton(alert.number, describe) || t("Not acknowledged");
  }
  return h("div.signed", `${alert.acknowledged_by} · ${formatTime(alert.acknowledged)}`, h("small", alert.comment));
}

/**
 * @param {boolean} brief leaves out what a narrow panel has no room for
 * @returns {Pick<import("./table.js").Table, "columns" | "key" | "rowProps">}
 */
export function alertsTable(brief) {
  const dues = ({ call }) => call?.due.map(({ member, amount }) => `${member} ${formatAmount(amount)}`).join(" | ");
  const file = { only: "file" };
  return {
    columns: [
      column.text(t("No."), "number", { numeric: true, class: "minor", ...(brief && file) }),
      column.time(t("Time"), "raised", { class: "minor" }),
      column.text(t("Kind"), (alert) => term("alert", alert.kind), file),
      column.text(t("Alert"), sentenceOf, { class: "prose fill", cell: (alert) => story(alert, brief) }),
      column.text(t("Due, COP"), dues, file),
      column.number(t("Times"), "times", file),
      column.time(t("Ended"), "cleared", file),
      column.text(t("Acknowledged by"), "acknowledged_by", file),
      column.time(t("Acknowledged"), "acknowledged", file),
      column.text(t("Comment"), "comment", file),
      column.widget(brief ? "" : t("Acknowledged"), acknowledgement),
    ],
    key: (alert) => alert.number,
    rowProps: (alert) => ({ class: alert.acknowledged && "settled" }),
  };
}
