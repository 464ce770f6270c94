// Response as a sequence of waves. A panel's probability of having stayed is the product of one
// probability for each wave (Sang 2018, section 2.7); any other sample has a single wave.
import type { Dataset } from "../../data/dataset.js";
import { designMatrix } from "../../language/design-matrix.js";
import { scopeOf } from "../../language/evaluate.js";
import { type Formula, termKey } from "../../language/formula.js";
import { type Diagnostic, FitError, InputError, note } from "../../numerics/errors.js";
import { indices } from "../../numerics/order.js";
import type { SurveyDesign } from "../../survey/design.js";
import type { MethodContext } from "../method.js";
import { columnsOf, predictorsOf } from "../options.js";
import { respondentsOf } from "../respondents.js";
import type { Sample } from "./adjustment.js";
import {
  completePredictors,
  indicatorOf,
  type Predictors,
  responseFormula,
} from "./response-model.js";
import { type PanelOptions, sampleOf } from "./weighting-options.js";

/** One occasion on which some of those still responding stop. */
export interface Wave {
  /** Its column; absent outside a panel. */
  readonly name?: string;
  /** The rows that had responded until then, which the other fields follow. */
  readonly atRisk: Int32Array;
  readonly predictors: Predictors;
  readonly responded: Float64Array;
  /** Where the rows that respond to the end are among those at risk. */
  readonly stayers: Int32Array;
}

export interface Panel {
  readonly sample: Sample;
  /** The complete predictors of response. */
  readonly formula: Formula;
  /** Empty when everybody responds. */
  readonly waves: readonly Wave[];
  readonly diagnostics: readonly Diagnostic[];
}

/** Checks the options against the columns, and gives the complete predictors of response. */
export function panelFormula(
  data: Dataset,
  { response, columns = [], waves }: PanelOptions,
  design?: SurveyDesign,
): Formula {
  columnsOf(columns, data);
  const names = waves === undefined ? [] : columnsOf(waves, data);
  const twice = names.find((name, t) => names.indexOf(name) < t);
  if (twice !== undefined)
    throw new InputError("option waves", `It lists ${twice} twice.`, "List each wave once.");
  return names.length > 0 && response === undefined
    ? completePredictors(data, design, names)
    : responseFormula(data, response, design);
}

/** Where each of `rows` is in `within`; both ascend. */
function positions(rows: Int32Array, within: Int32Array): Int32Array {
  let at = 0;
  return rows.map((row) => {
    while (within[at] < row) at++;
    return at;
  });
}

/** The waves up to the last that is needed. */
function wavesNeeded(all: readonly string[], needed: readonly string[]): string[] {
  const stray = needed.find((name) => !all.includes(name));
  if (stray === undefined) return all.slice(0, 1 + all.findLastIndex((n) => needed.includes(n)));
  const remedy = "Add it to waves, or name the wave to weight for with the option columns.";
  throw new InputError(`column "${stray}"`, "It is not one of the waves.", remedy);
}

function panelWaves(
  data: Dataset,
  names: readonly string[],
  formula: Formula,
  rows: Int32Array,
): Wave[] {
  const keys = formula.terms.map(termKey);
  return names.flatMap((name, t) => {
    const [atRisk, staying] = [t, t + 1].map((end) => data.completeRows(names.slice(0, end)));
    if (staying.length === atRisk.length) return [];
    const previous = t > 0 ? predictorsOf([names[t - 1]], data).terms : [];
    const terms = [...formula.terms, ...previous.filter((term) => !keys.includes(termKey(term)))];
    return {
      name,
      atRisk,
      predictors: designMatrix({ ...formula, terms }, scopeOf(data.take(atRisk))),
      responded: indicatorOf(positions(staying, atRisk), atRisk.length),
      stayers: positions(rows, atRisk),
    };
  });
}

export function panelOf(data: Dataset, options: PanelOptions, context: MethodContext): Panel {
  const { design, random, targets } = context;
  const formula = panelFormula(data, options, design);
  const units = data.rowCount;
  if (options.waves === undefined) {
    const sample = sampleOf(data, options.columns, context);
    if (sample.rows.length === units) return { sample, formula, waves: [], diagnostics: [] };
    const wave = {
      atRisk: indices(units),
      predictors: designMatrix(formula, scopeOf(data)),
      responded: indicatorOf(sample.rows, units),
      stayers: sample.rows,
    };
    return { sample, formula, waves: [wave], diagnostics: [] };
  }
  const needed = options.columns === undefined ? targets : columnsOf(options.columns, data);
  const names = wavesNeeded(columnsOf(options.waves, data), needed);
  const rows = respondentsOf(data, names);
  const returned = data.completeRows(names.slice(-1)).length - rows.length;
  const message = `${returned} of the rows with ${names.at(-1)} missed an earlier wave, and count as having left then.`;
  return {
    sample: { data, rows, design, random },
    formula,
    waves: panelWaves(data, names, formula, rows),
    diagnostics: returned > 0 ? [note("returning-rows", message)] : [],
  };
}

/** Does one wave's work, naming the wave in whatever it reports. */
export function inWave<Result extends { readonly diagnostics: readonly Diagnostic[] }>(
  { name }: Wave,
  work: () => Result,
): Result {
  if (name === undefined) return work();
  const placed = (message: string): string => `At wave ${name}: ${message}`;
  try {
    const result = work();
    const diagnostics = result.diagnostics.map((d) => ({ ...d, message: placed(d.message) }));
    return { ...result, diagnostics };
  } catch (error) {
    throw error instanceof FitError ? new FitError(placed(error.message)) : error;
  }
}

/** The names of a wave's coefficients among those of all waves. */
export function termsAt({ name }: Wave, terms: readonly string[]): readonly string[] {
  return name === undefined ? terms : terms.map((term) => `${name}:${term}`);
}

/** The first wave with any loss has every row at risk, so balance is shown on its predictors. */
export function baselineCovariates({ waves }: Panel): Predictors {
  return waves[0]?.predictors ?? { names: [], columns: [] };
}
