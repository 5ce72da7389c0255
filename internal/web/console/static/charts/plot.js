// The frame of every chart. Lines are SVG stretched to fit, and text is HTML placed by percentages,
// so a chart fills any width without being measured and without distorting its labels.

import { h } from "../core/dom.js";
import { formatNumber } from "../core/numbers.js";

/** @typedef {import("../core/dom.js").View} View */
/** @typedef {{at: number, label: string, class?: string}} Tick at a percentage of the axis, from the left or the top */

/**
 * @param {number} from the value at 0%
 * @param {number} to the value at 100%
 * @returns {(value: number | string) => number}
 */
export const scale = (from, to) => (value) => Math.round(((value - from) / (to - from || 1)) * 10_000) / 100;

/**
 * A vertical axis of round amounts, in millions, that takes in zero and all the values.
 * @param {number[]} pesos
 * @returns {{y: (pesos: number | string) => number, ticks: Tick[]}}
 */
export function amountAxis(pesos) {
  const [least, most] = [Math.min(0, ...pesos), Math.max(0, ...pesos)];
  const rough = Math.max((most - least) / 4, 1000);
  const step = [1, 2, 5, 10].map((digit) => digit * 10 ** Math.floor(Math.log10(rough))).find((size) => size >= rough);
  const first = Math.floor(least / step);
  const last = Math.max(Math.ceil(most / step), first + 1);
  const y = scale(last * step, first * step);
  const values = Array.from({ length: last - first + 1 }, (_, place) => (first + place) * step);
  return { y, ticks: values.map((value) => ({ at: y(value), label: formatNumber(value / 1e6), class: value === 0 && "zero" })) };
}

/**
 * @param {object} chart
 * @param {string} chart.label what it shows, for who cannot see it
 * @param {Tick[]} chart.xTicks
 * @param {Tick[]} chart.yTicks
 * @param {{d: string, class: string}[]} [chart.lines] paths in a box of 100 by 100
 * @param {View} [chart.marks] elements placed over the lines
 * @param {Record<string, Function>} [chart.handlers]
 * @returns {View}
 */
export function plot({ label, xTicks, yTicks, lines = [], marks, handlers }) {
  return h("div.plot", { role: "img", "aria-label": label },
    h("div.area", { ...handlers },
      yTicks.map((tick) => h("div.rule", { class: tick.class, style: { top: `${tick.at}%` } }, h("span", tick.label))),
      xTicks.map((tick) => h("span.tick", { class: tick.class, style: { left: `${tick.at}%` } }, tick.label)),
      h("svg", { viewBox: "0 0 100 100", preserveAspectRatio: "none" }, lines.map((line) => h("path", line))),
      marks));
}

/**
 * @param {string} series the class of a line
 * @returns {View} a sample of it, for a legend
 */
export const swatch = (series) =>
  h("svg.swatch", { viewBox: "0 0 24 6", "aria-hidden": "true" }, h("path", { class: series, d: "M0 3H24" }));
