// Inference, written once for each shape of result, so that any method serves any estimand.
import { completeDataset } from "../data/imputations.js";
import type { DataEstimand, Estimand, Fit, ParameterEstimand } from "../estimands/estimand.js";
import { crossProduct } from "../numerics/cross-product.js";
import { type Diagnostic, FitError, InputError, warning } from "../numerics/errors.js";
import { suggest } from "../numerics/suggest.js";
import { mean, sortedQuantile } from "../numerics/vectors.js";
import { type Estimate, waldEstimate } from "./estimate-record.js";
import { fitRows, requireSameTerms, sampleVariance } from "./fit-rows.js";
import type {
  CompletedResult,
  DirectResult,
  DrawsResult,
  MethodResult,
  Replicates,
  VarianceRoute,
  WeightedRows,
} from "./method.js";
import { analyseImputations } from "./pooling/analyse-imputations.js";

export interface Inference {
  readonly estimates: readonly Estimate[];
  /** Of the estimates, flat; absent when the method reports each term on its own. */
  readonly covariance?: Float64Array;
  readonly diagnostics: readonly Diagnostic[];
}

type Values = Pick<Fit, "terms" | "values" | "diagnostics">;

function wald(
  text: string,
  fit: Values,
  covariance: Float64Array,
  df: number | Float64Array,
  level: number,
): Inference {
  const size = fit.terms.length;
  const estimates = fit.terms.map((term, k) =>
    waldEstimate(
      text,
      term,
      fit.values[k],
      covariance[k * size + k],
      typeof df === "number" ? df : df[k],
      level,
    ),
  );
  return { estimates, covariance, diagnostics: fit.diagnostics };
}

/** Each term's values over `count` versions of the rows, with the first version's fit. */
function refit(
  estimand: DataEstimand,
  count: number,
  rowsAt: (index: number) => WeightedRows,
  where: string,
): [Fit, Float64Array[]] {
  const first = fitRows(estimand, rowsAt(0));
  const series = Array.from(first.values, (value) => new Float64Array(count).fill(value));
  for (let index = 1; index < count; index++) {
    const fit = fitRows(estimand, rowsAt(index));
    requireSameTerms(estimand, first, fit, where);
    for (let k = 0; k < series.length; k++) series[k][index] = fit.values[k];
  }
  return [first, series];
}

function scatter(
  series: readonly Float64Array[],
  centres: ArrayLike<number>,
  scale: number,
): Float64Array {
  const deviations = series.map((values, k) => values.map((value) => value - centres[k]));
  return crossProduct(deviations).map((entry) => scale * entry);
}

function replicateCovariance(
  estimand: DataEstimand,
  fit: Fit,
  replicates: Replicates,
): Float64Array {
  const [first, series] = refit(estimand, replicates.count, replicates.replicate, "replicates");
  requireSameTerms(estimand, fit, first, "replicates");
  return scatter(
    series,
    replicates.centre === "mean" ? series.map(mean) : fit.values,
    replicates.scale,
  );
}

function fromRows(
  rows: WeightedRows,
  route: VarianceRoute,
  estimand: DataEstimand,
  level: number,
): Inference {
  const fit = fitRows(estimand, rows);
  const { covariance, df } =
    route.kind === "sample"
      ? sampleVariance(fit, rows)
      : {
          covariance:
            route.kind === "linearised"
              ? route.covariance(fit.derivatives())
              : replicateCovariance(estimand, fit, route),
          df: route.df,
        };
  return wald(estimand.text, fit, covariance, df, level);
}

