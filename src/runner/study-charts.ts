// The public charts of a study. Input is checked here, and drawn in report/charts/.
import type { z } from "zod";
import type { Chart } from "../report/charts/chart.js";
import { studyChart } from "../report/charts/figures.js";
import type { MetricChartOptions } from "../report/charts/metric.js";
import type { StudyChartOptions } from "../report/charts/selection.js";
import type { StudyResult } from "../report/study-result.js";
import {
  metricChartSettings,
  type StudyChartName,
  studyChartSettings,
} from "../study/figure-schema.js";
import { checkKind } from "./analysis-charts.js";
import { checkArguments } from "./arguments.js";

function checked(
  name: StudyChartName,
  settings: z.ZodType,
  result: StudyResult,
  options: MetricChartOptions,
): Chart {
  checkArguments(`${name}Chart`, settings, options);
  checkKind(`${name}Chart`, result, "study", "runStudy");
  return studyChart(name, result, options);
}

/**
 * Each method's bias in each scenario, with its Monte Carlo error.
 *
 * @example biasChart(await runStudy("study.yaml"), { where: { estimand: "mu" }, x: "n" })
 */
export function biasChart(result: StudyResult, options: MetricChartOptions = {}): Chart {
  return checked("bias", metricChartSettings, result, options);
}

/**
 * The coverage of each method's intervals in each scenario, with its Monte Carlo error.
 *
 * @example coverageChart(result, { where: { method: ["IPW", "MI"] } })
 */
export function coverageChart(result: StudyResult, options: MetricChartOptions = {}): Chart {
  return checked("coverage", metricChartSettings, result, options);
}

/**
 * Rejection rates against the factor `x`, by default the numeric one with the most levels. An
 * estimate is tested against zero.
 *
 * @example powerChart(result, { x: "effect" })
 */
export function powerChart(result: StudyResult, options: MetricChartOptions = {}): Chart {
  return checked("power", metricChartSettings, result, options);
}

/**
 * Box plots of the estimates over the replicates, with whiskers at the 2.5% and 97.5% quantiles.
 *
 * @example boxChart(result, { where: { n: 200 } })
 */
export function boxChart(result: StudyResult, options: StudyChartOptions = {}): Chart {
  return checked("box", studyChartSettings, result, options);
}

/**
 * Zip plots (Morris, White and Crowther 2019), which show why intervals miss the truth.
 *
 * @example zipChart(result, { where: { estimand: "mu", n: 200 } })
 */
export function zipChart(result: StudyResult, options: StudyChartOptions = {}): Chart {
  return checked("zip", studyChartSettings, result, options);
}

/**
 * The study's results against the published values, marked by verdict.
 *
 * @example publishedChart(result, { where: { metric: "coverage" } })
 */
export function publishedChart(result: StudyResult, options: StudyChartOptions = {}): Chart {
  return checked("published", studyChartSettings, result, options);
}
