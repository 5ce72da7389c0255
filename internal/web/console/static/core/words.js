// The console's text is written in English where it is used, and looked up in the Spanish dictionary.

import { spanish } from "../words/spanish.js";
import { terms } from "../words/terms.js";
import { preferences } from "./preferences.js";

/**
 * Translates a phrase and fills in its {blanks}. The phrase must be a literal, so that a test can find it.
 * @param {string} english
 * @param {Record<string, string | number>} [blanks]
 * @returns {string}
 */
export function t(english, blanks) {
  const phrase = preferences.language === "es" ? (spanish[english] ?? untranslated(english)) : english;
  return blanks ? phrase.replace(/\{(\w+)\}/g, (_, name) => blanks[name]) : phrase;
}

/**
 * Names one of the API's codes, as in term("status", "reduce_only").
 * @param {keyof terms} set
 * @param {string} code
 * @returns {string}
 */
export function term(set, code) {
  if (!code) return "";
  return terms[set][code]?.[preferences.language === "es" ? 1 : 0] ?? untranslated(code);
}

/**
 * Names a code as term does, and leaves one that has no name as it is.
 * @param {keyof terms} set
 * @param {string} [code]
 * @returns {string | undefined}
 */
export const termOrCode = (set, code) => (Object.hasOwn(terms[set], code) ? term(set, code) : code);

/**
 * @param {keyof terms} set
 * @returns {[string, string][]} each code and its name, as a select takes them
 */
export const termOptions = (set) => Object.keys(terms[set]).map((code) => [code, term(set, code)]);

function untranslated(text) {
  console.warn("No translation:", text);
  return text;
}
