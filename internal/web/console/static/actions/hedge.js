// New ratios between the index and its shares, estimated from files of daily prices and then sent as any other command.

import { ask } from "../core/api.js";
import { h } from "../core/dom.js";
import { can } from "../core/session.js";
import { t } from "../core/words.js";
import { notationChoice, notationQuery } from "../ui/notation.js";
import { button } from "../ui/parts.js";
import { toast } from "../ui/toast.js";
import { openCommand } from "./command.js";

async function base64Of(file) {
  return btoa(Array.from(new Uint8Array(await file.arrayBuffer()), (byte) => String.fromCharCode(byte)).join(""));
}

async function estimate({ target: input }) {
  try {
    const files = await Promise.all([...input.files].map(async (file) => ({ name: file.name, data: await base64Of(file) })));
    const { ratios, warnings } = await ask(`/hedge-ratios${notationQuery()}`, { files });
    const periods = ratios.map(({ share, days, from, to }) => t("{share}: {days} days, from {from} to {to}.", { share, days, from, to }));
    const edits = ratios.map(({ group_a, group_b, delta_a, delta_b }) => ({ action: "set", table: "offsets", row: { group_a, group_b, delta_a, delta_b } }));
    openCommand({ title: t("Estimate hedge ratios"), note: [...periods, ...warnings].flatMap((line) => [line, h("br")]), edits: () => edits });
  } catch (problem) {
    toast("critical", problem.message);
  }
  input.value = "";
}

/** @returns {import("../core/dom.js").View} absent for who may not change offsets */
export function hedgeButton() {
  return can("administer") && [
    button(`${t("Estimate hedge ratios")}…`, () => document.getElementById("history-files").click(), { title: t("From CSV or Excel files of daily prices") }),
    notationChoice(),
    h("input", { id: "history-files", type: "file", accept: ".csv,.tsv,.txt,.xlsx", multiple: true, hidden: true, onchange: estimate }),
  ];
}
