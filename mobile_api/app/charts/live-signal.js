// The last seconds of the muscle's signal, from each window's (lowest, highest) pairs.

import { s } from "../core/dom.js";

const SHOWN_S = 10;
const WIDTH = 1000;
const HALF_HEIGHT = 100;
// Rest stays a thin line: the scale never zooms in beyond this.
const SMALLEST_PEAK_UV = 300;

function outline(window, x, y) {
  const pairs = window.trace.length / 2;
  const stepS = (window.end_s - window.start_s) / Math.max(1, pairs - 1);
  const edge = (side) =>
    Array.from({ length: pairs }, (_, pair) => {
      const place = x(window.start_s + pair * stepS);
      return `${place.toFixed(1)} ${y(window.trace[2 * pair + side]).toFixed(1)}`;
    });
  return pairs ? `M${[...edge(1), ...edge(0).reverse()].join("L")}Z` : "";
}

export function liveSignal() {
  const trace = s("path.trace");
  const element = s(
    "svg.signal",
    {
      viewBox: `0 ${-HALF_HEIGHT} ${WIDTH} ${2 * HALF_HEIGHT}`,
      preserveAspectRatio: "none",
      role: "img",
      "aria-label": "Live signal of the muscle",
    },
    s("line.axis", { x1: 0, x2: WIDTH, y1: 0, y2: 0 }),
    trace,
  );

  /** `windows` are one probe's, oldest first. */
  function show(windows) {
    const last = windows.at(-1);
    const from = Math.max(0, (last?.end_s ?? 0) - SHOWN_S);
    const shown = windows.filter((window) => window.end_s > from);
    const sizes = shown.flatMap((window) => window.trace.map(Math.abs));
    const peak = Math.max(last?.unit === "uV" ? SMALLEST_PEAK_UV : Number.MIN_VALUE, ...sizes);
    const x = (seconds) => ((seconds - from) / SHOWN_S) * WIDTH;
    const y = (value) => (-value / peak) * HALF_HEIGHT * 0.9;
    trace.setAttribute("d", shown.map((window) => outline(window, x, y)).join(""));
  }

  return { element, show };
}
