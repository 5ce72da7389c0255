// A file of prices, read in the browser so that it gets the same preview as any other command.

import { readCSV } from "../core/csv.js";
import { h } from "../core/dom.js";
import { can } from "../core/session.js";
import { t } from "../core/words.js";
import { isNumeric } from "../core/schema.js";
import { button } from "../ui/parts.js";
import { toast } from "../ui/toast.js";
import { openCommand } from "./command.js";

// A file has no thousands separators, so 3.140 among decimal commas is refused and not guessed at.
function plainNumber(text, decimalComma, line) {
  if ((decimalComma ? /^-?\d+(,\d+)?$/ : /^-?\d+(\.\d+)?$/).test(text)) return text.replace(",", ".");
  const example = decimalComma ? "3137,66" : "3137.66";
  throw new Error(t("Row {line}: “{text}” is not a number like {example}.", { line, text, example }));
}

function priceEdits(file) {
  const { rows: [header, ...lines] = [], decimalComma } = readCSV(file) ?? {};
  if (!header?.includes("symbol") || new Set(header).size < header.length || lines.length === 0) {
    throw new Error(t("This is not a CSV file of prices. It needs a header such as symbol,last and at least one row."));
  }
  return lines.map((cells, index) => {
    const line = index + 2;
    if (cells.length !== header.length) throw new Error(t("Row {line} does not have as many cells as the header.", { line }));
    const given = header.map((name, place) => [name, cells[place]]).filter(([name, text]) => text && name !== "updated");
    const row = given.map(([name, text]) => [name, isNumeric(name) ? plainNumber(text, decimalComma, line) : text]);
    return { action: "set", table: "prices", row: Object.fromEntries(row) };
  });
}

async function upload({ target: input }) {
  const [file] = input.files;
  try {
    const edits = priceEdits(await file.text());
    openCommand({ title: `${t("Upload prices")} · ${file.name}`, edits: () => edits });
  } catch (error) {
    toast("critical", `${file.name}: ${error.message}`);
  }
  // Otherwise the same file, once mended, could not be chosen again.
  input.value = "";
}

/** @returns {import("../core/dom.js").View} absent for who may not act */
export function uploadButton() {
  return can("act") && [
    button(`${t("Upload prices")}…`, () => document.getElementById("price-file").click()),
    h("input", { id: "price-file", type: "file", accept: ".csv,text/csv", hidden: true, onchange: upload }),
  ];
}
