import type { BlockedRows } from "./blocked-rows.js";
import { type ClimbLimits, climb, type Step } from "./climb.js";
import { Expectation } from "./expectation.js";
import { Maximisation } from "./maximisation.js";
import { logVarianceAt, type Mixture } from "./model.js";

export interface MixtureFit extends Mixture {
  readonly logLikelihood: number;
  /** What EM raises: the log likelihood with the priors and the lasso. */
  readonly objective: number;
  readonly converged: boolean;
  readonly iterations: number;
}

/**
 * EM for one size of mixture on incomplete, weighted rows (Dempster, Laird and Rubin 1977). Weights
 * follow the sorted rows and should average about 1. One instance serves any number of starts.
 */
export class MixtureEm {
  readonly sums: Expectation;
  private readonly shape: Omit<Mixture, "parameters">;
  private readonly maximisation: Maximisation;

  constructor(rows: BlockedRows, { components, shared, penalty }: Omit<Mixture, "parameters">) {
    this.shape = { components, shared, penalty };
    this.sums = new Expectation(rows, this.shape);
    this.maximisation = new Maximisation(this.sums, penalty);
  }

  /** One plain step. With `memberships`, the rows belong to the components as those say. */
  step(from: Float64Array, weights: Float64Array, memberships?: Float64Array): Float64Array {
    const next = from.slice();
    this.sums.run(from, weights, memberships);
    this.maximisation.run(next, new Float64Array(next.length));
    return next;
  }

  /** Climbs from `start`, which may be the fit under other weights. */
  fit(start: Float64Array, weights: Float64Array, limits: ClimbLimits): MixtureFit {
    const { data, layout } = this.sums.posterior.rows;
    const least = data.floors.map(Math.log);
    const evaluate = (step: Step): void => {
      const { point, image, information } = step;
      for (let g = 0; g < this.shape.components; g++) {
        for (let j = 0; j < least.length; j++) {
          const at = logVarianceAt(layout, g, j);
          point[at] = Math.max(point[at], least[j]);
        }
      }
      step.logLikelihood = this.sums.run(point, weights);
      step.value = step.logLikelihood + this.maximisation.logPrior(point);
      image.set(point);
      this.maximisation.run(image, information);
    };
    const { point, image, value, logLikelihood, converged, iterations } = climb(
      evaluate,
      start,
      limits,
    );
    // The last image is a free step further, and has the lasso's zeros exactly.
    const parameters = converged ? image : point;
    return { ...this.shape, parameters, logLikelihood, objective: value, converged, iterations };
  }
}
