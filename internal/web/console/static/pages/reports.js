// Reports, one at a time.

import { open } from "../core/api.js";
import { h } from "../core/dom.js";
import { load } from "../core/load.js";
import { formatNumber } from "../core/numbers.js";
import { hrefWith, path } from "../core/router.js";
import { can } from "../core/session.js";
import { t, term } from "../core/words.js";
import * as column from "../ui/columns.js";
import { download } from "../ui/export.js";
import { searchBox } from "../ui/list.js";
import { button, panel, tabs, whenLoaded } from "../ui/parts.js";
import { table } from "../ui/table.js";
import { toast } from "../ui/toast.js";
import { LAYOUTS } from "./layouts.js";

/** @typedef {import("../core/dom.js").View} View */

const ORDER = Object.keys(LAYOUTS);
const SHOWN_ROWS = 300;
const DOWNLOAD_TIMEOUT_MS = 120_000;

/** These are about all members together. */
const HOUSE_REPORTS = ["payers", "events", "fund"];

function downloadButton(source, date, report, format) {
  async function save() {
    const response = await open(path(["reports", source, `${report}.${format}`]), { signal: AbortSignal.timeout(DOWNLOAD_TIMEOUT_MS) });
    download(`${report}-${date}${source === date ? "" : `-${source}`}.${format}`, await response.blob());
  }
  const onclick = () => save().catch((problem) => toast("critical", problem.message));
  return button(format.toUpperCase(), onclick, { class: "quiet", title: t("Download the whole report") });
}

// A column that is blank throughout is left out, and the few of a narrow report stay close together.
function columnsFor(rows, all) {
  const columns = all.filter(({ value }) => !value || rows.some((row) => value(row)));
  return all.some((one) => one.class?.includes("fill")) || columns.length > 6 ? columns : [...columns, column.widget("", () => "", "fill minor")];
}

function rowsView({ rank, columns, ...layout }, rows, searched) {
  const cut = rows.length > SHOWN_ROWS;
  const shown = cut ? rows.slice(0, SHOWN_ROWS) : rows.toSorted((a, b) => (rank ? rank(b) - rank(a) : 0));
  const warning = t("Only the first {count} rows are shown. Search for others, or download the whole report.", { count: SHOWN_ROWS });
  const empty = searched ? t("No row matches.") : t("Nothing to show.");
  return [
    cut && h("p.empty.cut", warning),
    h("div.paged", table({ ...layout, id: "report", columns: columnsFor(shown, columns), rows: shown, empty })),
  ];
}

/**
 * @param {string[]} names
 * @returns {string[]} those that the operator may see
 */
export const reportsFor = (names) => names.filter((name) => can("oversee") || !HOUSE_REPORTS.includes(name));

/**
 * @param {object} spec
 * @param {string} spec.source a close's date, "preview", "today" or a month
 * @param {string} spec.date for a file's name
 * @param {string} spec.report
 * @param {Record<string, string>} spec.query
 * @param {unknown} [spec.again] load again whenever this changes
 * @param {string} [spec.aside] more for the note
 * @param {View} [spec.tools]
 * @param {(row: Record<string, string>) => View} [spec.rowActions]
 * @returns {View}
 */
export function reportPanel({ source, date, report, query, again, aside, tools, rowActions }) {
  const file = ["reports", source, `${report}.json`];
  const loaded = load(path(file, { q: query.q, limit: SHOWN_ROWS + 1 }), { again, slot: path(file) });
  const layout = LAYOUTS[report]();
  if (rowActions) layout.columns.push(column.widget("", rowActions, "controls pinned"));
  const allTools = [searchBox("q", t("Search")), tools, ["csv", "json"].map((format) => downloadButton(source, date, report, format))];
  return panel({ id: `report-${report}`, title: term("report", report), note: [layout.note, aside].filter(Boolean).join(", "), tools: allTools },
    whenLoaded(loaded, (rows) => rowsView(layout, rows, query.q)));
}

/**
 * @param {string} source the close's date, or "preview"
 * @param {{date: string, time: string, reports: {report: string, rows: number}[]}} close
 * @param {Record<string, string>} query
 * @returns {View}
 */
export function reportsView(source, { date, time, reports }, query) {
  const names = reportsFor(reports.map(({ report }) => report)).sort((a, b) => ORDER.indexOf(a) - ORDER.indexOf(b));
  const shown = names.find((name) => name === query.report) ?? names[0];
  const size = (name) => can("oversee") && h("small", ` ${formatNumber(reports.find(({ report }) => report === name).rows)}`);
  const choice = (name) => ({ text: [term("report", name), size(name)], link: hrefWith({ report: name, q: "" }), current: name === shown });
  return [tabs(t("Reports"), names.map(choice)), reportPanel({ source, date, report: shown, query, again: time })];
}
