// What the cells of the market's tables hold, and who may change them, as the gateway describes it.

import { terms } from "../words/terms.js";
import { ask } from "./api.js";
import { formatAmount, formatNumber } from "./numbers.js";
import { can } from "./session.js";
import { t, term } from "./words.js";

/** @typedef {Record<string, string>} Row */

/**
 * @typedef {object} Column a column or a setting; see GET columns in docs/api.md
 * @property {string} name
 * @property {string} english
 * @property {string} spanish
 * @property {"text" | "count" | "amount" | "number" | "date"} type
 * @property {string[]} [choices]
 * @property {keyof terms} [choice_set]
 * @property {[string, string]} [refers_to]
 * @property {string} [example]
 * @property {boolean} key
 * @property {boolean} fixed
 * @property {boolean} amount
 * @property {"officer" | "administrator"} role
 */

/** @type {Record<string, Column[]>} */
let tables = {};

/** Fetches the columns, and adds their labels to the console's terms. */
export async function loadSchema() {
  ({ tables } = await ask("/columns"));
  for (const { name, english, spanish } of Object.values(tables).flat()) terms.column[name] = [english, spanish];
}

// A setting's value is described by the setting that its row names.
function describe(table, column, row = {}) {
  const name = table === "settings" && column === "value" ? row.name : column;
  return tables[table]?.find((described) => described.name === name) ?? { name };
}

const hasRoleFor = ({ role }) => can(role === "officer" ? "act" : "administer");

const isMode = (column) => column.choice_set === "mode";

/** @returns {string[]} the amounts that size a clearing member's limits */
export const memberAmounts = () => tables.members.filter(({ amount }) => amount).map(({ name }) => name);

/** @returns {string[]} the columns of a member's modes, one for each limit */
export const memberModes = () => tables.members.filter(isMode).map(({ name }) => name);

/**
 * @param {string} table
 * @param {string} column
 * @returns {boolean}
 */
export const isNumeric = (table, column) => ["amount", "count", "number"].includes(describe(table, column).type);

/**
 * @param {string} table
 * @param {string} column
 * @param {Row} row
 * @returns {string} the cell, in the console's language
 */
export function formatCell(table, column, row) {
  const value = row[column] ?? "";
  if (table === "settings" && column === "name") return term("column", value);
  const { name, type, choice_set: choiceSet } = describe(table, column, row);
  if (choiceSet) return term(choiceSet, value);
  if (type === "amount") return formatAmount(value);
  return isNumeric(table, name) ? formatNumber(value) : value;
}

/**
 * @param {string} table
 * @param {string} column
 * @param {Row} row
 * @returns {import("../ui/form.js").Field}
 */
export function fieldFor(table, column, row) {
  const described = describe(table, column, row);
  const { name, type, choices, example } = described;
  const inherits = table === "members" && isMode(described);
  const blank = inherits ? [["", t("As in the settings")]] : row[column] ? [] : [["", ""]];
  return {
    name: column,
    label: term("column", name),
    kind: type,
    options: choices && [...blank, ...choices.map((code) => [code, term(described.choice_set, code)])],
    suggest: described.refers_to,
    hint: example && t("Such as {example}", { example }),
  };
}

/**
 * @param {string} table
 * @param {string} column
 * @param {Row} row
 * @returns {boolean}
 */
export function mayChange(table, column, row) {
  const described = describe(table, column, row);
  return !described.fixed && hasRoleFor(described);
}

/**
 * @param {string} table
 * @returns {boolean}
 */
export const mayAdd = (table) => tables[table].some((column) => column.key && hasRoleFor(column));
