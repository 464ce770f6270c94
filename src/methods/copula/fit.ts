// One fit of the copula by randomised quasi-Monte Carlo, and one imputation drawn from a resample's.
import type { ModelledColumn } from "../../data/column.js";
import { drawHoles } from "../../models/gaussian-copula/conditional.js";
import type { Latents } from "../../models/gaussian-copula/copula-rows.js";
import { fitByEm } from "../../models/gaussian-copula/em.js";
import type { CopulaFit, CopulaModel } from "../../models/gaussian-copula/parameters.js";
import { type Effort, LatticeScore } from "../../models/gaussian-copula/score.js";
import { fitByDescent } from "../../models/gaussian-copula/stochastic-gradient.js";
import { type Diagnostic, note, warning } from "../../numerics/errors.js";
import { RandomStream } from "../../numerics/random.js";
import { gather, mean, scaled } from "../../numerics/vectors.js";
import type { Task } from "../executor.js";
import { missingRows } from "../imputation/observed-cells.js";
import type { Settings } from "./options.js";
import { setUp } from "./set-up.js";

/**
 * In standard errors of a mean. What then remains of EM's path is a small part of any standard error.
 * ADAM's steps keep their noise, so it cannot come as close.
 */
const TOLERANCES = { em: 0.03, svrg: 0.03, adam: 0.15 };
const RATES = { svrg: 0.2, adam: 0.02 };

export type Purpose = "fit" | "draw" | "prediction";

/** A row is imputed only once, and its error is not averaged with others', so it gets more points. */
export function effortFor({ points, max_points, precision }: Settings, purpose: Purpose): Effort {
  const powerOfTwo = (count: number): number => 2 ** Math.ceil(Math.log2(count));
  const fewest = powerOfTwo(points) * (purpose === "prediction" ? 16 : 1);
  const most = Math.max(fewest, powerOfTwo(max_points) * (purpose === "fit" ? 1 : 4));
  return { fewest, most, precision: purpose === "fit" ? precision : precision / 2 };
}

export function fitCopula(
  model: CopulaModel,
  settings: Settings,
  random: RandomStream,
  log: Diagnostic[],
  start?: Latents,
): CopulaFit {
  const { optimiser, iterations, precision, batch_size: batch } = settings;
  if (model.data.size === 0) return { ...model.independent, converged: true, passes: 0 };
  const effort = effortFor(settings, "fit");
  const score = new LatticeScore(model.data, effort, random.child("shifts"));
  const limits = {
    iterations,
    tolerance: settings.tolerance ?? TOLERANCES[optimiser] / Math.sqrt(model.data.totalWeight),
  };
  const fit =
    optimiser === "em"
      ? fitByEm(model, score, effort, limits, start)
      : fitByDescent(
          model,
          score,
          effort,
          { ...limits, optimiser, batch, rate: settings.learning_rate ?? RATES[optimiser] },
          random.child("batches"),
          start,
        );
  if (!fit.converged) {
    const message = `The copula had not converged after ${iterations} passes. Raise option iterations or ridge${optimiser === "em" ? "" : ", or use optimiser em"}.`;
    log.push(warning("not-converged", message));
  }
  if (fit.stalled) {
    const message =
      "The fit ended where the likelihood stopped rising, since the integrals' error outweighs what the data say of some parameters. More points would refine those.";
    log.push(note("flat-likelihood", message));
  }
  const error = Math.sqrt(score.meanSquaredError());
  if (error > precision) {
    const message = `The rows' integrals have a relative error of up to ${error.toPrecision(2)} on average, above option precision. Raise option max_points.`;
    log.push(warning("imprecise-integrals", message));
  }
  return fit;
}

/** The Bayesian bootstrap (Rubin 1981), which unlike the ordinary one loses no level of any column. */
export function bootstrapWeights(count: number, random: RandomStream): Float64Array {
  const weights = random.uniforms(count).map((u) => -Math.log(u));
  return scaled(weights, 1 / mean(weights));
}

interface DrawInput {
  readonly columns: readonly ModelledColumn[];
  readonly settings: Settings;
  readonly start: Latents;
  readonly key: RandomStream["key"];
}

export interface DrawOutput {
  /** For each column, the values of its holes. */
  readonly draws: readonly Float64Array[];
  readonly passes: number;
  readonly log: readonly Diagnostic[];
}

/** Refits the margins and the copula under random weights, so that their uncertainty is in the draw. */
export const COPULA_TASK: Task<DrawInput, DrawOutput> = {
  name: "gaussian-copula",
  run({ columns, settings, start, key }: DrawInput): DrawOutput {
    const random = new RandomStream(key);
    const log: Diagnostic[] = [];
    const model = setUp(columns, settings, [], bootstrapWeights(columns[0].values.length, random));
    const fit = fitCopula(model, settings, random, log, start);
    const filled = drawHoles(model.data, fit, effortFor(settings, "draw"), random.child("draws"));
    const draws = columns.map(({ values }, j) => gather(filled[j], missingRows(values)));
    return { draws, passes: fit.passes, log };
  },
};
