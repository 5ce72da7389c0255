// A member: its limits, what they are made of, and who uses them.

import { collateralButton, goleButton, memberAmountButton } from "../actions/deposits.js";
import { statusButtons } from "../actions/halts.js";
import { editCellsButton } from "../actions/rows.js";
import { historyPanel } from "../charts/history.js";
import { scenariosPanel } from "../charts/scenarios.js";
import { isZero, percentOf, subtract } from "../core/decimal.js";
import { h } from "../core/dom.js";
import { limitKey } from "../core/live.js";
import { load, when } from "../core/load.js";
import { formatAmount, formatNumber } from "../core/numbers.js";
import { href, path } from "../core/router.js";
import { memberModes } from "../core/schema.js";
import { can } from "../core/session.js";
import { t, term } from "../core/words.js";
import * as column from "../ui/columns.js";
import { ledger } from "../ui/ledger.js";
import { limitColumns, limitsOf } from "../ui/limits.js";
import { listPanel, loadPage, searchBox } from "../ui/list.js";
import { accountLink, clearingMemberLink, facts, heading, memberLink, statusBadge, whenLoaded } from "../ui/parts.js";
import { paymentsPanel } from "../ui/payments.js";
import { tablePanel } from "../ui/table.js";

function totalsColumns() {
  return [
    column.amount(t("Margin"), "margin", { class: "minor" }),
    column.amount(t("Collateral"), "collateral", { class: "minor" }),
    column.amount(t("Risk (LRI)"), "risk"),
    column.amount(t("Call risk (LMC)"), "call_risk"),
  ];
}

function limitsPanel(member) {
  return tablePanel({
    id: "limits",
    title: t("Limits"),
    note: t("COP, or for a LOLE units"),
    tools: editCellsButton(t("Modes"), "members", { member }, memberModes()),
    columns: [...limitColumns(), can("act") && column.widget("", (limit) => limit.limit === "LOLE" && goleButton(limit))],
    rows: limitsOf(member),
    key: limitKey,
    ranked: true,
    rowProps: (limit) => ({ class: limit.level }),
  });
}

function sizingPanel({ member, sizing, limits }) {
  const { capital, lri_capital_pct: lri, lmc_capital_pct: lmc } = sizing;
  const both = (sign, name) => [sign, term("column", name), sizing[name], sizing[name]];
  const sizeOf = (name) => limits.find(({ limit }) => limit === name).size;
  const shares = { lri: formatNumber(lri), lmc: formatNumber(lmc), capital: formatAmount(capital) };
  const sum = ledger("sizing", ["LRI", "LMC"], [
    ["", t("{lri}% and {lmc}% of a capital of {capital}", shares), percentOf(lri, capital), percentOf(lmc, capital)],
    both("+", "individual_margin"),
    ["+", t("Extraordinary margin"), sizing.extra_lri, sizing.extra_lmc],
    both("+", "standby_ordered"),
    both("−", "standby_issued"),
    ["=", t("Size"), sizeOf("LRI"), sizeOf("LMC")],
  ]);
  return tablePanel({ ...sum, title: t("How the sizes are made up"), tools: memberAmountButton(member) });
}

function owedView({ member, unpaid, limits }) {
  if (!unpaid || isZero(unpaid)) return null;
  const { used } = limits.find(({ limit }) => limit === "LRI");
  const sum = ledger("lri-use", ["COP"], [
    ["", t("Risk of the accounts that it clears"), subtract(used, unpaid)],
    ["+", t("Unpaid settlement"), unpaid],
    ["=", t("Used"), used],
  ]);
  return h("div.split.owed", tablePanel({ ...sum, title: t("What uses the LRI") }), paymentsPanel(member));
}

function clearedMembersPanel(members) {
  const columns = [
    column.text(t("Member"), "member", { cell: (row) => memberLink(row.member) }),
    column.text(t("Status"), (row) => term("status", row.status), { cell: (row) => statusBadge(row.status) }),
    column.number(t("Accounts"), "accounts", { class: "minor" }),
    ...totalsColumns(),
  ];
  return tablePanel({ id: "cleared", title: t("Non-clearing members"), note: "COP", columns, rows: members, key: (row) => row.member });
}

function accountsPanel(member, q) {
  const source = { parts: ["members", member, "accounts"], query: { q }, field: "accounts" };
  const columns = [
    column.text(t("Account"), "account", { cell: (row) => accountLink(row.account) }),
    column.text(t("Kind"), (row) => term("accountKind", row.kind), { class: "minor" }),
    ...totalsColumns(),
    can("act") && column.widget("", (row) => collateralButton(row.account), "controls minor"),
  ];
  const frame = { id: "accounts", title: t("Accounts"), note: t("COP, the largest risk first"), tools: searchBox("q", t("Search")) };
  return listPanel({ ...frame, source, columns, key: (row) => row.account, ranked: true }, loadPage(source, { again: when.polled() }));
}

function memberView(detail, query) {
  const { member, sizing, members } = detail;
  return [
    heading({
      trail: [detail.clearing_member && clearingMemberLink(detail.clearing_member)],
      title: member,
      notes: [statusBadge(detail.status), term("memberKind", detail.kind)],
      actions: [h("a.button", { href: href(["tape"], { member }) }, t("Its trades")), statusButtons(detail)],
    }),
    sizing
      ? [limitsPanel(member), owedView(detail), h("div.split.three", historyPanel(member), scenariosPanel(detail), sizingPanel(detail))]
      : h("div.panel", facts(totalsColumns().map(({ label, cell }) => [label, cell(detail)]))),
    members.length > 0 && clearedMembersPanel(members),
    accountsPanel(member, query.q),
  ];
}

/**
 * @param {{id: string, query: Record<string, string>}} address
 * @returns {import("../core/dom.js").View}
 */
export function memberPage({ id, query }) {
  return whenLoaded(load(path(["members", id]), { again: when.polled() }), (detail) => memberView(detail, query));
}
