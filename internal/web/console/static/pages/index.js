// Which page an address names.

import { route } from "../core/router.js";
import { can } from "../core/session.js";
import { t } from "../core/words.js";
import { heading } from "../ui/parts.js";
import { accountPage } from "./account.js";
import { alertsPage } from "./alerts.js";
import { clearingPage } from "./clearing.js";
import { clusterPage } from "./cluster.js";
import { commandPage, commandsPage } from "./commands.js";
import { closePage, dayPage } from "./day.js";
import { decisionPage } from "./decision.js";
import { marginPage } from "./margin.js";
import { marketPage } from "./market.js";
import { memberPage } from "./member.js";
import { movesPage } from "./moves.js";
import { overviewPage } from "./overview.js";
import { shockPage } from "./shock.js";
import { spreadPage } from "./spread.js";
import { tapePage } from "./tape.js";
import { whatIfPage } from "./whatif.js";

/**
 * @typedef {object} Page
 * @property {string} key differs from one page to the next
 * @property {string} section the menu's entry for it
 * @property {string} title
 * @property {() => import("../core/dom.js").View} view
 */

function find([first, id, last], query) {
  const page = (section, title, view) => ({ section, title, view: () => view({ id, query }) });
  const drillSection = can("oversee") ? "" : "members";
  if (first === "") return page("", t("Overview"), overviewPage);
  if (first === "tape") return page(first, t("Tape"), tapePage);
  if (first === "alerts") return page(first, t("Alerts"), alertsPage);
  if (first === "moves") return page(first, t("Moves"), movesPage);
  if (first === "day") return page(first, id || t("Day"), id ? closePage : dayPage);
  if (first === "clearing") return page(first, t("Clearing"), clearingPage);
  if (first === "decisions" && id) return page("tape", t("Decision {number}", { number: id }), decisionPage);
  if (first === "members" && id) return page(drillSection, id, memberPage);
  if (first === "accounts" && id) return page(drillSection, id, last === "margin" ? marginPage : accountPage);
  if (can("oversee")) {
    if (first === "commands") return page(first, t("Commands"), id ? commandPage : commandsPage);
    if (first === "what-if") return page(first, t("What if"), id === "prices" ? shockPage : id === "spread" ? spreadPage : whatIfPage);
    if (first === "cluster") return page(first, t("Cluster"), clusterPage);
    if (first === "market") return page(first, t("Market"), marketPage);
  }
  const title = t("There is no such page");
  return page(first, title, () => heading({ title }));
}

/** @returns {Page} */
export function currentPage() {
  const { parts, query } = route();
  return { key: parts.join("/"), ...find(parts, query) };
}
