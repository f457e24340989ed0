// Draws every chart of the page from the JSON that stands beside it.
"use strict";

/**
 * @param {string} tag
 * @param {string} [className]
 */
function element(tag, className = "") {
  return Object.assign(document.createElement(tag), { className });
}

/** @type {(uPlot & {root: HTMLElement})[]} */
const plots = (() => {
  const holders = [...document.querySelectorAll(".plot")];
  // Measured together, before any is drawn, so that the page is laid out once.
  const sizes = holders.map((holder) => ({
    width: holder.clientWidth,
    height: holder.clientHeight,
  }));
  return holders.map((holder, i) => {
    const figure = holder.parentElement;
    const spec = JSON.parse(figure.querySelector("script").textContent);
    const readOut = (/** @type {string} */ text) =>
      (figure.querySelector("output").textContent = text);
    const frame = {
      ...sizes[i],
      mode: 2,
      padding: [8, 24, 0, 0],
      legend: { show: false },
      axes: [axisOptions(spec.x, "x"), axisOptions(spec.y, "y")],
    };
    return (spec.cells ? drawHeatMap : drawCurves)(holder, spec, frame, readOut);
  });
})();

window.addEventListener("resize", () => {
  if (window.matchMedia("print").matches) return;
  for (const plot of plots) {
    const width = plot.root.parentElement.clientWidth;
    if (width !== plot.width) plot.setSize({ width, height: plot.height });
  }
});
