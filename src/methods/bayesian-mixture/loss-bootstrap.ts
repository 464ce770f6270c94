// The imputed loss-likelihood bootstrap (Sugasawa, Kim and Morikawa 2022, algorithm 1): each draw
// solves for the estimand on an imputation of its own, under exponential weights of its own.
import { completeDataset, type Imputations } from "../../data/imputations.js";
import type { DataEstimand } from "../../estimands/estimand.js";
import { ColumnStore } from "../../numerics/column-store.js";
import type { RandomStream } from "../../numerics/random.js";
import { mean, sum, variance } from "../../numerics/vectors.js";
import { percentileLimits } from "../estimate-record.js";
import { fitRows } from "../fit-rows.js";
import type { DirectEstimate } from "../method.js";
import { refit } from "../route-covariance.js";
import { type LossPrior, penalisedDraws, type Restart } from "./penalised-draws.js";

/** Every estimand gets the same draws. The weights are scaled to a mean of 1, which a total needs. */
function drawsFor(
  imputations: Imputations,
  estimand: DataEstimand,
  store: ColumnStore<"weights">,
  random: RandomStream,
): Restart {
  const names = estimand.columns(imputations.original);
  const rows = imputations.original.rowCount;
  const weights = store.column("weights", 0, rows);
  const at = store.at.weights;
  return () => {
    const stream = random.child("weights");
    return (index) => {
      stream.fillCoarse(weights);
      store.log(at, at, rows);
      const scale = rows / sum(weights);
      store.factors[0] = scale;
      store.combine(at, 1, at, rows);
      const priorWeight = Math.log(stream.uniform()) * scale;
      return { data: completeDataset(imputations, index, names), weights, priorWeight };
    };
  };
}

/** The mean, spread and percentiles of one draw for each imputation, which must be posterior draws. */
export function lossBootstrap(
  imputations: Imputations,
  estimand: DataEstimand,
  level: number,
  random: RandomStream,
  prior?: LossPrior,
): DirectEstimate[] {
  const { m, original } = imputations;
  const store = new ColumnStore(original.rowCount, { weights: 1 });
  const restart = drawsFor(imputations, estimand, store, random);
  const data = completeDataset(imputations, 0, estimand.columns(original));
  const first = fitRows(estimand, { data });
  const next = restart();
  const series = prior
    ? penalisedDraws(estimand, first.terms, m, restart, prior)
    : refit(estimand, first, m, (index) => fitRows(estimand, next(index)), "draw");
  store.release();
  return series.map((draws, k) => ({
    term: first.terms[k],
    estimate: mean(draws),
    se: Math.sqrt(variance(draws)),
    ...percentileLimits(draws, level),
    diagnostics: first.diagnostics,
  }));
}
