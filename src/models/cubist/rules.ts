// Rules with linear models: which rows they cover, and what they predict there.
import { indices } from "../../numerics/order.js";
import { gather } from "../../numerics/vectors.js";
import { meanShift, medianShift, rangeOf } from "./centring.js";
import { type Cases, type LinearModel, valuesAt } from "./node-model.js";

/** That a column is below the cut, or that it is not. */
export interface Condition {
  readonly column: number;
  readonly cut: number;
  readonly below: boolean;
}

export interface Rule {
  /** From the root of the tree down. */
  readonly conditions: readonly Condition[];
  readonly model: LinearModel;
}

/** A rule whose predictions are kept between limits. */
export interface LimitedRule extends Rule {
  readonly least: number;
  readonly most: number;
}

export interface RuleSet {
  readonly rules: readonly LimitedRule[];
  /** The rules that pruning removed. They serve new rows that no other rule covers. */
  readonly reserves: readonly LimitedRule[];
}

export interface RuleSettings {
  /** Whether a rule's residuals have a mean of 0, or else a median of 0. */
  readonly unbiased: boolean;
  /** How far predictions may go beyond the outcomes that a rule covers, as a share of their range. */
  readonly extrapolation: number;
  /** The outcome before any committee's adjustment, and where 0 lies on its scale. */
  readonly outcome: Float64Array;
  readonly zero: number;
}

type Columns = readonly Float64Array[];

/** Those of `rows` that meet every condition. It overwrites `rows`. */
export function covered(
  conditions: readonly Condition[],
  columns: Columns,
  rows: Int32Array,
): Int32Array {
  let count = rows.length;
  for (const { column, cut, below } of conditions) {
    const x = columns[column];
    const wanted = +!below;
    let kept = 0;
    for (let i = 0; i < count; i++) {
      const row = rows[i];
      rows[kept] = row;
      kept += +(x[row] < cut) ^ wanted;
    }
    count = kept;
  }
  return rows.subarray(0, count);
}

export function ruleValues(rule: LimitedRule, columns: Columns, rows: Int32Array): Float64Array {
  const values = valuesAt(rule.model, columns, rows);
  for (let i = 0; i < values.length; i++)
    values[i] = Math.min(Math.max(values[i], rule.least), rule.most);
  return values;
}

/** Sets a rule's intercept and limits from the rows that it covers. */
export function settleRule(rule: Rule, cases: Cases, settings: RuleSettings): LimitedRule {
  const { outcome, zero, extrapolation, unbiased } = settings;
  const rows = covered(rule.conditions, cases.columns, indices(outcome.length));
  const [y, weights] = [gather(cases.y, rows), gather(cases.weights, rows)];
  const values = valuesAt(rule.model, cases.columns, rows);
  const [low, high] = rangeOf(gather(outcome, rows));
  const margin = extrapolation * (high - low);
  const least = Math.max(low - margin, low >= zero ? zero : -Infinity);
  const most = Math.min(high + margin, high <= zero ? zero : Infinity);
  const shift = (unbiased ? meanShift : medianShift)(values, y, weights, [least, most]);
  return {
    conditions: rule.conditions,
    model: { intercept: rule.model.intercept + shift, slopes: rule.model.slopes },
    least,
    most,
  };
}

/** In each row, the mean over the rules that cover it, or NaN if none does. */
function meanOfRules(rules: readonly LimitedRule[], columns: Columns): Float64Array {
  const everyRow = indices(columns[0].length);
  const spare = everyRow.slice();
  const [totals, counts] = [new Float64Array(spare.length), new Int32Array(spare.length)];
  for (const rule of rules) {
    spare.set(everyRow);
    const rows = covered(rule.conditions, columns, spare);
    const values = ruleValues(rule, columns, rows);
    for (let i = 0; i < rows.length; i++) {
      totals[rows[i]] += values[i];
      counts[rows[i]]++;
    }
  }
  for (let i = 0; i < totals.length; i++) totals[i] /= counts[i];
  return totals;
}

export function predictByRules({ rules, reserves }: RuleSet, columns: Columns): Float64Array {
  const means = meanOfRules(rules, columns);
  if (!means.some(Number.isNaN)) return means;
  const others = meanOfRules(reserves, columns);
  return means.map((value, i) => (Number.isNaN(value) ? others[i] : value));
}
