// Changing and adding rows of the market's tables. Each button is absent for who may not use it.

import { can } from "../core/session.js";
import { t, term } from "../core/words.js";
import { fieldFor, mayAdd, mayChange } from "../core/schema.js";
import { fetchAll } from "../ui/list.js";
import { button } from "../ui/parts.js";
import { toast } from "../ui/toast.js";
import { openCommand } from "./command.js";

/** @typedef {import("../core/dom.js").View} View */
/** @typedef {{columns: string[], key: string[], fixed: string[]}} Shape a table, as the API describes it */

const pick = (row, names) => Object.fromEntries(names.filter((name) => row[name]).map((name) => [name, row[name]]));

// Only what was changed is sent, so as not to undo another officer's change to the same row.
function openEdit(table, key, row, columns) {
  const subject = table === "settings" ? term("column", row.name) : Object.values(key).join(" ");
  openCommand({
    title: `${term("table", table)} · ${subject}`,
    fields: columns.map((name) => ({ ...fieldFor(table, name, row), initial: row[name] })),
    edits(values) {
      const changes = columns.filter((name) => values[name] !== (row[name] ?? "")).map((name) => [name, values[name] || "none"]);
      return changes.length > 0 ? [{ action: "set", table, row: { ...key, ...Object.fromEntries(changes) } }] : [];
    },
  });
}

/**
 * @param {string} table
 * @param {Shape} shape
 * @param {Record<string, string>} row
 * @returns {View}
 */
export function editButton(table, { columns, key, fixed }, row) {
  const open = columns.filter((name) => !key.includes(name) && !fixed.includes(name) && mayChange(table, name, row));
  return open.length > 0 && button(t("Edit"), () => openEdit(table, pick(row, key), row, open));
}

/**
 * Edits some cells of a row, from a page that knows only its key.
 * @param {string} label
 * @param {string} table
 * @param {Record<string, string>} key
 * @param {string[]} columns
 * @returns {View}
 */
export function editCellsButton(label, table, key, columns) {
  async function open() {
    const { rows } = await fetchAll({ parts: ["market", table], query: { q: Object.values(key)[0] }, field: "rows" });
    const row = rows.find((candidate) => Object.keys(key).every((name) => candidate[name] === key[name]));
    openEdit(table, key, row ?? key, columns);
  }
  return can("act") && button(`${label}…`, () => open().catch((problem) => toast("critical", problem.message)));
}

/**
 * @param {string} table
 * @param {Shape} shape
 * @returns {View}
 */
export function addButton(table, { columns, key }) {
  const open = () => openCommand({
    title: `${term("table", table)} · ${t("new row")}`,
    fields: columns.map((name) => ({ ...fieldFor(table, name, {}), required: key.includes(name) && name !== "expiry" })),
    edits: (values) => [{ action: "add", table, row: pick(values, columns) }],
  });
  return mayAdd(table) && button(`${t("Add")}…`, open);
}
