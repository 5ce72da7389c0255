// A file of prices, which the gateway reads as edits so that it gets the same preview as any other command.

import { ask } from "../core/api.js";
import { h } from "../core/dom.js";
import { can } from "../core/session.js";
import { t } from "../core/words.js";
import { notationChoice, notationQuery } from "../ui/notation.js";
import { button } from "../ui/parts.js";
import { toast } from "../ui/toast.js";
import { openCommand } from "./command.js";

async function upload({ target: input }) {
  const [file] = input.files;
  try {
    const { edits } = await ask(`/prices/read${notationQuery()}`, file);
    openCommand({ title: `${t("Upload prices")} · ${file.name}`, edits: () => edits });
  } catch (error) {
    toast("critical", error.message);
  }
  // Otherwise the same file, once mended, could not be chosen again.
  input.value = "";
}

/** @returns {import("../core/dom.js").View} absent for who may not act */
export function uploadButton() {
  return can("act") && [
    button(`${t("Upload prices")}…`, () => document.getElementById("price-file").click()),
    notationChoice(),
    h("input", { id: "price-file", type: "file", accept: ".csv,.tsv,.txt,.xlsx", hidden: true, onchange: upload }),
  ];
}
