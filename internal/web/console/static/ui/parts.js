// The small pieces that every page is made of.

import { h } from "../core/dom.js";
import { live } from "../core/live.js";
import { href } from "../core/router.js";
import { can, session } from "../core/session.js";
import { t, term } from "../core/words.js";

/** @typedef {import("../core/dom.js").View} View */
/** @typedef {"good" | "warning" | "critical" | "plain" | "moved"} Tone */

/**
 * A page's heading, after the links that lead down to it.
 * @param {{trail?: View[], title: View, notes?: View, actions?: View}} parts
 * @returns {View}
 */
export function heading({ trail = [], title, notes, actions }) {
  return h("header.heading",
    trail.filter(Boolean).map((step) => h("span.step", step)),
    h("h1", title),
    h("span.notes", notes),
    h("div.actions", actions));
}

/**
 * A titled box, marked as stale while the stream is lost.
 * @param {{id: string, title: View, note?: View, tools?: View}} parts
 * @param {...View} content
 * @returns {View}
 */
export function panel({ id, title, note, tools }, ...content) {
  return h("section.panel", { id, key: id, "aria-labelledby": `${id}-title` },
    h("header",
      h("h2", { id: `${id}-title` }, title),
      live.connection === "lost" && badge("critical", t("Stale")),
      h("span.note", note),
      h("div.tools", tools)),
    content);
}

/**
 * A state. Each tone has a sign of its own, so that none rests on colour.
 * @param {Tone} tone
 * @param {View} text
 * @returns {View}
 */
export const badge = (tone, text) => h("span.badge", { class: tone }, text);

/**
 * @param {Tone} tone
 * @param {...View} content
 * @returns {View} a message set apart from what is around it
 */
export const notice = (tone, ...content) => h("p.notice", { class: tone, role: tone === "critical" && "alert" }, content);

/**
 * @param {string} label
 * @param {() => unknown} onclick
 * @param {Record<string, any>} [props]
 * @returns {View}
 */
export const button = (label, onclick, props) => h("button", { type: "button", onclick, ...props }, label);

/**
 * @param {string} sign what it shows
 * @param {string} label what it does
 * @param {() => unknown} onclick
 * @param {Record<string, any>} [props]
 * @returns {View}
 */
export const iconButton = (sign, label, onclick, props) =>
  button(sign, onclick, { class: "quiet", title: label, "aria-label": label, ...props });

/**
 * Links of which one is current.
 * @param {string} label
 * @param {{text: View, link: string, current: boolean}[]} choices
 * @returns {View}
 */
export function tabs(label, choices) {
  return h("nav.tabs", { "aria-label": label },
    choices.map(({ text, link, current }) => h("a", { href: link, "aria-current": current && "true" }, text)));
}

/**
 * Labelled values in a row.
 * @param {([string, View] | false)[]} pairs
 * @returns {View}
 */
export function facts(pairs) {
  return h("dl.facts", pairs.filter(Boolean).map(([label, value]) => h("div", h("dt", label), h("dd", value || "—"))));
}

/**
 * Draws what was loaded, under the problem if there is one.
 * @param {import("../core/load.js").Loaded} loaded
 * @param {(data: any) => View} draw
 * @returns {View}
 */
export function whenLoaded({ data, problem }, draw) {
  // Old figures need no notice of their own when the banner already says why they are old.
  const explained = data && live.connection === "lost";
  return [
    problem && !explained && notice("critical", data && `${t("These figures could not be refreshed.")} `, problem.message),
    data ? draw(data) : !problem && h("p.empty.loading", t("Loading…")),
  ];
}

/**
 * @param {string} id
 * @returns {View}
 */
export const memberLink = (id) => id && h("a", { href: href(["members", id]) }, id);

/**
 * @param {string} id
 * @returns {View} a link, unless it is a non-clearing member who looks, and may not follow it
 */
export const clearingMemberLink = (id) => (can("oversee") || id === session.operator.member ? memberLink(id) : id);

/**
 * @param {string} id
 * @returns {View}
 */
export const accountLink = (id) => id && h("a", { href: href(["accounts", id]) }, id);

/**
 * @param {string} status a member's
 * @returns {View}
 */
export function statusBadge(status) {
  return badge({ active: "good", reduce_only: "warning" }[status] ?? "critical", term("status", status));
}
