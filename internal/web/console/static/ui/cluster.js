// How a cluster's health is told.

import { h } from "../core/dom.js";
import { t } from "../core/words.js";
import { badge } from "./parts.js";

/** @typedef {import("../core/dom.js").View} View */

/**
 * A token is kept for one address, so the other node's console asks for it again.
 * @param {string} text
 * @param {string} url
 * @returns {View}
 */
export const nodeLink = (text, url) => (/^https?:\/\//.test(url) ? h("a", { href: url }, text) : text);

/**
 * @param {{leader: string, nodes: {reachable: boolean, hindrance?: string, role: string, state: string}[]}} cluster
 * @returns {View}
 */
export function clusterBadge({ leader, nodes }) {
  if (!leader) return badge("critical", t("No leader"));
  if (nodes.some(({ state }) => state === "differs")) return badge("critical", t("The nodes differ"));
  const up = nodes.filter(({ reachable, hindrance, role }) => reachable && !hindrance && role !== "learner").length;
  return badge(up === nodes.length ? "good" : "warning", t("{up} of {all} nodes", { up, all: nodes.length }));
}

/**
 * @param {{node: string, leader: string, leader_url: string}} cluster
 * @returns {View}
 */
export function followerBanner(cluster) {
  if (!cluster.leader) {
    return h("p.banner.lost", { role: "alert" }, h("b", t("No leader")), h("span", t("Node {node} can reach no leader, and its figures may be stale.", cluster)));
  }
  return h("p.banner.follower", { role: "status" }, h("b", t("Read-only")),
    h("span", t("Node {node} is a follower.", cluster), " ", nodeLink(t("The leader is {leader}.", cluster), cluster.leader_url)));
}
