// One imputation by bootstrap and EM: the work that a thread is handed.
import { ConditionalNormal } from "../../models/conditional-normal.js";
import { fitNormalEm, type NormalFit, SINGULAR_VARIANCE } from "../../models/normal-em.js";
import type { PatternedRows } from "../../models/patterned-rows.js";
import { FitError } from "../../numerics/errors.js";
import { RandomStream } from "../../numerics/random.js";
import { drawCategory, drawResample } from "../../numerics/samplers.js";
import type { Task } from "../executor.js";
import type { NormalVariable } from "./normal-coding.js";

export interface BootstrapEmInput {
  readonly rows: PatternedRows;
  readonly variables: readonly Omit<NormalVariable, "values">[];
  readonly ridge: number;
  readonly tolerance: number;
  readonly iterations: number;
  readonly key: RandomStream["key"];
}

/** Why a ridge was added, and the variable that showed the need. */
export interface Fallback {
  readonly cause: "few-rows" | "exact" | "singular" | "unconverged";
  readonly variable?: number;
}

export interface BootstrapEmOutput {
  /** By variable, in the order of the sorted rows; a column's first indicator holds its levels. */
  readonly draws: readonly Float64Array[];
  readonly iterations: number;
  readonly converged: boolean;
  readonly ridge: number;
  readonly fallback?: Fallback;
}

/** The fallback ridge as a share of the rows; Amelia's manual suggests 0.5% to 1%. */
const RIDGE_SHARE = 0.01;
/** Just enough to factorise, so that imputations keep an exact relation between columns. */
const LEAST_RIDGE_SHARE = 10 * SINGULAR_VARIANCE;

/** How many distinct rows of the resample are complete, and how many observe each variable. */
function distinctRows(rows: PatternedRows, weights: Float64Array): [number, Int32Array] {
  const { starts, missing, missingStarts } = rows;
  const lacking = new Int32Array(rows.size);
  let [all, complete] = [0, 0];
  for (let g = 0; g + 1 < starts.length; g++) {
    let count = 0;
    for (let i = starts[g]; i < starts[g + 1]; i++) count += +(weights[i] > 0);
    for (let at = missingStarts[g]; at < missingStarts[g + 1]; at++) lacking[missing[at]] += count;
    if (missingStarts[g] === missingStarts[g + 1]) complete = count;
    all += count;
  }
  return [complete, lacking.map((count) => all - count)];
}

/** Fits with the ridge asked for, or else with the mildest that suits what went wrong. */
function fitResample(
  { rows, ridge, tolerance, iterations }: BootstrapEmInput,
  weights: Float64Array,
): { fit: NormalFit; ridge: number; fallback?: Fallback } {
  const { size } = rows;
  const attempt = (amount: number, fallback?: Fallback): ReturnType<typeof fitResample> => ({
    fit: fitNormalEm(rows, { weights, ridge: amount, tolerance, iterations }),
    ridge: amount,
    fallback,
  });
  const [complete, observed] = distinctRows(rows, weights);
  const fewest = Math.min(...observed);
  if (ridge === 0 && fewest <= size) {
    // That variable's regression fits perfectly, and a mild ridge would impute it without noise.
    return attempt(size, { cause: "few-rows", variable: observed.indexOf(fewest) });
  }
  const first = attempt(ridge);
  if (first.fit.status === "converged") return first;
  const variable = first.fit.status === "singular" ? first.fit.column : undefined;
  // A relation that holds in more rows than it has coefficients is no accident of the resample.
  if (variable !== undefined && complete > size) {
    const exact = attempt(ridge + LEAST_RIDGE_SHARE * weights.length, { cause: "exact", variable });
    if (exact.fit.status === "converged") return exact;
  }
  const mild = Math.max(1, RIDGE_SHARE * weights.length);
  return ridge >= mild ? first : attempt(mild, { cause: first.fit.status, variable });
}

/**
 * Draws a row's missing values from the last to the first, each given those already drawn. A
 * categorical column takes a level with its indicators' conditional means as probabilities.
 */
function drawRow(
  model: ConditionalNormal,
  variables: BootstrapEmInput["variables"],
  [means, deviations]: readonly Float64Array[],
  random: RandomStream,
  record: (variable: number, value: number) => void,
): void {
  const { missing } = model;
  for (let last = model.count - 1; last >= 0; last--) {
    const { column, reference, centre, scale } = variables[missing[last]];
    if (reference === undefined) {
      deviations[last] = model.deviation(last, random.normal(), deviations);
      record(missing[last], centre + scale * (means[last] + deviations[last]));
      continue;
    }
    const shares: number[] = [];
    let rest = 1;
    for (let a = last; a >= 0 && variables[missing[a]].column === column; a--) {
      const indicator = variables[missing[a]];
      deviations[a] = model.deviation(a, 0, deviations);
      const share = indicator.centre + indicator.scale * (means[a] + deviations[a]);
      shares.push(Math.max(0, share));
      rest -= share;
    }
    const first = last - shares.length + 1;
    const chosen = last - drawCategory(random, [...shares, Math.max(0, rest)]);
    for (let a = first; a <= last; a++) {
      const indicator = variables[missing[a]];
      deviations[a] = (+(a === chosen) - indicator.centre) / indicator.scale - means[a];
    }
    record(
      missing[first],
      chosen < first ? reference : (variables[missing[chosen]].level as number),
    );
    last = first;
  }
}

function drawHoles(
  { rows, variables }: BootstrapEmInput,
  model: ConditionalNormal,
  random: RandomStream,
): Float64Array[] {
  const { size, values, starts } = rows;
  const [, observed] = distinctRows(rows, new Float64Array(rows.source.length).fill(1));
  const draws = variables.map(
    ({ column }, j) =>
      new Float64Array(variables[j - 1]?.column === column ? 0 : rows.source.length - observed[j]),
  );
  const next = new Int32Array(size);
  const record = (variable: number, value: number): void => {
    draws[variable][next[variable]++] = value;
  };
  const work = [new Float64Array(size), new Float64Array(size)];
  for (let g = 0; g + 1 < starts.length; g++) {
    model.select(rows, g);
    for (let i = starts[g]; i < starts[g + 1]; i++) {
      model.mean(values, i * size, work[0]);
      drawRow(model, variables, work, random, record);
    }
  }
  return draws;
}

export const BOOTSTRAP_EM_TASK: Task<BootstrapEmInput, BootstrapEmOutput> = {
  name: "bootstrap-em",
  run(input: BootstrapEmInput): BootstrapEmOutput {
    const random = new RandomStream(input.key);
    const weights = new Float64Array(input.rows.source.length);
    for (const row of drawResample(random, weights.length)) weights[row]++;
    const { fit, ridge, fallback } = fitResample(input, weights);
    const draws =
      fit.status !== "singular" &&
      drawHoles(input, new ConditionalNormal(fit.mean, fit.lower), random);
    if (!draws || draws.some((values) => values.some(Number.isNaN))) {
      const { column } = input.variables["column" in fit ? fit.column : (fallback?.variable ?? 0)];
      throw new FitError(
        `The normal model is singular at column "${column}", even with a ridge. Raise option ridge, or leave columns out.`,
      );
    }
    const { iterations, status } = fit;
    return { draws, iterations, converged: status === "converged", ridge, fallback };
  },
};
