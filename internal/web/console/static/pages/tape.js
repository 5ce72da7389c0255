// Every decision of the day, the newest first.

import { h } from "../core/dom.js";
import { live } from "../core/live.js";
import { when } from "../core/load.js";
import { href } from "../core/router.js";
import { can } from "../core/session.js";
import { t, termOptions } from "../core/words.js";
import { decisionsTable } from "../ui/decisions.js";
import { filterBox, listPanel, loadPage, searchBox } from "../ui/list.js";
import { badge, button, heading } from "../ui/parts.js";
import { isTouched } from "../ui/table.js";

let paused = false;

function filters(filtered) {
  return h("search.filters",
    searchBox("q", t("Search")),
    searchBox("member", t("Member")),
    searchBox("account", t("Account")),
    searchBox("symbol", t("Symbol")),
    can("oversee") && filterBox("venue", t("Any venue"), live.status.venues.map(({ venue }) => [venue, venue])),
    filterBox("decision", t("Any decision"), termOptions("decision")),
    filterBox("reason", t("Any cause"), termOptions("reason")),
    filtered && h("a", { href: href(["tape"]) }, t("Clear")));
}

function whyStill(cursor) {
  if (cursor) return t("Earlier decisions");
  if (paused) return t("Paused");
  return isTouched("tape") && t("Held while you point at it");
}

/**
 * @param {{query: Record<string, string>}} address
 * @returns {import("../core/dom.js").View}
 */
export function tapePage({ query: { cursor, ...query } }) {
  const source = { parts: ["decisions"], query, field: "decisions" };
  const still = whyStill(cursor);
  const filtered = Object.keys(query).length > 0;
  const pause = button(paused ? t("Resume") : t("Pause"), () => (paused = !paused), { "aria-keyshortcuts": "p" });
  return [
    heading({ title: t("Tape"), actions: filters(filtered) }),
    listPanel({
      ...decisionsTable(false),
      id: "tape",
      title: t("Decisions"),
      note: still ? badge("plain", still) : t("Bogotá time"),
      tools: !cursor && pause,
      source,
      empty: filtered ? t("No decision matches.") : t("No trade has been reported yet."),
    }, loadPage(source, { again: when.traded(), hold: Boolean(still) })),
  ];
}
