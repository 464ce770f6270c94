// Data augmentation: chains that alternate between the parameters and the latent values.
import type { Hash } from "../../numerics/hash.js";
import { RandomStream } from "../../numerics/random.js";
import type { Task } from "../executor.js";
import { type Coding, type Reading, read } from "./coding.js";
import { LatentState } from "./latent-state.js";
import type { Latent } from "./latents.js";
import { type JointModel, parameterStep } from "./parameter-steps.js";

/** A column to impute. */
export interface Target {
  readonly name: string;
  readonly coding: Coding;
  readonly rows: Int32Array;
}

export interface Sampler {
  readonly latents: readonly Latent[];
  readonly covariates: readonly Float64Array[];
  readonly model: JointModel;
  readonly targets: readonly Target[];
}

/** One target's last draw, with the mean and standard deviation of its draws by iteration. */
export interface ChainColumn {
  readonly values: Float64Array;
  readonly mean: number[];
  readonly sd: number[];
}

function record({ values, mean, sd }: ChainColumn): void {
  const origin = values[0];
  let total = 0;
  let squares = 0;
  for (let k = 0; k < values.length; k++) {
    total += values[k] - origin;
    squares += (values[k] - origin) * (values[k] - origin);
  }
  mean.push(origin + total / values.length);
  sd.push(Math.sqrt(Math.max(squares - (total * total) / values.length, 0) / (values.length - 1)));
}

/** A centred copula is read at the observed shares of its own normal margins. */
function readingOf(model: JointModel, state: LatentState): Reading {
  if (model.kind !== "copula" || !model.centred) return state;
  const { z, scales, latents } = state;
  return { z, scales, cuts: latents.map(({ cuts }, j) => cuts.map((cut) => cut * scales[j])) };
}

function runChain(sampler: Sampler, iterations: number, random: RandomStream): ChainColumn[] {
  const { latents, covariates, model, targets } = sampler;
  const state = new LatentState(latents, covariates, random);
  const drawParameters = parameterStep(model, state);
  const columns = targets.map(
    ({ rows }): ChainColumn => ({ values: new Float64Array(rows.length), mean: [], sd: [] }),
  );
  for (let iteration = 0; iteration < iterations; iteration++) {
    state.redraw(drawParameters());
    const reading = readingOf(model, state);
    targets.forEach(({ coding, rows }, t) => {
      read(coding, reading, rows, columns[t].values);
      record(columns[t]);
    });
  }
  return columns;
}

interface ChainsInput {
  readonly sampler: Sampler;
  readonly iterations: number;
  /** Of each chain's random stream. */
  readonly keys: readonly Hash[];
}

export const LATENT_CHAINS_TASK: Task<ChainsInput, ChainColumn[][]> = {
  name: "latent-normal-chains",
  run: ({ sampler, iterations, keys }) =>
    keys.map((key) => runChain(sampler, iterations, new RandomStream(key))),
};
