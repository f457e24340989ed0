// Scales and axes, shared by curves and heat maps.
"use strict";

/**
 * @typedef {object} AxisSpec
 * @property {string} label  the quantity and its unit
 * @property {boolean} log
 * @property {boolean} whole  ticks at whole numbers only
 * @property {boolean} zero  the range includes zero
 * @property {string[]} names  of the positions 0, 1, …, for an axis of categories
 */

const FONT = '12px system-ui, "Segoe UI", "Noto Sans", "Noto Sans CJK JP", sans-serif';
const INK = "#39434f";
const GRID = "#e6e9ed";
const WHOLE_STEPS = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((e) => [1, 2, 5].map((m) => m * 10 ** e));

/**
 * @param {number} value
 * @param {number} digits  significant
 */
function formatNumber(value, digits) {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  const plain = size === 0 || (size >= 1e-4 && size < 1e6);
  return (plain ? String(rounded) : rounded.toExponential().replace("e+", "e")).replace(/^-/, "−");
}

/**
 * @param {AxisSpec} axis
 * @param {number} value
 */
function formatPosition(axis, value) {
  return axis.names.length ? (axis.names[value] ?? "") : formatNumber(value, 6);
}

/**
 * The range that shows all the values.
 * @param {AxisSpec} axis
 * @param {(number | null)[][]} columns
 * @param {number} margin  as a part of the range
 * @returns {[number, number]}
 */
function rangeOf(axis, columns, margin) {
  if (axis.names.length) return [-0.5, axis.names.length - 0.5];
  let [low, high] = axis.zero && !axis.log ? [0, 0] : [Infinity, -Infinity];
  for (const value of columns.flat()) {
    if (value === null || (axis.log && value <= 0)) continue;
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  if (low > high) return axis.log ? [0.1, 10] : [0, 1];
  if (axis.log) {
    const factor = high > low ? (high / low) ** margin : 2;
    return [low / factor, high * factor];
  }
  const gap = high > low ? (high - low) * margin : Math.abs(high) / 10 || 1;
  return [low === 0 ? 0 : low - gap, high + gap];
}

/**
 * Ticks at 1, 2 and 5 in each decade, or fewer where those would crowd.
 * @param {number} low
 * @param {number} high
 */
function logTicks(low, high) {
  const decades = Math.log10(high / low);
  if (decades < 0.7)
    return [0, 1, 2, 3, 4].map((i) =>
      Number((low + ((high - low) * (i + 0.5)) / 5).toPrecision(3)),
    );
  const ticks = [];
  for (let e = Math.floor(Math.log10(low)); 10 ** e <= high; e += Math.ceil(decades / 7)) {
    ticks.push(...(decades > 3.5 ? [1] : [1, 2, 5]).map((m) => Number(`${m}e${e}`)));
  }
  return ticks.filter((tick) => tick >= low * (1 - 1e-9) && tick <= high * (1 + 1e-9));
}

/**
 * @param {AxisSpec} axis
 * @param {[number, number]} range
 */
function scaleOptions(axis, range) {
  return { time: false, distr: axis.log ? 3 : 1, range: () => range };
}

/**
 * @param {AxisSpec} axis
 * @param {"x" | "y"} scale
 */
function axisOptions(axis, scale) {
  const longest = (/** @type {string[]} */ texts) => Math.max(3, ...texts.map((t) => t.length));
  const options = {
    scale,
    label: axis.label,
    font: FONT,
    labelFont: FONT,
    labelSize: 20,
    stroke: INK,
    gap: 3,
    space: scale === "x" ? Math.max(56, 7 * longest(axis.names) + 8) : 26,
    grid: { stroke: GRID, width: 1 },
    border: { show: true, stroke: "#aab3bd", width: 1 },
    ticks: { stroke: GRID, width: 1, size: 4 },
    filter: (_plot, ticks) => ticks,
    values: (_plot, ticks) => ticks.map((tick) => formatPosition(axis, tick)),
    size: (_plot, texts) => (scale === "x" ? 24 : Math.max(48, 7 * longest(texts ?? []) + 12)),
  };
  if (axis.log) return { ...options, splits: (_plot, _axis, low, high) => logTicks(low, high) };
  return axis.whole || axis.names.length ? { ...options, incrs: WHOLE_STEPS } : options;
}
