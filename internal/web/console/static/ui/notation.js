// How to read the numbers and dates that an uploaded file leaves open, such as 2.930 and 03/04/2019.

import { h } from "../core/dom.js";
import { t } from "../core/words.js";

const QUERIES = { colombian: "?decimal_mark=comma&date_order=dmy", english: "?decimal_mark=point&date_order=mdy" };

let chosen = "";

/** @returns {string} the choice, to follow the path of a route that takes a file */
export const notationQuery = () => QUERIES[chosen] ?? "";

/** @returns {import("../core/dom.js").View} */
export function notationChoice() {
  const options = [["", t("As the file shows")], ["colombian", "3.137,66 · 16/01/2019"], ["english", "3,137.66 · 01/16/2019"]];
  const label = t("The file's numbers and dates");
  return h("select", { id: "notation", "aria-label": label, title: label, value: chosen, onchange: ({ target }) => { chosen = target.value; } },
    options.map(([value, text]) => h("option", { value }, text)));
}
