// Step 2 of Sang (2018, sections 2.3 and 2.5): the estimand given the coefficients of response.
// Its weighted estimating function is taken as normal given the scores and the auxiliary variables'
// functions. With their covariance held at the weighted estimate, the estimand is then normal too,
// and the auxiliary means integrate out, so this step needs no chain.
import type { BoundEstimand, Fit } from "../../estimands/estimand.js";
import { FitError } from "../../numerics/errors.js";
import { cholesky, choleskySolve, multiply, rowOf, transpose } from "../../numerics/matrices.js";
import type { RandomStream } from "../../numerics/random.js";
import { addScaled, dot, sum } from "../../numerics/vectors.js";
import { type PanelModel, type PanelState, panelEvaluator } from "../weighting/panel-moments.js";
import type { JointCovariance } from "./joint-covariance.js";
import type { NormalPrior } from "./normal-prior.js";
import type { ResponsePosterior } from "./response-posterior.js";

/** A pivot below this share of its diagonal entry is rounding error. */
const REDUNDANT = 1e-11;

/** Cholesky in place, where a column that repeats earlier ones becomes zero, as shares summing to 1 do. */
function factorInPlace(matrix: Float64Array, size: number): void {
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = matrix[i * size + j];
      for (let k = 0; k < j; k++) rest -= matrix[i * size + k] * matrix[j * size + k];
      const pivot = matrix[j * size + j];
      if (j < i) matrix[i * size + j] = pivot > 0 ? rest / pivot : 0;
      else matrix[i * size + i] = rest > REDUNDANT * pivot ? Math.sqrt(rest) : 0;
    }
  }
}

/** The normal distribution of the terms given one draw of the coefficients, under a flat prior. */
class Conditional {
  readonly centre: Float64Array;
  /** Lower triangular. */
  readonly lower: Float64Array;
  private readonly rows: Int32Array;
  private readonly influences: readonly Float64Array[];
  private readonly whitened: Float64Array;
  private readonly covarianceOf: JointCovariance;

  constructor(
    { units, rows, terms, auxiliary }: PanelModel,
    size: number,
    covarianceOf: JointCovariance,
  ) {
    this.covarianceOf = covarianceOf;
    this.centre = new Float64Array(size);
    this.lower = new Float64Array(size * size);
    this.rows = rows;
    this.influences = Array.from(this.centre, () => new Float64Array(units));
    this.whitened = new Float64Array(terms.length + auxiliary.length);
  }

  update(fit: Fit, weights: Float64Array, state: PanelState): void {
    const { moments } = state;
    const { rows, influences, whitened, centre, lower } = this;
    const derivatives = fit.derivatives();
    const total = sum(weights);
    for (let l = 0; l < influences.length; l++) {
      const z = derivatives[l];
      const influence = influences[l];
      // The weights are scaled to a fixed sum, which amounts to centring z.
      const average = dot(weights, z) / total;
      for (let k = 0; k < rows.length; k++) influence[rows[k]] = weights[k] * (z[k] - average);
    }
    const count = moments.length;
    const size = centre.length;
    const width = count + size;
    const joint = this.covarianceOf(state, influences);
    factorInPlace(joint, width);
    for (let j = 0; j < count; j++) {
      let rest = sum(moments[j]);
      for (let k = 0; k < j; k++) rest -= joint[j * width + k] * whitened[k];
      whitened[j] = joint[j * width + j] > 0 ? rest / joint[j * width + j] : 0;
    }
    for (let l = 0; l < size; l++) {
      const row = (count + l) * width;
      centre[l] = fit.values[l];
      for (let j = 0; j < count; j++) centre[l] -= joint[row + j] * whitened[j];
      for (let k = 0; k <= l; k++) lower[l * size + k] = joint[row + count + k];
    }
  }

  draw(random: RandomStream, into: Float64Array): void {
    const { centre, lower } = this;
    const size = centre.length;
    for (let l = 0; l < size; l++) into[l] = centre[l];
    for (let k = 0; k < size; k++) {
      const noise = random.normal();
      for (let l = k; l < size; l++) into[l] += lower[l * size + k] * noise;
    }
  }

  /** Makes a draw under the flat prior one under `prior`: θ + V(V + S)⁻¹(a prior draw − θ). */
  shrink(draw: Float64Array, { means, sds }: NormalPrior, random: RandomStream): void {
    const { lower } = this;
    const size = draw.length;
    const covariance = multiply(lower, transpose(lower, size), size);
    const total = covariance.slice();
    const gaps = new Float64Array(size);
    for (let l = 0; l < size; l++) {
      total[l * size + l] += sds[l] ** 2;
      gaps[l] = means[l] + sds[l] * random.normal() - draw[l];
    }
    const factor = cholesky(total, size);
    if (!factor) throw new FitError("The prior is too sharp for terms that determine each other.");
    addScaled(draw, 1, multiply(covariance, choleskySolve(factor, gaps), size));
  }
}

/** Scales 1/π to sum to the number of units. */
export function normalised(factors: Float64Array, units: number, into: Float64Array): Float64Array {
  const scale = units / sum(factors);
  for (let k = 0; k < factors.length; k++) into[k] = scale * factors[k];
  return into;
}

/** A draw of each of the estimand's `terms` for every draw of the coefficients. */
export function sampleEstimand(
  model: PanelModel,
  { points, count }: ResponsePosterior,
  bound: BoundEstimand,
  terms: readonly string[],
  { prior, covarianceOf }: { prior?: NormalPrior; covarianceOf: JointCovariance },
  random: RandomStream,
): Float64Array[] {
  const evaluate = panelEvaluator(model);
  const conditional = new Conditional(model, terms.length, covarianceOf);
  const series = terms.map(() => new Float64Array(count));
  const weights = new Float64Array(model.rows.length);
  const draw = new Float64Array(terms.length);
  const width = model.terms.length;
  for (let d = 0; d < count; d++) {
    // A rejected proposal repeats the draw before it.
    let moved = d === 0;
    for (let j = d * width; j < (d + 1) * width && !moved; j++)
      moved = points[j] !== points[j - width];
    if (moved) {
      const state = evaluate(rowOf(points, d, width));
      const fit = bound({ weights: normalised(state.factors, model.units, weights) });
      if (fit.terms.length !== terms.length)
        throw new FitError(
          "Under some draws a few weights outweigh all others. Give response_prior.",
        );
      conditional.update(fit, weights, state);
    }
    conditional.draw(random, draw);
    if (prior) conditional.shrink(draw, prior, random);
    for (let l = 0; l < draw.length; l++) series[l][d] = draw[l];
  }
  return series;
}
