// A quantity over two parameters, one cell for each pair of their values.
"use strict";

/**
 * @typedef {object} HeatMapSpec
 * @property {AxisSpec} x
 * @property {AxisSpec} y
 * @property {string} label  of the colour bar
 * @property {(number | null)[]} cells  row by row from the bottom; null where there is no result
 */

// From light to dark, so that the order survives printing in grey.
const RAMP = [
  [255, 250, 205],
  [161, 218, 180],
  [65, 182, 196],
  [44, 127, 184],
  [30, 42, 120],
];
const NO_RESULT = "#d5d8dc";

/** @param {number} part  from 0 to 1 */
function rampColour(part) {
  const at = part * (RAMP.length - 1);
  const i = Math.min(Math.floor(at), RAMP.length - 2);
  return `rgb(${RAMP[i].map((low, k) => Math.round(low + (RAMP[i + 1][k] - low) * (at - i)))})`;
}

/**
 * @param {uPlot} plot
 * @param {HeatMapSpec} spec
 * @param {number} low
 * @param {number} high
 */
function paintCells(plot, spec, low, high) {
  const { ctx } = plot;
  const edge = (/** @type {number} */ i, /** @type {string} */ scale) =>
    Math.round(plot.valToPos(i - 0.5, scale, true));
  ctx.save();
  ctx.font = FONT.replace("12px", `${11 * uPlot.pxRatio}px`);
  ctx.textAlign = "center";
  ctx.textBaseline = "middle";
  spec.cells.forEach((value, at) => {
    const [column, row] = [at % spec.x.names.length, Math.floor(at / spec.x.names.length)];
    const [left, top] = [edge(column, "x"), edge(row + 1, "y")];
    const [width, height] = [edge(column + 1, "x") - left, edge(row, "y") - top];
    const part = high > low ? (value - low) / (high - low) : 0.5;
    ctx.fillStyle = value === null ? NO_RESULT : rampColour(part);
    ctx.fillRect(left, top, width, height);
    if (value === null || width < 44 * uPlot.pxRatio || height < 15 * uPlot.pxRatio) return;
    ctx.fillStyle = part > 0.6 ? "white" : INK;
    ctx.fillText(formatNumber(value, 3), left + width / 2, top + height / 2);
  });
  ctx.restore();
}

/** @param {HeatMapSpec} spec */
function colourBar(spec, low, high) {
  const bar = element("b", "ramp");
  bar.style.background = `linear-gradient(to right, ${RAMP.map((colour) => `rgb(${colour})`)})`;
  const legend = element("div", "legend");
  legend.append(`${spec.label}: ${formatNumber(low, 3)}`, bar, formatNumber(high, 3));
  if (spec.cells.includes(null)) legend.append(" · grey: no result");
  return legend;
}

/** The text for the cell under the cursor. */
function cellAtCursor(plot, spec) {
  const column = Math.round(plot.posToVal(plot.cursor.left, "x"));
  const row = Math.round(plot.posToVal(plot.cursor.top, "y"));
  const value = spec.cells[row * spec.x.names.length + column];
  if (value == null || column >= spec.x.names.length) return "";
  return `${spec.x.names[column]}, ${spec.y.names[row]}: ${formatNumber(value, 5)}`;
}

/**
 * @param {HTMLElement} holder
 * @param {HeatMapSpec} spec
 * @param {object} frame  the uPlot options that all charts share
 * @param {(text: string) => void} readOut
 */
function drawHeatMap(holder, spec, frame, readOut) {
  const values = spec.cells.filter((value) => value !== null);
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const [xRange, yRange] = [spec.x, spec.y].map((axis) => rangeOf(axis, [], 0));
  const options = {
    ...frame,
    scales: { x: scaleOptions(spec.x, xRange), y: scaleOptions(spec.y, yRange) },
    cursor: { points: { show: false }, dataIdx: () => null, drag: { x: false, y: false } },
    series: [{}, { paths: () => null }],
    hooks: {
      draw: [(plot) => paintCells(plot, spec, low, high)],
      setCursor: [(plot) => readOut(plot.cursor.left >= 0 ? cellAtCursor(plot, spec) : "")],
    },
  };
  holder.after(colourBar(spec, low, high));
  return new uPlot(options, [null, [xRange, yRange]], holder);
}
