import { z } from "zod";
import type { ModelledColumn } from "../../data/column.js";
import type { ImputedColumn } from "../../data/imputations.js";
import { DATA_KINDS } from "../../estimands/estimand.js";
import { normalScores } from "../../models/margins.js";
import { marginSettings } from "../../models/vine/copula-margins.js";
import { JOINT_FAMILIES } from "../../models/vine/select-joint.js";
import { type Diagnostic, note, warning } from "../../numerics/errors.js";
import { filled } from "../../numerics/vectors.js";
import { binomialLevels } from "../imputation/binomial-levels.js";
import { modelColumns } from "../imputation/normal-coding.js";
import {
  missingRows,
  observedValues,
  onlyValue,
  remainingHoles,
  thinEvidence,
} from "../imputation/observed-cells.js";
import { type Method, method } from "../method.js";
import { columnsOption } from "../options.js";
import { COPULA_TASK, type CopulaInput } from "./copula-task.js";
import { levelOrder } from "./level-order.js";

const options = z.strictObject({
  m: z.int().min(1).max(10_000).default(5).describe("The number of imputations."),
  columns: columnsOption
    .optional()
    .describe("The columns to model and impute. Default: every numeric and categorical column."),
  families: z
    .array(z.enum(JOINT_FAMILIES))
    .min(1)
    .optional()
    .describe("Copulas to choose among by AIC, with their survival copulas. Default: all."),
  correlation: z
    .enum(["unstructured", "exchangeable"])
    .default("unstructured")
    .describe("The Gaussian and t copulas have a correlation for each pair, or one for all."),
  margins: z
    .enum(["empirical", "kernel"])
    .default("empirical")
    .describe("Empirical margins impute only observed values, kernel ones any."),
  ordinal: z
    .enum(["latent", "binomial"])
    .default("latent")
    .describe(
      "An ordinal column is a cut-up latent variable, or a number whose imputation is the mean of a binomial draw.",
    ),
  iterations: z
    .int()
    .min(1)
    .max(100_000)
    .default(10)
    .describe("Rounds that refit the copula and redraw the latent values of discrete columns."),
});
type Options = z.infer<typeof options>;

/** As a share of the rows: enough to factorise duplicate columns, and too little to matter otherwise. */
const LEAST_RIDGE = 1e-4;

/** `codes` gives a nominal column's level at each of its places in the order. */
type Variable = CopulaInput["variables"][number] & { name: string; codes?: readonly number[] };

function variablesOf(
  columns: readonly ModelledColumn[],
  settings: Options,
  log: Diagnostic[],
): Variable[] {
  const kernel = settings.margins === "kernel";
  const ordered = columns.filter(({ type }) => type !== "nominal");
  const scores =
    ordered.length < columns.length ? ordered.map(({ values }) => normalScores(values)) : [];
  return columns.map((column) => {
    const { name, type, values } = column;
    if (type === "ordinal" && settings.ordinal === "binomial")
      return { name, values, discrete: false, smoothing: +kernel };
    if (type !== "nominal")
      return { name, values, ...marginSettings(values, type === "continuous", kernel) };
    const codes = levelOrder(column, scores);
    const places = new Map(codes.map((code, place) => [code, place]));
    const message = `${name} is nominal, and a copula needs an order, so its levels were put in the one that best follows another column. chained needs none.`;
    if (codes.length > 2) log.push(note("levels-ordered", message, name));
    const ranked = values.map((code) => places.get(code) ?? Number.NaN);
    return { name, codes, values: ranked, ...marginSettings(ranked, false, kernel) };
  });
}

/** With too few rows, some column would be fitted exactly, and imputed without noise. */
function ridgeFor(variables: readonly Variable[], log: Diagnostic[]): number {
  const thin = variables.find(
    ({ values }) => observedValues(values).length <= 2 * variables.length,
  );
  if (!thin) return LEAST_RIDGE * variables[0].values.length;
  const message = `Too few rows observe ${thin.name} for ${variables.length} columns, so the correlations got a ridge of ${variables.length} rows, which weakens them.`;
  log.push(warning("ridge", message, thin.name));
  return variables.length;
}

export const conditionalCopula: Method = method({
  name: "conditional-copula",
  summary:
    "Multiple imputation from the conditional distributions of one parametric copula, chosen by AIC, with nonparametric margins. Assumes that the observed values show each margin, as they do when missing completely at random.",
  source: "Di Lascio, Giannerini and Reale (2015)",
  revision: 1,
  options,
  validFor: DATA_KINDS,
  survey: "analysis",
  tasks: [COPULA_TASK],
  check: (data, { columns }) => void modelColumns(data, columns),
  async run(data, settings, { random, executor, targets }) {
    const { m, iterations, families = JOINT_FAMILIES } = settings;
    const log: Diagnostic[] = [];
    const imputed: ImputedColumn[] = [];
    const varying = modelColumns(data, settings.columns).filter((column) => {
      const [{ name, values }, only] = [column, onlyValue(column)];
      if (only === undefined) return true;
      const why = Number.isNaN(only) ? "it has no observed value" : "it takes only one value";
      log.push(note("dropped-predictor", `${name} was left out of the model: ${why}.`, name));
      const rows = missingRows(values);
      if (rows.length > 0 && !Number.isNaN(only))
        imputed.push({ name, rows, draws: Array(m).fill(filled(rows.length, only)) });
      return false;
    });
    const needed = varying.some(({ name }) => targets.includes(name));
    const variables = needed ? variablesOf(varying, settings, log) : [];
    const exchangeable = settings.correlation === "exchangeable";
    const ridge = needed && !exchangeable ? ridgeFor(variables, log) : 0;
    const outputs = await executor.map(
      COPULA_TASK,
      Array.from({ length: needed ? m : 0 }, (_, index) => {
        const { key } = random.child("imputation", index);
        return { variables, families, exchangeable, ridge, iterations, key };
      }),
    );
    variables.forEach(({ name, values, codes }, j) => {
      if (!targets.includes(name)) return;
      const draws = outputs.map((own) =>
        codes ? own.draws[j].map((k) => codes[k]) : own.draws[j],
      );
      const column = { name, rows: missingRows(values), draws };
      imputed.push(settings.ordinal === "binomial" ? binomialLevels(data, column, random) : column);
    });
    if (outputs.some(({ converged }) => !converged)) {
      const message =
        "The copula's correlations had not settled, as when columns are seldom observed together. Leave some out.";
      log.push(warning("not-converged", message));
    }
    return {
      shape: "completed",
      imputations: { original: data, m, columns: imputed },
      details: { families: outputs.map(({ family }) => family) },
      diagnostics: [
        ...remainingHoles(data, data.names, imputed),
        ...thinEvidence(data, imputed),
        ...log,
      ],
    };
  },
});
