// Calibration (Deville and Särndal 1992): factors F(λ′u) such that Σ d F x equals given totals.
import { crossProduct, crossVector } from "../numerics/cross-product.js";
import { backSolve, forwardSolve, multiply, solve, transpose } from "../numerics/matrices.js";
import { orthonormalise } from "../numerics/orthonormalise.js";
import { combine, dot, filled, gather, scaled, sum, times, variance } from "../numerics/vectors.js";
import { LINKS, type LinkName } from "./links.js";

/** Fills F and F′ at each row's λ′u. F is monotone, and NaN where it is not defined. */
export type CalibrationFunction = (
  predictor: Float64Array,
  factors: Float64Array,
  slopes: Float64Array,
) => void;

/** F = exp: the weights nearest to d in Kullback-Leibler distance. */
export const raking: CalibrationFunction = (predictor, factors, slopes) => {
  for (let i = 0; i < predictor.length; i++) factors[i] = slopes[i] = Math.exp(predictor[i]);
};

/** F = 1/π for a binary model's probability π, which makes λ that model's coefficients. */
export function inverseProbability(link: LinkName): CalibrationFunction {
  return (predictor, factors, slopes) => {
    const nonEvent = new Float64Array(predictor.length);
    LINKS[link].evaluate(predictor, { event: factors, nonEvent, slope: slopes });
    for (let i = 0; i < factors.length; i++) {
      factors[i] = 1 / factors[i];
      slopes[i] *= -factors[i] * factors[i];
    }
  };
}

export interface CalibrationProblem {
  /** x, on the rows to be weighted. */
  readonly columns: readonly Float64Array[];
  readonly totals: Float64Array;
  readonly shape: CalibrationFunction;
  /** d. Default: 1. */
  readonly weights?: Float64Array;
  /** u, where it is not x (Kott and Chang 2010); as many independent columns as x has. */
  readonly instruments?: readonly Float64Array[];
  /** A λ to start from, with an entry for each column of u. Default: zero. */
  readonly start?: Float64Array;
}

export interface Calibration {
  readonly solved: true;
  readonly factors: Float64Array;
  readonly slopes: Float64Array;
  /** λ; zero for a column that is a combination of earlier ones. */
  readonly multipliers: Float64Array;
  /**
   * The coefficients B of z on x, with instruments u and weights dF′. The calibrated total of z
   * varies as B′totals + Σ d F (z − B′x) does.
   */
  regress(z: Float64Array): Float64Array;
  /** The derivatives of λ by the totals, a row for each multiplier. */
  sensitivity(): Float64Array;
}

/** No factors of this shape meet the totals; `column` is the one most to blame. */
export interface Uncalibrated {
  readonly solved: false;
  readonly column: number;
}

const MOST_STEPS = 100;
const MOST_HALVINGS = 30;
/** Gaps are in means of standardised columns. Newton's next step would leave only rounding error. */
const MET = 1e-11;
/** A redundant column's total must follow from the others' to this relative accuracy. */
const CONSISTENT = 1e-7;

/** Columns made uncorrelated with mean square 1, so that no tolerance depends on their units. */
interface Standardised {
  readonly columns: readonly Float64Array[];
  /** Totals of the original columns as totals of these, and coefficients in both directions. */
  totalsOf(totals: Float64Array): Float64Array;
  loadingsOf(coefficients: Float64Array): Float64Array;
  coefficientsOf(loadings: Float64Array): Float64Array;
}

function standardise(matrix: readonly Float64Array[], shares: Float64Array): Standardised {
  const { columns, lower, kept } = orthonormalise(matrix, shares);
  return {
    columns,
    totalsOf: (totals) => forwardSolve(lower, gather(totals, kept)),
    loadingsOf: (coefficients) => multiply(gather(coefficients, kept), lower, 1),
    coefficientsOf(loadings: Float64Array): Float64Array {
      const all = new Float64Array(matrix.length);
      backSolve(lower, loadings).forEach((value, k) => {
        all[kept[k]] = value;
      });
      return all;
    },
  };
}

