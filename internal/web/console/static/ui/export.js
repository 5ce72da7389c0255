// Saves a table as a CSV file.

import { writeCSV } from "../core/csv.js";
import { formatNumber } from "../core/numbers.js";
import { formatDateTime } from "../core/time.js";
import { t } from "../core/words.js";
import { button } from "./parts.js";
import { toast } from "./toast.js";

/**
 * @param {string} name the file's, with its extension
 * @param {Blob} content
 */
export function download(name, content) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(content);
  link.download = `riskgate-${name}`;
  link.click();
  setTimeout(URL.revokeObjectURL, 60_000, link.href);
}

async function save(name, allColumns, fetchRows, fileRows) {
  const columns = allColumns.filter((column) => column && column.only !== "screen");
  const { rows, cut } = await fetchRows();
  const header = columns.map((column) => ({ text: column.exportLabel ?? column.label }));
  const lines = rows.flatMap(fileRows).map((row) => columns.map(({ value, numeric }) => ({ text: value(row), numeric })));
  const stamp = formatDateTime(Date.now()).replace(" ", "-").replaceAll(":", "");
  download(`${name}${cut ? "-partial" : ""}-${stamp}.csv`, new Blob([writeCSV([header, ...lines])], { type: "text/csv;charset=utf-8" }));
  const count = formatNumber(lines.length);
  if (cut) toast("warning", t("The file has only the first {count} rows. Filter the list to get the rest.", { count }));
}

/**
 * @param {string} name the file's
 * @param {import("./table.js").Table["columns"]} columns
 * @param {() => {rows: any[], cut?: boolean} | Promise<{rows: any[], cut?: boolean}>} fetchRows
 * @param {import("./table.js").Table["fileRows"]} [fileRows]
 * @returns {import("../core/dom.js").View}
 */
export function exportButton(name, columns, fetchRows, fileRows = (row) => [row]) {
  const onclick = () => save(name, columns, fetchRows, fileRows).catch((problem) => toast("critical", problem.message));
  return button("CSV", onclick, { key: "export", class: "quiet", title: t("Export as CSV") });
}