function fromCompleted(
  { imputations, replicates }: CompletedResult,
  estimand: DataEstimand,
  level: number,
): Inference {
  if (imputations.m === 1) {
    const data = completeDataset(imputations, 0, estimand.columns(imputations.original));
    if (replicates) return fromRows({ data }, replicates, estimand, level);
    const fit = fitRows(estimand, { data });
    const message =
      "One imputation cannot show its own uncertainty, so there is no standard error. Impute at least twice.";
    const diagnostics = [...fit.diagnostics, warning("single-imputation", message)];
    const unknown = new Float64Array(fit.terms.length ** 2).fill(Number.NaN);
    return wald(estimand.text, { ...fit, diagnostics }, unknown, Number.NaN, level);
  }
  const { fits, values, total, df, fmi } = analyseImputations(imputations, estimand);
  const diagnostics = fits.flatMap((fit) => fit.diagnostics);
  const inference = wald(
    estimand.text,
    { terms: fits[0].terms, values, diagnostics },
    total,
    df,
    level,
  );
  return {
    ...inference,
    estimates: inference.estimates.map((entry, k) => ({ ...entry, fmi: fmi[k] })),
  };
}

function fromDraws({ count, draw }: DrawsResult, estimand: DataEstimand, level: number): Inference {
  const [first, series] = refit(estimand, count, draw, "draws");
  const values = Float64Array.from(series, mean);
  const covariance = scatter(series, values, 1 / (count - 1));
  const inference = wald(estimand.text, { ...first, values }, covariance, Infinity, level);
  const estimates = inference.estimates.map((entry, k) => {
    const sorted = series[k].toSorted();
    const fewer = Math.min(
      sorted.filter((x) => x <= 0).length,
      sorted.filter((x) => x >= 0).length,
    );
    return {
      ...entry,
      lower: sortedQuantile(sorted, (1 - level) / 2),
      upper: sortedQuantile(sorted, (1 + level) / 2),
      pValue: Math.min(1, (2 * (fewer + 1)) / (count + 1)),
    };
  });
  return { ...inference, estimates };
}

function fromDirect(result: DirectResult, estimand: DataEstimand, level: number): Inference {
  const { text } = estimand;
  const estimates = [result.estimate(estimand, level)].flat().map((given) => {
    const { term = text, estimate, se = Number.NaN, df = Infinity } = given;
    const usual = waldEstimate(text, term, estimate, se * se, df, level);
    return { ...usual, lower: given.lower ?? usual.lower, upper: given.upper ?? usual.upper };
  });
  return { estimates, diagnostics: [] };
}

function fromParameters(
  { parameters = {} }: MethodResult,
  estimand: ParameterEstimand,
  level: number,
): Inference {
  const names = Object.keys(parameters);
  if (names.length === 0)
    throw new FitError(`${estimand.text} has no estimate: no model was fitted.`);
  if (!names.includes(estimand.block)) {
    const reason = `The method has no model named "${estimand.block}".`;
    throw new InputError(estimand.text, reason, suggest(estimand.block, names));
  }
  const fit = estimand.fit(parameters[estimand.block]);
  const { covariance, df } = (fit.model as Required<Fit>["model"])();
  return wald(estimand.text, fit, covariance, df, level);
}

/** Estimates, standard errors and intervals at confidence `level` from a method's result. */
export function infer(result: MethodResult, estimand: Estimand, level: number): Inference {
  if (estimand.source === "parameters") return fromParameters(result, estimand, level);
  if (result.shape === "test" && estimand.source === "test") {
    const { statistic: estimate, df = Number.NaN, pValue } = result;
    const blank = { se: Number.NaN, lower: Number.NaN, upper: Number.NaN };
    return {
      estimates: [{ estimand: "test", term: "test", estimate, df, pValue, ...blank }],
      diagnostics: [],
    };
  }
  if (result.shape === "test" || estimand.source === "test") {
    const reason = result.shape === "test" ? "The method is a test." : "The method is not a test.";
    throw new InputError(
      estimand.text,
      reason,
      'Pair tests with the estimand "test", and only those.',
    );
  }
  switch (result.shape) {
    case "weighted":
      return fromRows(result, result.variance, estimand, level);
    case "completed":
      return fromCompleted(result, estimand, level);
    case "draws":
      return fromDraws(result, estimand, level);
    case "direct":
      return fromDirect(result, estimand, level);
    default:
      throw new InputError(
        "the method's result",
        `Its shape is ${JSON.stringify((result as { shape?: unknown }).shape)}.`,
        "Return an object whose shape is completed, weighted, draws, direct or test.",
      );
  }
}
