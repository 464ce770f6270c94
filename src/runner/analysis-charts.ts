// The public charts of a dataset and its analyses. Input is checked here, and drawn in report/charts/.
import { z } from "zod";
import type { DataInput } from "../data/from-input.js";
import { dataset } from "../io/announced.js";
import type { Trace } from "../methods/chained/convergence.js";
import { InputError } from "../numerics/errors.js";
import type { Chart, ChartOptions } from "../report/charts/chart.js";
import { observedAndImputedChart } from "../report/charts/distribution.js";
import {
  type EstimatesChartOptions,
  intervalsChart,
  type TermChartOptions,
} from "../report/charts/estimates.js";
import {
  type ColumnChartOptions,
  type MissingnessChartOptions,
  patternsChart,
  ratesChart,
} from "../report/charts/missingness.js";
import { tippingChart } from "../report/charts/sensitivity.js";
import { chainsChart } from "../report/charts/trace.js";
import { weightHistogram } from "../report/charts/weights.js";
import type { Sensitivity } from "../report/sensitivity-result.js";
import { chartSettings } from "../study/figure-schema.js";
import { checkArguments } from "./arguments.js";
import type { Estimates } from "./estimate.js";
import type { Imputed } from "./impute.js";

const names = z.array(z.string()).min(1).optional();
const columnOptions = chartSettings.extend({ columns: names });
const patternOptions = columnOptions.extend({ patterns: z.int().min(1).optional() });
const termOptions = chartSettings.extend({ terms: names });
const estimatesOptions = termOptions.extend({ reference: z.number().optional() });

/** Refuses anything but a result of the function `maker`, which has this `kind`. */
export function checkKind(place: string, input: unknown, kind: string, maker: string): void {
  if ((input as { kind?: unknown } | null | undefined)?.kind === kind) return;
  const remedy = input instanceof Promise ? "Await it first." : `Give what ${maker} returns.`;
  throw new InputError(place, `This is not a result of ${maker}.`, remedy);
}

function checkImputed(name: string, imputed: Imputed): void {
  checkKind(name, imputed, "imputed", "impute");
  if (imputed.columns.length > 0) return;
  if (imputed.fractional) {
    const reason = `${imputed.method} gives fractionally weighted rows, not completed datasets.`;
    throw new InputError(name, reason, "Use weightsChart, or estimatesChart on its estimates.");
  }
  throw imputed.weights
    ? new InputError(name, `${imputed.method} gives weights, not imputations.`, "Use weightsChart.")
    : new InputError(name, "Nothing was imputed.", "Give data with missing values.");
}

/**
 * Which columns are missing together, and in how many rows.
 *
 * @example missingnessChart(await readData("examples/penguins.csv"))
 */
export function missingnessChart(data: DataInput, options: MissingnessChartOptions = {}): Chart {
  checkArguments("missingnessChart", patternOptions, options);
  return patternsChart(dataset(data), options);
}

/**
 * The share of each column that is missing.
 *
 * @example missingRatesChart(data, { columns: ["age", "income"] })
 */
export function missingRatesChart(data: DataInput, options: ColumnChartOptions = {}): Chart {
  checkArguments("missingRatesChart", columnOptions, options);
  return ratesChart(dataset(data), options);
}

/**
 * Each imputed column's observed values against its imputed ones.
 *
 * @example distributionChart(await impute(data))
 */
export function distributionChart(imputed: Imputed, options: ColumnChartOptions = {}): Chart {
  checkArguments("distributionChart", columnOptions, options);
  checkImputed("distributionChart", imputed);
  return observedAndImputedChart(imputed, options);
}

/**
 * The mean and standard deviation of each chain's imputations, by iteration.
 *
 * @example traceChart(await impute(data, { method: { use: "chained", iterations: 30 } }))
 */
export function traceChart(imputed: Imputed, options: ColumnChartOptions = {}): Chart {
  checkArguments("traceChart", columnOptions, options);
  checkImputed("traceChart", imputed);
  const traces = imputed.details.traces as readonly Trace[] | undefined;
  if (traces?.length) return chainsChart(traces, options);
  throw new InputError("traceChart", `${imputed.method} runs no chains.`, "Impute with chained.");
}

/**
 * A histogram of a weighting method's weights, with their effective sample size.
 *
 * @example weightsChart(await impute(data, { method: { use: "propensity", response: "x" } }))
 */
export function weightsChart(imputed: Imputed, options: ChartOptions = {}): Chart {
  checkArguments("weightsChart", chartSettings, options);
  checkKind("weightsChart", imputed, "imputed", "impute");
  const weights = imputed.weights ?? imputed.fractional?.weights;
  if (weights) return weightHistogram(weights, options);
  const remedy = "Use a weighting method such as propensity, or distributionChart.";
  throw new InputError("weightsChart", `${imputed.method} gives no weights.`, remedy);
}

/**
 * Estimates with their intervals: a row for each labelled analysis, and a panel for each term.
 *
 * @example estimatesChart({ "Complete cases": completeCases, Imputed: pooled }, { reference: 0 })
 */
export function estimatesChart(
  analyses: Estimates | Readonly<Record<string, Estimates>>,
  options: EstimatesChartOptions = {},
): Chart {
  checkArguments("estimatesChart", estimatesOptions, options);
  const single = analyses?.kind === "estimates" ? (analyses as Estimates) : undefined;
  const entries = Object.entries<Estimates>(
    single ? { [single.method]: single } : ((analyses ?? {}) as Record<string, Estimates>),
  );
  if (entries.length === 0) {
    const remedy = "Give results of estimate by label, as in { MI: await estimate(…) }.";
    throw new InputError("estimatesChart", "There are no estimates.", remedy);
  }
  for (const [label, entry] of entries)
    checkKind(`"${label}" in estimatesChart`, entry, "estimates", "estimate");
  return intervalsChart(entries, options);
}

/**
 * The estimate and its interval against the shift, with the tipping points marked.
 *
 * @example sensitivityChart(await sensitivity(data, { estimand: "mean(y)", column: "y", deltas }))
 */
export function sensitivityChart(result: Sensitivity, options: TermChartOptions = {}): Chart {
  checkArguments("sensitivityChart", termOptions, options);
  checkKind("sensitivityChart", result, "sensitivity", "sensitivity");
  return tippingChart(result, options);
}
