// Fields that turn what is typed into the API's notation, or say why they will not.

import { h } from "../core/dom.js";
import { load } from "../core/load.js";
import { formatAmount, formatNumber, parseNumber } from "../core/numbers.js";
import { preferences } from "../core/preferences.js";
import { path } from "../core/router.js";
import { t } from "../core/words.js";

/**
 * @typedef {object} Field
 * @property {string} name
 * @property {string} label
 * @property {"text" | "number" | "amount" | "count" | "date"} [kind]
 * @property {[string, string][]} [options] makes it a choice
 * @property {[string, string] | ((typed: string) => string[] | undefined)} [suggest] likely values, or a table of the market and its column of them
 * @property {string} [initial] in the API's notation
 * @property {string} [exactly] the only text that it takes
 * @property {string} [hint]
 * @property {boolean} [required]
 * @property {boolean} [wide]
 */

const MOST_DECIMALS = { number: Infinity, amount: 2, count: 0 };

const malformed = (example) => ({ error: t("Write it like {example}", { example }) });

function readNumber(text, kind) {
  const value = parseNumber(text);
  if (value === null) return malformed(formatNumber(kind === "count" ? "1234567" : "1234567.89"));
  if ((value.split(".")[1]?.length ?? 0) <= MOST_DECIMALS[kind]) return { value };
  return { error: kind === "count" ? t("Write a whole number") : t("Write at most two decimals") };
}

function readText(text, { kind, required, exactly }) {
  if (text === "") return required ? { error: t("Required") } : { value: "" };
  if (exactly && text !== exactly) return { error: t("It must be {text}", { text: exactly }) };
  if (kind in MOST_DECIMALS) return readNumber(text, kind);
  if (kind === "date" && !/^\d{4}-\d\d-\d\d$/.test(text)) return malformed("2019-01-16");
  return { value: text };
}

function columnValues([table, column], q) {
  return load(path(["market", table], { q, limit: 20 }), { slot: `suggested ${table}` }).data?.rows.map((row) => row[column]);
}

function suggestions(suggest, typed) {
  const values = Array.isArray(suggest) ? columnValues(suggest, typed) : suggest(typed);
  return [...new Set(values)].filter(Boolean).map((value) => h("option", { key: value, value }));
}

/** What has been typed into some fields. */
export class Form {
  /** Each entry keeps the reading made as it was typed, so that a change of language cannot turn 1.500 into another number. */
  #entries = new Map();
  #left = new Set();
  #submitted = false;

  /** @param {string} id sets its elements' ids apart */
  constructor(id) {
    this.id = id;
  }

  #entry(field) {
    const typed = this.#entries.get(field.name);
    if (typed?.language === preferences.language) return typed;
    if (typed?.error) return { ...typed, error: t("Type it again") };
    const value = typed?.value ?? field.initial ?? "";
    const text = field.kind in MOST_DECIMALS ? formatNumber(value) : value;
    return value === "" ? { text, ...readText(text, field) } : { text, value };
  }

  /**
   * @param {Field[]} fields
   * @returns {Record<string, string> | null} their values in the API's notation, if all are well formed
   */
  values(fields) {
    const entries = fields.map((field) => [field.name, this.#entry(field)]);
    return entries.some(([, { error }]) => error) ? null : Object.fromEntries(entries.map(([name, { value }]) => [name, value]));
  }

  /**
   * Like values, but it also shows every fault and puts the focus on the first.
   * @param {Field[]} fields
   * @returns {Record<string, string> | null}
   */
  submit(fields) {
    this.#submitted = true;
    const faulty = fields.find((field) => this.#entry(field).error);
    if (faulty) document.getElementById(`${this.id}-${faulty.name}`).focus();
    return this.values(fields);
  }

  /**
   * @param {Field[]} fields
   * @returns {import("../core/dom.js").View}
   */
  view(fields) {
    return fields.length > 0 && h("div.fields", fields.map((field) => this.#fieldView(field)));
  }

  #fieldView(field) {
    const id = `${this.id}-${field.name}`;
    const { text, value, error } = this.#entry(field);
    const fault = (this.#submitted || (text && this.#left.has(field.name))) && error;
    const reading = field.kind === "amount" && value && text !== formatAmount(value) && `= ${formatAmount(value)}`;
    return h("div.field", { key: field.name, class: field.wide && "wide" },
      h("label", { for: id }, field.label),
      this.#control(field, { id, value: text, "aria-invalid": String(Boolean(fault)), "aria-describedby": `${id}-hint` }),
      h("small", { id: `${id}-hint`, class: fault && "fault" }, fault || reading || field.hint));
  }

  #control(field, shared) {
    const { name, kind, options, suggest, required } = field;
    const oninput = ({ target: { value: text } }) => {
      this.#entries.set(name, { text, language: preferences.language, ...readText(text.trim(), field) });
    };
    const props = { ...shared, name, "aria-required": required && "true", oninput, onblur: () => this.#left.add(name) };
    if (options) return h("select", props, options.map(([value, text]) => h("option", { value }, text)));
    const list = suggest && `${shared.id}-list`;
    const placeholder = kind === "date" && t("YYYY-MM-DD");
    return [
      h("input", { ...props, list, placeholder, class: kind in MOST_DECIMALS && "numeric", autocomplete: "off", maxlength: 500 }),
      list && h("datalist", { id: list }, document.activeElement.id === shared.id && suggestions(suggest, shared.value)),
    ];
  }
}
