// An account, its collateral and its positions.

import { collateralButton, securitiesButton } from "../actions/deposits.js";
import { positionTransferButton } from "../actions/moves.js";
import { editCellsButton } from "../actions/rows.js";
import { isZero, subtract } from "../core/decimal.js";
import { h } from "../core/dom.js";
import { load, when } from "../core/load.js";
import { formatAmount } from "../core/numbers.js";
import { href, path } from "../core/router.js";
import { can } from "../core/session.js";
import { t, term } from "../core/words.js";
import * as column from "../ui/columns.js";
import { ledger } from "../ui/ledger.js";
import { clearingMemberLink, facts, heading, memberLink, notice, panel, whenLoaded } from "../ui/parts.js";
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

function collateralPanel({ cash, collateral, retained }) {
  const sum = ledger("collateral", ["COP"], [
    ["", t("Cash"), cash],
    ["+", t("Securities, after haircuts and caps"), subtract(collateral, subtract(cash, retained))],
    ...(isZero(retained) ? [] : [["−", t("Retained for deliveries"), retained]]),
    ["=", t("What counts"), collateral],
  ]);
  return tablePanel({ ...sum, title: t("Collateral") });
}

function securitiesPanel({ account, securities }) {
  const columns = [
    column.text(term("column", "security"), "security"),
    column.number(term("column", "units"), "units"),
    can("act") && column.widget("", ({ security }) => securitiesButton({ account, security })),
  ];
  return tablePanel({
    id: "securities",
    title: t("Securities"),
    note: t("shares, or pesos of face value"),
    tools: securitiesButton({ account }),
    columns,
    rows: securities,
    key: ({ security }) => security,
    empty: t("No security is posted."),
  });
}

const tradesOf = (account, symbol) => href(["tape"], { account, symbol, decision: "accepted" });

function dailyNotice({ account, kind, positions }) {
  return kind === "daily" && positions.length > 0 && notice("plain",
    t("A daily account is allocated trade by trade. What is left at the close goes to the residual account."), " ",
    h("a", { href: tradesOf(account) }, t("Go to its trades")));
}

function positionsPanel(detail) {
  const { account, kind, positions } = detail;
  const steps = ({ group, symbol, expiry, strike }) =>
    h("a", { href: href(["accounts", account, "margin"], { group, symbol, expiry, strike }) }, symbol);
  const move = (position) =>
    (kind === "daily" ? h("a", { href: tradesOf(account, position.symbol) }, t("Its trades")) : positionTransferButton(detail, position));
  const filters = ({ symbol }) => editCellsButton(t("Filters"), "contracts", { symbol }, ["max_quantity", "price_band_pct", "suspended"]);
  const columns = [
    column.text(t("Symbol"), "symbol", { cell: steps }),
    column.text(t("Kind"), (position) => term("contractKind", position.kind), { class: "minor" }),
    column.text(t("Group"), "group", { class: "minor" }),
    column.text(t("Expiry"), "expiry"),
    positions.some(({ strike }) => strike) && column.number(t("Strike"), "strike"),
    column.number(t("Quantity"), "quantity"),
    column.number(t("Last price"), "last"),
    can("move") && column.widget("", move),
    can("act") && column.widget("", filters, "controls snug minor"),
  ];
  return tablePanel({
    id: "positions",
    title: t("Positions"),
    note: t("long is positive; a symbol leads to its margin"),
    columns,
    rows: positions,
    cards: true,
    key: ({ symbol, expiry, strike }) => `${symbol} ${expiry} ${strike}`,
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
    dailyNotice(detail),
    totalsPanel(detail),
    h("div.split", collateralPanel(detail), securitiesPanel(detail)),
    positionsPanel(detail),
  ];
}

/**
 * @param {{id: string}} address
 * @returns {View}
 */
export const accountPage = ({ id }) => whenLoaded(load(path(["accounts", id]), { again: when.polled() }), accountView);
