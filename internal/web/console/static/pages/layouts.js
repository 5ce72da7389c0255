// How each report is shown.

import { isZero, shareOf } from "../core/decimal.js";
import { h } from "../core/dom.js";
import { t, term } from "../core/words.js";
import * as column from "../ui/columns.js";
import { levelAt, limitName, useColumns } from "../ui/limits.js";
import { accountLink, badge, memberLink } from "../ui/parts.js";

const named = (maker) => (name, options) => maker(term("column", name), name, options);
const [text, number, amount] = [column.text, column.number, column.amount].map(named);
const coded = (name, set) => text(name, { cell: (row) => term(set, row[name]) });
const account = () => text("account", { cell: (row) => accountLink(row.account) });
const member = () => text("member", { cell: (row) => memberLink(row.member) });
const minor = { class: "minor" };

const usedPct = ({ used, size }) => (Number(size) > 0 ? shareOf(used, size) : isZero(used) ? "0" : "100");

const WARNINGS = ["stale_price", "not_swept", "no_basket", "unpaired", "late_delivery", "failed_delivery", "no_fee"];

const eventView = ({ event }) => (WARNINGS.includes(event) ? badge("warning", term("event", event)) : term("event", event));

const owner = (name) => text(name, { cell: (row) => accountLink(row[name]) });
const result = { class: "result" };

const CAPITAL_TONES = { enough: "good", covered: "warning" };

/** The direction of the TRM, of all other prices, and of the volatility. */
const SCENARIOS = ["↑↑", "↓↓", "↓↑", "↑↓"].flatMap((prices) => ["=", "↓", "↑"].map((volatility) => [...prices, volatility]));

function scenarioName(code) {
  const [trm, others, volatility] = SCENARIOS[code.slice(1) - 1];
  return t("TRM {trm}, others {others}, volatility {volatility}", { trm, others, volatility });
}

function stressLayout(first) {
  const scenario = ([trm, others, volatility], place) => column.amount(`${trm}${others} σ${volatility}`, `s${place + 1}`, minor);
  return {
    note: t("COP, loss beyond the margin. Arrows: the TRM, other prices, volatility"),
    columns: [...first, amount("risk", result), text("worst", { cell: (row) => scenarioName(row.worst) }), ...SCENARIOS.map(scenario)],
    rank: (row) => row.risk,
  };
}

/** Each report's table. With `rank`, one that is shown whole has the highest first. */
export const LAYOUTS = {
  payments: () => ({
    note: t("COP, netted; the house pays what is positive"),
    columns: [member(), text("payment_agent"), amount("amount"), text("due", minor), text("payment", minor)],
  }),
  payers: () => ({ note: t("COP, netted; the house pays what is positive"), columns: [text("payer"), amount("amount")] }),
  settlement: () => ({
    note: t("COP; the house pays what is positive"),
    columns: [account(), coded("concept", "concept"), amount("amount")],
  }),
  margin: () => ({
    note: t("COP, at the next open"),
    columns: [account(), amount("margin", minor), amount("collateral", minor), amount("to_post", { class: "result" })],
    rank: (row) => row.to_post,
  }),
  limits: () => ({
    note: t("COP, or for a LOLE units"),
    columns: [member(), column.text(t("Limit"), limitName, { class: "name" }), ...useColumns(usedPct)],
    rowProps: (row) => ({ class: levelAt(usedPct(row)) }),
    rank: usedPct,
  }),
  positions: () => ({
    note: t("COP; the house pays what is positive"),
    columns: [
      account(), text("symbol"), text("expiry"), number("strike"), number("quantity"), number("price"),
      amount("variation"), amount("premium"), amount("expiry_amount"), coded("ends", "yesNo"),
    ],
    cards: true,
  }),
  deliveries: () => ({
    note: t("securities against cash, outside the net"),
    columns: [account(), text("symbol"), text("underlying"), number("quantity"), number("units"), amount("cash")],
    cards: true,
  }),
  prices: () => ({ columns: [text("symbol"), text("expiry"), number("close")] }),
  events: () => ({
    columns: [
      text("event", { cell: eventView }),
      text("subject"),
      text("detail", { class: "prose fill", cell: ({ detail }) => h("span", { lang: "en" }, detail) }),
    ],
    cards: true,
  }),
  transfers: () => ({
    note: t("what is outstanding, in COP or in units"),
    columns: [text("due"), coded("direction", "direction"), text("depository"), text("party"), text("asset"), number("amount"), number("ready", result)],
    cards: true,
  }),
  pairs: () => ({
    columns: [
      text("pair", minor), text("symbol"), owner("seller"), owner("buyer"), coded("level", "pairLevel"), text("security"),
      number("quantity"), number("units"), amount("cash"), number("delivered"), amount("paid"), number("failed_price"),
    ],
    cards: true,
  }),
  baskets: () => ({
    note: t("the first of each is the default; the coupon is in COP for one contract"),
    columns: [text("symbol"), text("security"), text("last_trading_day"), text("due"), number("conversion_factor"), amount("accrued")],
    cards: true,
  }),
  notices: () => ({ columns: [account(), text("symbol"), text("security"), text("depository"), number("quantity")] }),
  stress: () => stressLayout([member(), coded("segment", "segment")]),
  stress_accounts: () => stressLayout([account(), coded("segment", "segment"), amount("margin", minor), amount("surplus", minor)]),
  fund: () => ({
    note: t("COP; the size is the largest of the three before it"),
    columns: [
      coded("segment", "segment"), text("from", minor), text("to", minor),
      amount("first"), amount("next_two"), amount("minimum"), amount("size", result), amount("contributions"),
    ],
    cards: true,
  }),
  contributions: () => ({
    note: "COP",
    columns: [
      member(), coded("segment", "segment"), coded("posted_as", "postedAs"), number("days"),
      amount("average"), amount("pro_rata"), amount("minimum"), amount("amount", result),
    ],
    cards: true,
  }),
  capital: () => ({
    note: "COP",
    columns: [
      member(), text("state", { cell: ({ state }) => badge(CAPITAL_TONES[state] ?? "critical", term("capital", state)) }),
      amount("capital"), amount("required"), amount("shortfall"), amount("margin"), amount("to_post", result), text("since"), text("deadline"),
    ],
    rank: (row) => row.shortfall,
    cards: true,
  }),
  fee_totals: () => ({ note: "COP", columns: [member(), amount("amount", result)] }),
  fees: () => ({
    note: "COP",
    columns: [member(), coded("charge", "charge"), text("fee"), number("base"), coded("per", "per"), number("rate"), amount("amount", result)],
    cards: true,
  }),
};
