// From a chain of models to estimates, with what the analyst needs to judge them.
import type { Dataset } from "../../data/dataset.js";
import type { DataEstimand } from "../../estimands/estimand.js";
import { effectiveDraws, splitRHat } from "../../numerics/chain-diagnostics.js";
import { type Diagnostic, FitError, note, warning } from "../../numerics/errors.js";
import type { RandomStream } from "../../numerics/random.js";
import { addScaled, mean, variance } from "../../numerics/vectors.js";
import { percentileLimits } from "../estimate-record.js";
import { fitRows } from "../fit-rows.js";
import type { DirectEstimate } from "../method.js";
import { nearZeroWarnings } from "../weighting/response-model.js";
import type { Candidates } from "./candidates.js";
import type { Step, StepMaker } from "./estimand-steps.js";
import { FittedModel } from "./fitted-model.js";
import type { Model } from "./spike-slab.js";

/** An event in more than this share of the draws describes the posterior, not a passing state. */
const MOST = 0.5;
/** The share of draws without a solution that can be left out with no real effect on the limits. */
const MOST_LOST = 0.1;
const POOR_R_HAT = 1.05;
const FEW_EFFECTIVE_DRAWS = 100;

const percent = (share: number): string => `${+(100 * share).toPrecision(2)}%`;

function mixingWarnings(term: string, draws: Float64Array): Diagnostic[] {
  const [rHat, effective] = [splitRHat([draws]), effectiveDraws([draws])];
  if (rHat < POOR_R_HAT && effective > FEW_EFFECTIVE_DRAWS) return [];
  const message = `The chain of ${term} has not mixed (R-hat ${rHat.toFixed(2)}, ${effective.toFixed(0)} effective draws). Raise burn_in and draws.`;
  return [warning("not-converged", message)];
}

/** The retained draws of the model that gives the weights. */
export class ModelPosterior {
  private readonly candidates: Candidates;
  private readonly models: readonly Model[];
  /** The distinct models, the most probable first. */
  private readonly visited = new Map<Model, { share: number; fitted: FittedModel }>();

  constructor(candidates: Candidates, models: readonly Model[]) {
    this.candidates = candidates;
    this.models = models;
    const counts = new Map<Model, number>();
    for (const model of models) counts.set(model, (counts.get(model) ?? 0) + 1);
    for (const [model, count] of [...counts].sort((a, b) => b[1] - a[1])) {
      const fitted = new FittedModel(candidates, model);
      this.visited.set(model, { share: count / models.length, fitted });
    }
  }

  /** The maximum likelihood weights of the models, averaged over the draws. */
  meanWeights(): Float64Array {
    const weights = new Float64Array(this.candidates.respondents.length);
    for (const { share, fitted } of this.visited.values()) {
      if (fitted.estimate.length > 0) fitted.state.moveTo(fitted.estimate);
      else fitted.moveToDraw(fitted.fit.coefficients);
      addScaled(weights, share, fitted.reweight());
    }
    return weights;
  }

  /** Separation in any model, and probabilities near zero in the most probable one. */
  diagnostics(): Diagnostic[] {
    const { names, original, columns } = this.candidates;
    const [[best, { fitted }]] = this.visited;
    const kept = fitted.fit.kept.map((k) => best[k]);
    // A coefficient of a standardised column, times that column's slope on the original one.
    const coefficients = fitted.fit.coefficients.map((value, k) =>
      k === 0 ? 0 : value * Math.sqrt(variance(columns[kept[k]]) / variance(original[kept[k]])),
    );
    const predictors = { names: kept.map((j) => names[j]), columns: kept.map((j) => original[j]) };
    return [
      ...this.separation(true),
      ...this.separation(false),
      ...nearZeroWarnings(predictors, coefficients, fitted.fit.probabilities.event),
    ];
  }

  /** The posterior mean, standard deviation and percentile limits of each term. */
  estimate(
    estimand: DataEstimand,
    respondents: Dataset,
    level: number,
    makeStep: StepMaker,
    coefficients: readonly Float64Array[],
    random: RandomStream,
  ): DirectEstimate[] {
    const first = fitRows(estimand, { data: respondents, weights: this.meanWeights() });
    const bound = estimand.bind(respondents);
    const steps = new Map<Model, Step>();
    for (const [model, { fitted }] of this.visited)
      if (fitted.estimate.length > 0) steps.set(model, makeStep(fitted, bound));
    const series = first.terms.map(() => new Float64Array(this.models.length));
    let count = 0;
    this.models.forEach((model, index) => {
      const draw = steps.get(model)?.(coefficients[index], random);
      if (draw?.length !== series.length || !draw.every(Number.isFinite)) return;
      for (let term = 0; term < draw.length; term++) series[term][count] = draw[term];
      count++;
    });
    const lost = 1 - count / this.models.length;
    const loss = `The equations for ${estimand.text} have no solution in ${percent(lost)} of the draws`;
    if (lost > MOST_LOST) throw new FitError(`${loss}. Merge rare levels, or lower inclusion.`);
    const shared = [...first.diagnostics];
    if (lost > 0) shared.push(warning("lost-draws", `${loss}, which are left out.`));
    return first.terms.map((term, k) => {
      const draws = series[k].subarray(0, count);
      const diagnostics = [...shared, ...mixingWarnings(term, draws)];
      const se = Math.sqrt(variance(draws));
      return { term, estimate: mean(draws), se, ...percentileLimits(draws, level), diagnostics };
    });
  }

  private separation(towardsZero: boolean): Diagnostic[] {
    const culprits = new Set<string>();
    let total = 0;
    for (const [model, { share, fitted }] of this.visited) {
      const { separation } = fitted.fit;
      if (separation?.towardsZero !== towardsZero) continue;
      total += share;
      for (const k of separation.columns) culprits.add(this.candidates.names[model[k]]);
    }
    if (total === 0) return [];
    const place = `responds at some values of ${[...culprits].join(", ")} (in the model in ${percent(total)} of the draws)`;
    if (!towardsZero)
      return [
        note("separation", `Everybody ${place}; those rows have a response probability of 1.`),
      ];
    const message = `Nobody ${place}, so no weights can stand for those rows. Merge levels, drop the covariate, or impute.`;
    if (total > MOST) throw new FitError(message);
    return [warning("separation", message)];
  }
}
