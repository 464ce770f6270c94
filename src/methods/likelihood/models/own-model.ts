// A user's own density, bound to a dataset.
import { type Cell, cellAt, isCategorical, type ModelledColumn } from "../../../data/column.js";
import type { Dataset } from "../../../data/dataset.js";
import { FitError, InputError, warning } from "../../../numerics/errors.js";
import { maximise } from "../../../numerics/quasi-newton.js";
import { filled, gather, sum } from "../../../numerics/vectors.js";
import { completionSurface, fractionsAt } from "../completion.js";
import { firstInverse, stepsOf } from "../fit.js";
import type { Completion, LikelihoodModel } from "../model.js";
import type { Sampling } from "../proposal.js";
import { type Hole, holesOf, imputeHoles, recentre, type VariableKind } from "./own-draws.js";

/** From the whole line to each range, and back. */
export const RANGES = {
  real: [(x: number) => x, (x: number) => x],
  positive: [Math.exp, Math.log],
  probability: [(x: number) => 1 / (1 + Math.exp(-x)), (p: number) => Math.log(p / (1 - p))],
  correlation: [Math.tanh, Math.atanh],
} as const;

export interface OwnLikelihood {
  readonly name: string;
  readonly variables: Readonly<Record<string, VariableKind>>;
  readonly parameters: Readonly<Record<string, { start: number; range: keyof typeof RANGES }>>;
  logDensity(row: Record<string, Cell>, parameters: Record<string, number>): number;
}

/** Rounds of fitting and moving the proposal before the final values are drawn. */
const MOST_ROUNDS = 30;
const PILOT_DRAWS = 60;
/**
 * The proposal has settled when every row keeps this share of its draws, and a round gains
 * less than STILL in log likelihood.
 */
const SETTLED = 0.1;
const STILL = 0.5;
const UNSETTLED =
  "The proposal never came close to the distribution of the missing values, so the estimates may be far off. Try better starting values.";

/** For each parameter, a step over which the log likelihood bends by about 1. */
function scalesAt(completion: Completion, point: Float64Array, terms: string[]): Float64Array {
  const valueAt = (at: Float64Array): number => sum(fractionsAt(completion, at).logLikelihoods);
  const centre = valueAt(point);
  return point.map((entry, j) => {
    let step = 0.1 * Math.abs(entry) || 0.1;
    for (let tries = 0; tries < 60; tries++) {
      const sides = valueAt(point.with(j, entry + step)) + valueAt(point.with(j, entry - step));
      const bend = Math.abs(sides - 2 * centre);
      if (bend > 0.1 && bend < 10) return step / Math.sqrt(bend);
      step *= bend < 1 ? 2.5 : 1 / 3;
    }
    throw new FitError(`The likelihood does not depend smoothly on ${terms[j]}, or not at all.`);
  });
}

function completionOf(
  data: Dataset,
  own: OwnLikelihood,
  report: LikelihoodModel["report"],
  { rows, values, offsets }: ReturnType<typeof imputeHoles>,
): Completion {
  const terms = Object.keys(own.parameters);
  const all = Object.entries(own.variables).map(([name, kind]): ModelledColumn => {
    const imputed = values.get(name);
    if (kind === "latent") return { name, type: "continuous", values: imputed as Float64Array };
    const column = data.modelled(name);
    if (!imputed) return { ...column, values: gather(column.values, rows) };
    if (isCategorical(column)) return { ...column, values: imputed };
    return { name, type: kind === "count" ? "count" : "continuous", values: imputed };
  });
  const records = Array.from(rows, (_, k) => {
    const record: Record<string, Cell> = {};
    for (const column of all) record[column.name] = cellAt(column, k);
    return record;
  });
  const logRatios = (point: Float64Array): Float64Array => {
    const reported = report(point);
    const parameters = Object.fromEntries(terms.map((term, j) => [term, reported[j]]));
    const result = new Float64Array(rows.length);
    for (let k = 0; k < rows.length; k++)
      result[k] = offsets[k] + own.logDensity(records[k], parameters);
    return result;
  };
  const written = ({ name }: ModelledColumn): boolean =>
    values.has(name) && own.variables[name] !== "latent";
  return { rows, columns: all.filter(written), logRatios };
}

function requireFiniteStart(own: OwnLikelihood, completion: Completion, start: Float64Array): void {
  const row = fractionsAt(completion, start).logLikelihoods.findIndex((x) => !Number.isFinite(x));
  if (row < 0) return;
  throw new InputError(
    `likelihood ${own.name}, row ${row + 1}`,
    "At the starting values, logDensity is undefined, or gives the row no probability.",
    "Return a number for any imputed value, -Infinity if it is impossible, and check the starts.",
  );
}

/**
 * The proposal starts at each column's observed mean and spread. Pilot fits then move it to each
 * row's conditional mean and spread (Yang and Kim 2016, remark 1), and the values are drawn afresh.
 */
export function ownModel(data: Dataset, own: OwnLikelihood, sampling: Sampling): LikelihoodModel {
  const terms = Object.keys(own.parameters);
  const specs = Object.values(own.parameters);
  const report = (point: Float64Array): Float64Array =>
    point.map((entry, j) => RANGES[specs[j].range][0](entry));
  const holes: Hole[] = holesOf(data, own.variables);
  const sampled = holes.some(({ choices }) => !choices);
  let start: Float64Array = Float64Array.from(specs, (spec) => RANGES[spec.range][1](spec.start));
  let settled = false;
  for (let round = 0; ; round++) {
    const last: boolean = settled || round === MOST_ROUNDS;
    const m: number = last ? sampling.m : PILOT_DRAWS;
    const draws = imputeHoles(data.rowCount, holes, m, sampling.random.child(round));
    const completion = completionOf(data, own, report, draws);
    requireFiniteStart(own, completion, start);
    const scales = scalesAt(completion, start, terms);
    const surface = completionSurface(completion, stepsOf({ scales }));
    const effectiveDraws = (point: Float64Array): Float64Array =>
      fractionsAt(completion, point).effectiveDraws.filter((_, row) => draws.sampled[row]);
    if (last) {
      const columns = Object.keys(own.variables).filter((name) => own.variables[name] !== "latent");
      const modelled = columns.filter((name) => own.variables[name] !== "fixed");
      const seen = filled(data.rowCount, 0);
      for (const name of modelled) for (const row of data.completeRows([name])) seen[row] = 1;
      return {
        columns,
        terms,
        report,
        start,
        scales,
        surface,
        size: sum(seen),
        effectiveDraws: sampled ? effectiveDraws : undefined,
        completion: () => completion,
        diagnostics: settled ? [] : [warning("not-converged", UNSETTLED)],
      };
    }
    const pilot = maximise(surface, start, firstInverse({ scales }));
    if (!pilot)
      throw new FitError(`The likelihood ${own.name} has no maximum near its starting values.`);
    const still = pilot.value - surface(start).value < STILL;
    start = pilot.point;
    settled = !sampled || (still && effectiveDraws(start).every((draws) => draws > SETTLED * m));
    recentre(holes, draws, fractionsAt(completion, start).fractions);
  }
}
