// The strip of the gateway's vital signs.

import { h } from "../core/dom.js";
import { gatewayTime, isFollower, live } from "../core/live.js";
import { href } from "../core/router.js";
import { can } from "../core/session.js";
import { formatAge, formatDateTime, formatMillis, formatTime } from "../core/time.js";
import { t, term } from "../core/words.js";
import { clusterBadge } from "./cluster.js";
import { badge } from "./parts.js";

const CONNECTION_TONES = { connecting: "warning", live: "good", lost: "critical" };

const vital = (label, ...value) => h("span.vital", h("span.label", label), " ", value);

/**
 * @param {{venue: string, connected: boolean, halted: boolean, since?: string}} venue
 * @returns {{tone: import("./parts.js").Tone, text: string}}
 */
export function venueState({ venue, connected, halted, since }) {
  if (halted) return { tone: "warning", text: connected ? t("halted") : t("halted, down") };
  if (connected) return { tone: "good", text: t("connected") };
  const refused = live.status.refused_logons?.find((row) => row.venue === venue);
  if (refused && !(Date.parse(refused.at) < Date.parse(since))) return { tone: "critical", text: t("Logon refused") };
  return since ? { tone: "critical", text: t("down") } : { tone: "plain", text: t("not connected") };
}

function venueView(venue) {
  const { tone, text } = venueState(venue);
  const title = venue.last_report ? `${text} · ${t("last report at {time}", { time: formatTime(venue.last_report) })}` : text;
  const quiet = tone === "good" || tone === "plain";
  return h("a.venue", { href: href(["market", "venues"]), title },
    badge(tone, [venue.venue, h("span", { class: quiet && "unseen" }, ` ${text}`)]));
}

function latencyView({ stage, count, p50_micros, p99_micros, p999_micros }) {
  return vital(term("stage", stage), count ? [p50_micros, p99_micros, p999_micros].map(formatMillis).join(" / ") : "—");
}

function statusView({ time, business_date, prices_at, venues, latency, cluster }) {
  return [
    vital("Bogotá", formatDateTime(time).slice(11)),
    vital(t("Business date"), business_date),
    vital(t("Prices"), prices_at ? t("{age} old", { age: formatAge(gatewayTime() - Date.parse(prices_at)) }) : t("of the open")),
    can("oversee") && cluster && h("a.venue", { id: "cluster", href: href(["cluster"]) }, clusterBadge(cluster)),
    can("oversee") && !isFollower() && [
      h("span.vital.venues", venues.map(venueView)),
      h("span.latency", latency.map(latencyView), h("span.label", t("ms, p50 / p99 / p99.9"))),
    ],
  ];
}

/** @returns {import("../core/dom.js").View} */
export function vitals() {
  return h("div.vitals",
    h("span", { id: "connection" }, badge(CONNECTION_TONES[live.connection], term("connection", live.connection))),
    live.status && statusView(live.status));
}
