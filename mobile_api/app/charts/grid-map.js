// One figure for each electrode, laid out as on the skin, with row 0 at the bottom.

import { s } from "../core/dom.js";
import { number } from "../core/format.js";
import { extent, linear } from "./scale.js";

const CELL = { width: 50, height: 32 };
// The colours span at least this share of the highest figure, so an even map looks even.
const LEAST_SPREAD = 0.4;

export function gridSize(positions) {
  return {
    rows: 1 + Math.max(...positions.map(([row]) => row)),
    columns: 1 + Math.max(...positions.map(([, column]) => column)),
  };
}

/** Pale to deep teal: lightness alone carries the order, so it survives grey print. */
function colours(share) {
  const lightness = 93 - 77 * share;
  const paper = `hsl(${165 + 20 * share} ${35 + 30 * share}% ${lightness}%)`;
  return { paper, ink: lightness < 34 ? "#fff" : "#000" };
}

/** `values` has one entry for each of `positions`; null is an electrode without a figure. */
export function gridMap({ label, positions, values, digits = 0 }) {
  const { rows, columns } = gridSize(positions);
  const [low, high] = extent(values.filter((value) => value !== null));
  const slack = Math.max(0, LEAST_SPREAD * Math.abs(high) - (high - low)) / 2;
  const share = linear([low - slack, high + slack], [0, 1]);
  const cells = positions.map(([row, column], channel) => {
    const value = values[channel];
    const { paper, ink } = value === null ? {} : colours(share(value));
    const [x, y] = [column * CELL.width, (rows - 1 - row) * CELL.height];
    const size = { width: CELL.width - 2, height: CELL.height - 2, rx: 6 };
    return s(
      "g",
      s("title", `Channel ${channel + 1}`),
      s("rect", { x: x + 1, y: y + 1, ...size, fill: paper, class: !paper && "blank" }),
      s(
        "text",
        { x: x + CELL.width / 2, y: y + CELL.height / 2 + 4.5, fill: ink },
        number(value, digits),
      ),
    );
  });
  const [width, height] = [columns * CELL.width, rows * CELL.height];
  const description = `${label}: from ${number(low, digits)} to ${number(high, digits)}`;
  return s(
    "svg.grid-map",
    {
      viewBox: `0 0 ${width} ${height}`,
      width: width * 1.15,
      role: "img",
      "aria-label": description,
    },
    cells,
  );
}
