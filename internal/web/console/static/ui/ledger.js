// A sum set out line by line, with its result under a rule.

import { t } from "../core/words.js";
import * as column from "./columns.js";

/**
 * @param {string} id
 * @param {string[]} headings one for each column of amounts
 * @param {[sign: "" | "+" | "−" | "=", label: string, ...amounts: string[]][]} lines
 * @returns {import("./table.js").Table}
 */
export function ledger(id, headings, lines) {
  return {
    id,
    rows: lines,
    columns: [
      column.text("", ([sign]) => sign, { class: "sign" }),
      column.text(t("Item"), ([, label]) => label, { class: "prose fill" }),
      ...headings.map((heading, place) => column.amount(heading, (line) => line[place + 2])),
    ],
    rowProps: ([sign]) => ({ class: sign === "=" && "total" }),
  };
}
