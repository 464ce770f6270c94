import { crossProduct, crossVector } from "../../numerics/cross-product.js";
import { choleskySolve, rowOf } from "../../numerics/matrices.js";
import type { RandomStream } from "../../numerics/random.js";
import { drawGamma } from "../../numerics/samplers.js";
import { dot, filled } from "../../numerics/vectors.js";
import { factorWithPrior } from "./approximations.js";
import { Noise } from "./noise.js";
import { drawNormal } from "./response-chain.js";
import { Indicators, type Model, type SpikeSlab, screenedModel } from "./spike-slab.js";

/** Both parameters of the inverse gamma prior on the residual variance, as in the paper. */
const VAGUE = 1e-7;

/** A linear regression's coefficients and residual sum of squares, kept without the rows. */
class Regression {
  readonly coefficients: Float64Array;
  squares: number;
  private readonly gram: readonly Float64Array[];
  private readonly products: Float64Array;
  private readonly normals: Float64Array;

  constructor(columns: readonly Float64Array[], y: Float64Array) {
    const gram = crossProduct(columns);
    this.gram = columns.map((_, j) => rowOf(gram, j, columns.length));
    this.products = crossVector(columns, y);
    this.coefficients = new Float64Array(columns.length);
    this.normals = new Float64Array(columns.length);
    this.squares = dot(y, y);
  }

  /** Draws the coefficients of `model` together, given the others. */
  drawBlock(model: Model, prior: number, variance: number, noise: Noise): void {
    const size = model.length;
    const information = new Float64Array(size * size);
    const pull = new Float64Array(size);
    model.forEach((j, a) => {
      let slope = this.slope(j);
      model.forEach((k, b) => {
        information[a * size + b] = this.gram[j][k] / variance;
        slope += this.gram[j][k] * this.coefficients[k];
      });
      pull[a] = slope / variance;
    });
    const lower = factorWithPrior(information, filled(size, 1 / prior));
    drawNormal({ mean: choleskySolve(lower, pull), lower }, noise, pull);
    model.forEach((j, a) => {
      this.set(j, pull[a], this.slope(j));
    });
  }

  /** Draws each coefficient that is out of the model, given the others. */
  drawSingly(isIn: Uint8Array, prior: number, variance: number, noise: Noise): void {
    noise.fill(this.normals);
    for (let j = 0; j < isIn.length; j++) {
      if (isIn[j]) continue;
      const slope = this.slope(j);
      const curvature = this.gram[j][j];
      const precision = curvature / variance + 1 / prior;
      const pull = (slope + curvature * this.coefficients[j]) / variance;
      this.set(j, (pull + this.normals[j] * Math.sqrt(precision)) / precision, slope);
    }
  }

  private slope(j: number): number {
    return this.products[j] - dot(this.gram[j], this.coefficients);
  }

  private set(j: number, value: number, slope: number): void {
    const change = value - this.coefficients[j];
    this.squares += change * (change * this.gram[j][j] - 2 * slope);
    this.coefficients[j] = value;
  }
}

/**
 * Spike-and-slab selection in a linear regression of a standardised y, with the terms of `forced`
 * kept in at each iteration (Sang, Goh and Kim 2018, equations 22 to 25).
 *
 * The paper draws all coefficients at once, which takes a new factorisation for every residual
 * variance. Those in the spike are almost independent, so here they are drawn singly: the same
 * posterior at p² an iteration, not p³.
 */
export function runOutcomeChain(
  columns: readonly Float64Array[],
  y: Float64Array,
  forced: readonly Model[],
  prior: SpikeSlab,
  random: RandomStream,
): Model[] {
  const start = screenedModel(crossVector(columns, y), y.length);
  const indicators = new Indicators(columns.length, start, prior, random);
  const regression = new Regression(columns, y);
  const noise = new Noise(random);
  let variance = 1;
  return forced.map((required) => {
    regression.drawBlock(indicators.model, prior.slab, variance, noise);
    regression.drawSingly(indicators.isIn, prior.spike, variance, noise);
    const scale = VAGUE + Math.max(regression.squares, 0) / 2;
    variance = scale / drawGamma(random, VAGUE + y.length / 2);
    return indicators.update(regression.coefficients, required);
  });
}
