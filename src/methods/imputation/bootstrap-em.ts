import { z } from "zod";
import type { Dataset } from "../../data/dataset.js";
import type { ImputedColumn } from "../../data/imputations.js";
import { DATA_KINDS } from "../../estimands/estimand.js";
import { type PatternedRows, patternedRows } from "../../models/patterned-rows.js";
import { type Diagnostic, note, warning } from "../../numerics/errors.js";
import type { RandomStream } from "../../numerics/random.js";
import { filled } from "../../numerics/vectors.js";
import { type Method, method } from "../method.js";
import { columnsOption } from "../options.js";
import { binomialLevels, ordinalAsNumbers } from "./binomial-levels.js";
import { BOOTSTRAP_EM_TASK, type BootstrapEmOutput, type Fallback } from "./bootstrap-em-task.js";
import { codeAsNormal, modelColumns, type NormalVariable } from "./normal-coding.js";
import { asCount, missingRows, onlyValue, remainingHoles, thinEvidence } from "./observed-cells.js";

const options = z.strictObject({
  m: z.int().min(1).max(10_000).default(5).describe("The number of imputations."),
  columns: columnsOption
    .optional()
    .describe("The columns to model and impute. Default: every numeric and categorical column."),
  ordinal: z
    .enum(["indicators", "binomial"])
    .default("indicators")
    .describe(
      "An ordinal column is a set of indicators, or a number whose imputation is the mean of a binomial draw, as in Amelia.",
    ),
  ridge: z
    .number()
    .min(0)
    .default(0)
    .describe("Shrinks correlations by a prior worth this many uncorrelated rows."),
  tolerance: z
    .number()
    .positive()
    .default(1e-4)
    .describe("EM stops when no standardised parameter changes by more than this."),
  iterations: z.int().min(1).default(1000).describe("The most iterations of EM per imputation."),
});

/** A column's draws, moved from the order of the sorted rows into that of the data. */
function inRowOrder(
  { column, values }: NormalVariable,
  { source }: PatternedRows,
  sorted: readonly Float64Array[],
): ImputedColumn {
  const rows = missingRows(values);
  const place = new Int32Array(values.length).fill(-1);
  for (let k = 0; k < rows.length; k++) place[rows[k]] = k;
  const draws = sorted.map((from) => {
    const to = new Float64Array(rows.length);
    for (let i = 0, next = 0; i < source.length; i++) {
      if (place[source[i]] >= 0) to[place[source[i]]] = from[next++];
    }
    return to;
  });
  return { name: column, rows, draws };
}

function withValidCounts(
  data: Dataset,
  imputed: ImputedColumn,
  random: RandomStream,
  log: Diagnostic[],
): ImputedColumn {
  const { name } = imputed;
  if (data.column(name).type !== "count") return imputed;
  const message = `${name} is a count, so its normal draws were rounded and floored at zero, which raises its mean if counts are small. Use chained, or declare it continuous.`;
  const floored = imputed.draws.some((draw) => draw.some((value) => value < 0));
  log.push((floored ? warning : note)("rounded-count", message, name));
  const draws = imputed.draws.map((draw, index) => {
    const stream = random.child("count", name, index);
    return draw.map((value) => asCount(value, stream));
  });
  return { ...imputed, draws };
}

const CAUSES: Readonly<Record<Fallback["cause"], (column?: string) => string>> = {
  "few-rows": (column) => `too few distinct rows observe ${column} for the number of variables`,
  exact: (column) => `${column} is exactly determined by other columns, or has a level not drawn`,
  singular: (column) => `the covariance became singular at ${column}`,
  unconverged: () => "EM did not converge",
};

