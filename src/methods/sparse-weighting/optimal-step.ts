import { crossProduct, crossVector } from "../../numerics/cross-product.js";
import { cholesky, choleskySolve, forwardSolve } from "../../numerics/matrices.js";
import { orthonormalise } from "../../numerics/orthonormalise.js";
import { addScaled, dot, gather, times } from "../../numerics/vectors.js";
import { project, type StepMaker } from "./estimand-steps.js";
import type { LogisticState } from "./logistic-state.js";

/** The score equations (δ − p)x and the calibration equations (δ/p − 1)x, in that order. */
class Moments {
  /** Those that do not repeat earlier ones, row by row, and the factor of their outer product. */
  readonly rows: readonly Float64Array[];
  readonly lower: Float64Array;
  private readonly kept: readonly number[];
  private readonly state: LogisticState;
  private readonly scratch: Float64Array;

  /** Their covariance is fixed at the state's present coefficients. */
  constructor(state: LogisticState) {
    this.state = state;
    this.scratch = new Float64Array(state.y.length);
    const all = [state.residuals, this.gaps(-1)].flatMap((factor) =>
      state.columns.map((x) => times(x, factor)),
    );
    ({ kept: this.kept, lower: this.lower } = orthonormalise(all));
    this.rows = this.kept.map((m) => all[m]);
  }

  /** Their totals, in units of their standard deviations. */
  totals(): Float64Array {
    return this.whiten(this.state.score(), crossVector(this.state.columns, this.gaps(-1)));
  }

  /** How fast `totals` falls with each coefficient. */
  slopes(): Float64Array[] {
    const { columns } = this.state;
    const size = columns.length;
    const [scores, calibration] = [this.state.information(), crossProduct(columns, this.gaps(0))];
    return columns.map((_, j) => this.whiten(scores, calibration, j * size));
  }

  /** 1/p − 1 for respondents and `absent` for others, but 0 for separated rows. */
  private gaps(absent: number): Float64Array {
    const { y, residuals, probabilities } = this.state;
    const { event } = probabilities;
    const { scratch } = this;
    for (let i = 0; i < y.length; i++)
      scratch[i] = y[i] === 1 ? residuals[i] / event[i] : residuals[i] < 0 ? absent : 0;
    return scratch;
  }

  private whiten(scores: Float64Array, calibration: Float64Array, from: number = 0): Float64Array {
    const size = this.state.columns.length;
    const both = new Float64Array(2 * size);
    for (let j = 0; j < size; j++) {
      both[j] = scores[from + j];
      both[size + j] = calibration[from + j];
    }
    return forwardSolve(this.lower, gather(both, this.kept));
  }
}

const MOST_STEPS = 100;
/** A fall of the chi-squared criterion this small is a move of 0.03 posterior standard deviations. */
const SETTLED = 1e-3;

/**
 * Moves the state to the two-step GMM estimate by Gauss-Newton. A chain visits hundreds of models,
 * so this stops at the accuracy that a posterior needs. Returns whether it settled.
 */
function moveToOptimum(state: LogisticState, start: Float64Array): boolean {
  const point = start.slice();
  state.moveTo(point);
  const moments = new Moments(state);
  let totals = moments.totals();
  for (let count = 0; count < MOST_STEPS; count++) {
    const slopes = moments.slopes();
    const lower = cholesky(crossProduct(slopes), slopes.length);
    if (!lower) return false;
    const gradient = crossVector(slopes, totals);
    const step = choleskySolve(lower, gradient);
    const [before, promised] = [dot(totals, totals), dot(step, gradient)];
    if (promised < SETTLED) return true;
    addScaled(point, 1, step);
    for (let share = 1; ; share /= 2) {
      state.moveTo(point);
      totals = moments.totals();
      if (before - dot(totals, totals) > (share * promised) / 2) break;
      if (share * promised < SETTLED) return true;
      addScaled(point, -share / 2, step);
    }
  }
  return false;
}

/**
 * The posterior under the score and calibration equations together (Sang, Goh and Kim 2018,
 * equation 27). The paper names no sampler; this is its normal approximation at the two-step GMM
 * estimate, with variance (G′Σ⁻¹G)⁻¹.
 */
export const optimalStep: StepMaker = (model, estimand) => {
  const { state, estimate } = model;
  if (!moveToOptimum(state, estimate)) return () => undefined;
  const moments = new Moments(state);
  const [totals, slopes] = [moments.totals(), moments.slopes()];
  const information = cholesky(crossProduct(slopes), slopes.length);
  if (!information) return () => undefined;
  const { values, influences } = model.weigh(estimand);
  const normals = influences().map((u, term) => {
    const { loadings, rest } = project(moments.lower, crossVector(moments.rows, u), u);
    // How the conditional mean moves with the coefficients, through the weights and the moments.
    const gradient = crossVector(slopes, loadings);
    addScaled(gradient, -1, crossVector(state.columns, times(u, state.probabilities.nonEvent)));
    const carried = forwardSolve(information, gradient);
    const sd = Math.sqrt(rest * rest + dot(carried, carried));
    return { mean: values[term] - dot(loadings, totals), sd };
  });
  return (_, random) => {
    const draw = new Float64Array(normals.length);
    for (let k = 0; k < draw.length; k++)
      draw[k] = normals[k].mean + normals[k].sd * random.normal();
    return draw;
  };
};
