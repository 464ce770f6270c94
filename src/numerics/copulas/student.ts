// Student's t for many values at one whole number of degrees of freedom, as the t copula needs it.
import { pt, qt } from "../distributions.js";
import { dnorm, pnorm } from "../normal.js";
import { logBeta } from "../special.js";

/** The quantile table reaches this normal score, beyond that of any value that a copula is given. */
const REACH = 6.5;
/** Knots per unit of normal score, which keeps the interpolation's relative error below 2e-8. */
const KNOTS = 64;
/** The finite series is used up to here. */
const MOST_SERIES_DF = 100;

const tables = new Map<number, Float64Array>();

/** The t quantile and its derivative by the normal score, at each knot. */
function tableOf(df: number): Float64Array {
  let table = tables.get(df);
  if (table) return table;
  table = new Float64Array(2 * (REACH * KNOTS + 2));
  const logPeak = -logBeta(df / 2, 0.5) - 0.5 * Math.log(df);
  for (let k = 0; 2 * k < table.length; k++) {
    const t = -qt(pnorm(-k / KNOTS), df);
    table[2 * k] = t;
    table[2 * k + 1] =
      dnorm(k / KNOTS) / KNOTS / Math.exp(logPeak - ((df + 1) / 2) * Math.log1p((t * t) / df));
  }
  tables.set(df, table);
  return table;
}

/** The t quantiles at the probabilities of these normal scores, by cubic Hermite interpolation. */
export function studentScores(normal: Float64Array, df: number): Float64Array {
  const table = tableOf(df);
  const scores = new Float64Array(normal.length);
  for (let i = 0; i < normal.length; i++) {
    const place = Math.min(Math.abs(normal[i]), REACH) * KNOTS;
    const k = place | 0;
    const s = place - k;
    const rise = table[2 * k + 2] - table[2 * k];
    const bend = (1 - s) * (table[2 * k + 1] - rise) - s * (table[2 * k + 3] - rise);
    const size = table[2 * k] + s * (rise + (1 - s) * bend);
    scores[i] = normal[i] < 0 ? -size : size;
  }
  return scores;
}

/**
 * Writes the distribution function and the density at each x. For whole degrees of freedom the
 * first is a finite series in cos² of atan(x / √df), exact to 1e-16 in absolute terms.
 */
export function fillStudent(
  x: Float64Array,
  df: number,
  cdf: Float64Array,
  density: Float64Array,
): void {
  const root = Math.sqrt(df);
  const peak = Math.exp(-logBeta(df / 2, 0.5)) / root;
  if (!Number.isInteger(df) || df > MOST_SERIES_DF) {
    for (let i = 0; i < x.length; i++) {
      cdf[i] = pt(x[i], df);
      density[i] = peak * (1 + (x[i] * x[i]) / df) ** (-(df + 1) / 2);
    }
    return;
  }
  const odd = df & 1;
  const coefficients = new Float64Array(df >> 1).fill(1);
  for (let k = 1; k < coefficients.length; k++)
    coefficients[k] = (coefficients[k - 1] * (2 * k - 1 + odd)) / (2 * k + odd);
  for (let i = 0; i < x.length; i++) {
    const tangent = x[i] / root;
    const square = 1 / (1 + tangent * tangent);
    let series = 0;
    let power = 1;
    for (let k = 0; k < coefficients.length; k++) {
      series += coefficients[k] * power;
      power *= square;
    }
    const rest = odd ? square : Math.sqrt(square);
    const half = tangent * rest * series;
    cdf[i] = 0.5 + (odd ? (Math.atan(tangent) + half) / Math.PI : half / 2);
    density[i] = peak * power * rest;
  }
}
