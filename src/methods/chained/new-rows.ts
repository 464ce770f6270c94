import { type Column, cellAt, countMissing, isCategorical, type Level } from "../../data/column.js";
import { Dataset } from "../../data/dataset.js";
import { completeDataset, type Imputations } from "../../data/imputations.js";
import {
  type Diagnostic,
  distinctDiagnostics,
  InputError,
  warning,
} from "../../numerics/errors.js";
import type { RandomStream } from "../../numerics/random.js";
import { gather } from "../../numerics/vectors.js";
import type { CompletedResult } from "../method.js";
import { describeModels } from "./chained.js";
import type { ChainedOptions } from "./options.js";
import { withPassives } from "./passive.js";
import { type Plan, planChains } from "./plan.js";
import { scheduleOf } from "./schedule.js";
import { fitStep, Sweep } from "./sweep.js";
import { isNumericVariable, listNames, type Variable, variableOf } from "./variable.js";

function refuse(name: string, reason: string, remedy: string): InputError {
  return new InputError(`column "${name}" of the new rows`, reason, remedy);
}

/** A few rows on their own may be read as 1 where the whole file gave "01", or keep another case. */
function looseKey(level: Level): string | number {
  return Number.isNaN(Number(level)) ? String(level).trim().toLowerCase() : Number(level);
}

/** A new column in the type and level codes of the one that was learnt from. */
function conform(column: Column, model: Variable, fitted: Column, rows: number): Column {
  const { name, levels } = model;
  const exact = new Map(levels.map((level, code) => [level, code]));
  const loose = new Map(levels.map((level, code) => [looseKey(level), code]));
  const read = (cell: Level, row: number): number => {
    const value = isNumericVariable(model) ? cell : (exact.get(cell) ?? loose.get(looseKey(cell)));
    if (typeof value === "number") return value;
    const found = `Row ${row + 1} holds "${cell}"`;
    throw isNumericVariable(model)
      ? refuse(
          name,
          `${found}, but the imputer learnt this column as numbers.`,
          "Correct it, or mark it as missing.",
        )
      : refuse(
          name,
          `${found}, a level that the imputer has not seen.`,
          `Use one of ${listNames(levels.map(String))}, or mark it as missing.`,
        );
  };
  const values = new Float64Array(rows).map((_, row) => {
    const cell = cellAt(column, row);
    return cell === null ? Number.NaN : read(cell, row);
  });
  if (isCategorical(fitted)) return { name, type: fitted.type, levels, values };
  if (column.type === "continuous" || column.type === "count") return column;
  return { name, type: "continuous", values };
}

/** The new rows with every column that the models need, each coded as they expect. */
function conformAll(
  { variables, passives, data }: Plan,
  rows: Dataset,
  diagnostics: Diagnostic[],
): Dataset {
  const columns = variables.flatMap((variable) => {
    const { name } = variable;
    if (rows.has(name))
      return conform(rows.column(name), variable, data.column(name), rows.rowCount);
    if (!passives.some((passive) => passive.name === name)) {
      throw refuse(
        name,
        "It is absent, but the imputer was fitted with it.",
        "Add it, with null where its value is unknown.",
      );
    }
    const blank = { name, type: "text", cells: new Array(rows.rowCount).fill(null) } as const;
    return conform(blank, variable, data.column(name), rows.rowCount);
  });
  for (const column of rows.columns) {
    const { name } = column;
    if (variables.some((variable) => variable.name === name) || countMissing(column) === 0)
      continue;
    const message = `${name} keeps its missing values in the new rows: the imputer has no model for it.`;
    diagnostics.push(warning("not-imputed", message, name));
  }
  return withPassives(
    new Dataset(rows.withColumns(columns).columns, rows.rowCount),
    passives,
    diagnostics,
  );
}

/**
 * Imputes new rows from models fitted to each completed dataset of an earlier run. The new rows
 * go through a chain of their own, but no model learns from them.
 */
export function imputeNewRows(
  fitted: Imputations,
  options: ChainedOptions,
  rows: Dataset,
  random: RandomStream,
): CompletedResult {
  const plan = planChains(fitted.original, options);
  const { variables, diagnostics } = plan;
  // What was found in the original data was reported with them.
  diagnostics.length = 0;
  const report = (diagnostic: Diagnostic): void => void diagnostics.push(diagnostic);
  const original = conformAll(plan, rows, diagnostics);
  const holes = variables.map(({ name, index }) =>
    variableOf(original.modelled(name), index, false),
  );
  const schedule = scheduleOf(plan, holes);
  const incomplete = holes.filter(({ missing }) => missing.length > 0);
  const sweep = new Sweep(variables, holes, schedule, report);
  const chains = Array.from({ length: fitted.m }, (_, i) => {
    const completed = completeDataset(fitted, i);
    const frame = variables.map(({ name }) => completed.modelled(name).values);
    const models = schedule.steps.map((step) =>
      fitStep(step, variables, { frame, tuning: options, report }),
    );
    const stream = random.child("chain", i);
    sweep.start(stream);
    for (let iteration = 0; iteration < options.iterations; iteration++) {
      for (const [k, step] of schedule.steps.entries()) sweep.advance(step, models[k], stream);
    }
    return incomplete.map(({ index, missing }) => gather(sweep.frame[index], missing));
  });
  const columns = incomplete.map(({ name, missing }, j) => ({
    name,
    rows: missing.slice(),
    draws: chains.map((chain) => chain[j]),
  }));
  return {
    shape: "completed",
    imputations: { original, m: fitted.m, columns },
    details: describeModels(plan, schedule),
    diagnostics: distinctDiagnostics(diagnostics),
  };
}
