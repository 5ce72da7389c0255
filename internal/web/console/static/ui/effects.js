// What a command changes, cell by cell.

import { isDecimal, subtract } from "../core/decimal.js";
import { h } from "../core/dom.js";
import { formatNumber } from "../core/numbers.js";
import { formatCell, isNumeric } from "../core/schema.js";
import { t, term } from "../core/words.js";
import * as column from "./columns.js";
import { notice } from "./parts.js";
import { table } from "./table.js";

/** @typedef {import("../core/dom.js").View} View */

const SHOWN_EFFECTS = 500;

const written = (effect, value) => formatCell(effect.table, effect.column, { [effect.column]: value }) || "—";

const subjectOf = (effect) => (effect.table === "settings" ? term("table", "settings") : effect.key);

function difference(effect) {
  if (!isNumeric(effect.table, effect.column) || !isDecimal(effect.before) || !isDecimal(effect.after)) return "";
  const change = subtract(effect.after, effect.before);
  return (change.startsWith("-") ? "" : "+") + written(effect, change);
}

function remainder(shown, { effect_count: count }) {
  return count > shown && t("and {count} more", { count: formatNumber(count - shown) });
}

/** @returns {column.Column[]} */
export function effectColumns() {
  const side = (label, name) => column.number(label, name, { cell: (effect) => written(effect, effect[name]) });
  return [
    column.text(t("Table"), "table", { only: "file" }),
    column.text(t("Row"), "key", { cell: (effect) => [subjectOf(effect), effect.new && h("span.tag", ` ${t("new row")}`)] }),
    column.text(t("Field"), (effect) => term("column", effect.column), { class: "prose" }),
    side(t("Before"), "before"),
    { ...side(t("After"), "after"), class: "after" },
    column.widget(t("Change"), difference, "numeric change"),
  ];
}

/**
 * @param {{effects: any[], effect_count: number, warnings?: string[]}} command
 * @returns {View}
 */
export function effectsTable(command) {
  const rows = command.effects.slice(0, SHOWN_EFFECTS);
  const more = remainder(rows.length, command);
  const rowProps = (effect) => ({ class: effect.loosens && "loosens", title: effect.loosens && t("Needs a second officer") });
  return [
    h("div.effects", table({ id: "effects", columns: effectColumns(), rows, rowProps }), more && h("p.empty", more)),
    command.warnings?.map((warning) => notice("critical", warning)),
  ];
}

/**
 * @param {{effects: any[], effect_count: number}} command
 * @param {number} most
 * @returns {string[]} a line for each of its first effects
 */
export function effectLines(command, most) {
  const lines = command.effects.slice(0, most).map((effect) =>
    `${subjectOf(effect)} · ${term("column", effect.column)}: ${written(effect, effect.before)} → ${written(effect, effect.after)}`);
  return [...lines, remainder(lines.length, command)].filter(Boolean);
}
