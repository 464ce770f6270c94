import { z } from "zod";
import { countMissing, isCategorical } from "../data/column.js";
import type { DataInput } from "../data/from-input.js";
import { dataset } from "../io/announced.js";
import { chained } from "../methods/chained/chained.js";
import { type Diagnostic, distinctDiagnostics, InputError } from "../numerics/errors.js";
import type { Sensitivity, TippingPoint } from "../report/sensitivity-result.js";
import { checkArguments } from "./arguments.js";
import { estimate } from "./estimate.js";
import { type MethodChoice, type MethodSettings, methodSettings } from "./prepare-method.js";

export interface SensitivityOptions extends MethodSettings {
  /** Such as `mean(y)` or `lm(y ~ x).x`. */
  readonly estimand: string;
  /** The incomplete column whose imputations are shifted. */
  readonly column: string;
  /** The shifts to try: in the column's units, or in log odds if it is binary or ordinal. */
  readonly deltas: readonly number[];
  /** The confidence level of the intervals. Default: 0.95. */
  readonly level?: number;
  /** The conclusion is whether the interval holds this value. Default: 0. */
  readonly threshold?: number;
}

const sensitivityOptions = methodSettings.extend({
  estimand: z.string(),
  column: z.string(),
  deltas: z.array(z.number()),
  level: z.number().gt(0).lt(1).optional(),
  threshold: z.number().optional(),
});

/** The method with a given shift of `column`, beside any shifts that it gives other columns. */
function shifting(choice: MethodChoice, column: string): (delta: number) => MethodChoice {
  const given: Readonly<Record<string, unknown>> =
    typeof choice === "object" && "use" in choice ? choice : { use: choice };
  if (given.use !== chained.name) {
    const remedy = 'Leave it out, or write { use: "chained", … }.';
    throw new InputError("option method of sensitivity", "Only chained can shift values.", remedy);
  }
  const others = given.delta ?? {};
  if (typeof others !== "object" || Object.hasOwn(others, column)) {
    const remedy = `Give the shifts of ${column} as deltas, and only other columns' here.`;
    throw new InputError("option method.delta of sensitivity", "It clashes with deltas.", remedy);
  }
  return (delta) => ({ ...given, use: chained.name, delta: { ...others, [column]: delta } });
}

/** Where each term's limits pass from excluding the threshold to holding it, or back. */
export function tippingPoints(
  estimates: Sensitivity["estimates"],
  threshold: number,
): TippingPoint[] {
  const points: TippingPoint[] = [];
  for (const term of new Set(estimates.map((entry) => entry.term))) {
    for (const limit of ["lower", "upper"] as const) {
      const curve = estimates.filter(
        (entry) => entry.term === term && Number.isFinite(entry[limit]),
      );
      const sign = limit === "lower" ? 1 : -1;
      const gaps = curve.map((entry) => sign * (entry[limit] - threshold));
      for (let k = 1; k < curve.length; k++) {
        if (gaps[k - 1] > 0 === gaps[k] > 0) continue;
        const share = gaps[k - 1] / (gaps[k - 1] - gaps[k]);
        const delta = (1 - share) * curve[k - 1].delta + share * curve[k].delta;
        points.push({ term, limit, delta });
      }
    }
  }
  return points.sort((a, b) => Math.abs(a.delta) - Math.abs(b.delta));
}

/**
 * A tipping-point analysis by delta adjustment: how far the missing
 * values of one column must depart from missingness at random to change a conclusion. Every delta
 * uses the same random numbers, so the estimates differ through the shift alone.
 *
 * @example
 * const deltas = [-4, -3, -2, -1, 0];
 * const result = await sensitivity(trial, { estimand: "lm(y ~ arm).arm", column: "y", deltas });
 * result.tippingPoints[0]?.delta;
 */
export async function sensitivity(
  input: DataInput,
  options: SensitivityOptions,
): Promise<Sensitivity> {
  checkArguments("sensitivity", sensitivityOptions, options);
  const { column, deltas: given, method = chained.name, threshold = 0, ...rest } = options;
  const { estimand, level = 0.95, seed = 1 } = rest;
  const deltas = [...new Set(given)].sort((a, b) => a - b);
  if (deltas.length < 2) {
    const remedy = "Give at least two different shifts, such as [-2, -1, 0].";
    throw new InputError("option deltas of sensitivity", "There is no range to explore.", remedy);
  }
  const data = dataset(input);
  const target = data.modelled(column);
  if (countMissing(target) === 0) {
    const remedy = "Choose an incomplete column.";
    throw new InputError(`column "${column}"`, "It has no missing values to shift.", remedy);
  }
  const shifted = shifting(method, column);
  const estimates: Sensitivity["estimates"][number][] = [];
  const diagnostics: Diagnostic[] = [];
  for (const delta of deltas) {
    const result = await estimate(data, { ...rest, seed, method: shifted(delta) });
    estimates.push(...result.estimates.map((entry) => ({ delta, ...entry })));
    diagnostics.push(...result.diagnostics);
  }
  return {
    kind: "sensitivity",
    estimand,
    column,
    scale: isCategorical(target) ? "log-odds" : "units",
    level,
    threshold,
    seed,
    estimates,
    tippingPoints: tippingPoints(estimates, threshold),
    diagnostics: distinctDiagnostics(diagnostics),
  };
}
