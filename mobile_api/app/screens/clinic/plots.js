// The maps and curves of one recording.

import { gridMap } from "../../charts/grid-map.js";
import { legend, lineChart } from "../../charts/line-chart.js";
import { card } from "../../components/blocks.js";
import { h } from "../../core/dom.js";
import { number } from "../../core/format.js";

export const unitOf = (result) => (result.unit === "uV" ? "µV" : "counts");

const hasFigures = (values) => values?.some((value) => value !== null);

export function mapsCard(result) {
  const { grid, maps } = result.details;
  if (!grid || !maps) return null;
  const wanted = [
    [`Intensity (MCI), ${unitOf(result)}`, maps.mci, 0],
    ["Duration (MCD), s", maps.mcd_s, 2],
    [`RMS, ${unitOf(result)}`, maps.rms, 0],
    ["Signal to noise, dB", maps.snr_db, 0],
  ];
  const figures = wanted
    .filter(([, values]) => hasFigures(values))
    .map(([label, values, digits]) =>
      h(
        "figure.stack.tight",
        h("figcaption.centred", label),
        gridMap({ label, positions: grid.positions, values, digits }),
      ),
    );
  return card(
    "Maps of the grid",
    h("div.maps", figures),
    h(
      "p.small",
      `${grid.rows} × ${grid.columns} electrodes, ${grid.pitch_mm} mm apart, with channel 1 at the bottom left. Darker is higher; a dash is the reference or a faulty electrode.`,
    ),
  );
}

function curveCard(title, xs, ys, { note, ...options } = {}) {
  if (!hasFigures(ys) || ys.length < 2) return null;
  const points = ys.map((y, index) => ({ x: xs[index], y }));
  return card(
    title,
    lineChart({ label: title, points, xLabel: (seconds) => `${number(seconds)} s`, ...options }),
    note,
  );
}

function envelopeCard(result) {
  const { envelope } = result.details;
  if (!envelope) return null;
  const times = envelope.values.map((_, index) => index * envelope.step_s);
  const spans = result.contractions.map(({ start_s, end_s }) => [start_s, end_s]);
  const note = legend([["band", result.protocol === "sit-to-stand" ? "Rises" : "Contractions"]]);
  return curveCard(`Envelope, ${unitOf(result)}`, times, envelope.values, {
    spans,
    include: [0],
    note,
  });
}

function rollingCards(result, rolling) {
  const windows = rolling.filter((window) => window.probe_id === rolling[0].probe_id);
  const times = windows.map((window) => window.start_s);
  const series = (name) => windows.map((window) => window[name]);
  return [
    curveCard(`Rolling RMS, ${unitOf(result)}`, times, series("rms"), { include: [0] }),
    curveCard("Rolling median frequency, Hz", times, series("mdf_hz")),
    curveCard("Running fatigue score", times, series("fatigue"), { include: [0, 100] }),
  ];
}

export function curveCards(result, rolling) {
  const { trend, cca, hold } = result.details;
  const dots = { dots: true };
  return [
    envelopeCard(result),
    trend && curveCard("Median frequency in contractions, Hz", trend.times_s, trend.mdf_hz, dots),
    trend && curveCard(`RMS in contractions, ${unitOf(result)}`, trend.times_s, trend.rms, dots),
    hold && curveCard("Left shape distance (LSD)", hold.times_s, hold.series.lsd, dots),
    hold && curveCard("Right shape distance (RSD)", hold.times_s, hold.series.rsd, dots),
    cca &&
      curveCard(
        "Canonical correlations, by rank",
        cca.map((_, index) => index + 1),
        cca,
        { ...dots, xLabel: (rank) => number(rank) },
      ),
    rollingCards(result, rolling),
  ];
}
