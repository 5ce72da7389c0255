// An account and its positions.

import { collateralButton } from "../actions/deposits.js";
import { editCellsButton } from "../actions/rows.js";
import { h } from "../core/dom.js";
import { load, when } from "../core/load.js";
import { formatAmount } from "../core/numbers.js";
import { href, path } from "../core/router.js";
import { can } from "../core/session.js";
import { t, term } from "../core/words.js";
import * as column from "../ui/columns.js";
import { clearingMemberLink, facts, heading, memberLink, panel, whenLoaded } from "../ui/parts.js";
import { tablePanel } from "../ui/table.js";

/** @typedef {import("../core/dom.js").View} View */

/**
 * @param {{member: string, clearing_member: string}} account
 * @returns {View[]} the links down to an account
 */
export function ownersOf({ member, clearing_member: clearing }) {
  return [clearing !== member && clearingMemberLink(clearing), memberLink(member)];
}

function totalsPanel({ margin, collateral, risk, call_risk }) {
  const totals = [[t("Margin"), margin], [t("Collateral"), collateral], [t("Risk (LRI)"), risk], [t("Call risk (LMC)"), call_risk]];
  return panel({ id: "totals", title: t("Totals"), note: "COP" },
    facts(totals.map(([label, value]) => [label, h("b", formatAmount(value))])));
}

function positionsPanel({ account, positions }) {
  const steps = ({ group, symbol, expiry }) => h("a", { href: href(["accounts", account, "margin"], { group, symbol, expiry }) }, symbol);
  const filters = ({ symbol }) => editCellsButton(t("Filters"), "contracts", { symbol }, ["max_quantity", "price_band_pct", "suspended"]);
  const columns = [
    column.text(t("Symbol"), "symbol", { cell: steps }),
    column.text(t("Kind"), (position) => term("contractKind", position.kind), { class: "minor" }),
    column.text(t("Group"), "group", { class: "minor" }),
    column.text(t("Expiry"), "expiry", { class: "minor" }),
    column.number(t("Quantity"), "quantity"),
    column.number(t("Last price"), "last"),
    can("act") && column.widget("", filters, "controls minor"),
  ];
  return tablePanel({
    id: "positions",
    title: t("Positions"),
    note: t("long is positive; a symbol leads to its margin"),
    columns,
    rows: positions,
    key: ({ symbol, expiry }) => `${symbol} ${expiry}`,
    empty: t("The account holds nothing."),
  });
}

function accountView(detail) {
  const { account } = detail;
  return [
    heading({
      trail: ownersOf(detail),
      title: account,
      notes: term("accountKind", detail.kind),
      actions: [
        h("a.button", { href: href(["accounts", account, "margin"]) }, t("Margin steps")),
        h("a.button", { href: href(["tape"], { account }) }, t("Its trades")),
        collateralButton(account),
      ],
    }),
    totalsPanel(detail),
    positionsPanel(detail),
  ];
}

/**
 * @param {{id: string}} address
 * @returns {View}
 */
export const accountPage = ({ id }) => whenLoaded(load(path(["accounts", id]), { again: when.polled() }), accountView);
