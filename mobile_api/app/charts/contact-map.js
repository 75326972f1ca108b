// Each electrode as a dot: a tick for contact, a cross for none.

import { s } from "../core/dom.js";
import { gridSize } from "./grid-map.js";

const PITCH = 30;
const MARGIN = 8;

export const hasContact = (quality) => quality === "good" || quality === "reference";

function electrode([x, y], quality) {
  const good = hasContact(quality);
  return s(
    `g.${good ? "good" : "bad"}`,
    { transform: `translate(${x} ${y})` },
    s("circle", { r: 12 }),
    s("path", { d: good ? "m-5 0 3.5 3.5L5-4" : "m-4-4 8 8m0-8-8 8" }),
  );
}

/** Without a grid, the channels stand in a row. */
export function contactMap(qualities, grid) {
  const positions = grid?.positions ?? qualities.map((_, channel) => [0, channel]);
  const { rows, columns } = gridSize(positions);
  const [width, height] = [columns * PITCH + 2 * MARGIN, rows * PITCH + 2 * MARGIN];
  const centre = ([row, column]) => [
    MARGIN + (column + 0.5) * PITCH,
    MARGIN + (rows - row - 0.5) * PITCH,
  ];
  const label = `${qualities.filter(hasContact).length} of ${qualities.length} contacts are good`;
  return s(
    "svg.contacts",
    { viewBox: `0 0 ${width} ${height}`, width: width * 2, role: "img", "aria-label": label },
    s("rect.pad", { width, height, rx: 16 }),
    positions.map((position, channel) => electrode(centre(position), qualities[channel])),
  );
}
