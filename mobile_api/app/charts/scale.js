/** Maps the interval `from` onto the interval `to`. */
export function linear([from0, from1], [to0, to1]) {
  if (from0 === from1) return () => (to0 + to1) / 2;
  return (value) => to0 + ((value - from0) / (from1 - from0)) * (to1 - to0);
}

export function extent(values) {
  return [
    values.reduce((a, b) => Math.min(a, b), Infinity),
    values.reduce((a, b) => Math.max(a, b), -Infinity),
  ];
}

/** About `wanted` round numbers that reach from at most `low` to at least `high`. */
export function roundTicks([low, high], wanted) {
  const rough = (high - low || Math.abs(high) || 1) / wanted;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.floor(low / step);
  const length = Math.max(2, Math.ceil(high / step) - first + 1);
  return Array.from({ length }, (_, index) => Number(((first + index) * step).toPrecision(12)));
}

export const clamp = (value, low, high) => Math.min(high, Math.max(low, value));
