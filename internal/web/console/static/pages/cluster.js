// The nodes of a cluster, as the one that serves the console sees them.

import { h } from "../core/dom.js";
import { live } from "../core/live.js";
import { t, term } from "../core/words.js";
import { clusterBadge, nodeLink } from "../ui/cluster.js";
import * as column from "../ui/columns.js";
import { badge, heading } from "../ui/parts.js";
import { tablePanel } from "../ui/table.js";

const STATE_TONES = { agrees: "good", differs: "critical", not_compared: "plain" };

/** @returns {import("../core/dom.js").View} */
export function clusterPage() {
  const { cluster } = live.status;
  if (!cluster) return heading({ title: t("Cluster"), notes: h("span", t("This gateway is a single node.")) });
  const link = ({ reachable }) => (reachable ? t("connected") : t("down"));
  const reach = (node) => (node.hindrance ? term("hindrance", node.hindrance) : link(node));
  const toneOf = ({ reachable, hindrance }) => (!reachable || hindrance === "disk_stalled" ? "critical" : hindrance ? "warning" : "good");
  return [
    heading({ title: t("Cluster"), notes: clusterBadge(cluster) }),
    tablePanel({
      id: "nodes",
      title: t("Nodes"),
      note: t("as {node} sees them", cluster),
      columns: [
        column.text(t("Node"), "name", { cell: ({ name, url }) => (name === cluster.node ? name : nodeLink(name, url)) }),
        column.text(t("Role"), ({ role }) => term("node", role)),
        column.text(t("Link"), reach, { cell: (node) => badge(toneOf(node), reach(node)) }),
        column.number(t("Last entry"), "entry"),
        column.text(t("Its book"), ({ state }) => term("agreement", state), { cell: ({ state }) => badge(STATE_TONES[state], term("agreement", state)) }),
        column.number(t("Compared at entry"), "compared_at", { class: "minor" }),
        column.text("FIX", "fix", { class: "minor" }),
        column.text(t("Version"), "version", { class: "minor fill" }),
      ],
      key: ({ name }) => name,
      rows: cluster.nodes,
    }),
  ];
}
