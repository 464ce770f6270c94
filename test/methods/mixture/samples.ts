import { RandomStream } from "../../../src/numerics/random.js";

export const average = (values, weights = values.map(() => 1)) =>
  values.reduce((sum, value, i) => sum + weights[i] * value, 0) / weights.reduce((a, b) => a + b);

export const codes = ({ diagnostics }) => diagnostics.map(({ code }) => code);

/** Columns from a function of one row's random numbers. */
export function columnsFrom(n, seed, row) {
  const random = RandomStream.from("mixture samples", seed);
  const rows = Array.from({ length: n }, (_, i) => row(random, i));
  return Object.fromEntries(Object.keys(rows[0]).map((name) => [name, rows.map((r) => r[name])]));
}

/** y follows one of two lines in x, and is missing at random given x. */
export const twoLines = (n, seed = 1) =>
  columnsFrom(n, seed, (random) => {
    const x = random.normal();
    const y = (x + 0.5 * random.normal() > 0 ? 5 - x : x) + 0.5 * random.normal();
    return { x, y: random.uniform() < 0.3 + 0.15 * Math.tanh(x) ? null : y };
  });

/** Weighted least squares of y on x among the respondents. */
export function line({ x, y }, weights) {
  const used = weights.map((w, i) => (y[i] === null ? 0 : w));
  const [meanX, meanY] = [average(x, used), average(y, used)];
  const moment = (f) => average(x.map(f), used);
  const slope = moment((v, i) => (v - meanX) * (y[i] - meanY)) / moment((v) => (v - meanX) ** 2);
  const at = (v) => meanY + slope * (v - meanX);
  return { at, variance: moment((v, i) => (y[i] - at(v)) ** 2) };
}

/** The standard error of a function of row weights, deleting each row in turn. */
export function jackknife(weights, statistic) {
  const n = weights.length;
  const full = statistic(weights);
  const squares = weights.map((_, k) => (statistic(weights.with(k, 0)) - full) ** 2);
  return Math.sqrt((n - 1) * average(squares));
}
