// A clearing member's use of its limits over the day.

import { h } from "../core/dom.js";
import { gatewayTime, limitKey, live } from "../core/live.js";
import { load, when } from "../core/load.js";
import { formatNumber, formatPercent } from "../core/numbers.js";
import { path } from "../core/router.js";
import { formatDateTime, formatTime } from "../core/time.js";
import { t } from "../core/words.js";
import * as column from "../ui/columns.js";
import { exportButton } from "../ui/export.js";
import { limitName, limitsOf } from "../ui/limits.js";
import { panel, whenLoaded } from "../ui/parts.js";
import { plot, scale, swatch } from "./plot.js";

// Between loads the stream's trail, which is longer than this, extends the lines.
const RELOAD_MS = 30_000;
const LEAST_SPAN_MS = 60_000;
const MOST_PCT = 200;
const TICK_SECONDS = [15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14_400, 43_200, 86_400];

/** Where the pointer is, as a share of the chart's width. */
let pointer = null;

function pointsOf(limit, history) {
  const stored = history.series.find((series) => limitKey(series) === limitKey(limit))?.points ?? [];
  const points = stored.map((point) => ({ ...point, time: Date.parse(point.time) }));
  const last = points.at(-1)?.time ?? 0;
  const recent = live.trails.get(limitKey(limit))?.filter((point) => point.time > last) ?? [];
  return [...points, ...recent, { time: Math.max(gatewayTime(), last), used_pct: limit.used_pct, peak_pct: limit.used_pct }];
}

function timeTicks(start, end, x) {
  const step = 1000 * (TICK_SECONDS.find((seconds) => (end - start) / 1000 / seconds <= 5) ?? TICK_SECONDS.at(-1));
  const ticks = [];
  for (let time = Math.ceil(start / step) * step; time <= end; time += step) {
    ticks.push({ at: x(time), label: formatDateTime(time).slice(11, step < 60_000 ? 19 : 16) });
  }
  return ticks;
}

function levelTicks(top, y) {
  const tick = (pct, className) => ({ at: y(pct), label: `${formatNumber(pct)}%`, class: className });
  const { warning_pct: warning, critical_pct: critical } = live.status;
  const clear = (pct) => [warning, critical].every((mark) => Math.abs(y(pct) - y(mark)) > 8);
  const plain = [0, 25, 50, 75, 100, 150, 200].filter((pct) => pct <= top && clear(pct));
  return [...plain.map((pct) => tick(pct)), tick(warning, "warning"), tick(critical, "critical")];
}

function linesOf({ style, points }, x, y) {
  const steps = points.map(({ time, used_pct }) => `H${x(time)}V${y(used_pct)}`);
  const peaks = points.map(({ time, used_pct, peak_pct }) => `M${x(time)} ${y(used_pct)}V${y(peak_pct)}`);
  return [
    { class: `${style} peaks`, d: peaks.join("") },
    { class: style, d: `M${x(points[0].time)} ${y(points[0].used_pct)}${steps.join("")}` },
  ];
}

const peakOf = (points) => points.reduce((highest, point) => (Number(point.peak_pct) > Number(highest.peak_pct) ? point : highest));

function legend(series, moment) {
  return h("ul.legend",
    series.map(({ name, style, points }) => {
      const peak = peakOf(points);
      const shown = points.findLast((point) => point.time <= moment) ?? points[0];
      return h("li", swatch(style), h("span", name), h("b", formatPercent(shown.used_pct)),
        h("small", t("peak {pct} at {time}", { pct: formatPercent(peak.peak_pct), time: formatTime(peak.time) })));
    }));
}

const handlers = {
  onpointermove: ({ clientX, currentTarget: area }) => (pointer = (clientX - area.getBoundingClientRect().left) / area.clientWidth),
  onpointerleave: () => (pointer = null),
};

function chart(series, label) {
  const end = Math.max(...series.map(({ points }) => points.at(-1).time));
  const start = Math.min(end - LEAST_SPAN_MS, ...series.map(({ points }) => points[0].time));
  const highest = Math.max(100, live.status.critical_pct, ...series.map(({ points }) => peakOf(points).peak_pct));
  const top = Math.min(MOST_PCT, 1.06 * highest);
  const x = scale(start, end);
  const y = (pct) => Math.max(0, scale(top, 0)(pct));
  const moment = pointer === null ? end : start + pointer * (end - start);
  const lines = series.flatMap((one) => linesOf(one, x, y));
  const marks = pointer !== null && h("div.cursor", { style: { left: `${x(moment)}%` } }, h("span", formatTime(moment)));
  return [plot({ label, xTicks: timeTicks(start, end, x), yTicks: levelTicks(top, y), lines, marks, handlers }), legend(series, moment)];
}

function historyExport(history) {
  const columns = [
    column.text(t("Member"), "member"),
    column.text(t("Limit"), limitName),
    column.time(t("Time"), "time"),
    column.percent(t("Used %"), "used_pct"),
    column.percent(t("Peak %"), "peak_pct"),
  ];
  const rows = () => history.series.flatMap(({ points, ...key }) => points.map((point) => ({ ...key, ...point })));
  return exportButton("history", columns, () => ({ rows: rows() }));
}

/**
 * Charts the LRI, the LMC and the LOLE that is now most used.
 * @param {string} member
 * @param {import("../core/dom.js").View} [tools]
 * @returns {import("../core/dom.js").View}
 */
export function historyPanel(member, tools) {
  const loaded = load(path(["members", member, "history"]), { again: when.every(RELOAD_MS) });
  const title = t("{member} over the day", { member });
  const limits = limitsOf(member).slice(0, 3);
  const seriesIn = (history) =>
    limits.map((limit, place) => ({ name: limitName(limit), style: `series-${place}`, points: pointsOf(limit, history) }));
  return panel({ id: "history", title, note: t("Bogotá time"), tools: [tools, loaded.data && historyExport(loaded.data)] },
    h("div.history", limits.length > 0 && whenLoaded(loaded, (history) => chart(seriesIn(history), title))));
}
