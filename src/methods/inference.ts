// Inference, written once for each shape of result, so that any method serves any estimand.
import { completeDataset } from "../data/imputations.js";
import type { DataEstimand, Estimand, Fit, ParameterEstimand } from "../estimands/estimand.js";
import { variancesAsFit } from "../estimands/within-variance.js";
import { type Diagnostic, FitError, InputError, note, warning } from "../numerics/errors.js";
import { suggest } from "../numerics/suggest.js";
import { mean } from "../numerics/vectors.js";
import { type Estimate, percentileLimits, waldEstimate } from "./estimate-record.js";
import { fitRows } from "./fit-rows.js";
import type {
  CompletedResult,
  DirectResult,
  DrawsResult,
  MethodResult,
  VarianceRoute,
  WeightedRows,
} from "./method.js";
import { analyseImputations, type PooledFits } from "./pooling/analyse-imputations.js";
import { analyseRows, fitterOf, refit, replicateScatter } from "./route-covariance.js";

export interface Inference {
  readonly estimates: readonly Estimate[];
  /** Of the estimates, flat; absent when the method reports each term on its own. */
  readonly covariance?: Float64Array;
  /** From multiple imputation: the terms' values in each completed dataset. */
  readonly ensemble?: readonly Float64Array[];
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

function amended(
  inference: Inference,
  changes: (term: number) => Partial<Estimate> | undefined,
): Inference {
  return {
    ...inference,
    estimates: inference.estimates.map((entry, k) => ({ ...entry, ...changes(k) })),
  };
}

function fromRows(
  rows: WeightedRows,
  route: VarianceRoute,
  estimand: DataEstimand,
  level: number,
): Inference {
  const { fit, covariance, df } = analyseRows(estimand, rows, route);
  return wald(estimand.text, fit, covariance, df, level);
}

/** The latest estimand pooled over each result, so that its within variance needs no second fit. */
const LATEST = new WeakMap<CompletedResult, readonly [text: string, pooled: PooledFits]>();

function fromWithin(
  result: CompletedResult,
  text: string,
  inner: DataEstimand,
  level: number,
): Inference {
  const latest = LATEST.get(result);
  const { fits, within } =
    latest?.[0] === inner.text
      ? latest[1]
      : analyseImputations(result.imputations, inner, result.survey);
  const diagnostics = fits.flatMap((each) => each.diagnostics);
  const fit = variancesAsFit(text, inner, { terms: fits[0].terms, diagnostics }, within);
  return wald(
    text,
    fit,
    within.map(() => Number.NaN),
    Number.NaN,
    level,
  );
}

function fromCompleted(result: CompletedResult, estimand: DataEstimand, level: number): Inference {
  const { imputations, replicates, varianceFor, survey } = result;
  if (imputations.m === 1) {
    const data = completeDataset(imputations, 0, estimand.columns(imputations.original));
    const rows = { data, weights: survey?.design.weights };
    const route = varianceFor?.(estimand) ?? replicates;
    if (route) return fromRows(rows, route, estimand, level);
    const fit = fitRows(estimand, rows);
    const message =
      "One imputation cannot show its own uncertainty, so there is no standard error. Impute at least twice.";
    const diagnostics = [
      ...fit.diagnostics,
      varianceFor
        ? note("single-imputation", "No standard error was asked for.")
        : warning("single-imputation", message),
    ];
    const unknown = new Float64Array(fit.terms.length ** 2).fill(Number.NaN);
    return wald(estimand.text, { ...fit, diagnostics }, unknown, Number.NaN, level);
  }
  if (estimand.varianceOf) return fromWithin(result, estimand.text, estimand.varianceOf, level);
  const analysed = analyseImputations(imputations, estimand, survey);
  LATEST.set(result, [estimand.text, analysed]);
  const { fits, values, total, df, fmi } = analysed;
  const diagnostics = fits.flatMap((fit) => fit.diagnostics);
  const pooled = wald(
    estimand.text,
    { terms: fits[0].terms, values, diagnostics },
    total,
    df,
    level,
  );
  return amended({ ...pooled, ensemble: fits.map((fit) => fit.values) }, (k) => ({ fmi: fmi[k] }));
}

function fromDraws({ count, draw }: DrawsResult, estimand: DataEstimand, level: number): Inference {
  const fitter = fitterOf(estimand);
  const first = fitter(draw(0));
  const series = refit(
    estimand,
    first,
    count,
    (index) => (index === 0 ? first : fitter(draw(index))),
    "draw",
  );
  const values = Float64Array.from(series, mean);
  const covariance = replicateScatter(series, values, {
    scale: 1 / (count - 1),
    centre: "estimate",
  });
  return amended(wald(estimand.text, { ...first, values }, covariance, Infinity, level), (k) =>
    percentileLimits(series[k], level),
  );
}

function fromDirect(result: DirectResult, estimand: DataEstimand, level: number): Inference {
  const { text } = estimand;
  const reported = [result.estimate(estimand, level)].flat();
  const estimates = reported.map((given) => {
    const { term = text, estimate, se = Number.NaN, df = Infinity } = given;
    const usual = waldEstimate(text, term, estimate, se * se, df, level);
    const { lower = usual.lower, upper = usual.upper, pValue = usual.pValue } = given;
    return { ...usual, lower, upper, pValue };
  });
  return { estimates, diagnostics: reported.flatMap((given) => given.diagnostics ?? []) };
}

function fromParameters(
  { parameters = {}, parameterLimits }: MethodResult,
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
  const block = parameters[estimand.block];
  const fit = estimand.fit(block);
  const { covariance, df } = (fit.model as Required<Fit>["model"])();
  const inference = wald(estimand.text, fit, covariance, df, level);
  return amended(inference, (k) =>
    parameterLimits?.(
      estimand.block,
      (values) => estimand.fit({ ...block, values }).values[k],
      level,
    ),
  );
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
      result.requireSuited?.(estimand);
      return result.estimate
        ? fromDirect({ shape: "direct", estimate: result.estimate }, estimand, level)
        : fromRows(result, result.variance, estimand, level);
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
