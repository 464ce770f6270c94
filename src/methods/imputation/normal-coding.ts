// Columns of any type as the standardised variables of a multivariate normal model.
import { countMissing, isCategorical, isModelled, type ModelledColumn } from "../../data/column.js";
import type { Dataset } from "../../data/dataset.js";
import { type Diagnostic, InputError, note, warning } from "../../numerics/errors.js";
import { orthonormalise } from "../../numerics/orthonormalise.js";
import { mean, variance } from "../../numerics/vectors.js";
import { columnsOf } from "../options.js";
import { observedValues, onlyValue } from "./observed-cells.js";

/** A numeric column, or the indicator of one level of a categorical one. */
export interface NormalVariable {
  readonly column: string;
  /** The index of the level that it indicates. */
  readonly level?: number;
  /** The level that none of the column's indicators stands for. */
  readonly reference?: number;
  readonly centre: number;
  readonly scale: number;
  /** Standardised, with NaN where missing. */
  readonly values: Float64Array;
}

export interface NormalCoding {
  /** Numeric columns first; a column's indicators are adjacent. */
  readonly variables: readonly NormalVariable[];
  readonly diagnostics: readonly Diagnostic[];
}

/** Every iteration of EM takes time in the cube of the number of variables. */
const MOST_LEVELS = 200;
const MOST_VARIABLES = 1000;

/** The columns that an option names, or else every numeric and categorical one. */
export function modelColumns(data: Dataset, option?: string | readonly string[]): ModelledColumn[] {
  if (option === undefined) return data.columns.filter(isModelled);
  return [...new Set(columnsOf(option, data))].map((name) => data.modelled(name));
}

function standardise(column: string, raw: Float64Array): NormalVariable {
  const observed = observedValues(raw);
  const [centre, scale] = [mean(observed), Math.sqrt(variance(observed))];
  if (!(scale > 0 && scale < Infinity)) {
    const reason = "Its values are too large or too small for their variance to be computed.";
    throw new InputError(`column "${column}"`, reason, "Change its units.");
  }
  const values = new Float64Array(raw.length);
  for (let i = 0; i < raw.length; i++) values[i] = (raw[i] - centre) / scale;
  return { column, centre, scale, values };
}

function variablesOf(column: ModelledColumn, log: Diagnostic[]): NormalVariable[] {
  const { name, values } = column;
  const only = onlyValue(column);
  if (only !== undefined) {
    const why = Number.isNaN(only) ? "it has no observed value" : "it takes only one value";
    log.push(note("dropped-predictor", `${name} was left out of the model: ${why}.`, name));
    return [];
  }
  if (!isCategorical(column)) return [standardise(name, values)];
  const counts = new Float64Array(column.levels.length);
  for (const code of observedValues(values)) counts[code]++;
  const present = [...counts.keys()].filter((code) => counts[code] > 0);
  if (present.length > MOST_LEVELS) {
    const reason = `has ${present.length} levels, and a normal model takes at most ${MOST_LEVELS}.`;
    if (countMissing(column) > 0) {
      const remedy = "Group its levels, or leave it out of option columns.";
      throw new InputError(`column "${name}"`, `It ${reason}`, remedy);
    }
    log.push(warning("dropped-predictor", `${name} was left out of the model: it ${reason}`, name));
    return [];
  }
  // The commonest level as reference keeps the indicators furthest from collinear.
  const reference = counts.indexOf(Math.max(...present.map((code) => counts[code])));
  return present
    .filter((level) => level !== reference)
    .map((level) => {
      const indicator = values.map((code) => (Number.isNaN(code) ? code : +(code === level)));
      return { ...standardise(name, indicator), level, reference };
    });
}

/** Drops the complete variables that repeat other complete ones, and so add no information. */
function withoutRepeats(data: Dataset, all: NormalVariable[], log: Diagnostic[]): NormalVariable[] {
  const complete = all.filter(({ column }) => countMissing(data.column(column)) === 0);
  // With as many variables as rows, the last ones would repeat the others whatever they held.
  if (complete.length >= data.rowCount) return all;
  const kept = new Set(orthonormalise(complete.map(({ values }) => values)).kept);
  const repeats = new Set(complete.filter((_, j) => !kept.has(j)));
  for (const { column, level } of repeats) {
    const source = data.column(column);
    const what =
      isCategorical(source) && level !== undefined ? `${column} = ${source.levels[level]}` : column;
    const message = `${what} was left out of the model: it is a combination of other columns.`;
    log.push(note("dropped-predictor", message, column));
  }
  return all.filter((variable) => !repeats.has(variable));
}

/** Codes the columns, leaving out with a diagnostic those that a normal model cannot hold. */
export function codeAsNormal(data: Dataset, columns: readonly ModelledColumn[]): NormalCoding {
  const diagnostics: Diagnostic[] = [];
  const all: NormalVariable[] = [];
  for (const column of columns.toSorted((a, b) => +isCategorical(a) - +isCategorical(b))) {
    all.push(...variablesOf(column, diagnostics));
    if (all.length <= MOST_VARIABLES) continue;
    const reason = `It takes the normal model past its limit of ${MOST_VARIABLES} variables.`;
    throw new InputError(`column "${column.name}"`, reason, "Choose fewer with option columns.");
  }
  return { variables: withoutRepeats(data, all, diagnostics), diagnostics };
}
