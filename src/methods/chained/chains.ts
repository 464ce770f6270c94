import type { Diagnostic } from "../../numerics/errors.js";
import { RandomStream } from "../../numerics/random.js";
import { gather, mean, variance } from "../../numerics/vectors.js";
import type { Task } from "../executor.js";
import type { ImputationModel, Tuning } from "./imputer.js";
import type { ImputerName } from "./imputers/index.js";
import { nearestStarts } from "./nearest-starts.js";
import { RunningGram } from "./running-gram.js";
import type { Schedule } from "./schedule.js";
import { fitStep, Sweep } from "./sweep.js";
import type { Term, Variable } from "./variable.js";

/** Several chains for one thread, which then needs the data and a working copy only once. */
export interface ChainsInput {
  readonly variables: readonly Variable[];
  readonly schedule: Schedule;
  readonly tuning: Tuning;
  readonly iterations: number;
  readonly start?: "random" | "nearest";
  readonly keys: readonly RandomStream["key"][];
}

/** One chain's last values of a column, and their mean and spread after each iteration. */
export interface ChainColumn {
  readonly values: Float64Array;
  readonly mean: readonly number[];
  readonly sd: readonly number[];
}

export interface Chain {
  /** For each variable with missing values, in order. */
  readonly columns: readonly ChainColumn[];
  readonly diagnostics: readonly Diagnostic[];
}

const WITHOUT_GRAM: readonly ImputerName[] = ["cart", "forest", "learner", "d-vine"];

/** The terms of a running Gram matrix, or none where keeping it would cost more than it saves. */
function termsWorthTracking(
  { variables, schedule, iterations }: ChainsInput,
  refitted: readonly boolean[],
): Term[] {
  const used = new Set<number>();
  let [saved, upkeep] = [0, 0];
  schedule.steps.forEach(({ target, predictors, imputer, rows }, k) => {
    const { observed, missing, terms } = variables[target];
    upkeep += rows.length * terms.length;
    if (!refitted[k] || missing.length >= observed.length || WITHOUT_GRAM.includes(imputer)) return;
    const width = predictors.reduce((total, index) => total + variables[index].terms.length, 2);
    saved += (observed.length - missing.length) * width * width;
    for (const index of [target, ...predictors]) used.add(index);
  });
  const terms = variables.flatMap((variable) => (used.has(variable.index) ? variable.terms : []));
  const cost = terms.length * (terms.length * variables[0].values.length + 4 * iterations * upkeep);
  return cost < iterations * saved ? terms : [];
}

function runChains(input: ChainsInput): Chain[] {
  const { variables, schedule, tuning, iterations } = input;
  const { steps } = schedule;
  const incomplete = variables.filter(({ missing }) => missing.length > 0);
  const refitted = steps.map(({ predictors }) =>
    predictors.some((index) => variables[index].missing.length > 0),
  );
  const tracked = refitted.includes(true) ? termsWorthTracking(input, refitted) : [];
  const found = new Map<string, Diagnostic>();
  const report = (diagnostic: Diagnostic): void => void found.set(diagnostic.message, diagnostic);
  const sweep = new Sweep(variables, variables, schedule, report);
  const { frame } = sweep;
  // These never use the running Gram matrix, whose rounding depends on the chain.
  const fixed = steps.map((step, k) =>
    refitted[k] ? undefined : fitStep(step, variables, { frame, tuning, report }),
  );
  const pools = input.start === "nearest" ? nearestStarts(variables, tuning.donors) : undefined;

  return input.keys.map((key) => {
    const random = new RandomStream(key);
    const memories: ImputationModel["memory"][] = [];
    const traces = incomplete.map(() => ({ mean: [] as number[], sd: [] as number[] }));
    let current: Float64Array[] = [];
    sweep.start(random, pools);
    if (tracked.length > 0) sweep.gram = new RunningGram(frame, tracked);
    for (let iteration = 0; iteration < iterations; iteration++) {
      steps.forEach((step, k) => {
        const model =
          fixed[k] ??
          fitStep(step, variables, {
            frame,
            tuning,
            report,
            gram: sweep.gram,
            memory: memories[k],
          });
        memories[k] = model.memory;
        sweep.advance(step, model, random);
      });
      current = incomplete.map(({ index, missing }) => gather(frame[index], missing));
      current.forEach((values, j) => {
        traces[j].mean.push(mean(values));
        traces[j].sd.push(values.length > 1 ? Math.sqrt(variance(values)) : 0);
      });
    }
    const columns = traces.map(({ mean, sd }, j) => ({ values: current[j], mean, sd }));
    return { columns, diagnostics: [...found.values()] };
  });
}

export const chainsTask: Task<ChainsInput, Chain[]> = { name: "chained/chains", run: runChains };
