// What the cells of the market's tables hold, and who may change them. See docs/market-files.md.

import { formatAmount, formatNumber } from "./numbers.js";
import { can } from "./session.js";
import { t, term, termOptions } from "./words.js";

/** @typedef {Record<string, string>} Row */

/** The amounts that size a clearing member's LRI and LMC. */
export const MEMBER_AMOUNTS = ["extra_lri", "extra_lmc", "individual_margin", "standby_ordered", "standby_issued", "capital"];

const KINDS = {
  amount: [
    ...MEMBER_AMOUNTS, "amount", "cash", "collateral", "daily_traded_value", "fund_rounding", "general_capital", "general_contribution",
    "individual_capital", "individual_contribution", "minimum_fund", "minimum_wage", "paid", "paid_late", "risk", "sovereign_minimum",
  ],
  count: [
    "capital_months", "decimals", "delivery_units", "expiry_offset", "fund_months", "last_trading_offset", "max_quantity", "max_term_days",
    "notice_minutes", "position_factor", "priority", "quarterly", "scenarios", "serial", "start_offset", "strikes", "units", "window_days",
  ],
  number: [
    "average_daily_volume", "capital_multiple", "close", "conversion_factor", "delta_a", "delta_b", "dividends", "factor", "failed_price",
    "failure_wages", "from", "last", "multiplier", "price", "quantity", "rate", "received", "sent", "spread_factor", "spread_minimum",
    "strike", "strike_step", "tick", "up_to", "value",
  ],
  date: ["business_date", "date", "due", "end", "expiry", "last_trading_day", "maturity", "month", "short_since", "start"],
};

/** The set of terms that a column's values come from. */
const CHOICES = {
  "accounts.kind": "accountKind",
  "contracts.kind": "contractKind",
  "members.kind": "memberKind",
  "products.kind": "productKind",
  "securities.kind": "securityKind",
  bucket_by: "measure",
  charge: "charge",
  equity: "yesNo",
  equity_only: "yesNo",
  exact_normal: "yesNo",
  halted: "yesNo",
  ignore_hours: "yesNo",
  late: "yesNo",
  level: "pairLevel",
  lmc_mode: "mode",
  lole_mode: "mode",
  lri_mode: "mode",
  otc: "yesNo",
  per: "per",
  reference: "reference",
  require_prices: "yesNo",
  rolls_back: "yesNo",
  segment: "segment",
  settlement: "settlement",
  sovereign: "yesNo",
  status: "status",
  suspended: "yesNo",
  trm: "yesNo",
};

/** The table and column that a column refers to. */
const REFERENCES = {
  "accounts.member": ["members", "member"],
  "charges.fee": ["tariff", "fee"],
  "charges.member": ["members", "member"],
  "collateral.account": ["accounts", "account"],
  "collateral.security": ["securities", "security"],
  "contracts.group": ["groups", "group"],
  "deliverables.security": ["securities", "security"],
  "deliverables.symbol": ["contracts", "symbol"],
  "fixings.index": ["products", "index"],
  "gole.member": ["members", "member"],
  "gole.underlying": ["delivery", "underlying"],
  "groups.bucket": ["groups", "group"],
  "members.clearing_member": ["members", "member"],
  "offsets.group_a": ["groups", "group"],
  "offsets.group_b": ["groups", "group"],
  "payments.member": ["members", "member"],
  "products.group": ["groups", "group"],
};

const HINTS = {
  anchor: "2 wednesday, 5, last",
  applies_to: "TRM* USD0*",
  closes: "16:30",
  fix_version: "4.4, 5.0SP2",
  kinds: "future call put forward repo",
  management_closes: "18:00",
  management_opens: "08:00",
  opens: "08:00",
  payment_deadline: "08:00",
  segments: "derivatives fixed_income equity",
  tenors: "1 3 6",
  time_zone: "America/Bogota",
  weights: "BVC=1.5",
};

/** The columns of a limit's mode, which members and the settings both have. */
export const MODES = ["lri_mode", "lmc_mode", "lole_mode"];

/** What an officer may change. The rest needs an administrator. */
const OFFICERS_COLUMNS = {
  accounts: ["collateral", "otc"],
  collateral: ["units"],
  confirmations: ["received", "sent", "failed_price"],
  contracts: ["suspended", "max_quantity", "price_band_pct"],
  fixings: ["rate_pct"],
  gole: ["units"],
  members: ["status", ...MEMBER_AMOUNTS, ...MODES],
  payments: ["paid"],
  prices: ["close", "last", "volatility_pct", "dividends"],
  settings: ["halted", ...MODES],
  venues: ["halted"],
};

// A setting's value is of the kind that its name says.
const nameOf = (table, column, row) => (table === "settings" && column === "value" ? row.name : column);

const kindOf = (name) => (name.endsWith("_pct") ? "number" : Object.keys(KINDS).find((kind) => KINDS[kind].includes(name)));

const choicesOf = (table, name) => CHOICES[`${table}.${name}`] ?? CHOICES[name];

/**
 * @param {string} column
 * @returns {boolean}
 */
export const isNumeric = (column) => ["amount", "count", "number"].includes(kindOf(column));

/**
 * @param {string} table
 * @param {string} column
 * @param {Row} row
 * @returns {string} the cell, in the console's language
 */
export function formatCell(table, column, row) {
  const name = nameOf(table, column, row);
  const value = row[column] ?? "";
  if (table === "settings" && name === "name") return term("column", value);
  if (choicesOf(table, name)) return term(choicesOf(table, name), value);
  if (kindOf(name) === "amount") return formatAmount(value);
  return isNumeric(name) ? formatNumber(value) : value;
}

/**
 * @param {string} table
 * @param {string} column
 * @param {Row} row
 * @returns {import("../ui/form.js").Field}
 */
export function fieldFor(table, column, row) {
  const name = nameOf(table, column, row);
  const choices = choicesOf(table, name);
  const inherits = table === "members" && MODES.includes(name);
  const blank = inherits ? [["", t("As in the settings")]] : row[column] ? [] : [["", ""]];
  return {
    name: column,
    label: term("column", name),
    kind: kindOf(name),
    options: choices && [...blank, ...termOptions(choices)],
    suggest: REFERENCES[`${table}.${name}`],
    hint: HINTS[name] && t("Such as {example}", { example: HINTS[name] }),
  };
}

/**
 * @param {string} table
 * @param {string} column
 * @param {Row} row
 * @returns {boolean}
 */
export function mayChange(table, column, row) {
  const name = nameOf(table, column, row);
  if (name === "business_date") return false;
  return can("administer") || (can("act") && Boolean(OFFICERS_COLUMNS[table]?.includes(name)));
}

/**
 * @param {string} table
 * @returns {boolean}
 */
export const mayAdd = (table) => table !== "settings" && can(["prices", "gole", "collateral", "fixings", "confirmations"].includes(table) ? "act" : "administer");
