// One chain, from its start to its imputations and what the diagnostics need.
import type { Component } from "../../models/bayesian-mixture/component.js";
import type { MixtureData, MixturePrior } from "../../models/bayesian-mixture/model.js";
import { MixtureSampler } from "../../models/bayesian-mixture/sampler.js";
import type { Hash } from "../../numerics/hash.js";
import { RandomStream } from "../../numerics/random.js";
import { addScaled, sum } from "../../numerics/vectors.js";
import type { Task } from "../executor.js";
import { type Coding, decode } from "./outcomes.js";

export interface ChainColumn {
  readonly coding: Coding;
  /** Its first latent outcome. */
  readonly first: number;
  /** Of its missing cells, among the sorted rows. */
  readonly places: Int32Array;
}

export interface ChainInput {
  readonly data: MixtureData;
  readonly prior: MixturePrior;
  readonly columns: readonly ChainColumn[];
  readonly burnIn: number;
  readonly length: number;
  /** How many imputations to take from the `length` draws, evenly spaced. */
  readonly imputations: number;
  readonly key: Hash;
}

/** Sums over the draws, each weighted by the component's number of rows. */
export interface ComponentTotals {
  rows: number;
  /** Of [−B, I]. */
  readonly residuals: Float64Array;
  /** Of each outcome's standard deviation given the others. */
  readonly sds: Float64Array;
}

export interface ChainOutput {
  /** By column, then by imputation. */
  readonly imputations: readonly (readonly Float64Array[])[];
  /** By column, the mean of its imputed values in each draw. */
  readonly means: readonly Float64Array[];
  /** In each draw, the number of components that hold a row with an observed outcome. */
  readonly occupied: Float64Array;
  /** By latent outcome and draw, the share of the rows that are in a component collapsed on it. */
  readonly collapsed: readonly Float64Array[];
  readonly totals: readonly ComponentTotals[];
}

/** Fewer residual degrees of freedom than this can lie close to a plane by chance. */
const FEWEST_FOR_COLLAPSE = 30;
/** A standard deviation of a thousandth of the single regression's. */
const COLLAPSED_VARIANCE = 1e-6;

function record(
  component: Component,
  data: MixtureData,
  totals: ComponentTotals,
  collapsed: readonly Float64Array[],
  draw: number,
): void {
  const { count, precision, residuals } = component;
  const outcomes = collapsed.length;
  totals.rows += count;
  addScaled(totals.residuals, count, residuals);
  const large = count > FEWEST_FOR_COLLAPSE + data.predictors.length + outcomes;
  for (let j = 0; j < outcomes; j++) {
    const variance = 1 / precision[j * outcomes + j];
    totals.sds[j] += count * Math.sqrt(variance);
    if (large && variance < COLLAPSED_VARIANCE) collapsed[j][draw] += count / data.informative;
  }
}

function runChain(input: ChainInput): ChainOutput {
  const { data, prior, columns, length } = input;
  const chain = new MixtureSampler(data, prior, new RandomStream(input.key));
  const latent = columns.map(({ first }) => chain.outcomes.slice(first));
  const values = columns.map(({ places }) => new Float64Array(places.length));
  const imputations = columns.map((): Float64Array[] => []);
  const means = columns.map(() => new Float64Array(length));
  const occupied = new Float64Array(length);
  const collapsed = data.outcomes.map(() => new Float64Array(length));
  const totals = chain.components.map(({ residuals }) => ({
    rows: 0,
    residuals: new Float64Array(residuals.length),
    sds: new Float64Array(collapsed.length),
  }));
  for (let k = 0; k < input.burnIn; k++) chain.sweep();
  for (let draw = 0; draw < length; draw++) {
    chain.sweep();
    const taken = (imputations[0].length + 1) * length <= (draw + 1) * input.imputations;
    for (let j = 0; j < columns.length; j++) {
      decode(columns[j].coding, latent[j], columns[j].places, values[j]);
      means[j][draw] = sum(values[j]) / values[j].length;
      if (taken) imputations[j].push(values[j].slice());
    }
    for (let g = 0; g < totals.length; g++) {
      if (chain.components[g].count === 0) continue;
      occupied[draw]++;
      record(chain.components[g], data, totals[g], collapsed, draw);
    }
  }
  chain.release();
  return { imputations, means, occupied, collapsed, totals };
}

export const MIXTURE_CHAIN_TASK: Task<ChainInput, ChainOutput> = {
  name: "bayesian-mixture-chain",
  run: runChain,
};