/** Each column's gap from its total, in units of the column's root mean square. */
function relativeGaps(
  { columns, totals }: CalibrationProblem,
  weights: Float64Array,
  factors: Float64Array,
): number[] {
  const adjusted = times(weights, factors);
  const mass = sum(weights.map(Math.abs));
  return columns.map((x, j) => {
    const size = Math.sqrt(mass * Math.abs(dot(times(x, x), weights)));
    return Math.abs(dot(x, adjusted) - totals[j]) / size || 0;
  });
}

function largest(values: readonly number[]): Uncalibrated {
  return { solved: false, column: values.indexOf(Math.max(...values)) };
}

/** Without a solution the multipliers run off, the fastest for the column most to blame. */
function runaway({ columns, instruments }: CalibrationProblem, drift: Float64Array): Uncalibrated {
  return largest(
    (instruments ?? columns).map((u, j) => Math.abs(drift[j]) * Math.sqrt(variance(u)) || 0),
  );
}

/** Solves the calibration equations by Newton's method, halving steps that widen the gaps. */
export function calibrate(problem: CalibrationProblem): Calibration | Uncalibrated {
  const rows = problem.columns[0].length;
  const { shape, totals, weights = filled(rows, 1) } = problem;
  const shares = weights.slice();
  for (let i = 0; i < rows; i++) shares[i] = Math.abs(shares[i]);
  const mass = sum(shares);
  for (let i = 0; i < rows; i++) shares[i] /= mass;
  const x = standardise(problem.columns, shares);
  const u = problem.instruments ? standardise(problem.instruments, shares) : x;
  const size = x.columns.length;
  const targets = x.totalsOf(totals);
  const [predictor, factors, slopes, scratch] = [0, 1, 2, 3].map(() => new Float64Array(rows));
  const gapsAt = (point: Float64Array): Float64Array => {
    shape(combine(u.columns, point, predictor), factors, slopes);
    const reached = crossVector(x.columns, times(weights, factors, scratch));
    return reached.map((total, j) => (total - targets[j]) / mass);
  };
  const jacobian = (): Float64Array => {
    const tilts = times(weights, slopes, scratch);
    if (u === x) return crossProduct(x.columns, tilts);
    return Float64Array.from(
      x.columns.flatMap((a) => [...crossVector(u.columns, times(a, tilts))]),
    );
  };

  const origin = problem.start ? u.loadingsOf(problem.start) : new Float64Array(u.columns.length);
  let point = origin;
  let gaps = gapsAt(point);
  for (let step = 0; step < MOST_STEPS && size === point.length; step++) {
    const before = dot(gaps, gaps);
    const move = before > MET ** 2 ? solve(jacobian(), scaled(gaps, mass), size) : undefined;
    if (!move) break;
    const from = point;
    for (let halvings = 0; halvings <= MOST_HALVINGS; halvings++) {
      point = from.map((entry, j) => entry - move[j] / 2 ** halvings);
      gaps = gapsAt(point);
      if (dot(gaps, gaps) < before) break;
    }
    if (dot(gaps, gaps) < before) continue;
    point = from;
    gaps = gapsAt(point);
    break;
  }
  // Rounding error can stall the last step.
  if (!(dot(gaps, gaps) <= (100 * MET) ** 2))
    return runaway(problem, u.coefficientsOf(point.map((entry, j) => entry - origin[j])));
  const left = size < totals.length ? relativeGaps(problem, weights, factors) : [];
  if (left.some((gap) => gap > CONSISTENT)) return largest(left);
  const solveWith = (matrix: Float64Array, b: Float64Array): Float64Array =>
    solve(matrix, b, size) ?? filled(b.length, Number.NaN);
  const final = jacobian();
  return {
    solved: true,
    factors,
    slopes,
    multipliers: u.coefficientsOf(point),
    regress(z: Float64Array): Float64Array {
      const products = crossVector(u.columns, times(times(weights, slopes, scratch), z, scratch));
      return x.coefficientsOf(solveWith(transpose(final, size), products));
    },
    sensitivity(): Float64Array {
      const unit = (j: number): Float64Array => new Float64Array(totals.length).with(j, 1);
      const byTotal = Array.from(totals, (_, j) => [
        ...u.coefficientsOf(solveWith(final, x.totalsOf(unit(j)))),
      ]);
      return transpose(Float64Array.from(byTotal.flat()), totals.length);
    },
  };
}