function reportFits(
  outputs: readonly BootstrapEmOutput[],
  variables: readonly NormalVariable[],
): Diagnostic[] {
  const events = outputs.flatMap(({ fallback, ridge, converged, iterations }) => {
    const found: Diagnostic[] = [];
    if (fallback) {
      const column = variables[fallback.variable ?? -1]?.column;
      const exact = fallback.cause === "exact";
      const effect = exact ? "too small to change them" : "which weakens their correlations";
      const message = `${CAUSES[fallback.cause](column)}, so they got a ridge of ${Number(ridge.toPrecision(3))}, ${effect}.`;
      found.push((exact ? note : warning)("ridge", message, column));
    }
    const message = `EM had not converged after ${iterations} iterations. Raise option iterations or ridge.`;
    return converged ? found : [...found, warning("not-converged", message)];
  });
  return [...new Map(events.map((event) => [event.message, event])).values()].map((event) => {
    const count = events.filter(({ message }) => message === event.message).length;
    return { ...event, message: `In ${count} of ${outputs.length} resamples ${event.message}` };
  });
}

/** Warns of columns whose correlation no row shows, and notes the categorical ones imputed. */
function reportModel(incomplete: readonly NormalVariable[]): Diagnostic[] {
  return incomplete.flatMap(({ column, values, level }, j) => {
    const apart = incomplete
      .slice(0, j)
      .filter((other) => !values.some((value, i) => !Number.isNaN(value + other.values[i])))
      .map((other) => other.column);
    const unseen = `No row observes ${column} together with ${apart.join(" or ")}, so the data say nothing of their association.`;
    const linear = `${column} is categorical, so its levels were drawn with probabilities linear in the other columns.`;
    return [
      ...(apart.length > 0 ? [warning("never-observed-together", unseen, column)] : []),
      ...(level === undefined ? [] : [note("categorical-as-indicators", linear, column)]),
    ];
  });
}

export const bootstrapEm: Method = method({
  name: "bootstrap-em",
  summary:
    "Multiple imputation from a multivariate normal model, fitted by EM to a bootstrap resample for each imputation. Assumes missingness at random and linear relations.",
  source: "Honaker and King (2010)",
  revision: 1,
  options,
  validFor: DATA_KINDS,
  survey: "analysis",
  tasks: [BOOTSTRAP_EM_TASK],
  check: (data, { columns }) => void modelColumns(data, columns),
  async run(data, { m, columns: named, ordinal, ...settings }, { random, executor, targets }) {
    const chosen = modelColumns(ordinal === "binomial" ? ordinalAsNumbers(data) : data, named);
    const toImpute = chosen.filter(({ name }) => targets.includes(name));
    const varying = toImpute.filter((column) => onlyValue(column) === undefined);
    const coding = codeAsNormal(data, varying.length > 0 ? chosen : []);
    const { variables } = coding;
    const diagnostics = [...coding.diagnostics];
    const imputed = toImpute.flatMap((column): ImputedColumn[] => {
      const only = onlyValue(column) ?? Number.NaN;
      if (Number.isNaN(only)) return [];
      const rows = missingRows(column.values);
      return [{ name: column.name, rows, draws: Array(m).fill(filled(rows.length, only)) }];
    });
    let outputs: BootstrapEmOutput[] = [];
    if (varying.length > 0) {
      const rows = patternedRows(variables.map(({ values }) => values));
      const shared = {
        ...settings,
        rows,
        variables: variables.map((v) => ({ ...v, values: null })),
      };
      const keys = Array.from({ length: m }, (_, index) => random.child("imputation", index).key);
      outputs = await executor.map(
        BOOTSTRAP_EM_TASK,
        keys.map((key) => ({ ...shared, key })),
      );
      const firsts = varying.map(({ name }) =>
        variables.findIndex(({ column }) => column === name),
      );
      for (const j of firsts) {
        const sorted = outputs.map(({ draws }) => draws[j]);
        const column = inRowOrder(variables[j], rows, sorted);
        const valid = withValidCounts(data, column, random, diagnostics);
        imputed.push(ordinal === "binomial" ? binomialLevels(data, valid, random) : valid);
      }
      diagnostics.push(...reportModel(firsts.map((j) => variables[j])));
    }
    return {
      shape: "completed",
      imputations: { original: data, m, columns: imputed },
      details: {
        iterations: outputs.map(({ iterations }) => iterations),
        ridge: outputs.map(({ ridge }) => ridge),
      },
      diagnostics: [
        ...remainingHoles(data, data.names, imputed),
        ...thinEvidence(data, imputed),
        ...reportFits(outputs, variables),
        ...diagnostics,
      ],
    };
  },
});
