import { IN_PROCESS } from "../executor.js";
import type { MethodContext } from "../method.js";
import { type Chain, chainsTask } from "./chains.js";
import type { ChainedOptions } from "./options.js";
import type { Schedule } from "./schedule.js";
import type { Variable } from "./variable.js";

/** Each thread copies the incomplete columns; more than two threads keep within this many bytes. */
const COPY_BUDGET = 400e6;

/** The variable in memory that threads share, so that sending it copies nothing. */
function shared(variable: Variable): Variable {
  const count = variable.values.length;
  const memory = new SharedArrayBuffer(12 * count);
  const values = new Float64Array(memory, 0, count);
  const observed = new Int32Array(memory, 8 * count, variable.observed.length);
  const missing = new Int32Array(memory, 8 * count + observed.byteLength);
  values.set(variable.values);
  observed.set(variable.observed);
  missing.set(variable.missing);
  return { ...variable, values, observed, missing };
}

/** Runs the `m` chains, each on its own stream, on as many threads as are useful. */
export async function runChains(
  variables: readonly Variable[],
  schedule: Schedule,
  options: ChainedOptions,
  { random, executor: offered }: MethodContext,
): Promise<Chain[]> {
  const { m, iterations, donors, min_leaf, complexity, trees, tries, learner, learner_options } =
    options;
  const { min_node, families, margins, fit_on, start } = options;
  // A user's learner is code, which cannot be sent to another thread.
  const executor = typeof learner === "object" ? IN_PROCESS : offered;
  const keys = Array.from({ length: m }, (_, i) => random.child("chain", i).key);
  const copy = 8 * variables[0].values.length * schedule.models.length;
  const threads = Math.min(m, executor.workers, Math.max(2, Math.floor(COPY_BUDGET / copy)));
  const sent = executor.workers > 1 ? variables.map(shared) : variables;
  // A step's rows are mostly a view of its variable's, and would take that whole buffer along.
  const steps = schedule.steps.map((step) =>
    sent !== variables && step.rows === variables[step.target].missing
      ? { ...step, rows: sent[step.target].missing }
      : step,
  );
  const inputs = Array.from({ length: threads }, (_, thread) => ({
    variables: sent,
    schedule: { ...schedule, steps },
    tuning: {
      donors,
      min_leaf,
      min_node,
      complexity,
      trees,
      tries,
      learner,
      learner_options,
      families,
      margins,
      fit_on,
    },
    iterations,
    start,
    keys: keys.slice(Math.ceil((thread * m) / threads), Math.ceil(((thread + 1) * m) / threads)),
  }));
  return (await executor.map(chainsTask, inputs)).flat();
}
