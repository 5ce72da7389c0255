// What surrounds every page: the menu, the gateway's vital signs, and the banners.

import { haltButton } from "../actions/halts.js";
import { credentials } from "../core/api.js";
import { h } from "../core/dom.js";
import { isFollower, live } from "../core/live.js";
import { href } from "../core/router.js";
import { can, session, signIn } from "../core/session.js";
import { formatTime } from "../core/time.js";
import { t, term } from "../core/words.js";
import { followerBanner } from "./cluster.js";
import { dialogView } from "./dialog.js";
import { showShortcuts } from "./keys.js";
import { button, iconButton } from "./parts.js";
import { switches } from "./switches.js";
import { toastView } from "./toast.js";
import { vitals } from "./vitals.js";

/** @typedef {import("../pages/index.js").Page} Page */

function menu(page) {
  const { member } = session.operator;
  const items = [
    { parts: [""], text: t("Overview") },
    { parts: ["tape"], text: t("Tape") },
    { parts: ["alerts"], text: t("Alerts"), count: live.status?.open_alerts },
    member && { parts: ["members", member], text: t("Accounts") },
    can("oversee") && { parts: ["commands"], text: t("Commands"), count: live.status?.pending_commands },
    { parts: ["moves"], text: t("Moves"), count: live.status?.offered_give_ups },
    { parts: ["day"], text: t("Day"), count: live.status?.unpaid_payments },
    can("oversee") && { parts: ["what-if"], text: t("What if") },
    can("oversee") && { parts: ["market"], text: t("Market") },
    { parts: ["clearing"], text: t("Clearing") },
  ];
  return h("nav.menu", { "aria-label": t("Pages") },
    items.filter(Boolean).map(({ parts, text, count }, place) =>
      h("a", { href: href(parts), "aria-current": parts[0] === page.section && "page", "aria-keyshortcuts": place + 1 },
        text, count > 0 && h("span.count", count))));
}

function operatorView() {
  const { name, role, unchecked } = session.operator;
  return h("div.operator",
    h("span.who", h("b", unchecked ? credentials.name : name), ` (${unchecked ? t("no authentication") : term("role", role)})`),
    switches(),
    iconButton("?", t("Keyboard shortcuts"), showShortcuts, { class: "quiet minor", "aria-keyshortcuts": "?" }),
    (!unchecked || credentials.name) && button(t("Sign out"), () => signIn(""), { class: "quiet" }));
}

function lostBanner() {
  const time = live.status && formatTime(live.status.time);
  const since = time && t("The figures are stale: the last data came at {time}, Bogotá time.", { time });
  return h("p.banner.lost", { role: "alert" }, h("b", term("connection", "lost")), h("span", since, " ", t("Trying to reconnect…")));
}

function haltedBanner() {
  return h("p.banner.halted", { role: "alert" }, h("b", t("Market halted")), h("span", t("New trades are being rejected.")), haltButton());
}

/**
 * @param {Page} page
 * @returns {import("../core/dom.js").View}
 */
export function shell(page) {
  return h("div.shell", { "data-connection": live.connection },
    button(t("Skip to the content"), () => document.querySelector("main").focus(), { class: "skip" }),
    h("header.masthead",
      h("div.bar", h("span.brand", "riskgate"), menu(page), operatorView()),
      vitals(),
      live.connection === "lost" && lostBanner(),
      live.connection !== "lost" && isFollower() && followerBanner(live.status.cluster),
      live.status?.halted && haltedBanner()),
    h("main", { key: page.key, tabindex: -1, onmount: arrive }, live.stream > 0 && page.view()),
    dialogView(),
    toastView());
}

// A page that replaces the link just followed takes the focus, so that the keyboard goes on from there.
function arrive(main) {
  if (document.activeElement === document.body) main.focus({ preventScroll: true });
  scrollTo(0, 0);
}

/**
 * @param {Page} page
 * @returns {string} the tab's title, with whatever needs attention first
 */
export function tabTitle(page) {
  const { halted, open_alerts: alerts, pending_commands: pending } = live.status ?? {};
  const parts = [
    live.connection === "lost" && term("connection", "lost").toUpperCase(),
    halted && t("Market halted").toUpperCase(),
    alerts > 0 && t("Alerts: {count}", { count: alerts }),
    pending > 0 && t("To approve: {count}", { count: pending }),
    page.title,
    "riskgate",
  ];
  return parts.filter(Boolean).join(" · ");
}
