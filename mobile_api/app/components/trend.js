import { legend, lineChart } from "../charts/line-chart.js";
import { h } from "../core/dom.js";
import { count, date, number, shortDate } from "../core/format.js";
import { chip, disclosure, table } from "./blocks.js";

const STATUSES = {
  building: ["plain", "Getting started"],
  steady: ["good", "Steady"],
  watch: ["warn", "Worth watching"],
  declined: ["bad", "Declined"],
};

function chart({ points, baseline }) {
  const [first, last] = [points[0], points.at(-1)];
  const isHigh = (point) => Boolean(baseline) && point.years > baseline.limit_years;
  return [
    lineChart({
      label: `Muscle age in ${count(points.length, "test")}, from ${number(first.years)} on ${date(first.at)} to ${number(last.years)} on ${date(last.at)}`,
      points: points.map((point) => ({ x: point.at, y: point.years, flagged: isHigh(point) })),
      xLabel: shortDate,
      dots: true,
      level: baseline?.years,
      band: baseline && [2 * baseline.years - baseline.limit_years, baseline.limit_years],
      // A narrow axis would make ordinary scatter look like change.
      include: [last.years - 5, last.years + 5],
    }),
    baseline &&
      legend([
        ["level", `Usual level: ${number(baseline.years)}`],
        ["band", "Ordinary ups and downs"],
        points.some(isHigh) && ["flagged", "Higher than usual"],
      ]),
  ];
}

function figures(points) {
  const lines = points.map((point) => [
    date(point.at),
    number(point.years),
    `${number(point.low)}–${number(point.high)}`,
  ]);
  return disclosure(
    "Show the figures",
    table("Muscle age by test", ["Date", "Muscle age", "Range"], lines.reverse()),
  );
}

export function trendCard(trend, ...extra) {
  const [tone, word] = STATUSES[trend.status];
  return h(
    "section.card",
    h("div.cluster.apart", h("h2", "Over time"), chip(tone, word)),
    h("p", trend.summary),
    trend.points.length > 1 && [
      h("p.small", "Muscle age in years. Lower is better."),
      chart(trend),
      figures(trend.points),
    ],
    extra,
  );
}
