// Skip patterns: questions that are put only to those who gave certain earlier answers.
import { isCategorical, type Level, type ModelledColumn } from "../../data/column.js";
import type { Dataset } from "../../data/dataset.js";
import { completeDataset, type Imputations } from "../../data/imputations.js";
import { evaluateNumeric, scopeOf } from "../../language/evaluate.js";
import { isLogical } from "../../language/operators.js";
import { parse } from "../../language/parse.js";
import { callsIn, ExpressionError, type Node, namesIn, print } from "../../language/syntax.js";
import { toColumn } from "../../language/values.js";
import { type Diagnostic, InputError, note, warning } from "../../numerics/errors.js";
import { filled, gather } from "../../numerics/vectors.js";
import { missingRows } from "../imputation/observed-cells.js";
import { inOption, inSequence, requireModelled } from "./sequence.js";

export interface Skip {
  readonly name: string;
  readonly when: Node;
  /** The columns that `when` reads. */
  readonly parents: readonly string[];
  /** What a skipped cell holds: a number, or the code of a level. */
  readonly value: number;
}

/** By row: 1 if the question is skipped, 0 if it is asked, NaN if a missing value leaves it open. */
function skipped({ when }: Pick<Skip, "when">, data: Dataset): Float64Array {
  return toColumn(evaluateNumeric(when, scopeOf(data)), data.rowCount);
}

/** The column with `value` among its levels, and the number that stands for it. */
function admit(column: ModelledColumn, value: Level, log: Diagnostic[]): [ModelledColumn, number] {
  const { name, type } = column;
  if (!isCategorical(column)) {
    if (typeof value === "number") return [column, value];
    const reason = `${name} is ${type}, so it cannot hold ${JSON.stringify(value)}.`;
    throw new InputError("value", reason, "Give a number.");
  }
  const code = column.levels.findIndex((level) => String(level) === String(value));
  if (code >= 0) return [column, code];
  const message = `${name} has no level ${value}, so that was added for its skipped rows, and the completed column is nominal.`;
  log.push(note("added-level", message, name));
  const levels = [...column.levels, value];
  return [{ ...column, type: "nominal", levels }, column.levels.length];
}

/** The skips, each after those that it depends on, and the data with any levels that they add. */
export function readSkips(
  option: Readonly<Record<string, { when: string; value: Level }>>,
  data: Dataset,
  columns: readonly ModelledColumn[],
  log: Diagnostic[],
): { skips: Skip[]; original: Dataset } {
  const admitted: ModelledColumn[] = [];
  const skips = new Map<string, Skip>();
  for (const [name, given] of Object.entries(option)) {
    inOption(`skip.${name}`, () => {
      requireModelled(name, data, columns);
      const when = parse(given.when);
      const parents = namesIn(when).filter((other) => data.has(other));
      skipped({ when }, data);
      if (!isLogical(when) || callsIn(when).includes("is_missing")) {
        const reason = `${print(when)} is not a condition on the values of other columns.`;
        throw new ExpressionError(when, reason, 'Write one such as smoker == "no".');
      }
      for (const parent of parents) requireModelled(parent, data, columns);
      const [column, value] = admit(data.modelled(name), given.value, log);
      admitted.push(column);
      skips.set(name, { name, when, parents, value });
    });
  }
  const order = inSequence([...skips.keys()], (name) => (skips.get(name) as Skip).parents);
  const original = data.withColumns(admitted);
  return { skips: order.map((name) => skips.get(name) as Skip), original };
}

function withValues(data: Dataset, name: string, values: Float64Array): Dataset {
  return data.withColumns([{ ...data.modelled(name), values }]);
}

/** Whether a cell that holds the skip's value was surely skipped: nobody who was asked gave it. */
function isMarker({ name, value }: Skip, data: Dataset, state: Float64Array): boolean {
  return !data.modelled(name).values.some((x, i) => x === value && state[i] === 0);
}

