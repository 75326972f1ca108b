// A line chart, drawn at the real width of its box so that its text keeps the reader's size.

import { fill, h, s } from "../core/dom.js";
import { extent, linear, roundTicks } from "./scale.js";

const FIRST_WIDTH = 320;
const FIRST_FONT = 15;

function frame(chart, width, font) {
  const drawn = chart.points.filter((point) => point.y !== null).map((point) => point.y);
  const ticks = roundTicks(extent([...drawn, ...(chart.band ?? []), ...(chart.include ?? [])]), 4);
  const letters = Math.max(...ticks.map((tick) => String(tick).length));
  const height = Math.min(260, Math.max(190, width * 0.42));
  const box = {
    left: font * (0.6 * letters + 0.7),
    right: width - 10,
    top: font,
    bottom: height - 2 * font,
  };
  const span = extent(chart.points.map((point) => point.x));
  const x = linear(span, [box.left + 8, box.right]);
  const y = linear(extent(ticks), [box.bottom, box.top]);
  return { ...box, height, ticks, span, x, y, font };
}

function valueAxis({ ticks, left, right, y, font }) {
  return ticks.map((tick) => [
    s("line.rule", { x1: left, x2: right, y1: y(tick), y2: y(tick) }),
    s("text", { x: left - 7, y: y(tick) + font * 0.35, "text-anchor": "end" }, String(tick)),
  ]);
}

function timeAxis(chart, { span, x, left, right, bottom, font }) {
  const [first, last] = span;
  const gaps = Math.max(1, Math.min(4, Math.floor((right - left) / (font * 7))));
  const places = Array.from(
    { length: gaps + 1 },
    (_, index) => first + ((last - first) * index) / gaps,
  );
  const labels = places.map(chart.xLabel);
  return places.map((place, index) => {
    if (labels[index] === labels[index - 1]) return null;
    const anchor = { 0: "start", [gaps]: "end" }[index] ?? "middle";
    return s("text", { x: x(place), y: bottom + font * 1.6, "text-anchor": anchor }, labels[index]);
  });
}

function background(chart, { left, right, top, bottom, x, y }) {
  const shaded = (chart.spans ?? []).map(([from, to]) =>
    s("rect.band", {
      x: x(from),
      width: Math.max(1, x(to) - x(from)),
      y: top,
      height: bottom - top,
    }),
  );
  if (!chart.band) return shaded;
  const [low, high] = chart.band;
  return s("rect.band", { x: left, width: right - left, y: y(high), height: y(low) - y(high) });
}

function curve(points, { x, y }) {
  const moves = points.map((point, index) => {
    if (point.y === null) return "";
    const joined = index > 0 && points[index - 1].y !== null;
    return `${joined ? "L" : "M"}${x(point.x).toFixed(1)} ${y(point.y).toFixed(1)}h0`;
  });
  return s("path.curve", { d: moves.join("") });
}

function dot(point, { x, y }) {
  if (point.flagged)
    return s("path.dot.flagged", { d: `M${x(point.x)} ${y(point.y) - 7}l7 7-7 7-7-7Z` });
  return s("circle.dot", { cx: x(point.x), cy: y(point.y), r: 4.5 });
}

function draw(chart, width, font) {
  const box = frame(chart, width, font);
  const level = chart.level === undefined ? null : box.y(chart.level);
  return s(
    "svg",
    {
      viewBox: `0 0 ${width} ${box.height}`,
      "font-size": font,
      role: "img",
      "aria-label": chart.label,
    },
    background(chart, box),
    valueAxis(box),
    timeAxis(chart, box),
    level !== null && s("line.level", { x1: box.left, x2: box.right, y1: level, y2: level }),
    curve(chart.points, box),
    chart.dots && chart.points.map((point) => point.y !== null && dot(point, box)),
  );
}

/**
 * `chart` has `label`, `points` ({ x, y, flagged }; a null y is a gap) and `xLabel(x)`. It may have
 * `dots`, a dashed `level`, a shaded `band` of y or `spans` of x, and y values to `include`.
 */
export function lineChart(chart) {
  const element = h("div.chart", draw(chart, FIRST_WIDTH, FIRST_FONT));
  let drawnFor = "";
  const redraw = () => {
    const width = element.clientWidth;
    const font = Number.parseFloat(getComputedStyle(element).fontSize);
    if (!width || drawnFor === `${width} ${font}`) return;
    drawnFor = `${width} ${font}`;
    fill(element, draw(chart, width, font));
  };
  new ResizeObserver(() => requestAnimationFrame(redraw)).observe(element);
  return element;
}

/** From [key, text] pairs; a key is "band", "level" or "flagged". */
export function legend(entries) {
  const items = entries.filter(Boolean).map(([key, text]) => h("li", h(`span.key.${key}`), text));
  return h("ul.legend.small", items);
}