/** Fills a missing categorical parent where only one of its levels fits the answer that followed. */
function deduceParents(skip: Skip, data: Dataset, log: Diagnostic[]): Dataset {
  const state = skipped(skip, data);
  const marker = isMarker(skip, data, state);
  const shown = data
    .modelled(skip.name)
    .values.map((x) =>
      Number.isNaN(x) || (x === skip.value && !marker) ? NaN : +(x === skip.value),
    );
  return skip.parents.reduce((known, name) => {
    const parent = known.modelled(name);
    if (!isCategorical(parent)) return known;
    const byLevel = parent.levels.map((_, code) =>
      skipped(skip, withValues(known, name, filled(known.rowCount, code))),
    );
    const values = parent.values.slice();
    let count = 0;
    for (const i of missingRows(values).filter((row) => !Number.isNaN(shown[row]))) {
      const fitting = [...byLevel.keys()].filter((code) => byLevel[code][i] !== 1 - shown[i]);
      if (fitting.length !== 1) continue;
      values[i] = fitting[0];
      count++;
    }
    const message = `${count} missing values of ${name} follow from ${skip.name}, and were filled in before imputing.`;
    if (count > 0) log.push(note("deduced-from-skip", message, name));
    return withValues(known, name, values);
  }, data);
}

/**
 * `settled` has every cell that the skips decide filled in. In `answers`, a question that was not
 * asked is missing instead, so that its model is fitted to real answers alone.
 */
export function settleSkips(
  skips: readonly Skip[],
  original: Dataset,
  log: Diagnostic[],
): { settled: Dataset; answers: Dataset } {
  let settled = skips.reduceRight((data, skip) => deduceParents(skip, data, log), original);
  const answers = skips.map((skip) => {
    const { name, value } = skip;
    const column = settled.modelled(name);
    const state = skipped(skip, settled);
    const marker = isMarker(skip, settled, state);
    const fill = column.values.map((x, i) => (state[i] === 1 && Number.isNaN(x) ? value : x));
    settled = withValues(settled, name, fill);
    const values = fill.map((x, i) => (state[i] === 1 || (marker && x === value) ? NaN : x));
    return { ...column, values };
  });
  return { settled, answers: settled.withColumns(answers) };
}

/** Imputations of the original's holes, from draws for `answers` and what the skips decide. */
export function applySkips(
  skips: readonly Skip[],
  drawn: Imputations,
  { original, settled }: { original: Dataset; settled: Dataset },
  log: Diagnostic[],
): Imputations {
  const involved = [...new Set(skips.flatMap(({ name, parents }) => [name, ...parents]))];
  const holes = involved.map((name) => missingRows(original.modelled(name).values));
  const conflicts = skips.map(() => new Set<number>());
  const draws = Array.from({ length: drawn.m }, (_, index) => {
    const modelled = completeDataset(drawn, index, involved);
    let data = settled.select(involved);
    for (const name of involved) {
      const from = modelled.modelled(name).values;
      const values = data.modelled(name).values.map((x, i) => (Number.isNaN(x) ? from[i] : x));
      data = withValues(data, name, values);
    }
    skips.forEach((skip, s) => {
      const known = settled.modelled(skip.name).values;
      const { values } = data.modelled(skip.name);
      skipped(skip, data).forEach((state, i) => {
        if (state === 1 && Number.isNaN(known[i])) values[i] = skip.value;
        else if (state === 1 && known[i] !== skip.value) conflicts[s].add(i);
      });
    });
    return involved.map((name, j) => gather(data.modelled(name).values, holes[j]));
  });
  skips.forEach(({ name, when }, s) => {
    const message = `${conflicts[s].size} rows have an answer to ${name} although ${print(when)}, as observed or in some imputation. The answers are kept.`;
    if (conflicts[s].size > 0) log.push(warning("skip-conflict", message, name));
  });
  const amended = involved
    .map((name, j) => ({ name, rows: holes[j], draws: draws.map((all) => all[j]) }))
    .filter(({ rows, draws }) => rows.length > 0 && !draws.some((x) => x.some(Number.isNaN)));
  const others = drawn.columns.filter(({ name }) => !involved.includes(name));
  return { original, m: drawn.m, columns: [...others, ...amended] };
}
